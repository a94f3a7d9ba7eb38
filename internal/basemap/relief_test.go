package basemap

import (
	"bytes"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"testing"

	"petrel/internal/testkit"
	"petrel/planner/geom"
	"petrel/planner/terrain"
)

// shaded draws 2 by 1 km of ground, and gives the colour at each place by way of the corners that come with it.
func shaded(t *testing.T, stepM float64, heightM func(geom.Point) float64) func(xM, yM float64) color.NRGBA {
	home := geom.LatLon{Lat: -35, Lon: 149}
	data, southWest, northEast,
		err := Relief(terrain.FromFunc(geom.Point{X: -500, Y: -300}, geom.Point{X: 1500, Y: 700}, stepM, heightM), home)
	testkit.OK(t, err)
	picture, err := png.Decode(bytes.NewReader(data))
	testkit.OK(t, err)
	size := picture.Bounds().Size()
	if len(data) > maxReliefBytes || size.X > maxReliefPixels || math.Abs(float64(size.X-2*size.Y)) > 1 {
		t.Error(len(data), size)
	}
	return func(xM, yM float64) color.NRGBA {
		p := geom.NewFrame(home).LatLon(geom.Point{X: xM, Y: yM})
		x := (p.Lon - southWest.Lon) / (northEast.Lon - southWest.Lon) * float64(size.X)
		y := (northEast.Lat - p.Lat) / (northEast.Lat - southWest.Lat) * float64(size.Y)
		return color.NRGBAModel.Convert(picture.At(int(x), int(y))).(color.NRGBA)
	}
}

func TestHillsLowAndHighAreLitFromTheNorthWest(t *testing.T) {
	for _, hillM := range []float64{4, 400} {
		at := shaded(t, 20, func(p geom.Point) float64 {
			if p.X < -300 && p.Y < -100 {
				return math.NaN()
			}
			return 600 + hillM*math.Exp(-math.Pow(p.Dist(geom.Point{X: 900, Y: 400})/150, 2))
		})
		lit, level, shadow := at(825, 475), at(0, 0), at(975, 325)
		if lit.G < level.G+5 || shadow.G > level.G-20 || shadow.G < 160 {
			t.Error(hillM, lit, level, shadow)
		}
		if at(-400, -200).A != 0 || at(-400, 600).A != 255 {
			t.Error("only unknown ground must be transparent")
		}
	}
}

func TestAnEvenSlopeHasContourLinesAndAPlainHasNone(t *testing.T) {
	lines := func(slope float64) (count int) {
		at := shaded(t, 20, func(p geom.Point) float64 { return 100 + slope*p.X })
		for xM := -480.0; xM < 1480; xM += 2 {
			if at(xM, 0).G < at(xM-2, 0).G && at(xM-2, 0).G >= at(xM-6, 0).G {
				count++
			}
		}
		return count
	}
	testkit.Near(t, "lines over 196 m of height", float64(lines(0.1)), 196/5, 2)
	testkit.Near(t, "lines on a plain", float64(lines(0)), 0, 0)
}

func TestRoughGroundStaysSmall(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	heightM := func(geom.Point) float64 { return 50 * random.Float64() }
	data, _, _, err := Relief(terrain.FromFunc(geom.Point{}, geom.Point{X: 27000, Y: 27000}, 90, heightM), geom.LatLon{})
	if err != nil || len(data) > maxReliefBytes {
		t.Error(len(data), err)
	}
}

func TestNoGroundIsAnError(t *testing.T) {
	_, _, _, err := Relief(nil, geom.LatLon{})
	testkit.Fails(t, err, "no terrain")
}
