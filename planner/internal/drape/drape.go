// Package drape gives heights to routes that were planned as if the ground were flat, between the job's clearance and
// its ceiling.
package drape

import (
	"fmt"
	"math"
	"slices"

	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/terrain"
)

// StationM is how often a route is measured against the ground.
const StationM = 5

// station is a place on a route, with the heights above home that are safe there and those that the work wants.
type station struct {
	at geom.Point
	// point is the one that the route is heading for, or has reached if gate.Kept.
	point int
	gate  terrain.Gate
	// wantM is the solver's height, taken as above the ground. The route keeps within strayM of it, which may be infinite.
	wantM, strayM float64
}

// Surface is the ground under a job, with the margins that routes keep from it.
type Surface struct {
	Job *core.Job
	// CornerM is how far the autopilot may cut a corner, and MarginM how far beside a leg the ground counts.
	CornerM, MarginM float64
}

// Profile is one route, measured against the ground.
type Profile struct {
	Surface
	points   []core.Point
	stations []station
}

// ServedByBoth lists the sites that are served all along a leg.
func ServedByBoth(a, b core.Point) []string {
	both := []string{}
	for _, id := range b.Serves {
		if slices.Contains(a.Serves, id) {
			both = append(both, id)
		}
	}
	return both
}

// Measure measures the ground every stepM. Legs that work keep within strayM of their height.
func (s Surface) Measure(points []core.Point, works []bool, stepM, strayM float64) (*Profile, error) {
	d := &Profile{Surface: s, points: points}
	anyHeight := terrain.Gate{LowM: math.Inf(-1), HighM: math.Inf(1)}
	d.stations = []station{{at: points[0].Point, gate: anyHeight, wantM: points[0].AltM}}
	for i := 1; i < len(points); i++ {
		from, to := points[i-1], points[i]
		legStrayM := math.Inf(1)
		if works[i] {
			legStrayM = strayM
		}
		if from.AltM != to.AltM || from.Dist(to.Point) < core.StraightM {
			legStrayM = min(legStrayM, strayM*from.Dist(to.Point)/stepM)
		}
		start := &d.stations[len(d.stations)-1]
		start.strayM = min(start.strayM, legStrayM)
		pieces := max(1, math.Ceil(from.Dist(to.Point)/stepM))
		for k := 1.0; k <= pieces; k++ {
			next := station{at: from.Lerp(to.Point, k/pieces), point: i, gate: anyHeight, strayM: legStrayM}
			next.wantM = from.AltM + (to.AltM-from.AltM)*k/pieces
			d.stations = append(d.stations, next)
		}
		end := &d.stations[len(d.stations)-1]
		end.gate.Kept = true
		if len(to.Serves) > 0 || i == len(points)-1 {
			end.strayM = 0
		}
	}
	return d, d.measure()
}

// measure makes both ends of each piece safe for all of it, and for the corners that the autopilot cuts.
func (d *Profile) measure() error {
	ground, cornerM := d.Job.Terrain.Ground, d.CornerM
	for i := range d.stations {
		from, to := &d.stations[max(0, i-1)], &d.stations[i]
		lowM, highM, known := ground.BoundsM(from.at, to.at, d.MarginM)
		if !known {
			return d.UnknownGround(from.at, to.at, "under the route")
		}
		for _, end := range []*station{from, to} {
			end.gate.LowM = max(end.gate.LowM, highM+d.Job.Terrain.ClearanceM+cornerM)
			end.gate.HighM = min(end.gate.HighM, lowM+d.Job.Terrain.CeilingM-cornerM)
		}
		to.gate.AtM = from.gate.AtM + max(core.StraightM, from.at.Dist(to.at))
		groundM, _ := ground.HeightM(to.at)
		to.wantM += groundM
	}
	return nil
}

