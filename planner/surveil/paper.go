package surveil

import (
	"cmp"
	"math"
	"slices"

	"petrel/planner/geom"
)

// paperSpacingM is the paper's distance between boundary points.
const paperSpacingM = 20

func (p *Problem) crossings(a, b geom.Point, rims []*rim) (all []crossing) {
	for _, r := range rims {
		if c, crosses := r.cross(a, b); crosses {
			all = append(all, c)
		}
	}
	slices.SortFunc(all, func(c, d crossing) int { return cmp.Compare(c.enter, d.enter) })
	return all
}

// roundZonesM is the length of the paper's leg (its equation 3): straight, but round the boundary of whatever is in the way.
func (p *Problem) roundZonesM(a, b geom.Point, rims []*rim) float64 {
	metres := a.Dist(b)
	for _, c := range p.crossings(a, b, rims) {
		arcM := c.rim.wrap(c.leaveM - c.enterM)
		metres += min(arcM, c.rim.LengthM()-arcM) - (c.leave-c.enter)*a.Dist(b)
	}
	return metres
}

// bendsRound is that leg's bends. The paper's zones never overlap; where these do, it gives none, and the shortest way is flown.
func (p *Problem) bendsRound(a, b geom.Point) (bends []geom.Point) {
	for _, c := range p.crossings(a, b, p.rims) {
		bends = append(bends, c.rim.arc(c.enterM, c.leaveM)...)
	}
	for _, next := range append(slices.Clip(bends), b) {
		if !p.Space.Clear(a, next) {
			return nil
		}
		a = next
	}
	return bends
}

// treeOrder is a preorder walk of the minimum spanning tree over home and the centres, by Prim's algorithm.
func (p *Problem) treeOrder(cost func(i, j int) float64) (order []int) {
	home := len(p.Regions)
	least, parent, children := make([]float64, home), make([]int, home), make([][]int, home+1)
	left := make([]int, home)
	for i := range left {
		left[i], least[i], parent[i] = i, cost(home, i), home
	}
	for len(left) > 0 {
		next := slices.MinFunc(left, func(i, j int) int { return cmp.Compare(least[i], least[j]) })
		children[parent[next]] = append(children[parent[next]], next)
		left = slices.DeleteFunc(left, func(i int) bool { return i == next })
		for _, i := range left {
			if c := cost(next, i); c < least[i] {
				least[i], parent[i] = c, next
			}
		}
	}
	var walk func(int)
	walk = func(at int) {
		for _, child := range children[at] {
			order = append(order, child)
			walk(child)
		}
	}
	walk(home)
	return order
}

// centre is home's for the index past the regions.
func (p *Problem) centre(i int) geom.Point {
	if i == len(p.Regions) {
		return geom.Point{}
	}
	return p.Regions[i].Centre
}

func (p *Problem) straightOrder() []int {
	return p.treeOrder(func(i, j int) float64 { return p.centre(i).Dist(p.centre(j)) })
}

func (p *Problem) paperStages(order []int, within func(*rim, port, port) float64) (stages []stage) {
	for _, i := range order {
		if ports := p.ports(p.rims[i], paperSpacingM); len(ports) > 0 {
			stages = append(stages, stage{rim: p.rims[i], arrivals: ports, departures: ports})
		}
	}
	p.choose(stages, func(a, b port) float64 { return p.roundZonesM(a.Point, b.Point, p.rims) }, within)
	return stages
}

// paperRoute flies the stages. watched tells a region's own visit from a stage that only goes round something.
func (p *Problem) paperRoute(stages []stage, watched func(stage) bool) (route Route) {
	var at geom.Point
	for _, s := range stages {
		route.After = append(route.After, p.bendsRound(at, s.arrival.Point)...)
		if at = s.departure.Point; !watched(s) {
			route.After = append(route.After, s.along()...)
			continue
		}
		route.Visits, route.After = append(route.Visits, Visit{slices.Index(p.rims, s.rim), route.After, s.along()}), nil
	}
	route.After = append(route.After, p.bendsRound(at, geom.Point{})...)
	return route
}

func always(stage) bool { return true }

// MinTime is the paper's Algorithm 1.
func (p *Problem) MinTime() Route {
	return p.paperRoute(p.paperStages(p.straightOrder(), watchM), always)
}

// MinDistDP is the same programme for distance. Hover-and-fly takes this route too, and watches only while it hovers.
func (p *Problem) MinDistDP() Route {
	return p.paperRoute(p.paperStages(p.straightOrder(), alongM), always)
}

// ObstacleAware is OA-MinTime, the paper's Algorithm 2: the tree knows of obstacles, and
// those that a first solution crosses become stages with no dwell in a second.
func (p *Problem) ObstacleAware() Route {
	order := p.treeOrder(func(i, j int) float64 {
		if p.over() {
			return p.centre(i).Dist(p.centre(j))
		}
		return p.roundZonesM(p.centre(i), p.centre(j), p.rims)
	})
	first := p.paperStages(order, watchM)
	var stages []stage
	var at geom.Point
	for i := 0; i <= len(first); i++ {
		var next stage
		if i < len(first) {
			next = first[i]
		}
		for _, c := range p.crossings(at, next.arrival.Point, p.rims) {
			if c.rim == next.rim || i > 0 && c.rim == first[i-1].rim {
				continue
			}
			passed := *c.rim
			passed.dwellM = 0
			if ports := p.ports(&passed, paperSpacingM); len(ports) > 0 {
				stages = append(stages, stage{rim: &passed, arrivals: ports, departures: ports})
			}
		}
		if at = next.departure.Point; i < len(first) {
			stages = append(stages, next)
		}
	}
	p.choose(stages, func(a, b port) float64 { return p.roundZonesM(a.Point, b.Point, p.rims) }, watchM)
	return p.paperRoute(stages, func(s stage) bool { return slices.Contains(p.rims, s.rim) })
}

// MinDistCVX finds the shortest tour through the regions in the tree's order, as if they could be
// entered, and then goes round each from where that tour enters it to where it leaves.
func (p *Problem) MinDistCVX() Route {
	order := p.straightOrder()
	touch := make([]geom.Point, len(order)+2)
	for i, region := range order {
		touch[i+1] = p.Regions[region].Deepest()
	}
	// The problem is convex, and descent on one point at a time solves it.
	const sweeps = 300
	for sweep := 0; sweep < sweeps && (sweep == 0 || !p.over()); sweep++ {
		for i, region := range order {
			touch[i+1], _ = p.Regions[region].Touch(touch[i], touch[i+2])
		}
	}
	stages := make([]stage, len(order))
	for i, region := range order {
		s, r := &stages[i], p.rims[region]
		ports := p.ports(r, 0)
		nearest := func(neighbour geom.Point) port {
			at := touch[i+1]
			for j := range r.Points[1:] {
				if t, meets := geom.Crossing(touch[i+1], neighbour, r.Points[j], r.Points[j+1]); meets {
					at = touch[i+1].Lerp(neighbour, t)
				}
			}
			if atM := r.Project(at, 0, len(r.Points)); p.Reachable(r.At(atM)) {
				return p.port(r.At(atM), r.wrap(atM))
			}
			return nearestPort(ports, at)
		}
		s.rim, s.arrival, s.departure = r, nearest(touch[i]), nearest(touch[i+2])
		if math.IsInf(r.arcM(s.arrival.atM, s.departure.atM), 1) {
			s.departure = s.arrival
		}
	}
	return p.paperRoute(stages, always)
}
