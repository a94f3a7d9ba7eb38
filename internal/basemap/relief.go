package basemap

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	imagepng "image/png"
	"math"
	"slices"

	"petrel/internal/units"
	"petrel/planner/geom"
	"petrel/planner/terrain"
)

const (
	maxReliefPixels = 512
	maxReliefBytes  = 100_000
	// shades is the number of tones, from the darkest at index 1. Index 0 is transparent.
	shades = 31
)

// Relief draws the ground as a PNG, north up and lit from the north-west, with contour lines, and gives its corners.
// Slopes are shaded against the steep ones of this same ground, so gentle hills show as mountains do.
func Relief(ground *terrain.Ground, home geom.LatLon) (png []byte, southWest, northEast geom.LatLon, err error) {
	if ground == nil {
		return nil, southWest, northEast, errors.New("the job has no terrain")
	}
	grid := ground.Excerpt()
	r := relief{
		ground:    ground,
		southWest: geom.Point{X: grid.WestM, Y: grid.SouthM},
		size:      geom.Point{X: float64(grid.Columns-1) * grid.StepXM, Y: float64(grid.Rows-1) * grid.StepYM},
	}
	// A grid may be resampled from a coarser one, such as ArduPilot's of 100 m, whose cells would show as squares.
	leastSpanM := min(80, max(r.size.X, r.size.Y)/10)
	r.span = geom.Point{X: max(grid.StepXM, leastSpanM), Y: max(grid.StepYM, leastSpanM)}
	r.steep = r.steepSlope()
	var out bytes.Buffer
	// Rough ground packs badly, and is drawn smaller.
	for pixels := maxReliefPixels; out.Len() == 0 || out.Len() > maxReliefBytes; pixels = pixels * 4 / 5 {
		out.Reset()
		if err := imagepng.Encode(&out, r.draw(pixels)); err != nil {
			return nil, southWest, northEast, err
		}
	}
	frame := geom.NewFrame(home)
	return out.Bytes(), frame.LatLon(r.southWest), frame.LatLon(r.southWest.Add(r.size)), nil
}

type relief struct {
	ground          *terrain.Ground
	southWest, size geom.Point
	// span is the distance east and north over which slopes are taken: at least a cell, which hides the cells' edges.
	span geom.Point
	// steep is the rise over run that gets nearly the darkest or lightest tone.
	steep float64
}

// at is the place at shares of the way east and north.
func (r relief) at(east, north float64) geom.Point {
	return r.southWest.Add(geom.Point{X: east * r.size.X, Y: north * r.size.Y})
}

// smoothed is the ground round a place: its height above home, and its rise over run to the east and north.
func (r relief) smoothed(at geom.Point) (heightM float64, slope geom.Point, known bool) {
	centreM, known := r.ground.HeightM(at)
	if !known {
		return 0, geom.Point{}, false
	}
	across := func(half geom.Point) (meanM, slope float64) {
		beforeM, hasBefore := r.ground.HeightM(at.Add(half.Scale(-1)))
		afterM, hasAfter := r.ground.HeightM(at.Add(half))
		// At an edge, the ground is taken to go on as it came.
		switch {
		case !hasBefore && !hasAfter:
			return centreM, 0
		case !hasBefore:
			beforeM = 2*centreM - afterM
		case !hasAfter:
			afterM = 2*centreM - beforeM
		}
		return (beforeM + centreM + afterM) / 3, (afterM - beforeM) / (2 * (half.X + half.Y))
	}
	eastM, east := across(geom.Point{X: r.span.X / 2})
	northM, north := across(geom.Point{Y: r.span.Y / 2})
	return (eastM + northM) / 2, geom.Point{X: east, Y: north}, true
}

// steepSlope is the one that a tenth of the sloping ground exceeds. Its floor keeps a plain's noise faint.
func (r relief) steepSlope() float64 {
	const samples, gentlest = 48, 0.02
	slopes := []float64{0}
	for i := range samples * samples {
		at := r.at((float64(i%samples)+0.5)/samples, (float64(i/samples)+0.5)/samples)
		_, slope, _ := r.smoothed(at)
		if steepness := slope.Dist(geom.Point{}); steepness > gentlest/10 {
			slopes = append(slopes, steepness)
		}
	}
	slices.Sort(slopes)
	return max(gentlest, slopes[len(slopes)*9/10])
}

func (r relief) draw(longSidePixels int) *image.Paletted {
	const (
		levelTone     = 0.68
		slopeTone     = 0.42
		contourTone   = 0.26
		contourPixels = 7 // between lines on a steep slope
	)
	pixelM := max(r.size.X, r.size.Y) / float64(longSidePixels)
	width := max(1, int(math.Round(r.size.X/pixelM)))
	height := max(1, int(math.Round(r.size.Y/pixelM)))
	intervalM := units.RoundStep(max(1, contourPixels*pixelM*r.steep))
	picture := image.NewPaletted(image.Rect(0, 0, width, height), reliefPalette())
	for i := range picture.Pix {
		at := r.at((float64(i%width)+0.5)/float64(width), 1-(float64(i/width)+0.5)/float64(height))
		heightM, slope, known := r.smoothed(at)
		if !known {
			continue
		}
		// Ground that rises to the south-east faces the light.
		tone := levelTone + slopeTone*math.Tanh((slope.X-slope.Y)/math.Sqrt2/r.steep)
		riseM := slope.Dist(geom.Point{}) * pixelM
		// Lakes and whole-metre samples lie level at round heights, where a line would be a patch or run in steps.
		const liftM = 0.5
		if offM := math.Abs(math.Remainder(heightM+r.ground.HomeM()+liftM, intervalM)); offM < riseM {
			tone = min(1, tone) - contourTone*(1-offM/riseM)
		}
		picture.Pix[i] = 1 + uint8(math.Round(min(1, max(0, tone))*(shades-1)))
	}
	return picture
}

// reliefPalette runs from grey-green to paper white. Black has a contrast of 8 to 1 on its darkest tone.
func reliefPalette() color.Palette {
	palette := color.Palette{color.NRGBA{}}
	for i := range shades {
		mix := func(dark, light int) uint8 { return uint8(dark + (light-dark)*i/(shades-1)) }
		palette = append(palette, color.NRGBA{R: mix(156, 255), G: mix(166, 254), B: mix(160, 246), A: 255})
	}
	return palette
}
