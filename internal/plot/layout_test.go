package plot

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/plot"

	"pgregory.net/rapid"

	"petrel/internal/testkit"
	"petrel/planner/geom"
)

func TestTicksAreRoundAndInOneUnit(t *testing.T) {
	for want, ticks := range map[string][]plot.Tick{
		"[{-10 -10} {0 0} {10 10} {20 20}]":   evenTicks(-12, 25, 4),
		"[{0 0} {2 2}]":                       evenTicks(-0.5, 3.9, 4),
		"[{0 0 s} {20 20 s} {40 40 s}]":       secondsTicks(0, 55, 4),
		"[{0 0 min} {120 2 min} {240 4 min}]": secondsTicks(0, 330, 4),
		"[]":                                  evenTicks(3, math.NaN(), 4),
	} {
		if got := fmt.Sprint(ticks); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestALineFlownOutAndBackShowsBothWays(t *testing.T) {
	arrows := arrowsAlong([]geom.Point{{}, {X: 400}, {}}, 100)
	for _, way := range []geom.Point{{X: 1}, {X: -1}} {
		if !slices.ContainsFunc(arrows, func(a arrow) bool { return a.Toward.Dist(way) < 1e-9 }) {
			t.Errorf("no arrow toward %v in %v", way, arrows)
		}
	}
	if hover := arrowsAlong([]geom.Point{{X: 1}, {X: 1}}, 100); hover != nil {
		t.Errorf("a hover has arrows: %v", hover)
	}
}

func TestANameKeepsOffALineIfItCan(t *testing.T) {
	labels := labelRoom{Size: geom.Point{X: 100, Y: 100}}
	labels.Avoid([]geom.Point{{X: 50, Y: 50}, {X: 50, Y: 100}})
	if offset, _ := labels.Place(geom.Point{X: 50, Y: 50}, geom.Point{X: 30, Y: 10}, 4); offset.Y > 0 {
		t.Errorf("the name is at %v, on the line", offset)
	}
}

func TestNamesStayInThePictureAndApart(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		labels := labelRoom{Size: geom.Point{X: 200, Y: 200}}
		var placed []geom.Point
		for range 20 {
			at := geom.Point{X: float64(rapid.IntRange(0, 200).Draw(t, "x")), Y: float64(rapid.IntRange(0, 200).Draw(t, "y"))}
			offset, found := labels.Place(at, geom.Point{X: 40, Y: 10}, 4)
			if !found {
				continue
			}
			c := at.Add(offset)
			collides := slices.ContainsFunc(placed, func(p geom.Point) bool { return math.Abs(p.X-c.X) < 40 && math.Abs(p.Y-c.Y) < 10 })
			if collides || math.Abs(c.X-100) > 80 || math.Abs(c.Y-100) > 95 {
				t.Fatalf("a name at %v, after %v", c, placed)
			}
			placed = append(placed, c)
		}
	})
}
