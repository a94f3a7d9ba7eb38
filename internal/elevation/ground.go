package elevation

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"petrel/planner/geom"
	"petrel/planner/terrain"
)

const (
	// maxSamples is 30 km square of a 1" tile at the equator, in 4 MB. More is thinned, which only raises the ground.
	maxSamples = 1_000_000
	// maxVoidSamples and maxVoidM2 bound a void that is filled: nine samples of a 3" tile.
	maxVoidSamples, maxVoidM2 = 25, 80_000
)

// Ground reads a rectangle, given in metres from home. What the files lack there is unknown, but they must have home.
func (s *Source) Ground(home geom.LatLon, southWest, northEast geom.Point) (ground *terrain.Ground, notes []string, err error) {
	frame := geom.NewFrame(home)
	metresADeg := frame.Point(geom.LatLon{Lat: home.Lat + 1, Lon: home.Lon + 1})
	position := func(at geom.Point) geom.LatLon {
		return geom.LatLon{Lat: home.Lat + at.Y/metresADeg.Y, Lon: home.Lon + at.X/metresADeg.X}
	}
	// Every height counts from home's, so that one is neither thinned nor filled.
	const aroundHomeM = 100
	around := geom.Point{X: aroundHomeM, Y: aroundHomeM}
	patches, err := s.finestFirst(window{position(around.Scale(-1)), position(around)}, math.MaxInt32)
	if err != nil {
		return nil, nil, err
	}
	homeM := heightM(patches, home)
	if math.IsNaN(homeM) && len(patches) > 1 {
		// Tiles that share no edge leave a seam, which only their joint grid spans.
		homeM = sample(patches, frame, position, around.Scale(-1), around).HeightM(geom.Point{})
	}
	if math.IsNaN(homeM) {
		return nil, nil, fmt.Errorf("%s: has no height for home at %.6f, %.6f; %s", s.name, home.Lat, home.Lon, terrain.FileToGet(home))
	}
	patches, err = s.finestFirst(window{position(southWest.Sub(around)), position(northEast.Add(around))}, maxSamples)
	if err != nil {
		return nil, nil, err
	}
	if len(patches) == 0 {
		return nil, nil, fmt.Errorf("%s: has no heights round the job; %s", s.name, terrain.FileToGet(frame.LatLon(southWest)))
	}
	notes = s.zeroNotes(patches)
	grid := sample(patches, frame, position, southWest, northEast)
	// A filling shows only at its edge, which may be too far from home for the first look.
	if homeM == 0 && len(notes) > 0 && math.IsNaN(grid.HeightM(geom.Point{})) {
		return nil, nil, fmt.Errorf("%s: has only a clip's filling of zeros at home; %s", s.name, terrain.FileToGet(home))
	}
	if filled := fillVoids(grid); len(filled) > 0 {
		nearest := frame.LatLon(slices.MinFunc(filled, func(a, b geom.Point) int { return cmp.Compare(a.Len(), b.Len()) }))
		notes = append(notes, fmt.Sprintf("%s: small voids (%d) were filled from their highest neighbours, the nearest at %.6f, "+
			"%.6f; the ground there may be higher still",
			s.name, len(filled), nearest.Lat, nearest.Lon))
	}
	ground, err = terrain.New(*grid, homeM)
	return ground, notes, err
}

// zeroNotes say how zeros were read, once for each way.
func (s *Source) zeroNotes(patches []*patch) (notes []string) {
	if i := slices.IndexFunc(patches, func(p *patch) bool { return p.filling != nil }); i >= 0 {
		at := patches[i].filling
		notes = append(notes, fmt.Sprintf("%s: the zeros at %.6f, %.6f cut the ground off, so they are taken for a clip's filling, "+
			"and the ground there for unknown; "+
			"if they are the sea, say so with `gdal_edit.py -a_nodata -32768 FILE.tif`", s.name, at.Lat, at.Lon))
	}
	if i := slices.IndexFunc(patches, func(p *patch) bool { return p.doubtful != nil }); i >= 0 {
		at := patches[i].doubtful
		notes = append(notes, fmt.Sprintf("%s: the zeros at %.6f, %.6f are taken for the sea under a cliff; "+
			"if they are a clip's filling, the route may be underground, so mark them with `gdal_edit.py -a_nodata 0 FILE.tif`",
			s.name, at.Lat, at.Lon))
	}
	return notes
}

func (s *Source) finestFirst(w window, mostSamples int) ([]*patch, error) {
	patches, err := s.patches(w, mostSamples)
	slices.SortStableFunc(patches, func(a, b *patch) int { return cmp.Compare(a.coarseness(), b.coarseness()) })
	return patches, err
}

// heightM is that of the first patch that knows.
func heightM(patches []*patch, at geom.LatLon) float64 {
	for _, p := range patches {
		if heightM := p.heightM(at); !math.IsNaN(heightM) {
			return heightM
		}
	}
	return math.NaN()
}

