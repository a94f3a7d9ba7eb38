package groundnode

import (
	"slices"
	"testing"

	"github.com/rs/zerolog"
)

// Far from a node the link is much slower than its beacon says, so that what was asked for takes seconds to come.
func TestNodesThatTakeTurnsOnASlowChannelLoseNoAirtime(t *testing.T) {
	const statedBps, realBps, fileBytes, stepS = 730_000, 80_000, 200_000, 0.1
	order := []string{"a", "b"}
	var nodes []*Node
	for _, id := range order {
		nodes = append(nodes, &Node{Identity: Identity{id, 47, 8, 50, statedBps}, Store: &Memory{[]File{SampleFile(id, fileBytes)}}})
	}
	aircraft, ground := Pipe()
	field, c := NewField(nodes, 0, 1), NewCollector(aircraft, nil, t.TempDir(), zerolog.Nop())
	defer c.serve(nil)
	const allowedS = 1.1 * 2 * 8 * fileBytes / realBps
	for step := range int(allowedS / stepS) {
		if step%10 == 0 {
			slices.Reverse(order)
		}
		nowS := float64(step) * stepS
		field.advance(fieldTick{nowS, []Reception{{true, realBps}, {true, realBps}}}, ground)
		c.advance(tick{nowS, order})
		for field.drain(ground); len(aircraft.Received())+len(ground.Received()) > 0; field.drain(ground) {
			select {
			case d := <-aircraft.Received():
				c.receive(d)
			case d := <-ground.Received():
				field.receive(d.Data, ground)
			}
		}
	}
	for _, n := range nodes {
		if status := c.byID[n.ID].status(c.link); status.RemainingBytes > 0 {
			t.Errorf("%+v", status)
		}
	}
}
