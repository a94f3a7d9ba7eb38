package groundnode

import (
	"errors"
	"math"
	"net/netip"
	"path/filepath"
)

// stallS is how long a node may have the radio and send nothing.
const stallS = 5

// peer is a node as the collector knows it.
type peer struct {
	Identity
	address netip.AddrPort
	// trusted is false until a beacon has passed the replay check.
	trusted          bool
	nonce, challenge uint64
	counter          uint32
	beacons          rateLimiter

	// waitingBytes includes the whole of file, the one being fetched.
	waitingBytes  uint64
	receivedBytes int64
	file          *download
	window        *window
	sentS, idleS  float64
	// failed means that storing its data failed; it is not tried again on this flight.
	failed bool
}

func (p *peer) remainingBytes() int64 {
	if p.file == nil {
		return int64(p.waitingBytes)
	}
	have := p.file.haveBytes
	if p.window != nil {
		have += uint64(len(p.window.early) * p.window.chunkBytes)
	}
	if !p.file.finished {
		return max(1, int64(p.waitingBytes)-int64(have))
	}
	return max(0, int64(p.waitingBytes)-int64(have))
}

func (p *peer) stalled() bool { return p.failed || p.idleS > stallS+8*64/p.RateBps }

func (p *peer) status(link efficiency) Status {
	s := Status{Identity: p.Identity, ReceivedBytes: p.receivedBytes, RemainingBytes: p.remainingBytes(), Stalled: p.stalled()}
	if !s.Stalled && s.RemainingBytes > 0 {
		// A lossy link is also a fickle one, and a ramp out of range cannot be taken back.
		share := link.share()
		s.NeedS = 8*float64(s.RemainingBytes)/p.RateBps/share*(1+(1-share)/2) + 4*max(0, 0.95-share)
	}
	return s
}

// efficiency compares airtime used well with airtime spent, forgetting over some ten seconds.
type efficiency struct{ usefulS, spentS float64 }

func (e *efficiency) spend(seconds float64) {
	const memoryS = 10
	keep := math.Exp(-seconds / memoryS)
	e.usefulS, e.spentS = e.usefulS*keep, e.spentS*keep+seconds
}

func (e efficiency) share() float64 {
	const priorS, priorShare = 2, 0.95
	return min(1, max(0.05, (e.usefulS+priorS*priorShare)/(e.spentS+priorS)))
}

func (c *Collector) advance(t tick) {
	if p := c.serving; p != nil {
		seconds := min(1, t.timeS-c.timeS)
		p.idleS += seconds
		// A dead node says nothing about the link.
		if p.idleS < 1 {
			c.link.spend(seconds)
		}
	}
	c.tick = t
	c.choose()
	for _, p := range c.peers {
		if p == c.serving || p.file != nil && p.file.finished && p.idleS < stallS {
			c.sendNext(p)
		}
	}
}

// choose gives the radio to the most urgent node that has data. A stalled one gets it only if no other wants it.
func (c *Collector) choose() {
	var chosen *peer
	for _, id := range c.inRange {
		if p := c.byID[id]; p != nil && p.trusted && !p.failed && p.remainingBytes() > 0 && (chosen == nil || chosen.stalled() && !p.stalled()) {
			chosen = p
		}
	}
	c.serve(chosen)
}

func (c *Collector) serve(p *peer) {
	if old := c.serving; old != nil && old != p {
		old.window = nil
		old.file.pause()
	}
	c.serving = p
}

// sendNext sends whatever moves a node's transfer on. Every message may be repeated.
func (c *Collector) sendNext(p *peer) {
	const repeatS = 0.25
	due := c.timeS-p.sentS >= repeatS || p.sentS == 0
	switch {
	case p.failed:
	case p.file == nil:
		if due && p.waitingBytes > 0 {
			p.sentS = c.timeS
			c.send(p, typeAsk, struct{}{})
		}
	case p.file.finished:
		if due {
			p.sentS = c.timeS
			if p != c.serving {
				p.idleS += repeatS
			}
			c.send(p, typeDone, done{p.file.Digest})
		}
	case p == c.serving || p.file.SizeBytes == 0:
		c.fetch(p)
	}
}

func (c *Collector) fetch(p *peer) {
	if p.window == nil {
		if err := p.file.resume(); err != nil {
			c.fail(p, err)
			return
		}
		p.window = newWindow(p.file.haveBytes, p.file.SizeBytes, p.RateBps, c.timeS)
	}
	if p.file.haveBytes < p.file.SizeBytes {
		p.window.refill(p.file.haveBytes, c.timeS, func(offset uint64, count int) {
			c.send(p, typeWant, want{p.file.Digest.tag(), offset, uint16(p.window.chunkBytes), uint8(count)})
		})
		return
	}
	p.window = nil
	p.sentS = 0
	if err := p.file.finish(); errors.Is(err, errDigest) {
		c.log.Warn().Str("node", p.ID).Str("file", p.file.name).Msg("a file arrived damaged; fetching it again")
		p.file = nil
	} else if err != nil {
		c.fail(p, err)
	}
	c.sendNext(p)
	c.choose()
	if c.serving != nil && c.serving != p {
		c.sendNext(c.serving)
	}
}

func (c *Collector) fail(p *peer, err error) {
	c.log.Warn().Err(err).Str("node", p.ID).Msg("cannot store this node's data; it keeps it for the next flight")
	p.file.pause()
	p.failed = true
	p.window = nil
}

func (c *Collector) takeOffer(p *peer, packet packet) {
	var o offer
	name, whole := packet.read(&o)
	switch {
	case !whole || len(name) > maxNameBytes:
		c.dropped.Malformed++
		return
	case o.SizeBytes > o.WaitingBytes || o.WaitingBytes > maxWaitingBytes:
		c.dropped.Absurd++
		return
	case p.file != nil && p.file.Digest == o.Digest:
		return
	}
	p.file.pause()
	p.file = nil
	p.window = nil
	p.waitingBytes = o.WaitingBytes
	p.sentS = 0
	if len(name) == 0 {
		p.waitingBytes = 0
		p.idleS = 0
		return
	}
	p.file = &download{offer: o, name: string(name), dir: filepath.Join(c.dir, SafeName(p.ID)), disk: c.disk}
	if err := p.file.findOnDisk(); err != nil {
		c.fail(p, err)
	}
	c.sendNext(p)
}

func (c *Collector) takeChunk(p *peer, packet packet) {
	var head chunk
	data, whole := packet.read(&head)
	if !whole || p.window == nil || head.Tag != p.file.Digest.tag() || !p.window.accept(head.Offset, p.file.haveBytes, data, c.timeS) {
		return
	}
	p.idleS = 0
	c.link.usefulS += 8 * float64(len(data)) / p.RateBps
	for next := p.window.early[p.file.haveBytes]; next != nil; next = p.window.early[p.file.haveBytes] {
		delete(p.window.early, p.file.haveBytes)
		if err := p.file.append(next); err != nil {
			c.fail(p, err)
			return
		}
		p.receivedBytes += int64(len(next))
	}
	c.fetch(p)
}
