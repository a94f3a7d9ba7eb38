package schema

import "petrel/planner/geom"

// Position is a place as a file gives it: in degrees, or in metres from home. Pointers tell a missing value from a zero.
type Position struct {
	Lat *float64 `json:"lat,omitempty"`
	Lon *float64 `json:"lon,omitempty"`
	XM  *float64 `json:"x_m,omitempty"`
	YM  *float64 `json:"y_m,omitempty"`
}

// Positions gives points as a file stores them.
func Positions(points []geom.Point) (positions []Position) {
	for _, p := range points {
		positions = append(positions, Position{XM: &p.X, YM: &p.Y})
	}
	return positions
}
