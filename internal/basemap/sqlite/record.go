package sqlite

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math"
	"strconv"
)

// The kinds of value, in the order in which they sort.
const (
	null = iota
	number
	text
	blob
)

// Value is a column of a row. Fractions are cut off numbers.
type Value struct {
	kind   int
	number int64
	bytes  []byte
}

// Int makes a number.
func Int(n int64) Value { return Value{kind: number, number: n} }

// Text makes a text.
func Text(s string) Value { return Value{kind: text, bytes: []byte(s)} }

// Int is the value as a number. It is not ok if it is none, and no text that spells one.
func (v Value) Int() (n int64, ok bool) {
	if v.kind == text {
		n, err := strconv.ParseInt(string(v.bytes), 10, 64)
		return n, err == nil
	}
	return v.number, v.kind == number
}

// Bytes are those of a text or blob.
func (v Value) Bytes() []byte { return v.bytes }

func (v Value) compare(w Value) int {
	return cmp.Or(cmp.Compare(v.kind, w.kind), cmp.Compare(v.number, w.number), bytes.Compare(v.bytes, w.bytes))
}

// storedAs converts between numbers and text, as a column of an affinity does with what is put in it.
func (v Value) storedAs(affinity int) Value {
	n, ok := v.Int()
	switch {
	case ok && affinity == number:
		return Int(n)
	case v.kind == number && affinity == text:
		return Text(strconv.FormatInt(n, 10))
	}
	return v
}

// decoder reads from the front of some bytes. Past their end it gives zeros, and notes that it failed.
type decoder struct {
	data   []byte
	failed bool
}

func (d *decoder) take(n int) []byte {
	if n < 0 || n > len(d.data) {
		d.failed = true
		return nil
	}
	taken := d.data[:n:n]
	d.data = d.data[n:]
	return taken
}

func (d *decoder) pageNumber() uint32 { return uint32(bigEndian(d.take(4))) }

// varint is big-endian, with seven bits a byte, and eight in the ninth.
func (d *decoder) varint() int64 {
	var n int64
	for range 8 {
		b := bigEndian(d.take(1))
		n = n<<7 | b&0x7f
		if b&0x80 == 0 {
			return n
		}
	}
	return n<<8 | bigEndian(d.take(1))&0xff
}

// bigEndian is a signed number of up to 8 bytes.
func bigEndian(data []byte) int64 {
	if len(data) == 0 {
		return 0
	}
	n := int64(int8(data[0]))
	for _, b := range data[1:] {
		n = n<<8 | int64(b)
	}
	return n
}

// part reads some of a cell's record, and follows its chain of pages only as far as that needs.
func (db *DB) part(c cell, from, sizeBytes int64) ([]byte, error) {
	if sizeBytes < 0 || from+sizeBytes > min(c.sizeBytes, db.pages*db.pageBytes) {
		return nil, errRecord
	}
	if sizeBytes > MaxValueBytes {
		return nil, ErrBigValue
	}
	end := from + sizeBytes
	if end <= int64(len(c.local)) {
		return c.local[from:end:end], nil
	}
	data := make([]byte, 0, sizeBytes)
	buffer := make([]byte, db.usableBytes)
	piece := c.local
	next := c.overflow
	for at := int64(0); ; {
		length := int64(len(piece))
		if at+length > from {
			data = append(data, piece[max(0, from-at):min(length, end-at)]...)
		}
		at += length
		if at >= end {
			return data, nil
		}
		if err := db.read(next, buffer); err != nil {
			return nil, err
		}
		next = binary.BigEndian.Uint32(buffer)
		piece = buffer[4:]
	}
}

// field reads the value at a position in a cell's record. Columns that were added after the row are null.
func (db *DB) field(c cell, position int) (Value, error) {
	start := decoder{data: c.local}
	offset := start.varint()
	header, err := db.part(c, 0, offset)
	if err != nil {
		return Value{}, err
	}
	types := decoder{data: header}
	types.varint()
	for i := 0; len(types.data) > 0; i++ {
		code := types.varint()
		if types.failed || code < 0 || code > math.MaxUint32 {
			return Value{}, errRecord
		}
		sizeBytes := (code - 12) / 2
		if code < 12 {
			sizeBytes = [12]int64{0, 1, 2, 3, 4, 6, 8, 8}[code]
		}
		if i == position {
			data, err := db.part(c, offset, sizeBytes)
			return decode(code, data), err
		}
		offset += sizeBytes
	}
	return Value{}, nil
}

// decode takes what the file format calls a serial type.
func decode(code int64, data []byte) Value {
	switch {
	case code >= 1 && code <= 6:
		return Int(bigEndian(data))
	case code == 7:
		return Int(int64(math.Float64frombits(uint64(bigEndian(data)))))
	case code == 8 || code == 9:
		return Int(code - 8)
	case code < 12:
		return Value{}
	case code%2 == 0:
		return Value{kind: blob, bytes: data}
	}
	return Value{kind: text, bytes: data}
}
