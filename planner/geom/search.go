package geom

import (
	"math"
	"slices"
)

const (
	// A search asks whether it is late after every so many steps; a shorter one is always exact.
	stepsBetweenChecks = 1024
	// hurriedGreed is the weight of the distance left in a late search. Its way is at most that much longer.
	hurriedGreed = 2

	startNode, goalNode = 0, 1
)

// search finds a shortest way by A* among only the obstacles that it knows of. If the way meets others, it learns of
// them and starts again; if not, no way among all of them can be shorter. So its cost follows the way, not the airspace.
type search struct {
	space       *Airspace
	start, goal Point
	greed       float64
	steps       int

	known []knownObstacle
	// firstNode is, for each obstacle, the node of its first corner, or 0 while it is unknown.
	firstNode []int32
	nodes     []node
	open      frontier
}

type knownObstacle struct {
	id int32
	*rim
	hugsStart bool
}

type node struct {
	*corner
	hugsGoal bool
	// metres is the length of the best way here, or +Inf until that is settled.
	metres   float64
	previous int32
}

func (w *search) run(space *Airspace, start, goal Point) (bends []Point, metres float64) {
	for _, k := range w.known {
		w.firstNode[k.id] = 0
	}
	*w = search{space: space, start: start, goal: goal, greed: 1, firstNode: w.firstNode, known: w.known[:0], nodes: w.nodes[:0], open: w.open}
	w.nodes = append(w.nodes, node{}, node{})
	w.learnAlong(start, goal)
	for w.shortest() {
		before := len(w.known)
		bends = bends[:0]
		for v := int32(goalNode); v != startNode; v = w.nodes[v].previous {
			bends = append(bends, w.at(v))
		}
		metres = w.nodes[goalNode].metres
		slices.Reverse(bends)
		from := start
		for _, to := range bends {
			w.learnAlong(from, to)
			from = to
		}
		if len(w.known) == before {
			return bends[:len(bends)-1], metres
		}
		w.learnNeighbours(before)
	}
	return nil, math.Inf(1)
}

func (w *search) at(v int32) Point {
	switch v {
	case startNode:
		return w.start
	case goalNode:
		return w.goal
	}
	return w.nodes[v].at
}

func (w *search) knows(id int32) bool { return id != noItem && w.firstNode[id] != 0 }

func (w *search) learn(id int32) {
	o := &w.space.obstacles[id]
	r, hugsGoal := o.rim(), o.hugs(w.goal)
	w.firstNode[id] = int32(len(w.nodes))
	w.known = append(w.known, knownObstacle{id, r, o.hugs(w.start)})
	for i := range r.corners {
		w.nodes = append(w.nodes, node{corner: &r.corners[i], hugsGoal: hugsGoal})
	}
}

// learnAlong needs no test for lying inside a polygon: the way starts at a free point, so it would have to cross a side.
func (w *search) learnAlong(a, b Point) {
	s := w.space
	for id := range s.boxes.along(a, b, s.marginM) {
		if !w.knows(id) && s.obstacles[id].nears(a, b, s.marginM) {
			w.learn(id)
		}
	}
}

// learnNeighbours follows a wall of touching obstacles from the newest known ones, until twice as many are known.
// Without it, every obstacle of a wall would cost a fresh start.
func (w *search) learnNeighbours(newest int) {
	most := 2 * len(w.known)
	for i := newest; i < len(w.known) && len(w.known) < most; i++ {
		for _, c := range w.known[i].corners {
			if c.coveredBy != noItem && !w.knows(c.coveredBy) {
				w.learn(c.coveredBy)
			}
		}
	}
}

func (w *search) blocked(a, b Point) bool {
	s := w.space
	// Trying a few obstacles is quicker than asking the index of all.
	const few = 6
	if len(w.known) <= few {
		return slices.ContainsFunc(w.known, func(k knownObstacle) bool { return s.obstacles[k.id].nears(a, b, s.marginM) })
	}
	for id := range s.boxes.along(a, b, s.marginM) {
		if w.knows(id) && s.obstacles[id].nears(a, b, s.marginM) {
			return true
		}
	}
	return false
}

// shortest reports whether the known obstacles leave a way. A leg is tested only when it is the most promising one.
func (w *search) shortest() bool {
	for i := range w.nodes {
		w.nodes[i].metres = math.Inf(1)
	}
	w.nodes[startNode].metres = 0
	w.open = w.open[:0]
	for _, k := range w.known {
		for i := range k.corners {
			if k.hugsStart || k.corners[i].grazes(w.start) {
				w.offer(startNode, w.firstNode[k.id]+int32(i))
			}
		}
	}
	for len(w.open) > 0 {
		w.steps++
		if w.steps%stepsBetweenChecks == 0 && w.greed == 1 && w.space.late != nil && w.space.late() {
			w.greed = hurriedGreed
			return w.shortest()
		}
		next := w.open.pop()
		n := &w.nodes[next.to]
		from, to := w.at(next.from), w.at(next.to)
		if n.metres < math.MaxFloat64 || w.blocked(from, to) {
			continue
		}
		n.metres = w.nodes[next.from].metres + from.Dist(to)
		n.previous = next.from
		if next.to == goalNode {
			return true
		}
		w.leave(next.to)
	}
	return false
}

// leave offers every leg from a corner that grazes both its ends.
func (w *search) leave(v int32) {
	c := w.nodes[v].corner
	if w.nodes[v].hugsGoal || c.grazes(w.goal) {
		w.offer(v, goalNode)
	}
	arrival := c.at.Sub(w.at(w.nodes[v].previous)).Unit()
	for _, k := range w.known {
		first := w.firstNode[k.id]
		if k.id == c.owner {
			for _, i := range w.space.obstacles[k.id].ownLinks(v-first, w.space.marginM) {
				w.offer(v, first+i)
			}
			continue
		}
		for run := range k.boxes.grazing(c) {
			for i := run; i < min(run+perLeaf, int32(len(k.corners))); i++ {
				// A corner straight ahead was offered from the one before. Along a wall, that is nearly all of them.
				const inLineM = 1e-9
				if to := &k.corners[i]; to.grazes(c.at) && c.grazes(to.at) && math.Abs(arrival.Cross(to.at.Sub(c.at))) >= inLineM*arrival.Dot(arrival) {
					w.offer(v, first+i)
				}
			}
		}
	}
}

func (w *search) offer(from, to int32) {
	n := &w.nodes[to]
	if n.metres < math.MaxFloat64 || to != goalNode && w.knows(n.coveredBy) {
		return
	}
	at := w.at(to)
	w.open.push(offer{w.nodes[from].metres + w.at(from).Dist(at) + w.greed*at.Dist(w.goal), from, to})
}
