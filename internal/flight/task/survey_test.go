package task

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"petrel/internal/testkit"
	"petrel/planner"
	"petrel/planner/geom"
)

// surveyOf has sweeps of 200 m, of which the first two are the same.
func surveyOf(sweeps int) *survey {
	s := &survey{job: &planner.Job{}, frame: geom.NewFrame(geom.LatLon{Lat: 47, Lon: 8})}
	for i := range sweeps {
		northM := 20 * float64(max(i, 1))
		s.sweeps = append(s.sweeps, &sweep{from: geom.Point{Y: northM}, to: geom.Point{X: 200, Y: northM}})
	}
	return s
}

func TestEveryReportNamesJustTheStretchesFlown(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		s := surveyOf(3)
		for range 20 {
			s.sweeps[rapid.IntRange(0, 2).Draw(t, "sweep")].add(10 * float64(rapid.IntRange(0, 20).Draw(t, "at")))
			r := s.Report()
			var want []string
			for _, stretch := range r.Survey.Stretches {
				want = append(want, s.nameOf(stretch[0], stretch[1]))
			}
			slices.Sort(want)
			if !slices.Equal(r.Swept, slices.Compact(want)) {
				t.Fatalf("%q, want %q", r.Swept, want)
			}
		}
	})
}

func TestAReportDoesNotNameFinishedSweepsAgain(t *testing.T) {
	const sweeps = 500
	s := surveyOf(sweeps)
	for _, w := range s.sweeps {
		w.add(100)
	}
	if allocations := testing.AllocsPerRun(3, func() { s.Report() }); allocations > sweeps/10 {
		t.Errorf("%.0f allocations", allocations)
	}
}
