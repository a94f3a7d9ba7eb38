package groundnode

import (
	"context"
	"math/rand/v2"
	"net/netip"
	"slices"
)

// Reception is how well the aircraft and a simulated node hear each other at one moment.
type Reception struct {
	// Control says that beacons and short messages get through; they reach further than data.
	Control bool
	// RateBps is the data rate, 0 out of range.
	RateBps float64
}

// Field runs real Nodes behind a simulated radio channel, whose reach and rate follow the vehicle's position and clock.
type Field struct {
	nodes []*Node
	byID  map[string]int
	loss  float64
	rng   *rand.Rand
	ticks chan fieldTick

	fieldTick
	beaconDueS []float64
	queue      []queuedChunk
	// airtimeS is channel time that has passed and not yet carried anything.
	airtimeS float64
}

type fieldTick struct {
	timeS      float64
	receptions []Reception
}

type queuedChunk struct {
	node, dataBytes int
	packet          []byte
}

// NewField makes a channel that loses a share of the packets each way.
func NewField(nodes []*Node, loss float64, seed uint64) *Field {
	f := &Field{
		nodes: nodes, byID: map[string]int{}, loss: loss, rng: rand.New(rand.NewPCG(seed, 2)),
		ticks: make(chan fieldTick, 64), beaconDueS: make([]float64, len(nodes)),
	}
	f.receptions = make([]Reception, len(nodes))
	for i, n := range nodes {
		f.byID[n.ID] = i
	}
	return f
}

// Tick gives the vehicle's clock and each node's reception. It never blocks.
func (f *Field) Tick(timeS float64, receptions []Reception) {
	offerTo(f.ticks, fieldTick{timeS, receptions})
}

// Run serves the ground end of a radio until ctx ends.
func (f *Field) Run(ctx context.Context, radio Radio) {
	for {
		select {
		case <-ctx.Done():
			return
		case t := <-f.ticks:
			f.advance(t, radio)
		case d := <-radio.Received():
			f.receive(d.Data, radio)
		}
		f.drain(radio)
	}
}

func (f *Field) transmit(radio Radio, packet []byte) {
	if f.rng.Float64() >= f.loss {
		radio.Send(packet, netip.AddrPort{})
	}
}

func (f *Field) advance(t fieldTick, radio Radio) {
	// An idle channel cannot save its time up for later.
	if len(f.queue) == 0 {
		f.airtimeS = 0
	}
	f.airtimeS += min(1, t.timeS-f.timeS)
	f.fieldTick = t
	for i, n := range f.nodes {
		if t.timeS >= f.beaconDueS[i] {
			if f.beaconDueS[i] = t.timeS + BeaconInterval.Seconds() - 1e-3; t.receptions[i].Control {
				f.transmit(radio, n.beacon())
			}
		}
	}
}

func (f *Field) receive(data []byte, radio Radio) {
	if len(f.nodes) == 0 || f.rng.Float64() < f.loss {
		return
	}
	p, err := f.nodes[0].Key.open(data)
	i, known := f.byID[p.node]
	if err != nil || !known || !f.receptions[i].Control {
		return
	}
	f.nodes[i].answer(p, func(reply []byte, dataBytes int) {
		if dataBytes == 0 {
			f.transmit(radio, reply)
		} else if len(f.queue) < radioQueue {
			f.queue = append(f.queue, queuedChunk{i, dataBytes, reply})
		}
	})
}

// drain sends the chunks for which there has been airtime. A lost chunk uses its airtime all the same.
func (f *Field) drain(radio Radio) {
	sent := 0
	for _, chunk := range f.queue {
		if rateBps := f.receptions[chunk.node].RateBps; rateBps > 0 {
			seconds := 8 * float64(chunk.dataBytes) / rateBps
			if seconds > f.airtimeS+1e-9 {
				break
			}
			f.airtimeS -= seconds
			f.transmit(radio, chunk.packet)
		}
		sent++
	}
	f.queue = slices.Delete(f.queue, 0, sent)
}
