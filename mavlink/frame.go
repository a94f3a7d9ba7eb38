package mavlink

import (
	"encoding/binary"
	"errors"
	"io"
)

const (
	startV1        = 0xFE
	startV2        = 0xFD
	flagSigned     = 0x01
	signatureBytes = 13

	// MaxFrameBytes is the length of a signed v2 frame with a full payload.
	MaxFrameBytes = 10 + maxPayloadBytes + 2 + signatureBytes
)

// ErrBadFrame means that the bytes do not start with a frame that can be checked.
var ErrBadFrame = errors.New("not a MAVLink frame")

// Frame is a message with its sender.
type Frame struct {
	V1                     bool
	Seq, System, Component uint8
	// Message is nil for a valid frame of a type that Petrel does not use.
	Message Message
	// Raw is the frame as it was received, signature included.
	Raw []byte
}

// Bytes gives the frame as it was received, or else encodes it unsigned.
func (f Frame) Bytes() []byte {
	if f.Raw != nil {
		return f.Raw
	}
	id := f.Message.MessageID()
	var w wire
	f.Message.walk(&w)
	out := make([]byte, 0, w.at+12)
	if f.V1 {
		w.at = layouts[id].baseBytes
		out = append(out, startV1, byte(w.at), f.Seq, f.System, f.Component, byte(id))
	} else {
		for w.at > 1 && w.payload[w.at-1] == 0 {
			w.at--
		}
		out = append(out, startV2, byte(w.at), 0, 0, f.Seq, f.System, f.Component, byte(id), byte(id>>8), byte(id>>16))
	}
	out = append(out, w.payload[:w.at]...)
	return binary.LittleEndian.AppendUint16(out, checksum(out[1:], layouts[id].crcExtra))
}

// MessageID is known also of a received frame whose Message is nil.
func (f Frame) MessageID() uint32 {
	switch {
	case f.Message != nil:
		return f.Message.MessageID()
	case f.V1:
		return uint32(f.Raw[5])
	}
	return binary.LittleEndian.Uint32(f.Raw[6:]) >> 8
}

func (f Frame) signed() bool { return !f.V1 && f.Raw != nil && f.Raw[2]&flagSigned != 0 }

// Parse decodes the frame at the start of data; Raw then aliases data. It gives
// io.ErrUnexpectedEOF if more bytes could complete a frame, else ErrBadFrame.
// A signature is accepted but not verified.
func Parse(data []byte) (Frame, error) {
	if len(data) > 0 && data[0] != startV1 && data[0] != startV2 {
		return Frame{}, ErrBadFrame
	}
	f := Frame{V1: len(data) > 0 && data[0] == startV1}
	header, trailer := 10, 2
	if f.V1 {
		header = 6
	}
	if len(data) < header {
		return Frame{}, io.ErrUnexpectedEOF
	}
	var id uint32
	if f.V1 {
		f.Seq, f.System, f.Component, id = data[2], data[3], data[4], uint32(data[5])
	} else {
		if data[2]&^flagSigned != 0 {
			return Frame{}, ErrBadFrame
		}
		trailer += signatureBytes * int(data[2])
		f.Seq, f.System, f.Component = data[4], data[5], data[6]
		id = binary.LittleEndian.Uint32(data[6:]) >> 8
	}
	shape, known := layouts[id]
	if !known {
		return Frame{}, ErrBadFrame
	}
	end := header + int(data[1])
	if len(data) < end+trailer {
		return Frame{}, io.ErrUnexpectedEOF
	}
	if binary.LittleEndian.Uint16(data[end:]) != checksum(data[1:end], shape.crcExtra) {
		return Frame{}, ErrBadFrame
	}
	f.Raw = data[:end+trailer]
	if shape.make != nil {
		w := wire{reading: true}
		copy(w.payload[:], data[header:end])
		f.Message = shape.make()
		f.Message.walk(&w)
	}
	return f, nil
}

var crcTable = func() (table [256]uint16) {
	for i := range table {
		crc := uint16(i)
		for range 8 {
			crc = crc>>1 ^ 0x8408*(crc&1)
		}
		table[i] = crc
	}
	return table
}()

// checksum is CRC-16/MCRF4XX over data and then extra.
func checksum(data []byte, extra uint8) uint16 {
	crc := uint16(0xFFFF)
	for _, b := range data {
		crc = crc>>8 ^ crcTable[uint8(crc)^b]
	}
	return crc>>8 ^ crcTable[uint8(crc)^extra]
}
