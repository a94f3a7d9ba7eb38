package doctor

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"golang.org/x/sys/unix"

	"petrel/internal/autopilot/settings"
	"petrel/internal/flight"
	"petrel/internal/flight/guard"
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
	const cure = "check the cable, the baud rate and SERIALn_PROTOCOL = 2, and stop whatever holds the port (`sudo systemctl stop petrel`)"
	link, err := mavlink.Open(ctx, url)
	if err != nil {
		return append(findings, Finding{"link", Failed, err.Error(), cure})
	}
	defer link.Close()
	aircraft, err := flight.Connect(ctx, link, e.Config.SystemID)
	if errors.Is(err, mavlink.ErrNoAnswer) || ctx.Err() != nil {
		return append(findings, Finding{"link", Failed, fmt.Sprint(err), cure})
	} else if err != nil {
		return append(findings, Finding{"firmware", Failed, err.Error(), "use a multicopter with ArduCopter 3.6 or newer"})
	}
	defer aircraft.Close()
	findings = append(findings,
		Finding{"link", OK, fmt.Sprintf("system %d answers on %s", aircraft.State().System, url), ""},
		Finding{"firmware", OK, fmt.Sprintf("ArduCopter %v", aircraft.Firmware), ""})
	return append(findings, e.parameters(aircraft)...)
}

func (e Examination) parameters(aircraft *flight.Aircraft) (findings []Finding) {
	snapshot := preflight.Snapshot{Config: e.Config, Firmware: aircraft.Firmware, Params: aircraft.Params()}
	for _, f := range snapshot.Findings(guard.Supply{}) {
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
