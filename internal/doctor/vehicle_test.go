package doctor

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"petrel/internal/battery"
	"petrel/internal/config"
	"petrel/internal/flight/record"
	"petrel/internal/sim"
	"petrel/internal/store"
	"petrel/internal/testkit"
	"petrel/internal/units"
	"petrel/mavlink"
)

// bench is a simulated aircraft indoors, where it has no GPS fix.
type bench struct {
	sim    sim.Config
	faults sim.SensorFaults
	// prepare, if set, changes the installation or the link before the examination.
	prepare func(*Examination, *testkit.Wire)
}

func installation(t *testing.T) Examination {
	return Examination{Config: config.Default(), Store: store.Store{Dir: t.TempDir()}}
}

func (b bench) examine(t *testing.T) (findings []Finding) {
	e := installation(t)
	synctest.Test(t, func(t *testing.T) {
		autopilot := sim.New(b.sim)
		b.faults.FirstGPSDead = true
		autopilot.SetSensorFaults(b.faults)
		link := autopilot.Connect()
		defer link.Close()
		wire := testkit.NewWire(link)
		if b.prepare != nil {
			b.prepare(&e, wire)
		}
		go autopilot.Run(t.Context())
		findings = e.overLink(t.Context(), wire)
	})
	return findings
}

func has(findings []Finding, check string, verdict Verdict, parts ...string) bool {
	return slices.ContainsFunc(findings, func(f Finding) bool {
		lacked := func(part string) bool { return !strings.Contains(f.Detail+"; "+f.Cure, part) }
		return f.Check == check && f.Verdict == verdict && !slices.ContainsFunc(parts, lacked)
	})
}

func want(t *testing.T, findings []Finding, check string, verdict Verdict, parts ...string) {
	t.Helper()
	if !has(findings, check, verdict, parts...) {
		t.Errorf("no %s %s with %q in\n%q", check, verdict, parts, findings)
	}
}

func wantCableSpared(t *testing.T, findings []Finding) {
	t.Helper()
	if text := fmt.Sprint(findings); strings.Contains(text, "cable") || strings.Contains(text, "baud") {
		t.Errorf("the cable is blamed: %s", text)
	}
}

func TestTheLowVoltageIsJudgedAgainstThePackWithoutAFix(t *testing.T) {
	params := map[string]float64{"BATT_LOW_VOLT": 10.5, "BATT_FS_LOW_ACT": 2}
	findings := bench{sim: sim.Config{Cells: 6, Params: params}}.examine(t)
	want(t, findings, "battery", OK, "6 cells of lipo", "fits 6 or 7", "Wh", "% charged")
	want(t, findings, "parameters", Warning, "BATT_LOW_VOLT is 10.5", "flat before")

	findings = bench{sim: sim.Config{Cells: 3, Params: params}}.examine(t)
	if has(findings, "parameters", Warning, "BATT_LOW_VOLT is") || has(findings, "battery", Warning) {
		t.Errorf("a sound set-up is faulted: %q", findings)
	}
}

func TestTheBatteryCheckNamesWhatTheGuardWouldDoubt(t *testing.T) {
	want(t, bench{sim: sim.Config{Packs: 2}}.examine(t), "battery", OK, "2 packs in parallel")
	want(t, bench{sim: sim.Config{Cells: 12}}.examine(t), "battery", Warning, "fits 12 or", "battery.cells")
	want(t, bench{sim: sim.Config{Cells: 4, Charge: 0.5}}.examine(t), "battery", Warning, "the autopilot says", "on 4 cells")
	want(t, bench{faults: sim.SensorFaults{CurrentError: -1}}.examine(t), "battery", Warning, "current reads nothing")
	want(t, bench{faults: sim.SensorFaults{NoVoltage: true}}.examine(t), "battery", Warning, "guard is off")
}

func TestUnansweredParametersAreNamed(t *testing.T) {
	findings := bench{sim: sim.Config{MuteParams: []string{"WPNAV_SPEED", "FS_EKF_ACTION"}}}.examine(t)
	want(t, findings, "parameters", Failed, "no answer for WPNAV_SPEED")
	want(t, findings, "parameters", Warning, "not checked", ": FS_EKF_ACTION;")
}

func TestAnotherCopterOnTheLinkNeedsASystemID(t *testing.T) {
	shared := func(systemID int) []Finding {
		return bench{prepare: func(e *Examination, wire *testkit.Wire) {
			e.Config.SystemID = systemID
			wire.Rules(nil, func(f *mavlink.Frame) bool {
				if _, isBeat := f.Message.(*mavlink.Heartbeat); isBeat {
					wire.Inject(*f)
					wire.Inject(mavlink.Frame{System: 9, Component: 1, Message: f.Message})
				}
				return true
			})
		}}.examine(t)
	}
	want(t, shared(0), "link", Failed, "system id 9", "set system_id")
	want(t, shared(1), "link", OK, "system id 9")
	want(t, shared(5), "link", Failed, "system 5 is not on this link", "system_id")
}

// sign marks a frame as signed. The signature itself is never verified.
func sign(f *mavlink.Frame) bool {
	const signatureBytes = 13
	f.V1 = false
	f.Raw = append(f.Bytes(), make([]byte, signatureBytes)...)
	f.Raw[2] = 1
	return true
}

func TestAPortThatWantsSigningIsNotBlamedOnTheCable(t *testing.T) {
	port := func(toVehicle, fromVehicle testkit.Rule) []Finding {
		return bench{prepare: func(_ *Examination, wire *testkit.Wire) { wire.Rules(toVehicle, fromVehicle) }}.examine(t)
	}
	ignore := func(*mavlink.Frame) bool { return false }
	for cause, fromVehicle := range map[string]testkit.Rule{"whose port requires signed": sign, "though it is heard": nil} {
		findings := port(ignore, fromVehicle)
		want(t, findings, "link", Failed, cause, "turn signing off")
		wantCableSpared(t, findings)
	}
	// This is USB with a key set.
	want(t, port(nil, sign), "link", OK, "answers")
	want(t, port(ignore, ignore), "link", Failed, "no ArduPilot heartbeat", "cable")
}

func TestASilentUDPLinkIsNotBlamedOnTheCable(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	e := installation(t)
	e.Config.Link = "udpin:127.0.0.1:0"
	findings := e.vehicle(t.Context())
	want(t, findings, "link", Failed, "no ArduPilot heartbeat", "firewall", "udpout")
	wantCableSpared(t, findings)
}

func TestAFadingPackIsNamedFittedOrNot(t *testing.T) {
	worn := battery.Pack{Name: "red", Cells: 6, Flights: []battery.Discharge{{CapacityJ: 90 * units.JoulesPerWattHour, Depth: 0.6}}}
	e := installation(t)
	e.Config.Battery.Packs = []config.Pack{{Name: "red", Label: config.Label{CapacityWh: 150}}}
	testkit.OK(t, record.SavePack(e.Store, worn))
	testkit.OK(t, os.WriteFile(e.Store.RecordPath("packs/blue"), nil, 0o644))
	findings := e.Run(t.Context())
	want(t, findings, "packs", Warning, "pack red is fading", "90 of 150 Wh", "retire")
	want(t, findings, "packs", Warning, "blue.json", "cannot be read")

	worn.Simulated = true
	findings = bench{prepare: func(e *Examination, _ *testkit.Wire) {
		e.Config.Battery.Pack = "red"
		testkit.OK(t, record.SavePack(e.Store, worn))
	}}.examine(t)
	want(t, findings, "battery", Warning, "pack red is fading", "retire")
}
