package mavlink

import (
	"bytes"
	"fmt"
	"math"
	"unsafe"
)

// Message is one of the generated message types, always as a pointer.
type Message interface {
	MessageID() uint32
	walk(*wire)
}

// layout describes a message id. Ids without make are checked but not decoded.
type layout struct {
	crcExtra  uint8
	baseBytes int
	make      func() Message
}

const maxPayloadBytes = 255

// wire moves fields to or from a zero-padded payload. One walk serves both
// directions, so that the two cannot disagree.
type wire struct {
	payload [maxPayloadBytes]byte
	at      int
	reading bool
}

func integer[T int8 | uint8 | int16 | uint16 | int32 | uint32 | int64 | uint64](w *wire, v *T) {
	field := w.next(int(unsafe.Sizeof(*v)))
	var bits uint64
	for i := range field {
		if w.reading {
			bits |= uint64(field[i]) << (8 * i)
		} else {
			field[i] = byte(uint64(*v) >> (8 * i))
		}
	}
	if w.reading {
		*v = T(bits)
	}
}

func (w *wire) float(v *float32) {
	bits := math.Float32bits(*v)
	integer(w, &bits)
	if w.reading {
		*v = math.Float32frombits(bits)
	}
}

func (w *wire) text(v *string, size int) {
	field := w.next(size)
	if w.reading {
		text, _, _ := bytes.Cut(field, []byte{0})
		*v = string(text)
	} else {
		copy(field, *v)
	}
}

func (w *wire) next(size int) []byte {
	w.at += size
	return w.payload[w.at-size : w.at]
}

// CommandName gives a command's MAV_CMD name without the prefix, or its number.
func CommandName(command uint16) string {
	if name, ok := commandNames[command]; ok {
		return name
	}
	return fmt.Sprintf("command %d", command)
}
