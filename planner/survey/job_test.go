package survey_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/plantest"
	"petrel/planner/internal/routing"
	"petrel/planner/internal/search"
	"petrel/planner/survey"
)

// testCamera takes photographs 9 m apart on sweeps 18 m apart from 30 m.
func testCamera() *survey.Camera {
	return &survey.Camera{
		SensorWidthMM: 13.2, FocalLengthMM: 8.8, ImageWidthPx: 5472, ImageHeightPx: 3648,
		FrontOverlapPct: new(70.0), SideOverlapPct: new(60.0), MinIntervalS: 2,
	}
}

func surveyJob(settings survey.Settings, areas ...geom.Zone) *core.Job {
	job := plantest.NewJob(core.Survey, areas...)
	job.Settings = settings
	job.Home = &geom.LatLon{Lat: 47, Lon: 8}
	return job
}

func horseshoe() geom.Zone {
	return geom.Polygon([]geom.Point{{X: -30, Y: -30}, {X: 200, Y: -30}, {X: 200, Y: 170},
		{X: 130, Y: 170}, {X: 130, Y: 40}, {X: 40, Y: 40}, {X: 40, Y: 170}, {X: -30, Y: 170}})
}

// interrupted gives the first plan that a search finds.
func interrupted(t *testing.T) context.Context {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	return ctx
}

func surveyOptions() routing.Options {
	return routing.Options{Model: energy.Builtin(energy.DefaultModel)}
}

func eachLeg(plan *core.Plan, visit func(from geom.Point, to core.Point)) {
	for _, r := range plan.Routes {
		for i, to := range r.Points[1:] {
			visit(r.Points[i].Point, to)
		}
	}
}

// checkSurvey measures a plan's coverage by random points, and its distance from zones.
func checkSurvey(t *testing.T, plan *core.Plan, leastPct float64) {
	t.Helper()
	job := plan.Job
	random := rand.New(rand.NewPCG(1, 0))
	const samples = 10_000
	covered := 0
	for n := 0; n < samples; {
		at := geom.Point{X: 600*random.Float64() - 200, Y: 600*random.Float64() - 200}
		holds := func(z geom.Zone) bool { return z.Contains(at) }
		if slices.ContainsFunc(job.NoFly, holds) ||
			!slices.ContainsFunc(job.Sites, func(s core.Site) bool { return holds(s.Zone) && !slices.ContainsFunc(s.Holes, holds) }) {
			continue
		}
		n++
		hit := false
		eachLeg(plan, func(from geom.Point, to core.Point) {
			hit = hit || to.Sweep && at.SegmentDist(from, to.Point) <= job.SwathM()/2
		})
		if hit {
			covered++
		}
	}
	if pct, stated := 100*float64(covered)/samples, plan.Coverage().CoveredPct; pct < leastPct || math.Abs(pct-stated) > 0.5 {
		t.Errorf("covers %.2f%% and states %.2f%%, want %g%%", pct, stated, leastPct)
	}
	eachLeg(plan, func(from geom.Point, to core.Point) {
		for _, zone := range job.NoFly {
			if zone.Gap(from, to.Point) < 3.4 {
				t.Errorf("the leg to %v is too near a zone", to.Point)
			}
		}
	})
}

func TestACameraGivesTheGroundStationsFigures(t *testing.T) {
	job := surveyJob(survey.Settings{Camera: &survey.Camera{
		SensorWidthMM: 6.17, FocalLengthMM: 2.98, ImageWidthPx: 4000, ImageHeightPx: 3000,
		FrontOverlapPct: new(80.0), SideOverlapPct: new(80.0),
	}})
	job.AltitudeM = 100
	if math.Abs(job.SwathM()-41.41) > 0.01 || math.Abs(survey.PhotoM(job)-31.06) > 0.01 {
		t.Errorf("sweeps %.2f m and photographs %.2f m apart", job.SwathM(), survey.PhotoM(job))
	}
}

