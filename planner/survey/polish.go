package survey

import (
	"math"
	"slices"

	"petrel/planner/geom"
)

const (
	// A square metre left uncovered costs worth / swath metres. The worth follows what it takes to leave only what is spare.
	startWorth, leastWorth, mostWorth = 4, 2, 60
	// legWork is that of the predictor on one leg.
	legWork = 12
	// photoShare is the cost of a metre with the camera running, so that it stops where the ground does.
	photoShare = 0.02
)

// polishing moves, adds and removes waypoints, at the predictor's price and that of the ground left.
// It shortens sweeps whose ends a turn or the way home covers, rounds turns, and bends legs towards gaps.
type polishing struct {
	*search
	raster *raster
	path   []Stop
	worth  float64
	// best is the best path that ended a round.
	best      []Stop
	bestCostM float64
}

func (s *search) newPolishing(path []Stop) *polishing {
	p := &polishing{search: s, path: slices.Clone(path), worth: startWorth, bestCostM: math.Inf(1)}
	p.resample()
	p.keepIfBest()
	return p
}

// resample draws new samples. A path that was polished on the old ones has learned to hide its gaps between them.
func (p *polishing) resample() {
	const spreadRad = 0.1
	along := geom.Polar(1, geom.Point(acrossSweeps(p.path)).Angle()+spreadRad*(p.random.Float64()-0.5))
	p.raster = newRaster(p.Ground, p.SwathM, p.areaM2, frame(along))
	p.raster.cover(p.path)
	p.work += len(p.raster.counts)/30 + 20*len(p.Ground.Strips)
}

func (p *polishing) keepIfBest() {
	costM := p.costM(p.path) + mostWorth*max(0, p.raster.openM2()-p.SpareM2)/p.SwathM
	if costM < p.bestCostM {
		p.best, p.bestCostM = slices.Clone(p.path), costM
	}
}

// promise is what the path may come to cost, for choosing among those that are not yet done.
func (p *polishing) promise() float64 {
	return p.costM(p.path) + 2*startWorth*(p.raster.openM2()-p.SpareM2)/p.SwathM
}

func (p *polishing) costM(path []Stop) float64 {
	p.work += legWork * len(path)
	costM := p.CostM(path)
	for i := 1; i < len(path) && !p.EveryLegCovers; i++ {
		if path[i].Sweep {
			costM += photoShare * path[i].At.Dist(path[i-1].At)
		}
	}
	return costM
}

func (p *polishing) run(progress func(work int) float64) {
	start := p.work
	going := func() bool { return progress(p.work-start) < 1 }
	for going() {
		for i := 1; i < len(p.path)-1 && going(); i++ {
			p.rework(i)
		}
		if p.raster.openM2() > p.SpareM2 {
			p.patch(going)
		}
		p.resample()
		p.keepIfBest()
		p.work += 100
		if p.raster.openM2() > p.SpareM2 {
			p.worth = min(mostWorth, p.worth*1.25)
		} else {
			p.worth = max(leastWorth, p.worth/1.15)
		}
	}
}

// window is a stretch of the path that holds all whose price a change to some of its stops can alter.
type window struct {
	first, end int
	// costM is 0 until it is needed.
	costM float64
}

// around is the window for changing stops i and i+1.
func (p *polishing) around(i int) *window {
	return &window{first: max(0, i-2), end: min(len(p.path), i+4)}
}

