package basemap

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sort"

	"petrel/planner/geom"
)

const (
	pmtilesMagic = "PMTiles"
	// A directory usually has 4096 entries, and one level of them lies under the root.
	maxDirectoryBytes   = 2 << 20
	maxDirectoryEntries = 200_000
	maxDirectoryDepth   = 4
	maxMetadataBytes    = 2 << 20
)

// The header's codes.
const (
	compressionNone = 1
	compressionGzip = 2
	typeMapbox      = 1
	typeMapLibre    = 6
)

var errBigDirectory = fmt.Errorf("has a directory or metadata of over %d MB or %d entries; "+
	"cut out the area that you need with `pmtiles extract`",
	maxDirectoryBytes>>20, maxDirectoryEntries)

// section is a part of a file, in bytes.
type section struct{ Offset, Length uint64 }

// pmtilesHeader is laid out as in the specification of version 3.
type pmtilesHeader struct {
	Magic                                 [7]byte
	Version                               uint8
	Root, Metadata, Leaves, Data          section
	Counts                                [3]uint64
	Clustered                             uint8
	DirectoryCompression, TileCompression uint8
	TileType, MinZoom, MaxZoom            uint8
	WestE7, SouthE7, EastE7, NorthE7      int32
}

// entry is a run of equal tiles or, with a run of 0, the leaf directory that goes on from its id.
type entry struct {
	id, offset  uint64
	length, run uint32
}

type pmtiles struct {
	file   io.ReaderAt
	header pmtilesHeader
	root   []entry
	// leaf is the one read last, from leafAt. Tiles that are near on the map mostly share it.
	leaf   []entry
	leafAt entry
}

func openPMTiles(file io.ReaderAt, sizeBytes int64) (archive, error) {
	const headerBytes = 127
	if sizeBytes < headerBytes {
		return nil, cutShort(sizeBytes, headerBytes)
	}
	p := &pmtiles{file: file}
	h := &p.header
	if err := binary.Read(io.NewSectionReader(file, 0, headerBytes), binary.LittleEndian, h); err != nil {
		return nil, err
	}
	if h.Version != 3 {
		return nil, fmt.Errorf("is PMTiles of version %d, and Petrel reads version 3; export the map as that, or as MBTiles", h.Version)
	}
	if h.TileType == typeMapbox || h.TileType == typeMapLibre {
		return nil, errVector
	}
	if max(h.DirectoryCompression, h.TileCompression) > compressionGzip {
		return nil, errors.New("is compressed with Brotli or Zstandard, and Petrel reads gzip; make it with `pmtiles convert`, or export MBTiles")
	}
	var endBytes uint64
	for _, s := range []section{h.Root, h.Metadata, h.Leaves, h.Data} {
		if max(s.Offset, s.Length) >= 1<<62 {
			return nil, damaged("its header is wrong")
		}
		endBytes = max(endBytes, s.Offset+s.Length)
	}
	if endBytes > uint64(sizeBytes) {
		return nil, cutShort(sizeBytes, endBytes)
	}
	var err error
	p.root, err = p.directory(h.Root)
	return p, err
}

// read unpacks a section, or gives tooBig if it has more than mostBytes.
func (p *pmtiles) read(s section, compression uint8, mostBytes int, tooBig error) ([]byte, error) {
	if s.Length > uint64(mostBytes) {
		return nil, tooBig
	}
	data := make([]byte, s.Length)
	if err := readAt(p.file, data, int64(s.Offset)); err != nil {
		return nil, err
	}
	// Some writers say gzip of pictures that they stored as they were, and some do not say.
	if compression == compressionNone || !bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		return data, nil
	}
	unpacker, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(unpacker, int64(mostBytes)+1))
	}
	if err != nil {
		return nil, damaged("the gzip data at byte %d is wrong", s.Offset)
	}
	if len(data) > mostBytes {
		return nil, tooBig
	}
	return data, nil
}

// within is where an entry's bytes lie in the file.
func (e entry) within(s section) (section, error) {
	if e.offset > s.Length || uint64(e.length) > s.Length-e.offset {
		return section{}, damaged("a directory points outside the file")
	}
	return section{s.Offset + e.offset, uint64(e.length)}, nil
}

