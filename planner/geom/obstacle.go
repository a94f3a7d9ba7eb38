package geom

import (
	"math"
	"sync"
	"sync/atomic"
)

const (
	// perLeaf is how many sides or corners in a row share a box.
	perLeaf = 8
	// ringStepRad is the most that a way turns at a vertex as it rounds a polygon's corner.
	ringStepRad = math.Pi / 3
)

// obstacle is a no-fly zone, or the outside of a polygonal fence. Its parts are built when first needed.
type obstacle struct {
	Zone
	isFence bool
	sides   func() boxTree
	rim     func() *rim
}

// rim holds the corners at which ways bend round an obstacle.
type rim struct {
	corners []corner
	boxes   boxTree
	links   []atomic.Pointer[[]int32]
	// hugM is the distance from the obstacle within which a point may lie behind its corners.
	hugM float64
}

type corner struct {
	at, out Point
	sinHalf float64
	// owner is the obstacle that it rounds. coveredBy is one that leaves no room for it, or noItem.
	owner, coveredBy int32
}

// grazes reports whether a line from p could bend round this corner; a shortest way uses no other.
func (c *corner) grazes(p Point) bool {
	d := p.Sub(c.at)
	outward := d.Dot(c.out)
	return outward*outward <= c.sinHalf*c.sinHalf*d.Dot(d)
}

func (s *Airspace) addObstacle(z Zone, isFence bool) {
	id := int32(len(s.obstacles))
	o := obstacle{Zone: z, isFence: isFence, rim: sync.OnceValue(func() *rim { return s.rimOf(id) })}
	if z.Ring != nil {
		o.sides = sync.OnceValue(func() boxTree { return chainTree(z.Outline()) })
	}
	s.obstacles = append(s.obstacles, o)
}

// chainTree boxes each run of perLeaf points together with the next point. Its items are the runs' first indices.
func chainTree(points []Point) boxTree {
	var leaves []bound
	for first := 0; first < len(points); first += perLeaf {
		leaves = append(leaves, boundOf(first, points[first:min(first+perLeaf+1, len(points))]...))
	}
	return boxTree{}.with(leaves, false)
}

func (s *Airspace) rimOf(id int32) *rim {
	o := &s.obstacles[id]
	// Corners stand a hair beyond the margin, so that rounding cannot block the legs between them.
	offsetM, stepRad := s.marginM*1.001, s.stepRad
	r := &rim{hugM: (o.RadiusM+offsetM)/math.Cos(stepRad/2) - o.RadiusM}
	if o.Ring != nil {
		stepRad = ringStepRad
		r.hugM = offsetM / math.Cos(stepRad/2)
	}
	r.hugM *= 1.2
	if o.isFence {
		offsetM = -offsetM
	}
	var points []Point
	for _, c := range o.Around(offsetM, stepRad) {
		if c.HalfTurn == 0 || !s.inRoundFence(c.Point, s.marginM) {
			continue
		}
		if coveredBy := s.covering(c.Point, s.marginM); coveredBy != id {
			r.corners = append(r.corners, corner{c.Point, c.Out, math.Sin(c.HalfTurn) + 1e-6, id, coveredBy})
			points = append(points, c.Point)
		}
	}
	r.boxes = chainTree(points)
	r.links = make([]atomic.Pointer[[]int32], len(points))
	return r
}

// ownLinks lists the obstacle's corners to which a way may go on from one of them, were there no other obstacle.
// They are kept, as a ragged ring of thousands of corners hides nearly all from each other.
func (o *obstacle) ownLinks(from int32, marginM float64) []int32 {
	r := o.rim()
	if links := r.links[from].Load(); links != nil {
		return *links
	}
	var links []int32
	c, hiding := &r.corners[from], noItem
	for run := range r.boxes.grazing(c) {
		for i := run; i < min(run+perLeaf, int32(len(r.corners))); i++ {
			to := &r.corners[i]
			// The side that hid one corner mostly hides the next.
			if i == from || !to.grazes(c.at) || !c.grazes(to.at) || hiding != noItem && o.sideNears(hiding, c.at, to.at, marginM) {
				continue
			}
			if side := o.nearSide(c.at, to.at, marginM); side != noItem {
				hiding = side
			} else {
				links = append(links, i)
			}
		}
	}
	r.links[from].Store(&links)
	return links
}

func (o *obstacle) side(i int) (a, b Point) {
	if i+1 == len(o.Ring) {
		return o.Ring[i], o.Ring[0]
	}
	return o.Ring[i], o.Ring[i+1]
}

// nears reports whether the segment from a to b comes within marginM of a disc, or of a polygon's boundary.
func (o *obstacle) nears(a, b Point, marginM float64) bool {
	if o.Ring == nil {
		return o.Centre.SegmentDist(a, b)-o.RadiusM < marginM
	}
	return o.nearSide(a, b, marginM) != noItem
}

// nearSide is a side within marginM of the segment from a to b, or noItem. A disc has no sides.
func (o *obstacle) nearSide(a, b Point, marginM float64) int {
	if o.Ring == nil {
		return noItem
	}
	leg := b.Sub(a)
	beside := marginM * leg.Len()
	for first := range o.sides().along(a, b, marginM) {
		for i := int(first); i < min(int(first)+perLeaf, len(o.Ring)); i++ {
			c, d := o.side(i)
			leftC, leftD := leg.Cross(c.Sub(a)), leg.Cross(d.Sub(a))
			aside := leftC > beside && leftD > beside || leftC < -beside && leftD < -beside
			if !aside && o.sideNears(i, a, b, marginM) {
				return i
			}
		}
	}
	return noItem
}

func (o *obstacle) sideNears(side int, a, b Point, marginM float64) bool {
	c, d := o.side(side)
	_, crosses := Crossing(a, b, c, d)
	return crosses || c.SegmentDist(a, b) < marginM || d.SegmentDist(a, b) < marginM ||
		a.SegmentDist(c, d) < marginM || b.SegmentDist(c, d) < marginM
}

// holds reports whether p is on the forbidden side of a polygon. For a disc, nears says so.
func (o *obstacle) holds(p Point) bool {
	if o.Ring == nil {
		return false
	}
	inside := false
	for first := range o.sides().along(p, Point{o.Centre.X + o.RadiusM, p.Y}, 0) {
		for i := int(first); i < min(int(first)+perLeaf, len(o.Ring)); i++ {
			a, b := o.side(i)
			if (a.Y > p.Y) != (b.Y > p.Y) && p.X < a.X+(p.Y-a.Y)*(b.X-a.X)/(b.Y-a.Y) {
				inside = !inside
			}
		}
	}
	return inside != o.isFence
}

// hugs reports whether p may lie between the obstacle and the line round it, from where corners are reached at any angle.
func (o *obstacle) hugs(p Point) bool { return o.nears(p, p, o.rim().hugM) }
