package planner

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/planner/geom"
)

func box(left, bottom, right, top float64) geom.Zone {
	return geom.Polygon([]geom.Point{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}})
}

func disc(x, y, radiusM float64) geom.Zone {
	return geom.Zone{Centre: geom.Point{X: x, Y: y}, RadiusM: radiusM}
}

func newJob(kind Kind, zones ...geom.Zone) *Job {
	job := &Job{Kind: kind, AltitudeM: 30, Objective: Energy, Vehicles: 1, Vehicle: Vehicle{MaxSpeedMps: 10}, BeaconLeadM: 50}
	if kind == Gather || kind == Surveil {
		job.Objective = Time
	}
	if kind == Gather {
		job.Radio = Radio{RangeM: 70, MinAltitudeM: 10, BandwidthHz: 1e6, SNRRefDB: 60, PathLossExponent: 3}
	}
	for i, z := range zones {
		site := Site{ID: fmt.Sprint("s", i), Zone: z}
		switch kind {
		case Gather:
			site.RadiusM, site.Ring, site.DataBytes = 0, nil, int64(1e5*math.Pow(5, float64(i%4)))
		case Surveil, Corridor:
			site.DwellS = float64(5 + 7*(i%4))
		}
		job.Sites = append(job.Sites, site)
	}
	return job
}

// randomJob has overlapping zones of both shapes, some over its sites, inside a bent fence.
func randomJob(kind Kind, seed uint64) *Job {
	rng := rand.New(rand.NewPCG(seed, 0))
	var zones []geom.Zone
	for i := range 6 {
		c := geom.Polar(170+130*rng.Float64(), float64(i)*0.7+0.3*rng.Float64())
		if zones = append(zones, disc(c.X, c.Y, 25+25*rng.Float64())); i%3 == 2 {
			zones[i] = box(c.X-30, c.Y-20, c.X+30, c.Y+20)
		}
	}
	job := newJob(kind, zones...)
	job.Ideal, job.Vehicles = seed%2 == 0, 1+int(seed%3)
	job.NoFly = []geom.Zone{box(-60, 70, 60, 80), box(40, 20, 60, 100), disc(zones[1].Centre.X+zones[1].RadiusM, zones[1].Centre.Y, 20)}
	job.Fence = new(geom.Polygon([]geom.Point{{X: -450, Y: -400}, {X: 0, Y: -60}, {X: 450, Y: -400}, {X: 450, Y: 450}, {X: -450, Y: 450}}))
	return job
}

func solve(t *testing.T, job *Job, solver, model string) *Plan {
	t.Helper()
	plan, err := Solve(t.Context(), job, Options{Solver: solver, Model: energy.Builtin(model)})
	testkit.OK(t, err)
	return plan
}

// walk samples a plan every few centimetres: each place, and the seconds spent there in the ideal world.
func walk(plan *Plan, visit func(p Point, seconds float64)) {
	for _, r := range plan.Routes {
		for i, to := range r.Points {
			from := r.Points[max(0, i-1)]
			metres := math.Hypot(from.Dist(to.Point), to.AltM-from.AltM)
			if from.AltM != to.AltM && !plan.Ideal() {
				to.SpeedMps = 1.875 // the mean of climbing and descending, by time
			}
			for steps, k := math.Ceil(metres/0.1), 0.5; k < steps; k++ {
				visit(Point{Point: from.Lerp(to.Point, k/steps), AltM: from.AltM + (to.AltM-from.AltM)*k/steps}, metres/steps/to.SpeedMps)
			}
			visit(to, to.HoldS)
		}
	}
}

