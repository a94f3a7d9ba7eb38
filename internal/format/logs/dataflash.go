package logs

import (
	"bytes"
	"encoding/binary"
	"math"
	"strconv"
	"strings"
)

var dataFlashMagic = []byte{0xA3, 0x95}

const (
	formatType, formatBytes = 128, 89
	recordHeaderBytes       = 3
)

var letterBytes = [256]int{
	'b': 1, 'B': 1, 'M': 1, 'h': 2, 'H': 2, 'c': 2, 'C': 2, 'g': 2, 'i': 4, 'I': 4, 'f': 4, 'e': 4, 'E': 4, 'L': 4, 'n': 4,
	'q': 8, 'Q': 8, 'd': 8, 'N': 16, 'Z': 64, 'a': 64,
}

type column struct {
	letter byte
	// offset is in bytes, or in a text log in cells.
	offset int
}

// format is a record type as an FMT record describes it. Types and columns differ between versions, so they are found by name.
type format struct {
	name    string
	bytes   int
	columns map[string]column
}

// parseFormat gives nil unless the record is consistent with itself.
func parseFormat(data []byte) *format {
	text := func(field []byte) string {
		field, _, _ = bytes.Cut(field, []byte{0})
		return string(field)
	}
	f := &format{name: text(data[5:9]), bytes: int(data[4]), columns: map[string]column{}}
	names, offset := strings.Split(text(data[25:formatBytes]), ","), recordHeaderBytes
	for i, letter := range []byte(text(data[9:25])) {
		if letterBytes[letter] == 0 {
			return nil
		}
		if i < len(names) {
			f.columns[names[i]] = column{letter, offset}
		}
		offset += letterBytes[letter]
	}
	// Old firmware declares a few records longer than their columns.
	if offset > f.bytes {
		return nil
	}
	return f
}

type record struct {
	*format
	// A record has data if it is binary, and cells if it is text.
	data  []byte
	cells []string
}

// number is the first of the named columns that the record has, or NaN.
func (r record) number(names ...string) float64 {
	for _, name := range names {
		c, ok := r.columns[name]
		if !ok {
			continue
		}
		if r.cells == nil {
			return c.number(r.data[c.offset:])
		}
		value, err := strconv.ParseFloat(r.cells[c.offset], 64)
		if err == nil {
			return value
		}
	}
	return math.NaN()
}

// text is empty if the record has no such column.
func (r record) text(name string) string {
	c, ok := r.columns[name]
	if !ok {
		return ""
	}
	if r.cells != nil {
		return r.cells[c.offset]
	}
	field, _, _ := bytes.Cut(r.data[c.offset:][:letterBytes[c.letter]], []byte{0})
	return string(field)
}

func (c column) number(b []byte) float64 {
	le := binary.LittleEndian
	switch c.letter {
	case 'b':
		return float64(int8(b[0]))
	case 'B', 'M':
		return float64(b[0])
	case 'h':
		return float64(int16(le.Uint16(b)))
	case 'H':
		return float64(le.Uint16(b))
	case 'c':
		return float64(int16(le.Uint16(b))) / 100
	case 'C':
		return float64(le.Uint16(b)) / 100
	case 'i':
		return float64(int32(le.Uint32(b)))
	case 'I':
		return float64(le.Uint32(b))
	case 'e':
		return float64(int32(le.Uint32(b))) / 100
	case 'E':
		return float64(le.Uint32(b)) / 100
	case 'L':
		return float64(int32(le.Uint32(b))) / 1e7
	case 'f':
		return float64(math.Float32frombits(le.Uint32(b)))
	case 'd':
		return math.Float64frombits(le.Uint64(b))
	case 'q':
		return float64(int64(le.Uint64(b)))
	case 'Q':
		return float64(le.Uint64(b))
	}
	return math.NaN()
}

// scanDataFlash passes on each record. Records have no checksum, so one counts only
// if another, padding or the end of the file follows it.
func scanDataFlash(from source, emit func(record)) (damage Damage, err error) {
	in, err := from.rewind()
	if err != nil {
		return damage, err
	}
	var formats [256]*format
	formats[formatType] = &format{bytes: formatBytes}
	damage.SkippedBytes, err = scan(in, math.MaxUint8+len(dataFlashMagic), func(data []byte) int {
		if len(data) < recordHeaderBytes || !bytes.HasPrefix(data, dataFlashMagic) {
			return 0
		}
		f := formats[data[2]]
		if f == nil || len(data) < f.bytes {
			return 0
		}
		if len(data) > f.bytes && data[f.bytes] != dataFlashMagic[0] && data[f.bytes] != 0 && data[f.bytes] != 0xFF {
			return 0
		}
		if data[2] != formatType {
			emit(record{format: f, data: data[:f.bytes]})
		} else if described := parseFormat(data); described != nil && data[3] != formatType {
			formats[data[3]] = described
		}
		return f.bytes
	})
	return damage, err
}