// try replaces the stops from i up to end, if that is allowed and gains.
func (p *polishing) try(w *window, i, end int, stops ...Stop) bool {
	p.work += 4
	old := p.path[w.first:w.end]
	changed := slices.Concat(p.path[w.first:i], stops, p.path[end:w.end])
	if !p.allows(changed[i-w.first-1 : min(len(changed), i-w.first+len(stops)+1)]) {
		return false
	}
	openM2, rowsMet := p.raster.openM2(), p.raster.rowsMet
	before, after := p.path[i-1:min(w.end, end+1)], changed[i-w.first-1:min(len(changed), i-w.first+len(stops)+1)]
	p.raster.change(before, after)
	p.work += (p.raster.rowsMet - rowsMet) / 4
	lostM := p.worth * (p.raster.openM2() - openM2) / p.SwathM
	if lostM < pathM(before)-pathM(after)+p.turnM/4 {
		if w.costM == 0 {
			w.costM = p.costM(old)
		}
		// A waypoint takes a mission item, so it must earn a little.
		const stopM, leastGainM = 1, 0.01
		costM := p.costM(changed)
		if costM+lostM+stopM*float64(len(changed)-len(old)) < w.costM-leastGainM {
			p.path = slices.Replace(p.path, w.first, w.end, changed...)
			w.end = w.first + len(changed)
			w.costM = costM
			return true
		}
	}
	p.raster.undo()
	return false
}

func (p *polishing) allows(path []Stop) bool {
	// The autopilot needs some room between waypoints.
	const shortestM = 0.5
	for i := 1; i < len(path); i++ {
		from, to := path[i-1].At, path[i].At
		if from.Dist(to) < min(shortestM, p.SwathM/8) || path[i].Sweep && !p.Sky.Works(from, to) || !path[i].Sweep && !p.Sky.Clear(from, to) {
			return false
		}
		if i < len(path)-1 && !path[i].Sweep && !p.Sky.Works(to, to) {
			return false
		}
	}
	return true
}

func pathM(path []Stop) (metres float64) {
	for i := 1; i < len(path); i++ {
		metres += path[i].At.Dist(path[i-1].At)
	}
	return metres
}

// step is a random distance of either sign, from a small part of a swath up to a whole one.
func (p *polishing) step() float64 {
	return math.Copysign(p.SwathM*math.Exp(-3.5*p.random.Float64()), p.random.Float64()-0.5)
}

func (p *polishing) anyWay() geom.Point { return geom.Polar(1, 2*math.Pi*p.random.Float64()) }

// rework tries a few changes at a stop. A move that gains is made again.
func (p *polishing) rework(i int) {
	const tries = 5
	w := p.around(i)
	for range tries {
		here, next := p.path[i], p.path[i+1]
		in, out := here.At.Sub(p.path[i-1].At).Unit(), next.At.Sub(here.At).Unit()
		longer := in
		if here.At.Dist(next.At) > here.At.Dist(p.path[i-1].At) {
			longer = out
		}
		paired := i+2 < len(p.path)
		stepM := p.step()
		switch choice := p.random.Float64(); {
		case choice < 0.35:
			p.slide(w, i, longer.Scale(stepM))
		case choice < 0.55:
			p.slide(w, i, p.anyWay().Scale(stepM/2))
		case choice < 0.7 && paired:
			onward := p.path[i+2].At.Sub(next.At).Unit()
			p.slide(w, i, in.Scale(stepM), onward.Scale(math.Copysign(1, in.Dot(onward))*stepM*(2*p.random.Float64()-0.5)))
		case choice < 0.78 && paired:
			aside := out.Left().Scale(stepM / 3)
			p.slide(w, i, aside, aside)
		case p.reshape(w, i, in, out):
			return
		}
	}
}

// slide moves stops from i on, for as long as that gains.
func (p *polishing) slide(w *window, i int, by ...geom.Point) {
	for {
		stops := slices.Clone(p.path[i : i+len(by)])
		for k := range stops {
			stops[k].At = stops[k].At.Add(by[k])
		}
		if !p.try(w, i, i+len(by), stops...) {
			return
		}
	}
}

