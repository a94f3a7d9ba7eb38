package groundnode

import (
	"crypto/rand"
	"encoding/binary"
	"math"
	"net/netip"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Limits on what beacons may claim, and on how many may come.
const (
	MaxRangeM       = 10_000
	maxWaitingBytes = 1e12
	maxNodes        = 2000
	nodeBeaconsPerS = 20
	allBeaconsPerS  = 2000
)

// rateLimiter lets through a rate of events, and a second's worth at once.
type rateLimiter struct{ spent, atS float64 }

func (b *rateLimiter) allow(nowS, perS float64) bool {
	b.spent = max(0, b.spent-(nowS-b.atS)*perS)
	b.atS = nowS
	if b.spent >= perS {
		return false
	}
	b.spent++
	return true
}

// ValidID reports whether text can be a node's id: one line of UTF-8.
func ValidID(text string) bool {
	return text != "" && len(text) <= MaxIDBytes && utf8.ValidString(text) && !strings.ContainsFunc(text, unicode.IsControl)
}

func (b beacon) plausible() bool {
	return math.Abs(float64(b.LatE7)) <= 90e7 && math.Abs(float64(b.LonE7)) <= 180e7 &&
		b.RangeDM > 0 && b.RangeDM <= MaxRangeM*10 && b.RateBps > 0 && b.WaitingBytes <= maxWaitingBytes
}

func (c *Collector) takeBeacon(packet packet, from netip.AddrPort) {
	var b beacon
	p := c.byID[packet.node]
	_, whole := packet.read(&b)
	switch {
	case !whole:
		c.dropped.Malformed++
		return
	case !b.plausible() || !ValidID(packet.node):
		c.dropped.Absurd++
		return
	// A known node draws on its own allowance only, so that a flood of strangers cannot silence it.
	case p != nil && !p.allowance(b).allow(c.timeS, nodeBeaconsPerS),
		p == nil && (len(c.byID) == maxNodes || !c.beacons.allow(c.timeS, allBeaconsPerS)):
		c.dropped.Flood++
		return
	case p == nil:
		p = &peer{Identity: Identity{ID: packet.node}, signed: len(c.key) > 0, challenge: newNonce()}
		c.byID[p.ID] = p
	}
	if p.signed && !c.fresh(p, b, from) {
		return
	}
	beforeBytes := p.reportedBytes()
	known := p.trusted
	identity := Identity{p.ID, float64(b.LatE7) / 1e7, float64(b.LonE7) / 1e7, float64(b.RangeDM) / 10, float64(b.RateBps)}
	moved := identity != p.Identity
	p.Identity = identity
	p.address = from
	p.trusted = true
	emptied := b.WaitingBytes == 0 && (!known || p.beaconBytes > 0)
	if emptied && (p.file == nil || p.acknowledging()) {
		trimParts(c.nodeDir(p), "", 0)
	}
	p.beaconBytes = b.WaitingBytes
	// Until the node has heard that its last file arrived, its beacon still counts that file.
	if !p.acknowledging() {
		p.waitingBytes = b.WaitingBytes
	}
	if !known {
		c.peers = append(c.peers, p)
	}
	if moved || p.reportedBytes() > beforeBytes {
		c.signalChange()
	}
	c.sendNext(p)
}

// allowance is what a beacon counts against. Recordings have their own, or they could use up the node's.
func (p *peer) allowance(b beacon) *rateLimiter {
	if p.signed && b.Nonce != p.challenge && (!p.trusted || b.Nonce != p.nonce || b.Counter <= p.counter) {
		return &p.staleBeacons
	}
	return &p.beacons
}

// fresh accepts a signed beacon only if it echoes a nonce made up during this flight, with a counter not seen before.
// That defeats a recording without either end needing a clock or storage.
func (c *Collector) fresh(p *peer, b beacon, from netip.AddrPort) bool {
	switch {
	case b.Nonce == p.challenge:
		p.nonce, p.challenge = p.challenge, newNonce()
	case !p.trusted || b.Nonce != p.nonce:
		c.sendTo(from, p.ID, typeHello, hello{p.challenge})
		return false
	case b.Counter <= p.counter:
		c.dropped.Replayed++
		return false
	}
	p.counter = b.Counter
	return true
}

func newNonce() uint64 {
	var nonce [8]byte
	_, _ = rand.Read(nonce[:]) // It never fails.
	return binary.LittleEndian.Uint64(nonce[:]) | 1
}
