package mavlink

import (
	"bytes"
	"encoding/binary"
	"fmt"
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

// text is a field of so many characters, padded with zeros.
type text struct {
	value *string
	size  int
}

// move takes a message's fields in the order of the wire: pointers to numbers, slices of numbers, and texts.
func (w *wire) move(fields ...any) {
	for _, field := range fields {
		rest := w.payload[w.at:]
		var size int
		// No field can fail: the generator gives only fixed sizes, and they fit the payload.
		switch t, isText := field.(text); {
		case isText && w.reading:
			value, _, _ := bytes.Cut(rest[:t.size], []byte{0})
			*t.value = string(value)
			size = t.size
		case isText:
			copy(rest[:t.size], *t.value)
			size = t.size
		case w.reading:
			size, _ = binary.Decode(rest, binary.LittleEndian, field)
		default:
			size, _ = binary.Encode(rest, binary.LittleEndian, field)
		}
		w.at += size
	}
}

// CommandName gives a command's MAV_CMD name without the prefix, or its number.
func CommandName(command uint16) string {
	if name, ok := commandNames[command]; ok {
		return name
	}
	return fmt.Sprintf("command %d", command)
}
