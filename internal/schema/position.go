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

// Zone is a point, a circle or a polygon as a file gives it.
type Zone struct {
	ID string `json:"id,omitempty"`
	Position
	RadiusM float64    `json:"radius_m,omitempty"`
	Polygon []Position `json:"polygon,omitempty"`
}

// Site is a zone with the work to be done there.
type Site struct {
	Zone
	DwellS    float64      `json:"dwell_s,omitempty"`
	DataBytes int64        `json:"data_bytes,omitempty"`
	RateBps   float64      `json:"rate_bps,omitempty"`
	Holes     [][]Position `json:"holes,omitempty"`
}
