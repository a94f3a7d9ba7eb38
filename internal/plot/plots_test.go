package plot

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/plot/plotter"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/planner"
	"petrel/planner/geom"
)

// textsOf draws an SVG, and gives what is written on it.
func textsOf(t *testing.T, draw func(path string) error) []string {
	path := filepath.Join(t.TempDir(), "plot.svg")
	testkit.OK(t, draw(path))
	data, err := os.ReadFile(path)
	testkit.OK(t, err)
	var svg struct {
		Texts  []string `xml:"g>text"`
		Turned []string `xml:"g>g>text"`
	}
	testkit.OK(t, xml.Unmarshal(data, &svg))
	return slices.Concat(svg.Texts, svg.Turned)
}

func wantTexts(t *testing.T, texts []string, wanted bool, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if slices.Contains(texts, part) != wanted {
			t.Errorf("%q should be there: %v; the plot has %q", part, wanted, texts)
		}
	}
}

func outAndBack() *planner.Plan {
	site := geom.Point{X: 300}
	return &planner.Plan{
		Job: &planner.Job{Kind: planner.Visit, Sites: []planner.Site{{ID: "<b>\x01$x$", Zone: geom.Zone{Centre: site}}}},
		Routes: []planner.Route{{Vehicle: 1, Cost: energy.Cost{DistanceM: 600, DurationS: 245, EnergyJ: 44280}, Points: []planner.Point{
			{AltM: 30}, {Point: site, AltM: 20, SpeedMps: 8}, {AltM: 30, SpeedMps: 12},
		}}},
	}
}

func TestAPlansLegendNamesJustWhatIsDrawn(t *testing.T) {
	plan := outAndBack()
	draw := func(path string) error { return Plan(path, plan) }
	texts := textsOf(t, draw)
	wantTexts(t, texts, true, "600 m, 4 min 05 s, 12.3 Wh", "planned route", "home", "site", "<b> $x$", "height (m)", "speed (m/s)")
	wantTexts(t, texts, false, "fence", "no-fly zone", "hold")

	plan.Job.Fence = &geom.Zone{RadiusM: 400}
	plan.Job.NoFly = []geom.Zone{{Centre: geom.Point{Y: 100}, RadiusM: 20}}
	plan.Routes[0].Points[1].HoldS = 65
	wantTexts(t, textsOf(t, draw), true, "fence", "no-fly zone", "hold", "1 min 05 s")
}

func TestAProfileRunsFromTheGroundToTheGround(t *testing.T) {
	route := outAndBack().Routes[0]
	route.Points[1].HoldS = 5
	p := profileOf(route, false)
	heights := plotter.XYs{{}, {Y: 30}, {X: 300, Y: 20}, {X: 600, Y: 30}, {X: 600}}
	speeds := plotter.XYs{{}, {Y: 8}, {X: 300, Y: 8}, {X: 300}, {X: 300, Y: 12}, {X: 600, Y: 12}, {X: 600}}
	if !slices.Equal(p.heights, heights) || !slices.Equal(p.speeds, speeds) {
		t.Errorf("%+v", p)
	}
}

func TestAFlightsPlotHasItsHeightAndItsNodes(t *testing.T) {
	trace := []Moment{{TimeS: 100}, {TimeS: 200, EastM: 300, AltM: 30, SpeedMps: 8, PowerW: 300}, {TimeS: 400}}
	nodes := []Visit{{ID: "weir", FromS: 180, ToS: 220, ReceivedBytes: 45_000, Served: true}}
	texts := textsOf(t, func(path string) error { return Flight(path, trace, outAndBack(), nodes) })
	wantTexts(t, texts, true, "height (m)", "2 min", "weir 45.0 kB", "in range, served", "flown")
	wantTexts(t, textsOf(t, func(path string) error { return Flight(path, trace[:1], nil, nil) }), true, "start")
}