func (p *pmtiles) directory(s section) ([]entry, error) {
	data, err := p.read(s, p.header.DirectoryCompression, maxDirectoryBytes, errBigDirectory)
	if err != nil {
		return nil, err
	}
	sound := true
	next := func(bits int) uint64 {
		value, n := binary.Uvarint(data)
		if n <= 0 || value>>bits != 0 {
			sound = false
			return 0
		}
		data = data[n:]
		return value
	}
	count := next(32)
	if count > uint64(len(data)) {
		return nil, damaged("the directory at byte %d is too short", s.Offset)
	}
	if count > maxDirectoryEntries {
		return nil, errBigDirectory
	}
	entries := make([]entry, count)
	var id uint64
	for i := range entries {
		id += next(62)
		entries[i].id = id
		sound = sound && id < firstID(maxZoom+1)
	}
	for i := range entries {
		entries[i].run = uint32(next(32))
	}
	for i := range entries {
		entries[i].length = uint32(next(32))
	}
	for i := range entries {
		offset := next(62)
		entries[i].offset = offset - 1
		if offset == 0 && i > 0 {
			entries[i].offset = entries[i-1].offset + uint64(entries[i-1].length)
		}
	}
	if !sound {
		return nil, damaged("the directory at byte %d is wrong", s.Offset)
	}
	return entries, nil
}

// descend reads the leaf directory of an entry, which lies in a directory at a depth; the root's is 1.
func (p *pmtiles) descend(e entry, depth int) ([]entry, error) {
	if depth >= maxDirectoryDepth {
		return nil, damaged("its directories are nested more than %d deep", maxDirectoryDepth)
	}
	if p.leaf != nil && p.leafAt == e {
		return p.leaf, nil
	}
	s, err := e.within(p.header.Leaves)
	if err != nil {
		return nil, err
	}
	leaf, err := p.directory(s)
	if err != nil {
		return nil, err
	}
	if len(leaf) == 0 {
		return nil, damaged("the directory at byte %d is empty", s.Offset)
	}
	p.leaf = leaf
	p.leafAt = e
	return leaf, nil
}

// before finds the last run that starts at or before an id, or gives ErrNoTile.
func (p *pmtiles) before(id uint64) (entry, error) {
	entries := p.root
	for depth := 1; ; depth++ {
		after := sort.Search(len(entries), func(i int) bool { return entries[i].id > id })
		if after == 0 {
			return entry{}, ErrNoTile
		}
		e := entries[after-1]
		if e.run > 0 {
			return e, nil
		}
		var err error
		entries, err = p.descend(e, depth)
		if err != nil {
			return entry{}, err
		}
	}
}

func (p *pmtiles) tile(at address) ([]byte, error) {
	id := tileID(at)
	e, err := p.before(id)
	if err != nil {
		return nil, err
	}
	if id-e.id >= uint64(e.run) {
		return nil, ErrNoTile
	}
	s, err := e.within(p.header.Data)
	if err != nil {
		return nil, err
	}
	return p.read(s, p.header.TileCompression, maxTileBytes, errBigTile)
}

func (p *pmtiles) each(visit func(address) bool) error {
	_, err := p.walk(p.root, 1, visit)
	return err
}

func (p *pmtiles) walk(entries []entry, depth int, visit func(address) bool) (more bool, err error) {
	for _, e := range entries {
		if e.run == 0 {
			leaf, err := p.descend(e, depth)
			if err != nil {
				return false, err
			}
			if more, err := p.walk(leaf, depth+1, visit); !more {
				return false, err
			}
		}
		for id := e.id; id < min(e.id+uint64(e.run), firstID(maxZoom+1)); id++ {
			if !visit(addressOf(id)) {
				return false, nil
			}
		}
	}
	return true, nil
}

func (p *pmtiles) stated() (Info, error) {
	h := &p.header
	last, err := p.before(firstID(maxZoom + 1))
	if errors.Is(err, ErrNoTile) {
		return Info{}, errEmpty
	}
	if err != nil {
		return Info{}, err
	}
	data, err := p.read(h.Metadata, h.DirectoryCompression, maxMetadataBytes, errBigDirectory)
	if err != nil {
		return Info{}, err
	}
	var metadata struct {
		Attribution any `json:"attribution"`
	}
	if len(data) > 0 && json.Unmarshal(data, &metadata) != nil {
		return Info{}, damaged("its metadata is not a JSON object")
	}
	credit, _ := metadata.Attribution.(string)
	return Info{
		MaxZoom:   zoomOf(last.id + uint64(last.run) - 1),
		SouthWest: geom.FromE7(h.SouthE7, h.WestE7),
		NorthEast: geom.FromE7(h.NorthE7, h.EastE7),
		Credit:    credit,
	}, nil
}
