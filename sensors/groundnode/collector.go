package groundnode

import (
	"context"
	"errors"
	"net/netip"
	"os"
	"path/filepath"
	"sync/atomic"

	"github.com/rs/zerolog"

	"petrel/internal/atomicfile"
)

// Status is what the aircraft knows of a node.
type Status struct {
	Identity
	ReceivedBytes, RemainingBytes int64
	// NeedS is the airtime that the rest should take at the rate really achieved; 0 while Stalled.
	NeedS float64
	// Stalled means that the node has had its turn and sent nothing, or that its data cannot be stored.
	Stalled bool
}

// Dropped counts the packets that were not believed, by reason.
type Dropped struct {
	Malformed       int `json:"malformed"`
	Unauthenticated int `json:"unauthenticated"`
	Replayed        int `json:"replayed"`
	Absurd          int `json:"absurd"`
	Flood           int `json:"flood"`
}

// Snapshot is the collector's state. Nodes are in the order first heard, and none ever leaves.
type Snapshot struct {
	Nodes   []Status
	Dropped Dropped
}

type tick struct {
	timeS   float64
	inRange []string
}

// Collector is the aircraft's end. It runs on a goroutine of its own, so that a slow disk never delays steering.
type Collector struct {
	radio Radio
	key   Key
	dir   string
	disk  disk
	log   zerolog.Logger

	ticks    chan tick
	changed  chan struct{}
	snapshot atomic.Pointer[Snapshot]

	tick
	peers   []*peer
	byID    map[string]*peer
	serving *peer
	// handingOver means that another node is to have the radio, once serving has sent what it was asked for.
	handingOver bool
	beacons     rateLimiter
	dropped     Dropped
	// link is the share of the stated rate achieved lately, over all nodes.
	link efficiency
}

// NewCollector stores each node's files in a folder of its own under dir.
func NewCollector(radio Radio, key Key, dir string, log zerolog.Logger) *Collector {
	c := &Collector{
		radio: radio, key: key, dir: dir, log: log,
		disk:  disk{syncFile: (*os.File).Sync, syncDir: atomicfile.SyncDir},
		ticks: make(chan tick, 1), changed: make(chan struct{}, 1), byID: map[string]*peer{},
	}
	c.snapshot.Store(&Snapshot{})
	return c
}

// Tick gives the vehicle's clock and the nodes in data range, most urgent first. It never blocks. One goroutine may call it.
func (c *Collector) Tick(timeS float64, inRange []string) {
	select {
	case <-c.ticks:
	default:
	}
	c.ticks <- tick{timeS, inRange}
}

// Snapshot is the newest state.
func (c *Collector) Snapshot() *Snapshot { return c.snapshot.Load() }

// Changed signals a new node, or new data at a known one: news that should not wait for the next tick.
func (c *Collector) Changed() <-chan struct{} { return c.changed }

// Run collects until ctx ends.
func (c *Collector) Run(ctx context.Context) {
	defer c.publish()
	defer c.serve(nil)
	trimAllParts(c.dir)
	c.dropBacklog()
	for {
		select {
		case <-ctx.Done():
			return
		case t := <-c.ticks:
			c.advance(t)
			c.publish()
		case d := <-c.radio.Received():
			c.receive(d)
		}
	}
}

// dropBacklog discards what the radio heard before the collector ran. Taken all at once, it would look like a flood.
func (c *Collector) dropBacklog() {
	for range len(c.radio.Received()) {
		select {
		case <-c.radio.Received():
		default:
		}
	}
}

func (c *Collector) publish() {
	s := &Snapshot{Nodes: make([]Status, 0, len(c.peers)), Dropped: c.dropped}
	for _, p := range c.peers {
		s.Nodes = append(s.Nodes, p.status(c.link))
	}
	c.snapshot.Store(s)
}

func (c *Collector) signalChange() {
	c.publish()
	offerTo(c.changed, struct{}{})
}

func (c *Collector) receive(d Datagram) {
	packet, err := c.key.open(d.Data)
	p := c.byID[packet.node]
	switch {
	case errors.Is(err, errUnauthenticated):
		c.dropped.Unauthenticated++
	case err != nil || packet.kind < typeBeacon || packet.kind > typeDone:
		c.dropped.Malformed++
	case packet.kind == typeBeacon:
		c.takeBeacon(packet, d.From)
	case p == nil || !p.trusted:
	case packet.kind == typeOffer:
		c.takeOffer(p, packet)
	case packet.kind == typeChunk:
		c.takeChunk(p, packet)
	}
}

func (c *Collector) send(p *peer, kind packetType, fixed any) { c.sendTo(p.address, p.ID, kind, fixed) }

func (c *Collector) sendTo(address netip.AddrPort, id string, kind packetType, fixed any) {
	c.radio.Send(c.key.seal(kind, id, fixed, nil), address)
}

func (c *Collector) nodeDir(p *peer) string { return filepath.Join(c.dir, SafeName(p.ID)) }

// Dir is where the nodes' folders are.
func (c *Collector) Dir() string { return c.dir }
