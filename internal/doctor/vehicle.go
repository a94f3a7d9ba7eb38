package doctor

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"

	"golang.org/x/sys/unix"

	"petrel/internal/flight"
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
	aircraft, err := flight.Connect(ctx, link)
	if errors.Is(err, mavlink.ErrNoAnswer) || ctx.Err() != nil {
		return append(findings, Finding{"link", Failed, fmt.Sprint(err), cure})
	} else if err != nil {
		return append(findings, Finding{"firmware", Failed, err.Error(), "use a multicopter with ArduCopter 3.6 or newer"})
	}
	defer aircraft.Close()
	findings = append(findings,
		Finding{"link", OK, fmt.Sprintf("system %d answers on %s", aircraft.State().System, url), ""},
		Finding{"firmware", OK, fmt.Sprintf("ArduCopter %v", aircraft.Firmware), ""})
	return append(findings, parameters(ctx, aircraft)...)
}

// risks are parameters, each with the value at which it is one.
var risks = []struct {
	name         string
	value        float64
	detail, cure string
}{
	{"ARMING_CHECK", 0, "the vehicle arms without its checks", "set it to 1"},
	{"FS_THR_ENABLE", 0, "nothing happens when the transmitter is lost", "set it to 1"},
	{"BATT_MONITOR", 0, "there is no battery voltage, so Petrel cannot measure energy", "set up the power module"},
	{"BATT_CAPACITY", 0, "the energy guard does not know the pack", "set it, or battery.capacity_wh in the config"},
	{"BATT_FS_LOW_ACT", 0, "if Petrel dies, nothing guards the battery", "set it to 2 (RTL), with BATT_LOW_VOLT"},
	{"FENCE_ENABLE", 0, "the autopilot's own returns ignore no-fly zones", "set it to 1, with the polygon bit of FENCE_TYPE and OA_TYPE = 2"},
	{"MIS_RESTART", 1, "going back to AUTO starts the mission over", "set it to 0"},
}

func parameters(ctx context.Context, aircraft *flight.Aircraft) (findings []Finding) {
	found := make([]bool, len(risks))
	var readers sync.WaitGroup
	for i, risk := range risks {
		readers.Go(func() {
			value, err := aircraft.Param(ctx, risk.name)
			found[i] = err == nil && value == risk.value
		})
	}
	readers.Wait()
	for i, risk := range risks {
		if found[i] {
			findings = append(findings, Finding{"parameters", Warning, fmt.Sprintf("%s is %g: %s", risk.name, risk.value, risk.detail), risk.cure})
		}
	}
	if aircraft.Firmware.Legacy() && aircraft.Params["RTL_SPEED"] == 0 {
		findings = append(findings, Finding{"parameters", Warning, "RTL_SPEED is 0: a slow speed would slow a failsafe return, so Petrel refuses such flights", "set it, for example to 500"})
	}
	if len(findings) == 0 {
		return []Finding{{"parameters", OK, "no known risk among those that the autopilot has", ""}}
	}
	return findings
}
