package planner

import (
	"fmt"

	"petrel/planner/geom"
	"petrel/planner/terrain"
)

// Terrain is the ground under a job, and the heights above it between which routes keep.
type Terrain struct {
	Ground               *terrain.Ground
	ClearanceM, CeilingM float64
	// Notes say what was assumed in reading the ground.
	Notes []string
}

// placeName gives a place in the words of a refusal.
func (j *Job) placeName(at geom.Point) string {
	name := fmt.Sprintf("x_m %.0f, y_m %.0f", at.X, at.Y)
	if j.Home == nil {
		return name
	}
	position := geom.NewFrame(*j.Home).LatLon(at)
	return fmt.Sprintf("%.6f, %.6f (%s)", position.Lat, position.Lon, name)
}