func TestASurveyPhotographsItsAreasAndNothingElse(t *testing.T) {
	job := surveyJob(survey.Settings{Camera: testCamera()}, horseshoe(), plantest.Disc(300, 250, 40))
	job.Sites[0].Holes = []geom.Zone{plantest.Box(-20, 80, 30, 140)}
	job.NoFly = []geom.Zone{plantest.Disc(160, 60, 8), plantest.Box(230, 150, 260, 200)}
	options := surveyOptions()
	options.Wind = energy.Wind{EastMps: 3}
	plan, err := search.Solve(t.Context(), job, options)
	testkit.OK(t, err)
	checkSurvey(t, plan, 99.3)
	eachLeg(plan, func(from geom.Point, to core.Point) {
		middle := from.Lerp(to.Point, 0.5)
		outsideM := min(job.Sites[0].Clearance(middle), job.Sites[1].Clearance(middle))
		if to.Sweep != (to.PhotoM > 0) || to.Sweep && (to.SpeedMps > 4.51 || outsideM > job.SwathM()) {
			t.Errorf("%+v, %.0f m outside", to, outsideM)
		}
	})
	if ids := routing.Served(plan.Routes); len(ids) != 2 {
		t.Errorf("serves %v", ids)
	}
}

func TestASurveyStaysInside(t *testing.T) {
	job := surveyJob(survey.Settings{BareSwathM: 16, StayInside: true}, horseshoe())
	job.Sites[0].Holes = []geom.Zone{plantest.Box(150, 60, 175, 100)}
	plan, err := search.Solve(t.Context(), job, surveyOptions())
	testkit.OK(t, err)
	checkSurvey(t, plan, 99.3)
	eachLeg(plan, func(from geom.Point, to core.Point) {
		if area := job.Sites[0]; min(area.EdgeDist(from, to.Point), area.Holes[0].EdgeDist(from, to.Point)) < 3.4 {
			t.Errorf("the leg to %v leaves the area", to.Point)
		}
	})
}

func TestAFleetStaysInsideFromItsPadsOn(t *testing.T) {
	job := surveyJob(survey.Settings{BareSwathM: 16, StayInside: true}, horseshoe())
	job.Vehicles = 2
	plan, err := search.Solve(interrupted(t), job, surveyOptions())
	testkit.OK(t, err)
	eachLeg(plan, func(from geom.Point, to core.Point) {
		if area := job.Sites[0]; len(plan.Routes) != 2 || !area.Contains(from) || area.EdgeDist(from, to.Point) < 3.4 {
			t.Errorf("the leg to %v leaves the area, with %d routes", to.Point, len(plan.Routes))
		}
	})
}

func TestTheWayToAnotherAreaKeepsOutOfHoles(t *testing.T) {
	job := surveyJob(survey.Settings{BareSwathM: 16, StayInside: true}, plantest.Box(-20, -60, 150, 60), plantest.Box(300, -10, 340, 10))
	hole := plantest.Box(20, -45, 135, 45)
	job.Sites[0].Holes = []geom.Zone{hole}
	plan, err := search.Solve(interrupted(t), job, surveyOptions())
	testkit.OK(t, err)
	eachLeg(plan, func(from geom.Point, to core.Point) {
		if hole.EdgeDist(from, to.Point) < 3.4 {
			t.Errorf("the leg to %v crosses the hole", to.Point)
		}
	})
}

func TestAFleetSharesOneAreaAndKeepsApart(t *testing.T) {
	job := surveyJob(survey.Settings{BareSwathM: 14}, plantest.Box(-150, -150, 150, 150))
	job.Vehicles = 3
	plan, err := search.Solve(interrupted(t), job, surveyOptions())
	testkit.OK(t, err)
	checkSurvey(t, plan, 99)
	if len(plan.Routes) != 3 || plan.LeastSeparationM < 5 || plan.Worst().EnergyJ > 0.35*plantest.Total(plan).EnergyJ {
		t.Errorf("%d routes, %.1f m apart, the worst %v of %v", len(plan.Routes), plan.LeastSeparationM, plan.Worst(), plantest.Total(plan))
	}
}

