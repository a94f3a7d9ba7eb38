package routing_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"petrel/energy"
	"petrel/internal/elevation"
	"petrel/internal/schema"
	"petrel/internal/testkit"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/drape"
	"petrel/planner/internal/routing"
	"petrel/planner/internal/search"
	"petrel/planner/terrain"
)

func visitsOver(ground *terrain.Ground, random *rand.Rand, sites int, reachM float64) *core.Job {
	job := &core.Job{
		Kind: core.Visit, AltitudeM: 50, Objective: core.Energy, Vehicles: 1,
		Terrain: &core.Terrain{Ground: ground, ClearanceM: 30, CeilingM: 120},
	}
	for i := range sites {
		at := geom.Polar(reachM*math.Sqrt(random.Float64()), 2*math.Pi*random.Float64())
		job.Sites = append(job.Sites, core.Site{ID: fmt.Sprint(i), Zone: geom.Zone{Centre: at, RadiusM: 20}})
	}
	return job
}

func TestFleetsOverRandomHillsKeepTheirBandAndTheirDistance(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 4 {
		phase := 7 * random.Float64()
		ground := terrain.FromFunc(geom.Point{X: -1500, Y: -1500}, geom.Point{X: 1500, Y: 1500}, 30, func(at geom.Point) float64 {
			return 500 + 70*math.Sin(at.X/170+phase)*math.Cos(at.Y/130) + 6*random.Float64()
		})
		job := visitsOver(ground, random, 8, 700)
		job.Vehicles = 2 + round%3
		job.NoFly = []geom.Zone{{Centre: geom.Point{X: 60, Y: 60}, RadiusM: 12}}
		plan, err := search.Solve(t.Context(), job, routing.Options{
			Model: energy.Builtin(energy.DefaultModel), Solver: []string{"best", "greedy"}[min(1, round)], TimeLimit: 200 * time.Millisecond,
		})
		testkit.OK(t, err)
		if len(plan.Routes) > 1 && plan.LeastSeparationM < schema.LayerGapM-0.03 {
			t.Errorf("round %d: vehicles come within %.2f m", round, plan.LeastSeparationM)
		}
		for _, route := range plan.Routes {
			for _, leg := range routing.AirLegs(route)[1:] {
				for share := 0.0; share <= 1; share += 0.002 {
					at := leg.From.Lerp(leg.To, share)
					groundM, _ := ground.HeightM(at)
					if aboveM := routing.AltM(leg, share) - groundM; aboveM < 30 || aboveM > 120 || job.NoFly[0].Contains(at) {
						t.Fatalf("round %d: at %v the route is %.1f m above the ground", round, at, aboveM)
					}
				}
			}
		}
	}
}

func TestAVisitDoesNotClimbACliffTwice(t *testing.T) {
	ground := terrain.FromFunc(geom.Point{X: -900, Y: -900}, geom.Point{X: 900, Y: 1800}, 30, func(at geom.Point) float64 {
		return 0.9 * min(150, max(0, at.X-50))
	})
	p, err := routing.NewProblem(visitsOver(ground, nil, 0, 0), routing.Options{Model: energy.Builtin(energy.DefaultModel)})
	testkit.OK(t, err)
	points := p.Start()
	for _, at := range []geom.Point{{X: 250, Y: 100}, {Y: 200}, {X: 250, Y: 300}, {Y: 400}} {
		points = p.CruiseTo(points, at)
		points[len(points)-1].Serves = []string{fmt.Sprint(at)}
	}
	routes := []core.Route{{Points: p.CruiseTo(points, geom.Point{})}}
	testkit.OK(t, routing.OverGround(p, routes))
	climbM := 0.0
	for _, leg := range routing.AirLegs(routes[0])[1:] {
		climbM += max(0, leg.ToAltM-leg.FromAltM)
	}
	if climbM > 150 || len(routing.Served(routes)) != 4 {
		t.Errorf("the route climbs %.0f m and serves %v", climbM, routing.Served(routes))
	}
}

// BenchmarkTerrain sets plans in mountains beside the same visits flown straight, within 2.5 m of a constant height above the ground.
func BenchmarkTerrain(b *testing.B) {
	source, err := elevation.Open(testkit.Reference(b, "terrain/N44W072.hgt.zip"))
	testkit.OK(b, err)
	opts := routing.Options{Model: energy.Builtin(energy.DefaultModel)}
	for _, home := range []geom.LatLon{{Lat: 44.2705, Lon: -71.29}, {Lat: 44.16, Lon: -71.65}, {Lat: 44.6163, Lon: -71.1066}} {
		b.Run(fmt.Sprint(home.Lat, home.Lon), func(b *testing.B) {
			ground, _, err := source.Ground(home, geom.Point{X: -3000, Y: -3000}, geom.Point{X: 3000, Y: 3000})
			testkit.OK(b, err)
			const jobs = 5
			var bandJ, constantJ, bandPoints, constantPoints float64
			for seed := range uint64(jobs) {
				job := visitsOver(ground, rand.New(rand.NewPCG(seed, 1)), 5, 1500)
				plan, err := search.Solve(b.Context(), job, opts)
				testkit.OK(b, err)
				constant := atConstantHeight(b, job, opts)
				bandJ += plan.Routes[0].EnergyJ
				constantJ += plan.Price(constant, opts.Model, opts.Wind).EnergyJ
				bandPoints += float64(len(plan.Routes[0].Points))
				constantPoints += float64(len(constant.Points))
			}
			b.ReportMetric(bandJ/jobs/1000, "kJ")
			b.ReportMetric(constantJ/jobs/1000, "constant-kJ")
			b.ReportMetric(bandPoints/jobs, "points")
			b.ReportMetric(constantPoints/jobs, "constant-points")
		})
	}
}

func atConstantHeight(b *testing.B, job *core.Job, opts routing.Options) core.Route {
	flat := *job
	flat.Terrain = nil
	plan, err := search.Solve(b.Context(), &flat, opts)
	testkit.OK(b, err)
	p, err := routing.NewProblem(job, opts)
	testkit.OK(b, err)
	points := plan.Routes[0].Points
	works := make([]bool, len(points))
	for i := range works {
		works[i] = true
	}
	d, err := p.Surface().Measure(points, works, drape.StationM, routing.StrayShare*job.AltitudeM)
	testkit.OK(b, err)
	points, _, err = d.Heights()
	testkit.OK(b, err)
	return core.Route{Points: points}
}
