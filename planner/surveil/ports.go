package surveil

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"petrel/planner/geom"
)

// port is a place where a vehicle may join or leave a rim.
type port struct {
	geom.Point
	atM float64
	// spot is made on first use: most legs are straight, and never need it.
	spot func() *geom.Spot
}

func (p *Problem) port(at geom.Point, atM float64) port {
	return port{at, atM, sync.OnceValue(func() *geom.Spot { return p.Space.Spot(at) })}
}

// ports are reachable places at most spacingM apart, and at least a dozen.
func (p *Problem) ports(r *rim, spacingM float64) (ports []port) {
	const fewest, most = 12, 64
	for _, count := range []float64{min(most, max(fewest, math.Round(r.LengthM()/spacingM))), rimPieces} {
		reached := false
		for i := range int(count) {
			atM := r.LengthM() * (float64(i) + 0.5) / count
			// What is joined to a reachable port by open rim is reachable too.
			reached = reached && !math.IsInf(r.open(ports[len(ports)-1].atM, atM), 1) || p.Reachable(r.At(atM))
			if reached {
				ports = append(ports, p.port(r.At(atM), atM))
			}
		}
		if len(ports) > 0 {
			break
		}
	}
	return ports
}

func nearestPort(ports []port, to geom.Point) port {
	return slices.MinFunc(ports, func(a, b port) int { return cmp.Compare(a.Dist(to), b.Dist(to)) })
}

// shortestM is the length of the shortest way between two ports.
func (p *Problem) shortestM(a, b port) float64 {
	if p.Space.Clear(a.Point, b.Point) {
		return a.Dist(b.Point)
	}
	return p.Space.Distance(a.spot(), b.spot())
}

// stage is one rim in an order, with the ports to choose from and, after choose, those chosen.
type stage struct {
	rim                  *rim
	arrivals, departures []port
	arrival, departure   port
}

// watchM is the cost of a watch: the dwell, or the way along the boundary if that takes longer.
func watchM(r *rim, a, b port) float64 { return max(r.dwellM, r.arcM(a.atM, b.atM)) }

// flownWatchM is watchM at the pace that the boundary is really flown.
func flownWatchM(r *rim, a, b port) float64 { return max(r.dwellM, r.pace*r.arcM(a.atM, b.atM)) }

func straightM(a, b port) float64 { return a.Dist(b.Point) }

func alongM(r *rim, a, b port) float64 { return r.arcM(a.atM, b.atM) }

// choose is the paper's dynamic programme: the best arrival and departure at every stage, from home and back.
func (p *Problem) choose(stages []stage, between func(a, b port) float64, within func(r *rim, a, b port) float64) {
	home := []port{p.port(geom.Point{}, 0)}
	from, costs := home, []float64{0}
	var trail [][]int
	advance := func(to []port, step func(a, b port) float64) {
		next, via := make([]float64, len(to)), make([]int, len(to))
		for j := range to {
			next[j] = math.Inf(1)
			for i := range from {
				// No way is shorter than the straight one.
				if costs[i]+from[i].Dist(to[j].Point) < next[j] {
					if cost := costs[i] + step(from[i], to[j]); cost < next[j] {
						next[j], via[j] = cost, i
					}
				}
			}
		}
		from, costs, trail = to, next, append(trail, via)
	}
	for _, s := range stages {
		if p.over() {
			between = straightM
		}
		advance(s.arrivals, between)
		advance(s.departures, func(a, b port) float64 { return within(s.rim, a, b) })
	}
	advance(home, between)
	at := trail[2*len(stages)][0]
	for i := len(stages) - 1; i >= 0; i-- {
		s := &stages[i]
		s.departure, at = s.departures[at], trail[2*i+1][at]
		s.arrival, at = s.arrivals[at], trail[2*i][at]
	}
}

func (s stage) along() []geom.Point { return s.rim.arc(s.arrival.atM, s.departure.atM) }
