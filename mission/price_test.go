package mission

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"petrel/energy"
	"petrel/internal/format/jobfile"
	"petrel/internal/testkit"
	"petrel/planner"
	"petrel/planner/geom"
)

// scatteredJob has small sites far apart for a surveil, and otherwise large ones that legs pass through.
func scatteredJob(kind planner.Kind, rng *rand.Rand) *planner.Job {
	job := &planner.Job{
		Kind: kind, Home: &geom.LatLon{Lat: 47, Lon: 8}, AltitudeM: 30, Objective: planner.Energy, Vehicles: 1,
		NoFly: []geom.Zone{{Centre: geom.Point{X: 60}, RadiusM: 15}},
	}
	if kind == planner.Gather {
		job.Radio = planner.Radio{RangeM: 90, MinAltitudeM: 10, BandwidthHz: 1e6, SNRRefDB: 60, PathLossExponent: 3}
	}
	for i := range 7 {
		site := planner.Site{ID: fmt.Sprint(i), Zone: geom.Zone{Centre: geom.Polar(200+60*rng.Float64(), 0.4*float64(i))}}
		switch kind {
		case planner.Gather:
			site.DataBytes = 1 + rng.Int64N(200_000)
		case planner.Surveil:
			site.RadiusM = 20
			site.DwellS = 9 * rng.Float64()
		default:
			site.RadiusM = 30 + 40*rng.Float64()
			site.DwellS = max(0, 12*rng.Float64()-9)
		}
		job.Sites = append(job.Sites, site)
	}
	return job
}

func TestAPlanItsExportAndItsFlightCostTheSame(t *testing.T) {
	model := energy.Builtin("hexa-2kg")
	endings := map[string]Ending{"export": {}, "flight": {WayOut: true, Escape: true, PauseS: model.Motion.HomeLoiterS}}
	for _, kind := range []planner.Kind{planner.Visit, planner.Gather, planner.Surveil} {
		for seed := range uint64(2) {
			rng := rand.New(rand.NewPCG(seed, 1))
			job := scatteredJob(kind, rng)
			wind := energy.WindFrom(2*float64(seed), 360*rng.Float64())
			plan, err := planner.Solve(t.Context(), job, planner.Options{Model: model, Wind: wind, TimeLimit: 50 * time.Millisecond})
			testkit.OK(t, err)
			data, err := jobfile.EncodePlan(plan)
			testkit.OK(t, err)
			stored, err := Load(testkit.File(t, "plan.json", string(data)))
			testkit.OK(t, err)
			for name, ending := range endings {
				track, err := FromRoute(stored.Plan.Routes[0], *job.Home, geom.Point{}, ending).Trace(nil, model.Motion)
				testkit.OK(t, err)
				wantJ := plan.Worst().EnergyJ
				// An export ends with a return item, which settles once more.
				share := map[string]float64{"export": 0.005, "flight": 0.0005}[name]
				testkit.Near(t, fmt.Sprint(kind, seed, name), track.Cost(model, wind).EnergyJ, wantJ, share*wantJ)
			}
		}
	}
}
