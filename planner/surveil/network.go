package surveil

import (
	"math"
	"sync/atomic"
)

// network holds the costs between a fixed set of ports, computed on first use. Home is the last region. It is safe for concurrent use.
type network struct {
	*Problem
	places [][]port
	// watches and legs are matrices from one list of ports to another, row by row.
	watches [][]float32
	legs    []atomic.Pointer[[]float32]
}

func (p *Problem) newNetwork() *network {
	n, perRim := &network{Problem: p}, 24.0
	const many = 120
	if len(p.Regions) > many {
		perRim = 12
	}
	for _, r := range p.rims[:len(p.Regions)] {
		ports := p.ports(r, r.LengthM()/perRim)
		n.places = append(n.places, ports)
		n.watches = append(n.watches, matrix(ports, ports, func(a, b port) float64 { return flownWatchM(r, a, b) }))
	}
	n.places, n.watches = append(n.places, []port{p.port(p.centre(len(p.Regions)), 0)}), append(n.watches, []float32{0})
	n.legs = make([]atomic.Pointer[[]float32], len(n.places)*len(n.places))
	return n
}

func matrix(from, to []port, cost func(a, b port) float64) []float32 {
	costs := make([]float32, 0, len(from)*len(to))
	for _, a := range from {
		for _, b := range to {
			costs = append(costs, float32(cost(a, b)))
		}
	}
	return costs
}

// leg is the matrix of the shortest ways from region i to region j.
func (n *network) leg(i, j int) []float32 {
	slot := &n.legs[i*len(n.places)+j]
	if known := slot.Load(); known != nil {
		return *known
	}
	var costs []float32
	switch {
	case n.over():
		costs = matrix(n.places[i], n.places[j], straightM)
	case i <= j:
		costs = matrix(n.places[i], n.places[j], n.shortestM)
	default:
		back := n.leg(j, i)
		for a := range n.places[i] {
			for b := range n.places[j] {
				costs = append(costs, back[b*len(n.places[i])+a])
			}
		}
	}
	slot.Store(&costs)
	return costs
}

// detourM is what other zones add to the way between the facing sides of two regions.
func (n *network) detourM(i, j int) float64 {
	if n.over() {
		return 0
	}
	a, b := nearestPort(n.places[i], n.centre(j)), nearestPort(n.places[j], n.centre(i))
	return max(0, min(n.shortestM(a, b), math.MaxFloat32)-a.Dist(b.Point))
}

func (n *network) stages(sequence []stop) (stages []stage) {
	for _, c := range sequence[1 : len(sequence)-1] {
		stages = append(stages, stage{rim: n.rims[c.region], arrival: n.places[c.region][c.arrival], departure: n.places[c.region][c.departure]})
	}
	return stages
}
