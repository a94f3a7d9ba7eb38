package geom

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"petrel/internal/testkit"
)

func TestFrameRoundTripsAcrossTheDateLine(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		frame := NewFrame(LatLon{rapid.Float64Range(-85, 85).Draw(t, "lat"), rapid.SampledFrom([]float64{-180, 0, 179.999}).Draw(t, "lon")})
		p := Point{rapid.Float64Range(-5e4, 5e4).Draw(t, "x"), rapid.Float64Range(-5e4, 5e4).Draw(t, "y")}
		if at := frame.LatLon(p); math.Abs(at.Lon) > 180 || frame.Point(at).Dist(p) > 1e-6 {
			t.Fatalf("%v became %v", p, frame.Point(at))
		}
	})
}

func TestFrameHasTheEllipsoidsScale(t *testing.T) {
	p := NewFrame(LatLon{45, 7}).Point(LatLon{46, 8})
	testkit.Near(t, "a degree east", p.X, 78846.8, 0.1)
	testkit.Near(t, "a degree north", p.Y, 111131.8, 0.1)
}

func TestClearanceOfAConcavePolygon(t *testing.T) {
	u := Polygon([]Point{{0, 0}, {0, 30}, {10, 30}, {10, 10}, {20, 10}, {20, 30}, {30, 30}, {30, 0}, {0, 0}})
	testkit.Near(t, "area", u.AreaM2(), 700, 0)
	for p, want := range map[Point]float64{{15, 20}: 5, {5, 20}: -5, {33, -4}: 5, {15, 8}: -2} {
		testkit.Near(t, "clearance", u.Clearance(p), want, 1e-9)
	}
	if u.SelfCrossing() || !Polygon([]Point{{0, 0}, {10, 10}, {10, 0}, {0, 10}}).SelfCrossing() {
		t.Error("wrong about crossing")
	}
}

func TestPathWithinJoinsCornersAndKeepsPassesApart(t *testing.T) {
	hairpin := NewPath([]Point{{0, 0}, {100, 0}, {100, 20}, {0, 20}})
	if spans := hairpin.Within(Point{100, 10}, 26); len(spans) != 1 || spans[0] != (Span{76, 144}) {
		t.Errorf("round the bend: %v", spans)
	}
	if spans := hairpin.Within(Point{50, 10}, 26); len(spans) != 2 || math.Abs(spans[1].FromM-146) > 1e-9 {
		t.Errorf("passed twice: %v", spans)
	}
}
