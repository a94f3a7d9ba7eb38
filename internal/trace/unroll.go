package trace

import (
	"fmt"

	"petrel/internal/format/station"
	"petrel/mavlink"
)

// maxSteps bounds a mission's length once its jumps are unrolled, and the points of its track.
const maxSteps = 200_000

var errTooLong = fmt.Errorf("with its repeats, the mission is longer than the %d steps that Petrel follows", maxSteps)

// step is an item as the autopilot stores it.
type step struct {
	mavlink.Item
	seq      int
	accepted bool
}

func (s step) String() string {
	return fmt.Sprintf("item %d (%s)", s.seq, mavlink.CommandName(s.Command))
}

func (s step) param(number int) float64 { return float64(s.Params[number-1]) }

func (s step) positioned() bool { return s.Located() && (s.LatE7 != 0 || s.LonE7 != 0) }

// unroll gives the items in the order in which they run. cut, if not nil, is why that list stops short of the mission's end.
func unroll(m *station.Mission) (steps []step, cut error) {
	const forever = -1
	// An endless jump that is met twice, with no counted one taken in between, is never left.
	type visit struct{ counted, steps int }
	taken, visits, counted := map[int]int{}, map[int]visit{}, 0
	tags := tags(m)
	for seq, run := 1, 0; seq < len(m.Items); run++ {
		if run == maxSteps {
			return steps, errTooLong
		}
		s := step{seq: seq}
		s.Item, s.accepted = m.Items[seq].Stored()
		seq++
		if s.Command != mavlink.CmdDoJump && s.Command != mavlink.CmdDoJumpTag {
			steps = append(steps, s)
			continue
		}
		target, err := target(m, s, tags)
		if err != nil {
			return steps, fmt.Errorf("%v: %w", s, err)
		}
		switch repeats := int(s.param(2)); {
		case repeats == forever:
			if before, met := visits[s.seq]; met && before.counted == counted {
				return steps[:before.steps], fmt.Errorf("%v: the mission repeats without end; give the jump a count", s)
			}
			visits[s.seq] = visit{counted, len(steps)}
			seq = target
		case taken[s.seq] < repeats:
			taken[s.seq]++
			counted++
			seq = target
		}
	}
	return steps, nil
}

// tags gives the first item that bears each jump tag.
func tags(m *station.Mission) map[int]int {
	tags := map[int]int{}
	for seq := len(m.Items) - 1; seq > 0; seq-- {
		if item := m.Items[seq]; item.Command == mavlink.CmdJumpTag {
			tags[int(item.Params[0])] = seq
		}
	}
	return tags
}

func target(m *station.Mission, jump step, tags map[int]int) (seq int, err error) {
	seq = int(jump.param(1))
	switch {
	case jump.Command == mavlink.CmdDoJumpTag && tags[seq] == 0:
		return 0, fmt.Errorf("there is no tag %d to jump to", seq)
	case jump.Command == mavlink.CmdDoJumpTag:
		return tags[seq], nil
	case seq < 1 || seq >= len(m.Items):
		return 0, fmt.Errorf("there is no item %d to jump to", seq)
	}
	return seq, nil
}