// check judges a plan by its geometry alone.
func check(t *testing.T, plan *Plan) {
	t.Helper()
	job, marginM, zones := plan.Job, 3.49, slices.Clone(plan.Job.NoFly)
	if job.Ideal {
		marginM = 0
	}
	for _, site := range job.Sites {
		if job.Kind == Surveil {
			zones = append(zones, site.Zone)
		}
	}
	got := make([]float64, len(job.Sites))
	walk(plan, func(p Point, seconds float64) {
		if job.Fence != nil && job.Fence.Clearance(p.Point) > -marginM || slices.ContainsFunc(zones, func(z geom.Zone) bool { return z.Clearance(p.Point) < marginM }) {
			t.Fatalf("%s: %v is too near a zone", plan.Solver, p.Point)
		}
		for i, site := range job.Sites {
			switch clearance := job.Reach(site).Clearance(p.Point); {
			case job.Kind == Gather && clearance <= 1e-6:
				got[i] += seconds * job.Radio.RateBps(math.Hypot(p.Dist(site.Centre), p.AltM)) / 8 / float64(site.DataBytes)
			case job.Kind == Surveil && clearance <= 1.35*marginM+0.05, job.Kind == Corridor && clearance <= 1e-6:
				got[i] += seconds / site.DwellS
			case job.Kind == Visit && clearance <= 1e-6 && slices.Contains(p.Serves, site.ID):
				got[i] = 1
			}
		}
	})
	// A real watch or gather counts on the time that ramps and corners take, which the flight tests check.
	wanted := 0.98
	if !job.Ideal {
		wanted = map[Kind]float64{Visit: 1, Corridor: 0.98, Gather: 0.9, Surveil: 1e-9}[job.Kind]
	}
	if slices.Min(got) < wanted {
		t.Errorf("%s: sites get %.2f of what they need", plan.Solver, got)
	}
}

func TestEverySolverKeepsToTheAirspaceAndBestIsBest(t *testing.T) {
	for _, kind := range []Kind{Visit, Gather, Surveil} {
		for seed := range uint64(6) {
			t.Run(fmt.Sprint(kind, seed), func(t *testing.T) {
				t.Parallel()
				job := randomJob(kind, seed)
				var best float64
				for _, solver := range slices.DeleteFunc(Solvers(kind), func(s string) bool { return s == "exact" }) {
					plan := solve(t, job, solver, "hexa-3.8kg")
					if solver == DefaultSolver {
						best = job.Objective.Of(plan.Worst())
					}
					if check(t, plan); job.Objective.Of(plan.Worst()) < best*0.9999 {
						t.Errorf("%s costs %.0f, and best %.0f", solver, job.Objective.Of(plan.Worst()), best)
					}
					if len(plan.Routes) > 1 && !job.Ideal && plan.LeastSeparationM < layerGapM {
						t.Errorf("%s: vehicles come within %.1f m", solver, plan.LeastSeparationM)
					}
				}
			})
		}
	}
}

func TestACorridorAndTheWayHomeGoRoundZones(t *testing.T) {
	job := newJob(Corridor, disc(200, 0, 60), disc(400, 150, 40))
	job.Path, job.NoFly = []geom.Point{{X: 50}, {X: 400}, {X: 400, Y: 300}}, []geom.Zone{disc(200, 0, 20), box(100, 60, 260, 250)}
	for _, solver := range Solvers(Corridor) {
		check(t, solve(t, job, solver, "hexa-2kg"))
	}
}

func TestExactMatchesBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for range 5 {
		job := newJob(Visit)
		for i := range 4 {
			job.Sites = append(job.Sites, Site{ID: fmt.Sprint(i), Zone: disc(100*rng.Float64(), 100*rng.Float64(), 24)})
		}
		job.Ideal, job.GridM = true, 20
		plan, model, least := solve(t, job, "exact", "hexa-3.8kg"), energy.Builtin("hexa-3.8kg"), math.Inf(1)
		var try func(points []Point, left []Site)
		try = func(points []Point, left []Site) {
			if len(left) == 0 {
				least = min(least, plan.Price(Route{Points: append(points, Point{SpeedMps: 10})}, model, energy.Wind{}).EnergyJ)
			}
			for i, site := range left {
				for _, at := range site.Lattice(20) {
					try(append(points, Point{Point: at, SpeedMps: 10, Serves: []string{site.ID}}), slices.Delete(slices.Clone(left), i, i+1))
				}
			}
		}
		try([]Point{{}}, job.Sites)
		testkit.Near(t, "joules", plan.Worst().EnergyJ, least, 1e-6)
	}
}

func TestACrossedSiteCostsNothingMore(t *testing.T) {
	job := newJob(Visit, disc(300, 0, 20))
	job.Ideal = true
	alone := solve(t, job, "", "hexa-3.8kg").Worst()
	job.Sites = append(job.Sites, Site{ID: "a", Zone: disc(100, 10, 30)}, Site{ID: "b", Zone: disc(100, 10, 30)}, Site{ID: "c", Zone: disc(0, 0, 30)})
	testkit.Near(t, "joules", solve(t, job, "", "hexa-3.8kg").Worst().EnergyJ, alone.EnergyJ, 0.01)
}

