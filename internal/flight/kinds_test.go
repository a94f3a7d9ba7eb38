package flight_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"petrel/energy"
	"petrel/internal/flight"
	"petrel/internal/sim"
	"petrel/internal/store"
	"petrel/internal/testkit"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/sensors/groundnode"
)

func exampleJob(t *testing.T, name string) string {
	data, err := os.ReadFile(filepath.Join(testkit.Root(), "configs", name))
	testkit.OK(t, err)
	return string(data)
}

func (r *rig) job() *planner.Job {
	job, err := r.request.File.Job.Job(nil)
	testkit.OK(r, err)
	return job
}

// keepsOutOf follows the flight to its landing.
func (r *rig) keepsOutOf(zones []geom.Zone) {
	r.Helper()
	r.until("arming", func(t sim.Truth) bool { return t.Armed })
	r.until("a landing", func(t sim.Truth) bool {
		for _, z := range zones {
			if z.Clearance(geom.Point{X: t.EastM, Y: t.NorthM}) < 0.5 {
				r.Fatalf("entered a zone at %+v", t)
			}
		}
		return !t.Armed
	})
}

func TestSurveilWatchesEveryRegionAndEntersNone(t *testing.T) {
	withRig(t, sim.Config{WindEastMps: 3}, exampleJob(t, "surveil.yaml"), func(r *rig) {
		a, zones := r.start(true), r.job().NoFly
		for _, site := range r.job().Sites {
			zones = append(zones, site.Zone)
		}
		r.keepsOutOf(zones)
		result := r.completes(a)
		testkit.Near(t, "seconds", result.PredictedS, result.DurationS, 0.05*result.DurationS)
	})
}

func TestGatherHoversFollowTheData(t *testing.T) {
	testkit.Long(t)
	var seconds []float64
	for _, loss := range []float64{0, 0.3} {
		withRig(t, sim.Config{}, exampleJob(t, "gather.yaml"), func(r *rig) {
			r.setup.NodeLoss = loss
			result := r.completes(r.start(true))
			r.wantData(result)
			seconds = append(seconds, result.DurationS-result.PredictedS)
		})
	}
	if seconds[0] > -3 || seconds[1] < 3 {
		t.Errorf("a clean link took %+.0f s against the plan, and a lossy one %+.0f s", seconds[0], seconds[1])
	}
}

func TestThreeVehiclesFlyAtOnceAndKeepApart(t *testing.T) {
	testkit.Long(t)
	// With three sensors that hold as much, no smaller fleet is as quick.
	job := strings.NewReplacer("vehicles: 1", "vehicles: 3", "3500000", "1500000", "900000",
		"1500000", "400000", "1500000").Replace(exampleJob(t, "gather.yaml"))
	withRig(t, sim.Config{}, job, func(r *rig) {
		plan, err := planner.Solve(r.Context(), r.job(), planner.Options{Model: energy.Builtin(energy.DefaultModel)})
		if testkit.OK(t, err); len(plan.Routes) != 3 {
			t.Fatalf("%d routes", len(plan.Routes))
		}
		var flights sync.WaitGroup
		var fleet []*sim.Autopilot
		served := make([]int, 3)
		for k, route := range plan.Routes {
			autopilot := sim.New(sim.Config{HomeLat: route.Points[0].Lat, HomeLon: route.Points[0].Lon, System: uint8(k + 1)})
			fleet = append(fleet, autopilot)
			go autopilot.Run(r.Context())
			link, setup := autopilot.Connect(), r.setup
			defer link.Close()
			setup.Store = store.Store{Dir: t.TempDir()}
			setup.Radio, setup.Ground = groundnode.Pipe()
			flights.Go(func() {
				aircraft, err := flight.Connect(r.Context(), link, 0)
				if err != nil {
					t.Error(err)
					return
				}
				defer aircraft.Close()
				if result, err := flight.Fly(r.Context(), aircraft, setup,
					flight.Request{File: mission.File{Plan: plan}, Vehicle: k + 1}, true); err != nil || !result.Completed {
					t.Errorf("vehicle %d: %+v, %v", k+1, result, err)
				} else {
					served[k] = result.SitesServed
				}
			})
		}
		leastM := math.Inf(1)
		for range 3500 {
			time.Sleep(100 * time.Millisecond)
			for i := range fleet {
				for j := range i {
					a, b := fleet[i].Truth(), fleet[j].Truth()
					apart := plan.Routes[i].Points[0].Sub(plan.Routes[j].Points[0].Point).Add(geom.Point{X: a.EastM - b.EastM, Y: a.NorthM - b.NorthM})
					leastM = min(leastM, math.Hypot(apart.Len(), a.AltM-b.AltM))
				}
			}
		}
		flights.Wait()
		if served[0]+served[1]+served[2] != 5 || leastM < plan.LeastSeparationM-2 {
			t.Errorf("served %v; came within %.1f m, and the plan says %.1f m", served, leastM, plan.LeastSeparationM)
		}
		for _, autopilot := range fleet {
			testkit.Near(t, "metres from its pad", math.Hypot(autopilot.Truth().EastM, autopilot.Truth().NorthM), 0, 1)
		}
	})
}