// Heights gives the route with heights above home, and the height at each station.
func (d *Profile) Heights() (points []core.Point, heightsM []float64, err error) {
	gates := make([]terrain.Gate, len(d.stations))
	for i, s := range d.stations {
		gate := s.gate
		if gate.LowM > gate.HighM {
			return nil, nil, fmt.Errorf("at %s there is no room between clearance_m and ceiling_m, for the steep ground, "+
				"the margins and any other vehicles; set them at least %.0f m further apart",
				placeName(d.Job, s.at), math.Ceil(gate.LowM-gate.HighM))
		}
		// Safety comes before the work's height, and pushes the whole of its band.
		strayM := min(s.strayM, gate.HighM-gate.LowM)
		if !math.IsInf(s.strayM, 1) {
			gate.LowM = max(s.gate.LowM, min(s.wantM-strayM, s.gate.HighM-strayM))
			gate.HighM = min(s.gate.HighM, max(s.wantM+strayM, s.gate.LowM+strayM))
		}
		gates[i] = gate
	}
	heightsM, waypoints := terrain.Profile(gates)
	for _, i := range waypoints {
		s := d.stations[i]
		point := d.points[s.point]
		if i > 0 && !s.gate.Kept {
			point.Point = s.at
			point.HoldS = 0
			point.Serves = ServedByBoth(d.points[s.point-1], point)
		}
		point.AltM = heightsM[i]
		// To the autopilot a height of 0 means "stay as you are".
		const leastAltM = 0.02
		if math.Abs(point.AltM) < leastAltM {
			point.AltM = leastAltM
		}
		points = append(points, point)
	}
	markGround(d.Job, points)
	return points, heightsM, nil
}

// placeName gives a place in the words of a refusal.
func placeName(j *core.Job, at geom.Point) string {
	name := fmt.Sprintf("x_m %.0f, y_m %.0f", at.X, at.Y)
	if j.Home == nil {
		return name
	}
	position := geom.NewFrame(*j.Home).LatLon(at)
	return fmt.Sprintf("%.6f, %.6f (%s)", position.Lat, position.Lon, name)
}

// UnknownGround refuses a route for the ground that is missing at or beside a short leg.
func (s Surface) UnknownGround(from, to geom.Point, where string) error {
	at := to
	for i := range 8 {
		corner := []geom.Point{from, to}[i/4].Add(geom.Point{X: float64(i%2*2 - 1), Y: float64(i/2%2*2 - 1)}.Scale(s.MarginM))
		if _, known := s.Job.Terrain.Ground.HeightM(corner); !known {
			at = corner
		}
	}
	cure := "check terrain_file"
	if s.Job.Home != nil {
		cure = terrain.FileToGet(geom.NewFrame(*s.Job.Home).LatLon(at))
	}
	return fmt.Errorf("the ground %s is unknown at %s, where terrain_file has a void or ends; %s", where, placeName(s.Job, at), cure)
}

// markGround gives each point the ground under it.
func markGround(j *core.Job, points []core.Point) {
	for i := range points {
		if aboveHomeM, known := j.Terrain.Ground.HeightM(points[i].Point); known {
			points[i].GroundM = new(math.Round((j.Terrain.Ground.HomeM()+aboveHomeM)*100) / 100)
		}
	}
}

// CheckWaysHome wants the ground under a route known, and then that between it and its start, as a flight may turn back anywhere.
func (s Surface) CheckWaysHome(points []core.Point) error {
	const everyM, stepM = 100, 15
	check := func(from, to geom.Point, where string) error {
		steps := max(1, math.Ceil(from.Dist(to)/stepM))
		for k := 0.0; k <= steps; k++ {
			at := from.Lerp(to, k/steps)
			if _, known := s.Job.Terrain.Ground.HeightM(at); !known {
				return s.UnknownGround(at, at, where)
			}
		}
		return nil
	}
	var turns []geom.Point
	for i := 1; i < len(points); i++ {
		if err := check(points[i-1].Point, points[i].Point, "under the route"); err != nil {
			return err
		}
		steps := math.Ceil(points[i-1].Dist(points[i].Point) / everyM)
		for k := 1.0; k <= steps; k++ {
			turns = append(turns, points[i-1].Lerp(points[i].Point, k/steps))
		}
	}
	const mostTurns = 500
	for i := 0; i < len(turns); i += 1 + len(turns)/mostTurns {
		if err := check(turns[i], points[0].Point, "on a way home from the route"); err != nil {
			return err
		}
	}
	return nil
}