func TestSortiesShareOneAreaWithinBatteryAndStorage(t *testing.T) {
	job := surveyJob(survey.Settings{Camera: testCamera()}, plantest.Box(20, 20, 320, 320))
	job.Vehicle.MaxItems = 50
	const budgetJ = 150e3
	plan, err := search.Sorties(interrupted(t), job, surveyOptions(), budgetJ)
	testkit.OK(t, err)
	checkSurvey(t, plan, 99.3)
	if !plan.InSorties() || plan.Worst().EnergyJ > budgetJ {
		t.Errorf("%d flights, the worst %v", len(plan.Routes), plan.Worst())
	}
	_, err = search.Sorties(interrupted(t), job, surveyOptions(), budgetJ/3)
	if err == nil || !strings.Contains(err.Error(), "a full battery allows") {
		t.Errorf("with a small battery: %v", err)
	}
}

func TestOnlyAMissedSweepRemains(t *testing.T) {
	job := surveyJob(survey.Settings{BareSwathM: 10}, plantest.Box(20, 0, 120, 1000), plantest.Box(200, 0, 300, 10))
	frame := geom.NewFrame(*job.Home)
	var served []string
	for y := 5.0; y < 1000; y += 10 {
		if y != 505 {
			served = append(served, core.SweptID(frame.LatLon(geom.Point{X: 20, Y: y}), frame.LatLon(geom.Point{X: 300, Y: y})))
		}
	}
	left := job.Remaining(served)
	pct, gaps := left.Gaps(nil)
	if len(left.Sites) != 1 || math.Abs(pct-99) > 0.15 || len(gaps) < 20 {
		t.Fatalf("%d areas are left, %.2f%% covered, with %d gaps", len(left.Sites), pct, len(gaps))
	}
	plan, err := search.Solve(interrupted(t), left, surveyOptions())
	testkit.OK(t, err)
	eachLeg(plan, func(from geom.Point, to core.Point) {
		if to.Sweep {
			served = append(served, core.SweptID(frame.LatLon(from), frame.LatLon(to.Point)))
		}
	})
	if metres := plantest.Total(plan).DistanceM; metres > 1200 || len(job.Remaining(served).Sites) > 0 {
		t.Errorf("a flight of %.0f m leaves %d areas", metres, len(job.Remaining(served).Sites))
	}
}

func TestSurveysOfOddGround(t *testing.T) {
	bare := survey.Settings{BareSwathM: 20}
	for name, area := range map[string]geom.Zone{"tiny": plantest.Box(50, 50, 52, 52),
		"thin": plantest.Box(50, 50, 350, 51), "round home": plantest.Disc(0, 0, 3)} {
		plan, err := search.Solve(interrupted(t), surveyJob(bare, area), surveyOptions())
		if err != nil || plan.Coverage().CoveredPct < 99 {
			t.Errorf("%s: %v, %v", name, plan, err)
		}
	}
	small := surveyJob(bare, plantest.Box(50, 50, 250, 250), plantest.Box(300, 300, 303, 303))
	if _, err := search.Solve(interrupted(t), small, surveyOptions()); err != nil {
		t.Errorf("a small area beside a large one: %v", err)
	}
	fenced := surveyJob(bare, plantest.Box(50, 50, 90, 90), plantest.Box(300, 300, 350, 350))
	fenced.Fence = new(plantest.Disc(0, 0, 200))
	if _, err := search.Solve(interrupted(t), fenced, surveyOptions()); err == nil ||
		!strings.Contains(err.Error(), `"s1" cannot be reached`) {
		t.Errorf("an area beyond the fence: %v", err)
	}
	vast := surveyJob(survey.Settings{BareSwathM: 1}, plantest.Box(0, 0, 50e3, 50e3))
	if _, err := search.Solve(interrupted(t), vast, surveyOptions()); err == nil || !strings.Contains(err.Error(), "split it") {
		t.Errorf("a vast area: %v", err)
	}
}