func TestWindSetsEachLegsSpeed(t *testing.T) {
	job := newJob(Visit, disc(900, 0, 0))
	job.Vehicle.MaxSpeedMps = 0
	plan, err := Solve(t.Context(), job, Options{Model: energy.Builtin("hexa-2kg"), Wind: energy.WindFrom(5, 90)})
	testkit.OK(t, err)
	if out, back := plan.Routes[0].Points[1].SpeedMps, plan.Routes[0].Points[2].SpeedMps; out+5 <= 14 || back-5 >= 14 || out >= back {
		t.Errorf("%.1f m/s into the wind, %.1f m/s with it", out, back)
	}
}

func TestSeveralVehiclesShareOneLargeSensor(t *testing.T) {
	job := newJob(Gather, disc(200, 0, 0))
	job.Ideal, job.Sites[0].DataBytes = true, 300e6
	alone := solve(t, job, "", "hexa-2kg").Worst().DurationS
	job.Vehicles = 3
	plan := solve(t, job, "", "hexa-2kg")
	if check(t, plan); plan.Worst().DurationS > alone/2 {
		t.Errorf("three take %.0f s, and one %.0f s", plan.Worst().DurationS, alone)
	}
}

func TestGatheringForEnergySlowsDownRatherThanHovers(t *testing.T) {
	job := newJob(Gather, disc(200, 0, 0), disc(400, 0, 0))
	job.Ideal, job.Objective, job.Sites[0].DataBytes = true, Energy, 4e6
	plan := solve(t, job, "", "hexa-2kg")
	if check(t, plan); !slices.ContainsFunc(plan.Routes[0].Points[1:], func(p Point) bool { return p.SpeedMps < 9 }) {
		t.Errorf("%+v", plan.Routes[0].Points)
	}
}

func TestRefusalsSayWhy(t *testing.T) {
	walled, zigzag, many := newJob(Visit, disc(100, 0, 5), disc(300, 0, 5)), newJob(Visit), newJob(Visit)
	walled.NoFly = []geom.Zone{box(270, -30, 330, -20), box(270, 20, 330, 30), box(270, -30, 280, 30), box(320, -30, 330, 30)}
	grounded := newJob(Surveil, disc(10, 0, 30))
	for i := range 40 {
		zigzag.Sites = append(zigzag.Sites, Site{ID: fmt.Sprint(i), Zone: disc(50*math.Cos(float64(i)), 20*float64(i), 0)})
	}
	zigzag.Vehicle.MaxItems, many.Sites = 20, zigzag.Sites
	for _, c := range []struct {
		job             *Job
		solver, message string
	}{
		{walled, "", `site "s1" cannot be reached`}, {grounded, "", "home lies in a no-fly zone"},
		{zigzag, "", "mission items even when simplified, and the autopilot stores 20"},
		{many, "exact", "up to 14 point sites"}, {newJob(Visit, disc(100, 0, 9)), "exact", "set grid_m"},
	} {
		_, err := Solve(t.Context(), c.job, Options{Solver: c.solver, Model: energy.Builtin("hexa-2kg")})
		testkit.Fails(t, err, c.message)
	}
}

func TestARouteIsStraightenedToFitTheStorage(t *testing.T) {
	job := newJob(Visit)
	for i := range 60 {
		job.Sites = append(job.Sites, Site{ID: fmt.Sprint(i), Zone: geom.Zone{Centre: geom.Polar(400, float64(i)*0.02), RadiusM: 2.5}})
	}
	job.Vehicle.MaxItems = 30
	check(t, solve(t, job, "", "hexa-2kg"))
}

func TestCalibrationKeepsToItsRoomAndTime(t *testing.T) {
	for _, lengthM := range []float64{LeastCalibrationM, 120, 300, 2000} {
		plan, err := Calibration(energy.Builtin("hexa-2kg"), geom.LatLon{Lat: 47}, lengthM, 25, 15)
		testkit.OK(t, err)
		for _, p := range plan.Routes[0].Points {
			if p.Len() > lengthM/2+1e-9 || plan.Worst().DurationS > 660 {
				t.Fatalf("%g m: %v, in a flight of %.0f s", lengthM, p.Point, plan.Worst().DurationS)
			}
		}
	}
}
