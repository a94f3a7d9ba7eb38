// Package terrain holds the ground under a job, and finds heights to fly over it. It touches no file.
package terrain

import (
	"errors"
	"math"

	"petrel/planner/geom"
)

// Grid is a lattice of heights above sea level, in metres east and north of home.
type Grid struct {
	SouthWest geom.Point
	// Step is the distance between columns (X) and between rows (Y).
	Step          geom.Point
	Columns, Rows int
	// HeightsM runs east along each row, from the southern row. NaN is unknown.
	HeightsM []float32
}

// Ground is bilinear between the samples of a grid. It never changes, so goroutines may share it.
type Ground struct {
	grid  Grid
	homeM float64
}

// New takes over a grid. homeM is the ground at home above sea level, which a coarse grid cannot tell.
func New(grid Grid, homeM float64) (*Ground, error) {
	if grid.Columns < 2 || grid.Rows < 2 || len(grid.HeightsM)%grid.Columns != 0 || len(grid.HeightsM)/grid.Columns != grid.Rows {
		return nil, errors.New("the heights do not fill a grid of at least 2 by 2")
	}
	const finestM = 0.01
	if !(grid.Step.X >= finestM && grid.Step.Y >= finestM) {
		return nil, errors.New("the grid's step must be at least 0.01 m")
	}
	return &Ground{grid, homeM}, nil
}

// FromFunc samples heights above sea level, NaN where unknown, every stepM over a rectangle. Home is one of the samples.
func FromFunc(southWest, northEast geom.Point, stepM float64, heightM func(geom.Point) float64) *Ground {
	grid := Grid{Step: geom.Point{X: stepM, Y: stepM}}
	grid.SouthWest = geom.Point{X: math.Floor(southWest.X / stepM), Y: math.Floor(southWest.Y / stepM)}.Scale(stepM)
	grid.Columns = max(2, int(math.Ceil((northEast.X-grid.SouthWest.X)/stepM))+1)
	grid.Rows = max(2, int(math.Ceil((northEast.Y-grid.SouthWest.Y)/stepM))+1)
	grid.HeightsM = make([]float32, grid.Columns*grid.Rows)
	for i := range grid.HeightsM {
		grid.HeightsM[i] = float32(heightM(grid.Place(i)))
	}
	return &Ground{grid, heightM(geom.Point{})}
}

// Place is where the sample with an index lies.
func (g *Grid) Place(index int) geom.Point {
	return g.SouthWest.Add(geom.Point{X: float64(index%g.Columns) * g.Step.X, Y: float64(index/g.Columns) * g.Step.Y})
}

// HeightM is the height above sea level at a place, or NaN.
func (g *Grid) HeightM(at geom.Point) float64 {
	return g.between((at.X-g.SouthWest.X)/g.Step.X, (at.Y-g.SouthWest.Y)/g.Step.Y)
}

// between takes a fractional column and row. On a line of the grid, only the samples on that line count.
func (g *Grid) between(column, row float64) float64 {
	const onLine = 1e-5
	if !(column > -onLine && row > -onLine && column < float64(g.Columns-1)+onLine/2 && row < float64(g.Rows-1)+onLine/2) {
		return math.NaN()
	}
	west, south := int(column+onLine), int(row+onLine)
	along := func(first int) float64 {
		heightM := float64(g.HeightsM[first])
		if share := column - float64(west); share > onLine {
			heightM += share * (float64(g.HeightsM[first+1]) - heightM)
		}
		return heightM
	}
	heightM := along(south*g.Columns + west)
	if share := row - float64(south); share > onLine {
		heightM += share * (along((south+1)*g.Columns+west) - heightM)
	}
	return heightM
}

// HomeM is the height of the ground at home above sea level.
func (g *Ground) HomeM() float64 { return g.homeM }

// HeightM is the height of the ground at a place.
func (g *Ground) HeightM(at geom.Point) (aboveHomeM float64, known bool) {
	return g.aboveHome(g.grid.HeightM(at))
}

func (g *Ground) aboveHome(aboveSeaM float64) (aboveHomeM float64, known bool) {
	if math.IsNaN(aboveSeaM) {
		return 0, false
	}
	return aboveSeaM - g.homeM, true
}

// HighestM is never lower than the ground within besideM of the leg from a to b. It is not known if any of that ground is not.
func (g *Ground) HighestM(a, b geom.Point, besideM float64) (aboveHomeM float64, known bool) {
	if math.IsNaN(g.grid.HeightM(a) + g.grid.HeightM(b) + besideM) {
		return 0, false
	}
	const pieceM = 8
	pieces := max(1, math.Ceil(a.Dist(b)/pieceM))
	highestM := math.Inf(-1)
	for i := 0.0; i < pieces; i++ {
		_, highM := g.extremesM(a.Lerp(b, i/pieces), a.Lerp(b, (i+1)/pieces), besideM)
		highestM = max(highestM, highM)
	}
	return g.aboveHome(highestM)
}

// extremesM bounds the ground above sea level in the box round two places; both are NaN if any of it is unknown.
// A bilinear surface has its extremes where the box's edges and the grid's lines meet.
func (g *Ground) extremesM(a, b geom.Point, besideM float64) (lowM, highM float64) {
	grid := &g.grid
	west := (min(a.X, b.X) - besideM - grid.SouthWest.X) / grid.Step.X
	east := (max(a.X, b.X) + besideM - grid.SouthWest.X) / grid.Step.X
	south := (min(a.Y, b.Y) - besideM - grid.SouthWest.Y) / grid.Step.Y
	north := (max(a.Y, b.Y) + besideM - grid.SouthWest.Y) / grid.Step.Y
	lowM, highM = math.Inf(1), math.Inf(-1)
	for row := south; ; row = min(north, math.Floor(row)+1) {
		for column := west; ; column = min(east, math.Floor(column)+1) {
			heightM := grid.between(column, row)
			if math.IsNaN(heightM) {
				return heightM, heightM
			}
			lowM = min(lowM, heightM)
			highM = max(highM, heightM)
			if column >= east {
				break
			}
		}
		if row >= north {
			return lowM, highM
		}
	}
}

// BoundsM gives the lowest and the highest ground within besideM of a short leg.
func (g *Ground) BoundsM(a, b geom.Point, besideM float64) (lowM, highM float64, known bool) {
	lowM, highM = g.extremesM(a, b, besideM)
	return lowM - g.homeM, highM - g.homeM, !math.IsNaN(lowM)
}
