package gather

import (
	"math"

	"petrel/planner/geom"
)

// The search integrates in few steps; the plan is worked out again in many.
const (
	roughSteps = 6
	fineSteps  = 200
)

// passing is the length of the leg from at toward another point that lies in reach, and the bytes that come in on it at cruise speed.
func (p *Problem) passing(sensor, at, toward geom.Point, steps int) (metres, bytes float64) {
	_, leave, crosses := geom.Chord(at, toward, sensor, p.ReachM)
	// A real radio serves one sensor at a time, so each end of a leg gets half of it.
	if leave = min(leave, 1); !p.Ideal {
		leave = min(leave, 0.5)
	}
	// The last few centimetres of reach are not counted on: a small file needs only a few metres.
	const edgeM = 0.04
	if leave -= edgeM / at.Dist(toward); !crosses || leave <= 0 {
		return 0, 0
	}
	for i := range steps {
		d := at.Lerp(toward, leave*(float64(i)+0.5)/float64(steps)).Sub(sensor)
		bytes += p.rate(d.Dot(d), p.AltM)
	}
	metres = leave * at.Dist(toward)
	return metres, bytes / float64(steps) * metres / p.CruiseMps
}

// serve finds the cheapest way to collect v.Bytes at v.At between two other points: in passing, more slowly, or in a
// hover at the best height.
func (p *Problem) serve(v Visit, from, to geom.Point, steps int) Visit {
	sensor := p.Sensors[v.Sensor].Area.Centre
	inM, inBytes := p.passing(sensor, v.At, from, steps)
	outM, outBytes := p.passing(sensor, v.At, to, steps)
	passed := inBytes + outBytes
	if !p.Ideal {
		// A hover can be stretched if the link is slow, and a fly-by cannot.
		const trusted = 0.5
		passed *= trusted
	}
	best := Visit{Sensor: v.Sensor, Bytes: v.Bytes, At: v.At, AltM: p.AltM}
	if passed >= v.Bytes {
		return best
	}
	best.cost = math.Inf(1)
	groundM2, levels := v.At.Sub(sensor).Dot(v.At.Sub(sensor)), 2*steps
	dropM, left := (p.AltM-p.LowestM)/float64(levels), v.Bytes-passed
	for level := 0; level <= levels; level++ {
		altM := p.AltM - float64(level)*dropM
		holdS := max(0, left) / p.rate(groundM2, altM)
		if cost := p.Stop + p.Second*holdS + p.Dip*(p.AltM-altM) + p.DipStart*float64(min(level, 1)); cost < best.cost {
			best.AltM, best.HoldS, best.cost = altM, holdS, cost
		}
		if p.Stop+p.Dip*(p.AltM-altM+dropM) >= best.cost || dropM == 0 {
			break
		}
		left -= p.rate(groundM2, altM-dropM/2) * dropM * (1/p.ClimbMps + 1/p.DescentMps)
	}
	if slowMps := p.CruiseMps * passed / v.Bytes; p.Slow != nil && slowMps > 0 {
		if cost := (inM + outM) * (p.Slow(slowMps) - 1); cost < best.cost-1e-9 {
			best.AltM, best.HoldS, best.SlowMps, best.InM, best.OutM, best.cost = p.AltM, 0, slowMps, inM, outM, cost
		}
	}
	return best
}

// way is the cost of the leg to a visit, with the points that it heads for as it starts and comes from as it ends.
func (p *Problem) way(route []Visit, i int) (cost float64, afterStart, beforeEnd geom.Point) {
	a, b := at(route, i-1), at(route, i)
	if p.Space.Clear(a, b) {
		return a.Dist(b), b, a
	}
	// The search moves a visit by little, so the bends that led to it before mostly still do.
	pair := [2]int{sensorAt(route, i-1), sensorAt(route, i)}
	bends := p.bends[pair]
	if len(bends) == 0 || !p.Space.Clear(a, bends[0]) || !p.Space.Clear(bends[len(bends)-1], b) {
		bends, _ = p.Space.Bends(a, b)
	}
	if len(bends) == 0 {
		return math.Inf(1), b, a
	}
	if p.bends != nil {
		p.bends[pair] = bends
	}
	for _, bend := range bends {
		cost += a.Dist(bend)
		a = bend
	}
	return cost + a.Dist(b), bends[0], a
}

// sensorAt is a visit's sensor, or -1 beyond either end of the route.
func sensorAt(route []Visit, i int) int {
	if i < 0 || i >= len(route) {
		return -1
	}
	return route[i].Sensor
}

// at is a visit's place, or home's beyond either end of the route.
func at(route []Visit, i int) geom.Point {
	if i < 0 || i >= len(route) {
		return geom.Point{}
	}
	return route[i].At
}

// span serves the visits from first to last afresh, and gives their cost with that of the legs and turns round them.
func (p *Problem) span(route []Visit, first, last, steps int) float64 {
	first, last = max(first, 0), min(last, len(route)-1)
	cost, _, from := p.way(route, first)
	for i := first; i <= last; i++ {
		leg, to, before := p.way(route, i+1)
		route[i] = p.serve(route[i], from, to, steps)
		if cost += leg + route[i].cost; route[i].HoldS == 0 {
			cost += p.Engine.Corner(from, route[i].At, to)
		}
		from = before
	}
	return cost
}

func (p *Problem) cost(route []Visit) float64 { return p.span(route, 0, len(route), roughSteps) }
