package groundnode

import (
	"context"
	"crypto/sha256"
	"hash"
	"io"
	"math"
	"net/netip"
	"time"

	"petrel/mavlink"
)

// BeaconInterval is how often a node announces itself.
const BeaconInterval = 500 * time.Millisecond

// Identity is what a node's beacon says of it.
type Identity struct {
	ID       string
	Lat, Lon float64
	// RangeM is the horizontal distance within which data moves at RateBps bits a second.
	RangeM, RateBps float64
}

// File is a file that waits to be collected.
type File struct {
	Name      string
	SizeBytes int64
	Digest    Digest
	Content   io.ReaderAt
}

func newDigest(name string) hash.Hash {
	h := sha256.New()
	h.Write(append([]byte(name), 0))
	return h
}

// NewFile reads a file's content once, to digest it.
func NewFile(name string, content io.ReaderAt, sizeBytes int64) (File, error) {
	h := newDigest(name)
	_, err := io.CopyN(h, io.NewSectionReader(content, 0, sizeBytes), sizeBytes)
	return File{name, sizeBytes, Digest(h.Sum(nil)), content}, err
}

// Store is a node's files.
type Store interface {
	// Next is the file on offer, nil if there is none, and the bytes of all that wait. It gives the same file until Delivered or Refresh.
	Next() (file *File, waitingBytes int64)
	// Refresh lets the store look again at a file that may have changed.
	Refresh()
	// Delivered says that the aircraft has the file on offer safely on disk.
	Delivered()
}

// Node is the ground end. It only answers, so it needs no timers but the beacon's.
type Node struct {
	Identity
	Key   Key
	Store Store

	nonce   uint64
	counter uint32
}

// Run beacons and answers until ctx ends.
func (n *Node) Run(ctx context.Context, radio Radio) {
	tick := time.NewTicker(BeaconInterval)
	defer tick.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
			radio.Send(n.beacon(), netip.AddrPort{})
		case d := <-radio.Received():
			if p, err := n.Key.open(d.Data); err == nil && p.node == n.ID {
				n.answer(p, func(reply []byte, _ int) { radio.Send(reply, d.From) })
			}
		}
	}
}

func (n *Node) beacon() []byte {
	_, waiting := n.Store.Next()
	n.counter++
	return n.Key.seal(typeBeacon, n.ID, beacon{
		n.nonce, n.counter, mavlink.DegreesE7(n.Lat), mavlink.DegreesE7(n.Lon),
		uint32(math.Floor(n.RangeM*10 + 1e-6)), uint64(waiting), uint32(min(n.RateBps, math.MaxUint32)),
	}, nil)
}

// answer passes each reply to send, with the number of file bytes in it.
func (n *Node) answer(p packet, send func(reply []byte, dataBytes int)) {
	file, _ := n.Store.Next()
	switch p.kind {
	case typeHello:
		var h hello
		if _, ok := p.read(&h); ok {
			n.nonce = h.Nonce
			send(n.beacon(), 0)
		}
		return
	case typeAsk:
		n.Store.Refresh()
	case typeDone:
		var d done
		if _, ok := p.read(&d); ok && file != nil && d.Digest == file.Digest {
			n.Store.Delivered()
		}
	case typeWant:
		var w want
		if _, ok := p.read(&w); ok && file != nil && w.Tag == file.Digest.tag() && n.sendChunks(file, w, send) {
			return
		}
	default:
		return
	}
	send(n.offer(), 0)
}

func (n *Node) sendChunks(file *File, w want, send func([]byte, int)) bool {
	data := make([]byte, min(w.ChunkBytes, maxChunkBytes))
	for range min(w.Count, maxWantChunks) {
		if w.Offset >= uint64(file.SizeBytes) || len(data) == 0 {
			break
		}
		data = data[:min(uint64(len(data)), uint64(file.SizeBytes)-w.Offset)]
		if read, _ := file.Content.ReadAt(data, int64(w.Offset)); read < len(data) {
			n.Store.Refresh()
			return false
		}
		send(n.Key.seal(typeChunk, n.ID, chunk{w.Tag, w.Offset}, data), len(data))
		w.Offset += uint64(len(data))
	}
	return true
}

func (n *Node) offer() []byte {
	file, waiting := n.Store.Next()
	if file == nil {
		file = &File{}
	}
	return n.Key.seal(typeOffer, n.ID, offer{uint64(waiting), uint64(file.SizeBytes), file.Digest}, []byte(file.Name))
}
