package elevation

import (
	"math"

	"petrel/planner/geom"
	"petrel/planner/terrain"
)

// raster collects the samples of an image that lie in a window. Rows count from the north.
// If they are too many it keeps every few, each raised to the highest round it.
type raster struct {
	firstColumn, lastColumn, firstRow, lastRow int
	every                                      int
	northWest, step                            geom.LatLon
	kept                                       terrain.Grid
}

// newRaster gives nil if the image lies outside the window. northWest is its first sample.
func newRaster(northWest, step geom.LatLon, columns, rows int, w window, mostSamples int) *raster {
	northWest.Lon = w.near(northWest.Lon+step.Lon*float64(columns)/2) - step.Lon*float64(columns)/2
	west := max(0, math.Floor((w.southWest.Lon-northWest.Lon)/step.Lon))
	east := min(float64(columns-1), math.Ceil((w.northEast.Lon-northWest.Lon)/step.Lon))
	north := max(0, math.Floor((northWest.Lat-w.northEast.Lat)/step.Lat))
	south := min(float64(rows-1), math.Ceil((northWest.Lat-w.southWest.Lat)/step.Lat))
	if !(west <= east && north <= south) {
		return nil
	}
	r := &raster{firstColumn: int(west), lastColumn: int(east), firstRow: int(north), lastRow: int(south)}
	// The whole window decides, so that the tiles in it are all thinned alike.
	samples := (w.northEast.Lon - w.southWest.Lon) / step.Lon * (w.northEast.Lat - w.southWest.Lat) / step.Lat
	r.every = max(1, int(math.Ceil(math.Sqrt(samples/float64(mostSamples)))))
	r.firstColumn -= r.firstColumn % r.every
	r.firstRow -= r.firstRow % r.every
	r.northWest = geom.LatLon{Lat: northWest.Lat - float64(r.firstRow)*step.Lat, Lon: northWest.Lon + float64(r.firstColumn)*step.Lon}
	r.step = geom.LatLon{Lat: step.Lat * float64(r.every), Lon: step.Lon * float64(r.every)}
	r.kept = terrain.Grid{
		Step: geom.Point{X: r.step.Lon, Y: r.step.Lat}, Columns: r.above(r.lastColumn-r.firstColumn) + 1, Rows: r.above(r.lastRow-r.firstRow) + 1,
	}
	r.kept.HeightsM = make([]float32, r.kept.Columns*r.kept.Rows)
	for i := range r.kept.HeightsM {
		r.kept.HeightsM[i] = float32(math.Inf(-1))
	}
	return r
}

// above is the kept sample at or after an offset.
func (r *raster) above(offset int) int { return (offset + r.every - 1) / r.every }

// put takes a sample of the window. A height that no ground has is a void.
func (r *raster) put(column, row int, heightM float64) {
	if heightM < terrain.LowestM || heightM > terrain.TallestM {
		heightM = math.NaN()
	}
	column -= r.firstColumn
	row -= r.firstRow
	for y := row / r.every; y <= r.above(row); y++ {
		for x := column / r.every; x <= r.above(column); x++ {
			kept := &r.kept.HeightsM[y*r.kept.Columns+x]
			*kept = max(*kept, float32(heightM))
		}
	}
}

func (r *raster) patch() *patch {
	return &patch{anchor: r.northWest, step: r.step, heightM: func(at geom.LatLon) float64 {
		return r.kept.HeightM(geom.Point{X: at.Lon - r.northWest.Lon, Y: r.northWest.Lat - at.Lat})
	}}
}
