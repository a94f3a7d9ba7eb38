// Package groundnode is both ends of the protocol by which an aircraft collects
// files from nodes on the ground. docs/node-protocol.md specifies it.
package groundnode

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"hash/crc32"
)

const (
	magic = 'P'
	// Version is the protocol's version.
	Version = 1

	// MaxIDBytes limits a node's id.
	MaxIDBytes = 200

	maxNameBytes   = 255
	maxChunkBytes  = 1024
	maxWantChunks  = 64
	maxPacketBytes = 1280
	headerBytes    = 4
	macBytes       = 16
	flagSigned     = 0x80
)

type packetType uint8

const (
	typeBeacon packetType = 1 + iota
	typeHello
	typeAsk
	typeOffer
	typeWant
	typeChunk
	typeDone
)

var (
	errMalformed       = errors.New("malformed packet")
	errUnauthenticated = errors.New("packet is not signed with our key")
)

// Digest identifies a file: SHA-256 of its name, a zero byte and its content.
type Digest [sha256.Size]byte

// tag is enough of a digest to tell a file's chunks from those of the file before.
type tag [8]byte

func (d Digest) tag() tag { return tag(d[:len(tag{})]) }

// The fixed part of each packet's body, little-endian and unpadded.
type (
	beacon struct {
		Nonce        uint64
		Counter      uint32
		LatE7, LonE7 int32
		RangeDM      uint32
		WaitingBytes uint64
		RateBps      uint32
	}
	hello struct{ Nonce uint64 }
	// An offer is followed by the file's name, which is empty when nothing is waiting.
	offer struct {
		WaitingBytes, SizeBytes uint64
		Digest                  Digest
	}
	want struct {
		Tag        tag
		Offset     uint64
		ChunkBytes uint16
		Count      uint8
	}
	// A chunk is followed by its data.
	chunk struct {
		Tag    tag
		Offset uint64
	}
	done struct{ Digest Digest }
)

type packet struct {
	kind packetType
	// node is the sender or the addressee, whichever is on the ground.
	node string
	body []byte
}

// read fills the fixed part of the body and returns what follows it.
func (p packet) read(into any) (rest []byte, ok bool) {
	n, err := binary.Decode(p.body, binary.LittleEndian, into)
	return p.body[n:], err == nil
}

// Key signs packets. Without one they carry only a checksum.
type Key []byte

func (k Key) trailer(data []byte) []byte {
	if len(k) == 0 {
		return binary.LittleEndian.AppendUint32(nil, crc32.ChecksumIEEE(data))
	}
	mac := hmac.New(sha256.New, k)
	mac.Write(data)
	return mac.Sum(nil)[:macBytes]
}

func (k Key) seal(kind packetType, node string, fixed any, rest []byte) []byte {
	if len(k) > 0 {
		kind |= flagSigned
	}
	data := append(make([]byte, 0, 80+len(node)+len(rest)), magic, Version, byte(kind), byte(len(node)))
	data, _ = binary.Append(append(data, node...), binary.LittleEndian, fixed) // The bodies are of fixed size, so this cannot fail.
	data = append(data, rest...)
	return append(data, k.trailer(data)...)
}

func (k Key) open(data []byte) (packet, error) {
	if len(data) < headerBytes || len(data) > maxPacketBytes || data[0] != magic || data[1] != Version {
		return packet{}, errMalformed
	}
	signed, trailerBytes, failure := data[2]&flagSigned != 0, crc32.Size, errMalformed
	if signed != (len(k) > 0) {
		return packet{}, errUnauthenticated
	} else if signed {
		trailerBytes, failure = macBytes, errUnauthenticated
	}
	idBytes, end := int(data[3]), len(data)-trailerBytes
	if idBytes == 0 || idBytes > MaxIDBytes || end < headerBytes+idBytes {
		return packet{}, errMalformed
	}
	if !hmac.Equal(data[end:], k.trailer(data[:end])) {
		return packet{}, failure
	}
	return packet{packetType(data[2] &^ flagSigned), string(data[headerBytes : headerBytes+idBytes]), data[headerBytes+idBytes : end]}, nil
}