// reshape tries to remove a stop, to merge it with the next, or to make two of it.
func (p *polishing) reshape(w *window, i int, in, out geom.Point) bool {
	here, next := p.path[i], p.path[i+1]
	switch p.random.IntN(4) {
	case 0:
		return here.Sweep == next.Sweep && p.try(w, i, i+1)
	case 1:
		merged := Stop{here.At.Lerp(next.At, p.random.Float64()).Add(in.Scale(p.step())), here.Sweep}
		// With a camera, sweeps stay apart.
		return i+2 < len(p.path) && next.Sweep == here.Sweep && p.try(w, i, i+2, merged)
	case 2:
		cutM := math.Abs(p.step())
		bulge := in.Sub(out).Unit().Scale(cutM * p.random.Float64() / 2)
		return p.try(w, i, i+1, Stop{here.At.Sub(in.Scale(cutM)), here.Sweep},
			Stop{here.At.Add(out.Scale(cutM)).Add(bulge), here.Sweep && next.Sweep})
	}
	// A bend near the end of a long leg lets that end move by itself.
	backM := p.SwathM * (0.5 + 3*p.random.Float64())
	moved := here.At.Add(p.anyWay().Scale(p.step()))
	if p.random.IntN(2) == 0 {
		return backM < here.At.Dist(p.path[i-1].At) && p.try(w, i, i+1, Stop{here.At.Sub(in.Scale(backM)), here.Sweep}, Stop{moved, here.Sweep})
	}
	return backM < here.At.Dist(next.At) && p.try(w, i, i+1, Stop{moved, here.Sweep}, Stop{here.At.Add(out.Scale(backM)), next.Sweep})
}

// patch tries to lead nearby legs over ground that is left.
func (p *polishing) patch(going func() bool) {
	gaps := p.raster.gaps()
	p.work += len(p.raster.counts) / 200
	for tries := len(p.path); tries > 0 && going(); tries-- {
		gap := gaps[p.random.IntN(len(gaps))]
		i := p.legNear(gap)
		from, to := p.path[i-1].At, p.path[i]
		foot := from.Lerp(to.At, gap.Along(from, to.At))
		if foot.Dist(gap) <= p.SwathM/2 && to.Sweep {
			continue
		}
		at := gap.Add(foot.Sub(gap).Unit().Scale(p.SwathM / 2 * p.random.Float64()))
		along := to.At.Sub(from).Unit().Scale(p.SwathM * (0.2 + 2*p.random.Float64()))
		w := p.around(i)
		switch choice := p.random.IntN(3); {
		case !to.Sweep && choice == 0:
			// A way round a zone passes the ground that the zone kept the sweeps from.
			if i > 1 && i < len(p.path)-1 && p.roundsZone(from, to.At) {
				p.try(w, i, i+1, Stop{to.At, true})
			}
		case !to.Sweep || choice == 0:
			p.try(w, i, i, Stop{at.Sub(along.Scale(0.5)), to.Sweep}, Stop{at.Add(along.Scale(0.5)), true})
		case choice == 1:
			p.try(w, i, i, Stop{at, true})
		default:
			p.try(w, i, i, Stop{foot.Sub(along), true}, Stop{at, true}, Stop{foot.Add(along), true})
		}
	}
}

// roundsZone reports whether both ends of a leg are within a swath of one zone.
func (p *polishing) roundsZone(from, to geom.Point) bool {
	return slices.ContainsFunc(p.Ground.Zones, func(ring []geom.Point) bool {
		zone := geom.Zone{Ring: ring}
		return max(from.Dist(zone.Nearest(from)), to.Dist(zone.Nearest(to))) < p.SwathM
	})
}

// legNear gives the end of one of the legs that are nearest to a point.
func (p *polishing) legNear(at geom.Point) (nearest int) {
	p.work += len(p.path) / 8
	leastM := math.Inf(1)
	for i := 1; i < len(p.path); i++ {
		if metres := at.SegmentDist(p.path[i-1].At, p.path[i].At) + p.SwathM*p.random.Float64(); metres < leastM {
			nearest, leastM = i, metres
		}
	}
	return nearest
}
