package flight_test

import (
	"fmt"
	"testing"

	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mission"
	"petrel/planner/geom"
)

const (
	east200 = " -35.363261 149.167430 "
	// twoHops lands 200 m east, and takes off again.
	twoHops = missionHead + "2 0 3 21 0 0 0 0" + east200 +
		"0 1\n3 0 3 93 5 0 0 0 0 0 0 1\n4 0 3 22 0 0 0 0 0 0 20 1\n5 0 3 20 0 0 0 0 0 0 0 1\n"
	// twoLaps ends at the landing at which it also stops over.
	twoLaps   = missionHead + "2 0 3 21 0 0 0 0" + east200 + "0 1\n3 0 3 177 1 1 0 0 0 0 0 1\n"
	roundTrip = missionHead + "2 0 3 18 2 0 30 0" + east200 + "20 1\n3 0 3 94 0 0 0 0 0 0 0 1\n4 0 3 20 0 0 0 0 0 0 0 1\n"
)

var goesOn = map[string]float64{"MIS_OPTIONS": 4, "CIRCLE_RATE": 8}

func TestCirclesPayloadsAndStopoversAreFlownAsPriced(t *testing.T) {
	for _, text := range []string{twoHops, twoLaps, roundTrip} {
		withRig(t, sim.Config{Params: goesOn}, text, func(r *rig) {
			result, err := r.start(true).wait()
			testkit.OK(t, err)
			testkit.Near(t, "seconds", result.PredictedS, result.DurationS, 0.06*result.DurationS)
			if !result.Completed {
				t.Errorf("%+v", result)
			}
		})
	}
}

func TestAMissionThatEndsAtAStopoverIsNotFinished(t *testing.T) {
	for _, text := range []string{twoHops, twoLaps} {
		withRig(t, sim.Config{Params: goesOn}, text, func(r *rig) {
			a := r.start(true)
			r.untilEast(50)
			r.autopilot.SetParam("MIS_OPTIONS", 0)
			if result, _ := a.wait(); result == nil || result.Completed {
				t.Errorf("%+v", result)
			}
		})
	}
}

func TestWhatWouldNotBeFlownAsPricedIsRefusedByName(t *testing.T) {
	for text, cause := range map[string]string{
		twoHops:   "MIS_OPTIONS",
		roundTrip: "the leg to item 2 enters exclusion zone 1",
		missionHead + "2 0 3 179 1 0 0 0 0 0 0 1\n3 0 3 20 0 0 0 0 0 0 0 1\n": "moves home to a height of 20 m",
		missionHead + "2 0 3 17 0 0 0 0 0 0 0 1\n":                            "waits without end",
	} {
		withRig(t, sim.Config{Params: map[string]float64{"FENCE_ENABLE": 1}}, text, func(r *rig) {
			r.autopilot.SetFence(exclusion(geom.Zone{Centre: geom.Point{X: 200, Y: 32}, RadiusM: 5}))
			_, err := r.start(true).wait()
			testkit.Fails(t, err, cause)
		})
	}
}

func TestRallyPointsReplacePetrelsOwnButNeverTheOwners(t *testing.T) {
	file, err := mission.Parse("m", []byte(missionHead+"2 0 3 16 0 0 0 0"+east200+"20 1\n3 0 3 20 0 0 0 0 0 0 0 1\n"))
	testkit.OK(t, err)
	withRally := func(points ...[3]float64) string {
		file.Mission.Rally = points
		data, err := file.Mission.QGCPlan()
		testkit.OK(t, err)
		return string(data)
	}
	first, second := withRally([3]float64{-35.363261, 149.1670, 20.5}), withRally([3]float64{-35.363261, 149.1678, 20})
	withRig(t, sim.Config{}, first, func(r *rig) {
		landsAt := func(text string, eastM float64) {
			r.request.File, err = mission.Parse("m", []byte(text))
			testkit.OK(t, err)
			result, err := r.start(true).wait()
			testkit.OK(t, err)
			testkit.Near(t, "the landing", r.autopilot.Truth().EastM, eastM, 3)
			testkit.Near(t, fmt.Sprint("seconds to ", eastM), result.PredictedS, result.DurationS, 0.06*result.DurationS)
		}
		landsAt(first, 161)
		landsAt(second, 233)
		r.autopilot.SetRally([2]float64{190, 0})
		landsAt(first, 190)
		r.untilLogged("rally points of your own")
	})
}