// sample joins patches on the lattice of the first.
func sample(patches []*patch, frame geom.Frame, position func(geom.Point) geom.LatLon, southWest, northEast geom.Point) *terrain.Grid {
	first := patches[0]
	anchor := frame.Point(first.anchor)
	step := frame.Point(geom.LatLon{Lat: first.anchor.Lat + first.step.Lat, Lon: first.anchor.Lon + first.step.Lon}).Sub(anchor)
	size := northEast.Sub(southWest)
	// Only a DAT file, which is sampled finer than its own step, can ask for too many.
	coarser := max(1, math.Sqrt(size.X/step.X*size.Y/step.Y/maxSamples))
	step = step.Scale(coarser)
	stepDeg := geom.LatLon{Lat: coarser * first.step.Lat, Lon: coarser * first.step.Lon}
	grid := &terrain.Grid{Step: step}
	grid.SouthWest.X = anchor.X + step.X*math.Floor((southWest.X-anchor.X)/step.X)
	grid.SouthWest.Y = anchor.Y + step.Y*math.Floor((southWest.Y-anchor.Y)/step.Y)
	grid.Columns = max(2, int(math.Ceil((northEast.X-grid.SouthWest.X)/step.X))+1)
	grid.Rows = max(2, int(math.Ceil((northEast.Y-grid.SouthWest.Y)/step.Y))+1)
	grid.HeightsM = make([]float32, grid.Columns*grid.Rows)
	for i := range grid.HeightsM {
		grid.HeightsM[i] = float32(highestM(patches, position(grid.Place(i)), stepDeg))
	}
	return grid
}

// highestM is the sample of a lattice with some step, from the finest patches that know the place. Tiles on other lattices
// raise it to each of their own samples that lies between it and its neighbours, whose peak would otherwise be cut off.
func highestM(patches []*patch, at, step geom.LatLon) float64 {
	const alike = 1.01
	first := slices.IndexFunc(patches, func(p *patch) bool { return !math.IsNaN(p.heightM(at)) })
	if first < 0 {
		return math.NaN()
	}
	highestM := patches[first].heightM(at)
	for _, p := range patches {
		if p.coarseness() > alike*patches[first].coarseness() {
			break
		}
		highestM = p.raise(highestM, at, step)
	}
	return highestM
}

func (p *patch) coarseness() float64 { return p.step.Lat * p.step.Lon }

// raise takes a height up to the patch's samples within a step of a place.
func (p *patch) raise(heightM float64, at, step geom.LatLon) float64 {
	firstRow, lastRow := within(at.Lat-p.anchor.Lat, step.Lat, p.step.Lat)
	firstColumn, lastColumn := within(at.Lon-p.anchor.Lon, step.Lon, p.step.Lon)
	for row := firstRow; row <= lastRow; row++ {
		for column := firstColumn; column <= lastColumn; column++ {
			if ownM := p.heightM(geom.LatLon{Lat: p.anchor.Lat + row*p.step.Lat, Lon: p.anchor.Lon + column*p.step.Lon}); ownM > heightM {
				heightM = ownM
			}
		}
	}
	return heightM
}

// within gives the multiples of step that are less than reach from x.
func within(x, reach, step float64) (first, last float64) {
	const onLine = 1e-3
	reach *= 1 - onLine
	return math.Ceil((x - reach) / step), math.Floor((x + reach) / step)
}

// fillVoids fills each small void that known ground surrounds, and gives a place in each.
func fillVoids(grid *terrain.Grid) (filled []geom.Point) {
	most := min(maxVoidSamples, int(maxVoidM2/(grid.Step.X*grid.Step.Y)))
	seen := make([]bool, len(grid.HeightsM))
	for start, heightM := range grid.HeightsM {
		if seen[start] || !math.IsNaN(float64(heightM)) {
			continue
		}
		void, rimM := flood(grid, start, seen)
		if len(void) <= most && !math.IsInf(float64(rimM), 0) {
			for _, i := range void {
				grid.HeightsM[i] = rimM
			}
			filled = append(filled, grid.Place(start))
		}
	}
	return filled
}

// flood finds the void round a sample, and its highest neighbour, which is infinite at the grid's edge.
func flood(grid *terrain.Grid, start int, seen []bool) (void []int32, rimM float32) {
	void = []int32{int32(start)}
	seen[start] = true
	rimM = float32(math.Inf(-1))
	for next := 0; next < len(void); next++ {
		for neighbour := range 9 {
			column, row := int(void[next])%grid.Columns+neighbour%3-1, int(void[next])/grid.Columns+neighbour/3-1
			i := row*grid.Columns + column
			switch {
			case column < 0 || row < 0 || column == grid.Columns || row == grid.Rows:
				rimM = float32(math.Inf(1))
			case seen[i]:
			case math.IsNaN(float64(grid.HeightsM[i])):
				seen[i] = true
				void = append(void, int32(i))
			default:
				rimM = max(rimM, grid.HeightsM[i])
			}
		}
	}
	return void, rimM
}

// Area is a rectangle of ground in metres from home. It always holds home.
type Area struct{ SouthWest, NorthEast geom.Point }

// With is the area grown to hold a circle.
func (a Area) With(at geom.Point, radiusM float64) Area {
	return Area{
		geom.Point{X: min(a.SouthWest.X, at.X-radiusM), Y: min(a.SouthWest.Y, at.Y-radiusM)},
		geom.Point{X: max(a.NorthEast.X, at.X+radiusM), Y: max(a.NorthEast.Y, at.Y+radiusM)},
	}
}

// MarginM is the least ground that is read round a job or a mission.
const MarginM = 500
