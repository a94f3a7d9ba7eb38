package doctor

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"golang.org/x/sys/unix"

	"petrel/internal/autopilot/settings"
	"petrel/internal/battery"
	"petrel/internal/flight"
	"petrel/internal/flight/preflight"
	"petrel/mavlink"
)

func device(link string) Finding {
	if !strings.HasPrefix(link, "/") {
		return Finding{"device", Skipped, "the link is not a serial device", ""}
	}
	path := link
	if _, err := os.Stat(path); err != nil && strings.Contains(link, ":") {
		path = link[:strings.LastIndex(link, ":")]
	}
	switch err := unix.Access(path, unix.R_OK|unix.W_OK); {
	case errors.Is(err, unix.ENOENT):
		return Finding{"device", Failed, path + " does not exist", "plug the autopilot in, and look for its name in /dev/serial/by-id"}
	case err != nil:
		return Finding{"device", Failed, fmt.Sprintf("%s: %v", path, err), "run `sudo usermod -aG dialout $USER`, and log in again"}
	}
	return Finding{"device", OK, path + " can be read and written", ""}
}

func (e Examination) vehicle(ctx context.Context) []Finding {
	url := e.Config.Link
	if url == "" {
		return []Finding{{"link", Warning, "none is given, so the vehicle is not checked", "give --link, or --config with `link` in it"}}
	}
	findings := []Finding{device(url)}
	if findings[0].Verdict == Failed {
		return findings
	}
	if e.Running != nil {
		return append(findings, e.overDaemonsLink(ctx)...)
	}
	link, err := mavlink.Open(ctx, url)
	if err != nil {
		return append(findings, Finding{"link", Failed, err.Error(), openingCure(url)})
	}
	defer link.Close()
	return append(findings, e.overLink(ctx, link)...)
}

func openingCure(url string) string {
	const holder = "stop whatever holds the port (`sudo systemctl stop petrel`)"
	switch scheme, _, _ := strings.Cut(url, ":"); scheme {
	case "tcp", "udpout":
		return "check the address and the port, and that the other end is running"
	case "udpin":
		return "give one of this machine's own addresses, and " + holder
	}
	return "check the link's name and baud rate, and " + holder
}

func (e Examination) overLink(ctx context.Context, conn mavlink.Conn) []Finding {
	aircraft, err := flight.Connect(ctx, conn, e.Config.SystemID)
	if err != nil {
		return []Finding{unconnected(err)}
	}
	defer aircraft.Close()
	return e.aircraft(ctx, aircraft)
}

func (e Examination) overDaemonsLink(ctx context.Context) []Finding {
	aircraft, trouble := e.Running.Aircraft, e.Running.Trouble
	switch {
	case aircraft != nil:
	case trouble == nil:
		return []Finding{{"link", Failed, "the autopilot has not answered yet", "wait a few seconds"}}
	case !e.Running.Opened:
		return []Finding{{"link", Failed, trouble.Error(),
			"check the autopilot's power and cable, `link` in the config, and that no other program holds the port"}}
	default:
		return []Finding{unconnected(trouble)}
	}
	if _, quiet := aircraft.Silence(); quiet {
		return []Finding{silent}
	}
	return e.aircraft(ctx, aircraft)
}

func (e Examination) aircraft(ctx context.Context, aircraft *flight.Aircraft) []Finding {
	// The wait for the battery also gives every other copter time for a heartbeat.
	rest, err := e.watchBattery(ctx, aircraft)
	if err != nil {
		return []Finding{unconnected(err)}
	}
	snapshot := preflight.Snapshot{Config: e.Config, Firmware: aircraft.Firmware, Params: aircraft.Params()}
	snapshot.Limits, snapshot.Missing = aircraft.Limits()
	supply, battery := e.battery(rest, snapshot.Limits)
	return slices.Concat(
		e.identity(aircraft.State().System, aircraft.OtherCopters()),
		[]Finding{{"firmware", OK, fmt.Sprintf("ArduCopter %v", aircraft.Firmware), ""}},
		battery, parameters(snapshot, supply))
}

func unconnected(err error) Finding {
	if fault, explained := errors.AsType[*mavlink.LinkError](err); explained {
		return Finding{"link", Failed, fault.Cause, fault.Cure}
	}
	if errors.Is(err, mavlink.ErrNoAnswer) || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return Finding{"link", Failed, err.Error(), "the link broke off; check the autopilot's power and connection, and try again"}
	}
	return Finding{"firmware", Failed, err.Error(), "use a multicopter with ArduCopter 3.6 or newer"}
}

func (e Examination) identity(system uint8, others []uint8) []Finding {
	findings := []Finding{{"link", OK, fmt.Sprintf("system %d answers on %s", system, e.Config.Link), ""}}
	if len(others) == 0 {
		return findings
	}
	detail := "the link also carries the copter with system id " + joinNumbers(others, " and ")
	if e.Config.SystemID != 0 {
		return append(findings, Finding{"link", OK, detail + ", which system_id rules out", ""})
	}
	return append(findings, Finding{"link", Failed, detail, "set system_id in the config to this aircraft's SYSID_THISMAV"})
}

func joinNumbers[N uint8 | int](numbers []N, between string) string {
	var words []string
	for _, n := range numbers {
		words = append(words, fmt.Sprint(n))
	}
	return strings.Join(words, between)
}

func parameters(snapshot preflight.Snapshot, supply battery.Supply) []Finding {
	findings := unanswered(snapshot)
	for _, f := range snapshot.Findings(supply) {
		verdict := Warning
		if f.Level == settings.Refusal {
			verdict = Failed
		}
		findings = append(findings, Finding{"parameters", verdict, f.Detail, f.Cure})
	}
	if len(findings) == 0 {
		return []Finding{{"parameters", OK, "no known risk among those that the autopilot has", ""}}
	}
	return findings
}

func unanswered(snapshot preflight.Snapshot) (findings []Finding) {
	const cure = "let the autopilot finish booting, check the link for losses, and try again"
	if len(snapshot.Missing) > 0 {
		findings = append(findings,
			Finding{"parameters", Failed, "no answer for " + strings.Join(snapshot.Missing, ", ") + ", so no flight can be checked", cure})
	}
	unchecked := slices.DeleteFunc(settings.Names(snapshot.Firmware), func(name string) bool {
		_, answered := snapshot.Params[name]
		return answered || slices.Contains(snapshot.Missing, name)
	})
	if len(unchecked) > 0 {
		findings = append(findings, Finding{"parameters", Warning,
			"not checked, for lack of an answer: " + strings.Join(unchecked, ", "), "unless this firmware was built without them, " + cure})
	}
	return findings
}
