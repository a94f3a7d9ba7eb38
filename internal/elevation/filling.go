package elevation

import (
	"math"

	"petrel/planner/geom"
)

// A clipped or warped file is filled up with zeros, and a sea is 0 m too. They differ at their edge: land slopes down to a
// sea in most places, and a filling cuts it off at any height.
const (
	// An edge is a cut if the ground stands higher than leastCutM there, and than cutSlopes times its own slope explains.
	leastCutM = 5
	cutSlopes = 3
	// Zeros with cuts along most of their edge are a filling. With doubtfulCuts of them, they may be a sea joined to one.
	doubtfulCuts = 20
)

// findFilling turns a clip's filling into voids, if mayVoid. It gives a place in such a filling, and one in zeros that it has
// left alone though they may be one. Each is nil if there is none. zeroM is the height that a sample of 0 stands for.
func (r *raster) findFilling(zeroM float64, mayVoid bool) (filling, doubtful *geom.LatLon) {
	heightsM, zero := r.kept.HeightsM, float32(zeroM)
	seen := make([]bool, len(heightsM))
	for start, heightM := range heightsM {
		if heightM != zero || seen[start] {
			continue
		}
		region, edges, cuts, cutAt := r.zerosRound(start, seen)
		place := r.kept.Place(cutAt)
		at := &geom.LatLon{Lat: r.northWest.Lat - place.Y, Lon: r.northWest.Lon + place.X}
		switch mostlyCut := 2*cuts > edges; {
		case mostlyCut && mayVoid:
			filling = at
			for _, i := range region {
				heightsM[i] = float32(math.NaN())
			}
		case mostlyCut, cuts >= doubtfulCuts:
			doubtful = at
		}
	}
	return filling, doubtful
}

// zerosRound finds the samples that join one and equal it. It counts their edges with other ground, and the cuts among those.
func (r *raster) zerosRound(start int, seen []bool) (region []int32, edges, cuts, cutAt int) {
	grid, zero := &r.kept, r.kept.HeightsM[start]
	sample := func(column, row int) float64 {
		if column < 0 || row < 0 || column >= grid.Columns || row >= grid.Rows {
			return math.NaN()
		}
		return float64(grid.HeightsM[row*grid.Columns+column] - zero)
	}
	region = []int32{int32(start)}
	seen[start] = true
	for next := 0; next < len(region); next++ {
		column, row := int(region[next])%grid.Columns, int(region[next])/grid.Columns
		for _, step := range [][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
			i := (row+step[1])*grid.Columns + column + step[0]
			switch besideM := sample(column+step[0], row+step[1]); {
			case math.IsNaN(besideM):
			case besideM != 0:
				edges++
				slopeM := math.Abs(sample(column+2*step[0], row+2*step[1]) - besideM)
				if besideM > leastCutM+cutSlopes*slopeM {
					cuts++
					cutAt = int(region[next])
				}
			case !seen[i]:
				seen[i] = true
				region = append(region, int32(i))
			}
		}
	}
	return region, edges, cuts, cutAt
}
