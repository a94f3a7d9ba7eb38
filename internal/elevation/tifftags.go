package elevation

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
)

// The TIFF and GeoTIFF tags that are read.
const (
	tagWidth, tagHeight, tagBits, tagCompression = 256, 257, 258, 259
	tagStripOffsets, tagBands, tagRowsAStrip     = 273, 277, 278
	tagStripBytes, tagPredictor                  = 279, 317
	tagTileWidth, tagTileHeight                  = 322, 323
	tagTileOffsets, tagTileBytes, tagFormat      = 324, 325, 339
	tagPixelScale, tagTiePoint, tagGeoKeys       = 33550, 33922, 34735
	tagGeoText                                   = 34737
	tagGDALMetadata, tagNoData                   = 42112, 42113
)

// maxTagBytes bounds all of an image's tags together.
const maxTagBytes = 8 << 20

// tiffTags are those of a file's first image, which is the one at full resolution.
type tiffTags struct {
	order binary.ByteOrder
	byID  map[uint16]tiffTag
}

type tiffTag struct {
	kind uint16
	data []byte
}

// The kinds of value that are read, and their sizes.
const kindText, kindShort, kindLong, kindDouble, kindLong8 = 2, 3, 4, 12, 16

var kindBytes = map[uint16]int{kindText: 1, kindShort: 2, kindLong: 4, kindDouble: 8, kindLong8: 8}

// readTags reads classic TIFF and BigTIFF, which differ in the width of counts and offsets.
func readTags(file io.ReaderAt) (*tiffTags, error) {
	budget := uint64(maxTagBytes)
	read := func(at, count uint64) ([]byte, error) {
		if count > budget || at > math.MaxInt64/2 {
			return nil, fmt.Errorf("is damaged, or has more than %d MB of tags", maxTagBytes>>20)
		}
		budget -= count
		data := make([]byte, count)
		_, err := io.ReadFull(io.NewSectionReader(file, int64(at), int64(count)), data)
		return data, err
	}
	head, err := read(0, 16)
	if err != nil {
		return nil, err
	}
	t := &tiffTags{order: binary.LittleEndian, byID: map[uint16]tiffTag{}}
	if head[0] == 'M' {
		t.order = binary.BigEndian
	}
	wide, countBytes := 4, 2
	switch string(head[:4]) {
	case "II*\x00", "MM\x00*":
	case "II+\x00", "MM\x00+":
		wide, countBytes = 8, 8
	default:
		return nil, errors.New("is not a TIFF file")
	}
	at := t.unsigned(head[wide : 2*wide])
	count, err := read(at, uint64(countBytes))
	if err != nil {
		return nil, err
	}
	entryBytes := 4 + 2*wide
	entries, err := read(at+uint64(countBytes), min(t.unsigned(count), maxTagBytes)*uint64(entryBytes))
	if err != nil {
		return nil, err
	}
	for ; len(entries) > 0; entries = entries[entryBytes:] {
		tag := tiffTag{kind: t.order.Uint16(entries[2:]), data: entries[4+wide : entryBytes]}
		size := min(t.unsigned(entries[4:4+wide]), maxTagBytes+1) * uint64(kindBytes[tag.kind])
		if size > uint64(wide) {
			tag.data, err = read(t.unsigned(tag.data), size)
			if err != nil {
				return nil, err
			}
		}
		tag.data = tag.data[:size]
		t.byID[t.order.Uint16(entries)] = tag
	}
	return t, nil
}

func (t *tiffTags) unsigned(data []byte) uint64 {
	switch len(data) {
	case 1:
		return uint64(data[0])
	case 2:
		return uint64(t.order.Uint16(data))
	case 4:
		return uint64(t.order.Uint32(data))
	}
	return t.order.Uint64(data)
}

// number is one of a tag's values, or NaN if it has no such.
func (t *tiffTags) number(id uint16, index int) float64 {
	tag := t.byID[id]
	size := kindBytes[tag.kind]
	if size == 0 || index >= len(tag.data)/size {
		return math.NaN()
	}
	value := t.unsigned(tag.data[index*size:][:size])
	if tag.kind == kindDouble {
		return math.Float64frombits(value)
	}
	return float64(value)
}

// whole is a tag's first value, held to what an int takes on any machine.
func (t *tiffTags) whole(id uint16, otherwise int) int {
	value := t.number(id, 0)
	if !(value >= 0) {
		return otherwise
	}
	return int(min(value, math.MaxInt32))
}

// geoKey is the value of a GeoTIFF key, or 0. Keys follow a header, in fours: name, place, count and value.
func (t *tiffTags) geoKey(key float64) float64 {
	for i := 4; !math.IsNaN(t.number(tagGeoKeys, i+3)); i += 4 {
		if t.number(tagGeoKeys, i) == key {
			return t.number(tagGeoKeys, i+3)
		}
	}
	return 0
}
