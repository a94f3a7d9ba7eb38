package guard

import (
	"cmp"
	"math"
	"slices"

	"petrel/energy"
	"petrel/planner/geom"
)

const (
	// besideM to either side of a way count as under it, and spareM is flown above the clearance: the autopilot cuts its corners.
	besideM, spareM = 5, 2
	// A way over hills has up to mostCrests waypoints besides its bends, and one above its goal.
	mostCrests = 5
)

// Terrain is the ground, in metres above the take-off point.
type Terrain interface {
	HeightM(at geom.Point) (heightM float64, known bool)
	// HighestM is never lower than the ground within besideM of a leg.
	HighestM(a, b geom.Point, besideM float64) (heightM float64, known bool)
}

// groundM is 0 where the ground is flat or unknown.
func (m *Map) groundM(at geom.Point) float64 {
	if m.Terrain == nil {
		return 0
	}
	if heightM, known := m.Terrain.HeightM(at); known {
		return heightM
	}
	return 0
}

// lowestM is the least height at which a short leg keeps the clearance. Over unknown ground the vehicle keeps the height that it has.
func (m *Map) lowestM(fix Fix, a, b geom.Point) float64 {
	if heightM, known := m.Terrain.HighestM(a, b, besideM); known {
		return heightM + m.ClearanceM + spareM
	}
	if heightM, known := m.Terrain.HighestM(a, b, 0); known {
		return max(fix.AltM, heightM+m.ClearanceM+spareM)
	}
	return fix.AltM
}

// legAboveGround reports whether the present leg keeps half the clearance, or as much as the vehicle has now.
func (m *Map) legAboveGround(fix Fix) bool {
	if m.Terrain == nil {
		return true
	}
	const stepM = 20
	leastM := min(m.ClearanceM/2, fix.AltM-m.groundM(fix.At))
	steps := math.Ceil(fix.At.Dist(*fix.Toward) / stepM)
	for step := range int(steps) {
		share := float64(step+1) / steps
		groundM, known := m.Terrain.HeightM(fix.At.Lerp(*fix.Toward, share))
		if !known || fix.AltM+share*(fix.TowardAltM-fix.AltM) < groundM+leastM {
			return false
		}
	}
	return true
}

// aheadAltM keeps the way to a point of the present leg at or above that leg, which is known to be clear.
func (f Fix) aheadAltM(ahead geom.Point) float64 {
	if f.Toward == nil || f.TowardAltM <= f.AltM {
		return f.AltM
	}
	return f.AltM + (f.TowardAltM-f.AltM)*ahead.Along(f.At, *f.Toward)
}

// overHills is approach where the ground is not flat. The goal is reached at endAltM, or else the last waypoint stands above it.
func (m *Map) overHills(fix Fix, goal geom.Point, endAltM float64, most int) Way {
	ahead := fix.ahead()
	highestM, known := m.Terrain.HighestM(fix.At, goal, besideM+fix.At.Dist(ahead))
	if known && min(fix.AltM, endAltM) >= highestM+m.ClearanceM+spareM && m.straight(fix, goal) {
		return Way{Straight: true}
	}
	bends, found := m.route(ahead, goal, most-mostCrests-2)
	if !found {
		return Way{Blocked: true}
	}
	// A start that is not in free air is joined to the nearest place that is, and that leg needs its height too.
	path := geom.NewPath(slices.Concat([]geom.Point{ahead}, bends, []geom.Point{goal}))
	line := m.crestLine(fix, path, fix.aheadAltM(ahead), endAltM)
	alongM := slices.Clone(path.AtM)
	for _, crest := range line {
		alongM = append(alongM, crest.X)
	}
	slices.Sort(alongM)
	sameSpot := func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }
	var way Way
	for _, metres := range slices.CompactFunc(alongM, sameSpot) {
		way.Through = append(way.Through, m.waypoint(path.At(metres), heightOn(line, metres)))
	}
	if last := len(way.Through) - 1; last > 0 && way.Through[last].AltM <= endAltM {
		way.Through = way.Through[:last]
	}
	way.Blocked = len(way.Through) > most
	return way
}

// crestLine is a string drawn taut over the ground along a path, as distance and height. It dives into no valley.
func (m *Map) crestLine(fix Fix, path geom.Path, fromAltM, toAltM float64) []geom.Point {
	const stepM, mostSteps = 20, 300
	lengthM := path.LengthM()
	needs := []geom.Point{{Y: fromAltM}}
	for leg := range path.Points[1:] {
		legM := path.AtM[leg+1] - path.AtM[leg]
		steps := math.Ceil(legM / max(stepM, lengthM/mostSteps))
		for step := range int(steps) {
			from, to := float64(step)/steps, float64(step+1)/steps
			a, b := path.Points[leg], path.Points[leg+1]
			altM := m.lowestM(fix, a.Lerp(b, from), a.Lerp(b, to))
			last := &needs[len(needs)-1]
			last.Y = max(last.Y, altM)
			needs = append(needs, geom.Point{X: path.AtM[leg] + to*legM, Y: altM})
		}
	}
	last := &needs[len(needs)-1]
	*last = geom.Point{X: lengthM, Y: max(last.Y, toAltM)}

	var line []geom.Point
	for _, p := range needs {
		for n := len(line); n > 1 && line[n-1].Sub(line[n-2]).Cross(p.Sub(line[n-1])) >= 0; n-- {
			line = line[:n-1]
		}
		line = append(line, p)
	}
	for merged := true; len(line) > mostCrests+2 && merged; {
		line, merged = mergeBends(line, func(_, _ geom.Point) bool { return true })
	}
	return line
}

func heightOn(line []geom.Point, metres float64) float64 {
	i, exact := slices.BinarySearchFunc(line, metres, func(p geom.Point, x float64) int { return cmp.Compare(p.X, x) })
	if exact || i == len(line) {
		return line[min(i, len(line)-1)].Y
	}
	a, b := line[i-1], line[i]
	return a.Y + (b.Y-a.Y)*(metres-a.X)/(b.X-a.X)
}

// landing is from a height above home onto ground at another.
// The autopilot slows at a height above home, so it comes down slowly into a valley.
func (a Air) landing(altM, groundM float64) energy.Cost {
	if groundM >= 0 {
		return a.Model.Landing(max(0, altM-groundM), a.Wind)
	}
	belowM := max(0, min(altM, 0)-groundM)
	return a.Model.Landing(max(0, altM), a.Wind).Plus(a.Model.Hover(belowM/a.Model.Motion.LandMps, a.Wind))
}
