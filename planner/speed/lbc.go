package speed

import (
	"cmp"
	"fmt"
	"slices"

	"petrel/planner/geom"
)

// NotAlignedError names two nodes outside what Looking before Crossing covers:
// Inner's range lies within Outer's, or they are one node that the path passes twice.
type NotAlignedError struct{ Outer, Inner int }

func (e *NotAlignedError) Error() string {
	return fmt.Sprintf("the range of node %d lies within that of node %d", e.Inner, e.Outer)
}

// room is a node's rectangle on the paper's time-distance diagram.
type room struct {
	geom.Span
	needS float64
	node  int
}

func alignedRooms(nodes []Node) ([]room, error) {
	rooms := make([]room, 0, len(nodes))
	for i, n := range nodes {
		if len(n.Windows) > 1 {
			return nil, &NotAlignedError{i, i}
		} else if n.NeedS > 0 {
			rooms = append(rooms, room{n.Windows[0], n.NeedS, i})
		}
	}
	slices.SortFunc(rooms, func(a, b room) int {
		if a.FromM != b.FromM {
			return cmp.Compare(a.FromM, b.FromM)
		}
		return cmp.Compare(a.ToM, b.ToM)
	})
	for i := 1; i < len(rooms); i++ {
		if rooms[i].ToM < rooms[i-1].ToM {
			return nil, &NotAlignedError{rooms[i-1].node, rooms[i].node}
		}
	}
	return rooms, nil
}

// LookBeforeCrossing is the paper's optimal schedule for aligned ranges: the taut string
// through the doors between rooms, no steeper than the cruise speed. Where the paper
// looks again from each doorjamb, a funnel remembers the view, which makes it linear.
func LookBeforeCrossing(c Corridor) ([]Piece, error) {
	rooms, err := alignedRooms(c.Nodes)
	if err != nil {
		return nil, err
	}
	f := funnel{cruiseMps: c.Legs[0].CruiseMps, apex: diagramPoint{atM: c.FromM}, schedule: make([]Piece, 0, len(rooms)+1)}
	timeS := 0.0
	for i, r := range rooms {
		if i == 0 || r.FromM >= rooms[i-1].ToM {
			// Across a gap the chains of rooms are independent. Restarting the clock keeps rounding small.
			f.walk(diagramPoint{f.apex.timeS, r.FromM})
			f.apex.timeS, timeS = 0, 0
		}
		timeS += r.needS
		if i+1 < len(rooms) && rooms[i+1].FromM < r.ToM {
			f.door(diagramPoint{timeS, rooms[i+1].FromM}, diagramPoint{timeS, r.ToM})
		} else {
			f.leave(diagramPoint{timeS, r.ToM})
		}
	}
	f.walk(diagramPoint{f.apex.timeS, c.endM()})
	return f.schedule, nil
}

// diagramPoint is a point of the time-distance diagram.
type diagramPoint struct{ timeS, atM float64 }

// steeper is positive if the view from a to c is steeper than that from a to b.
func steeper(a, b, c diagramPoint) float64 {
	return (b.timeS-a.timeS)*(c.atM-a.atM) - (b.atM-a.atM)*(c.timeS-a.timeS)
}

// funnel is the view from the apex: the doorjambs that still bound it to the north and south.
type funnel struct {
	apex         diagramPoint
	north, south []diagramPoint
	cruiseMps    float64
	schedule     []Piece
}

func (f *funnel) door(south, north diagramPoint) {
	f.north, f.south = f.narrow(f.north, f.south, north, 1)
	f.south, f.north = f.narrow(f.south, f.north, south, -1)
}

// narrow adds a door's end to its side of the view. If that blocks the view, it walks along the other side until it opens.
func (f *funnel) narrow(side, other []diagramPoint, j diagramPoint, sign float64) (newSide, newOther []diagramPoint) {
	for n := len(side); n > 0; n-- {
		from := f.apex
		if n > 1 {
			from = side[n-2]
		}
		if sign*steeper(from, side[n-1], j) > 0 {
			break
		}
		side = side[:n-1]
	}
	for len(side) == 0 && len(other) > 0 && sign*steeper(f.apex, other[0], j) < 0 {
		f.walk(other[0])
		other = other[1:]
	}
	return append(side, j), other
}

func (f *funnel) leave(corner diagramPoint) {
	f.north, f.south = f.narrow(f.north, f.south, corner, 1)
	for _, j := range f.north {
		f.walk(j)
	}
	f.north, f.south = f.north[:0], f.south[:0]
}

// walk crosses to a point. Capping the speed is the paper's lengthening of rooms.
func (f *funnel) walk(to diagramPoint) {
	speedMps := f.cruiseMps
	if seconds := to.timeS - f.apex.timeS; seconds > 0 {
		speedMps = min(speedMps, (to.atM-f.apex.atM)/seconds)
	}
	f.schedule = extend(f.schedule, geom.Span{FromM: f.apex.atM, ToM: to.atM}, speedMps)
	f.apex = to
}
