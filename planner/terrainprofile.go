package planner

import (
	"fmt"
	"math"
	"slices"

	"petrel/planner/geom"
	"petrel/planner/terrain"
)

// stationM is how often a route is measured against the ground.
const stationM = 5

// station is a place on a route, with the heights above home that are safe there and those that the work wants.
type station struct {
	at geom.Point
	// point is the one that the route is heading for, or has reached if gate.Kept.
	point int
	gate  terrain.Gate
	// wantM is the solver's height, taken as above the ground. The route keeps within strayM of it, which may be infinite.
	wantM, strayM float64
}

// draping lays a route whose heights are above the ground over that ground.
type draping struct {
	*problem
	points   []Point
	stations []station
}

// working tells for each point whether the leg that arrives there does the job's work, and so follows the ground.
func (p *problem) working(points []Point) []bool {
	works := make([]bool, len(points))
	cruiseM := points[0].AltM
	for i := 1; i < len(points); i++ {
		from, to := points[i-1], points[i]
		works[i] = to.Sweep || len(servedByBoth(from, to)) > 0 || from.AltM != cruiseM || to.AltM != cruiseM
	}
	if len(p.Path) == 0 {
		return works
	}
	path, err := p.corridorPath()
	if err != nil {
		return works // The solver has reported it.
	}
	first := slices.IndexFunc(points, func(point Point) bool { return point.Dist(path.Points[0]) < straightM })
	onPath := false
	for i := len(points) - 1; i > max(0, first); i-- {
		onPath = onPath || points[i].Dist(path.Points[len(path.Points)-1]) < straightM
		works[i] = works[i] || onPath
	}
	return works
}

func servedByBoth(a, b Point) []string {
	both := []string{}
	for _, id := range b.Serves {
		if slices.Contains(a.Serves, id) {
			both = append(both, id)
		}
	}
	return both
}

// newDraping measures the ground every stepM. Legs that work keep within strayM of their height.
func (p *problem) newDraping(points []Point, works []bool, stepM, strayM float64) (*draping, error) {
	d := &draping{problem: p, points: points}
	anyHeight := terrain.Gate{LowM: math.Inf(-1), HighM: math.Inf(1)}
	d.stations = []station{{at: points[0].Point, gate: anyHeight, wantM: points[0].AltM}}
	for i := 1; i < len(points); i++ {
		from, to := points[i-1], points[i]
		legStrayM := math.Inf(1)
		if works[i] {
			legStrayM = strayM
		}
		if from.AltM != to.AltM || from.Dist(to.Point) < straightM {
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
func (d *draping) measure() error {
	ground, cornerM := d.Terrain.Ground, d.Model.Motion.CornerM
	for i := range d.stations {
		from, to := &d.stations[max(0, i-1)], &d.stations[i]
		lowM, highM, known := ground.BoundsM(from.at, to.at, d.zoneMarginM())
		if !known {
			return d.unknownGround(from.at, to.at, "under the route")
		}
		for _, end := range []*station{from, to} {
			end.gate.LowM = max(end.gate.LowM, highM+d.Terrain.ClearanceM+cornerM)
			end.gate.HighM = min(end.gate.HighM, lowM+d.Terrain.CeilingM-cornerM)
		}
		to.gate.AtM = from.gate.AtM + max(straightM, from.at.Dist(to.at))
		groundM, _ := ground.HeightM(to.at)
		to.wantM += groundM
	}
	return nil
}

// profile gives the route with heights above home, and the height at each station.
func (d *draping) profile() (points []Point, heightsM []float64, err error) {
	gates := make([]terrain.Gate, len(d.stations))
	for i, s := range d.stations {
		gate := s.gate
		if gate.LowM > gate.HighM {
			return nil, nil, fmt.Errorf("at %s there is no room between clearance_m and ceiling_m, for the steep ground, the margins and any other vehicles; set them at least %.0f m further apart",
				d.placeName(s.at), math.Ceil(gate.LowM-gate.HighM))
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
			point.Serves = servedByBoth(d.points[s.point-1], point)
		}
		point.AltM = heightsM[i]
		// To the autopilot a height of 0 means "stay as you are".
		const leastAltM = 0.02
		if math.Abs(point.AltM) < leastAltM {
			point.AltM = leastAltM
		}
		points = append(points, point)
	}
	d.markGround(points)
	return points, heightsM, nil
}
