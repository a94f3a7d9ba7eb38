package flight_test

import (
	"strings"
	"testing"

	"petrel/internal/flight/record"
	"petrel/internal/sim"
	"petrel/internal/testkit"
)

func TestAPayloadThatNoLongerFitsIsToldWithinTwentySeconds(t *testing.T) {
	model := calibratedModel(t).WithMass(2.5)
	withRig(t, sim.Config{BatteryWh: 47, PayloadKg: 0.7}, farJob, func(r *rig) {
		r.setup.Model = model
		a := r.start(true)
		liftOff := r.until("lift-off", func(t sim.Truth) bool { return t.AltM > 0.1 })
		r.untilLogged("the flight no longer fits")
		if tookS := r.autopilot.Truth().TimeS - liftOff.TimeS; tookS > 20 {
			r.Errorf("it took %.0f s", tookS)
		}
		r.wantTurnedBack(a, 0.15)
		kg, _ := model.PayloadFor(a.result.TakeoffPowerRatio)
		// Not all of the simulator's power goes into lift.
		testkit.Near(t, "payload", kg, 0.7, 0.25)
	})
}

func TestAPayloadIsPricedAndLearntIfStatedAndToldIfNot(t *testing.T) {
	model := calibratedModel(t).WithMass(2.5)
	for _, stated := range []string{"", "payload_kg: 0.5\n"} {
		withRig(t, sim.Config{BatteryWh: 200, PayloadKg: 0.5}, farJob+stated, func(r *rig) {
			r.setup.Model = model
			result := r.completes(r.start(true))
			forecasts, err := record.LoadForecasts(r.setup.Store, r.setup.Config.Aircraft, true)
			testkit.OK(t, err)
			told := strings.Contains(r.logged(), "as with a payload of")
			if sound := stated != ""; *result.InsideInterval != sound || told == sound ||
				(result.Fit.Model.Basis.Loads != nil) != sound || len(forecasts) != 1 || forecasts[0] != sound {
				r.Errorf("stated %q: told %v, forecasts %v, %+v", stated, told, forecasts, result)
			}
		})
	}
}
