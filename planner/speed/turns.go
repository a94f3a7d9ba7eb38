package speed

import "petrel/planner/geom"

// Turn is a stretch of time for which one node has the radio. The ends of turns are the paper's switching times.
type Turn struct {
	Node       int
	FromS, ToS float64
	geom.Span
}

// Turns shares a schedule's time among the nodes, in order of time.
func Turns(c Corridor, schedule []Piece) []Turn {
	c.Legs = make([]Leg, len(schedule))
	for i, p := range schedule {
		c.Legs[i] = Leg{ToM: p.ToM, CruiseMps: p.SpeedMps}
	}
	s := newSharing(c)
	startS := make([]float64, len(s.cells)+1)
	for i, cell := range s.cells {
		startS[i+1] = startS[i] + cell.seconds()
	}
	var turns []Turn
	for _, g := range s.chains() {
		f, _, _ := s.share(g)
		for k, i := range g.cells {
			timeS, atM := startS[i], s.cells[i].FromM
			for _, grant := range f.grants[k] {
				turn := Turn{g.nodes[grant.node], timeS, timeS + grant.seconds, geom.Span{FromM: atM, ToM: atM + grant.seconds*s.cells[i].speedMps}}
				timeS, atM = turn.ToS, turn.ToM
				if n := len(turns); n > 0 && turns[n-1].Node == turn.Node && turn.FromS-turns[n-1].ToS < slackS {
					turns[n-1].ToS, turns[n-1].ToM = turn.ToS, turn.ToM
				} else if grant.seconds > slackS {
					turns = append(turns, turn)
				}
			}
		}
	}
	return turns
}
