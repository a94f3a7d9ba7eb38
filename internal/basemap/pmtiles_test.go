package basemap

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"petrel/internal/testkit"
)

// layout says how a test file is written: with levels of leaves under the root, and with its header changed at the end.
type layout struct {
	leafEntries, levels int
	gzip                bool
	change              func(*pmtilesHeader)
}

func (l layout) pack(data []byte) []byte {
	if !l.gzip {
		return data
	}
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, _ = packer.Write(data)
	_ = packer.Close()
	return packed.Bytes()
}

func (l layout) directory(entries []entry) []byte {
	var ids, runs, lengths, offsets []byte
	var last entry
	for i, e := range entries {
		ids = binary.AppendUvarint(ids, e.id-last.id)
		runs = binary.AppendUvarint(runs, uint64(e.run))
		lengths = binary.AppendUvarint(lengths, uint64(e.length))
		offset := e.offset + 1
		if i > 0 && e.offset == last.offset+uint64(last.length) {
			offset = 0
		}
		offsets = binary.AppendUvarint(offsets, offset)
		last = e
	}
	return l.pack(slices.Concat(binary.AppendUvarint(nil, uint64(len(entries))), ids, runs, lengths, offsets))
}

func writePMTiles(tiles map[address][]byte, l layout) []byte {
	byID := map[uint64][]byte{}
	for at, tile := range tiles {
		byID[tileID(at)] = tile
	}
	var entries []entry
	var data []byte
	for _, id := range slices.Sorted(maps.Keys(byID)) {
		if bytes.Equal(byID[id], byID[id-1]) {
			entries[len(entries)-1].run++
			continue
		}
		entries = append(entries, entry{id, uint64(len(data)), uint32(len(byID[id])), 1})
		data = append(data, byID[id]...)
	}
	return l.file(entries, data)
}

func (l layout) file(entries []entry, data []byte) []byte {
	var leaves []byte
	for range l.levels {
		var above []entry
		for chunk := range slices.Chunk(entries, l.leafEntries) {
			leaf := l.directory(chunk)
			above = append(above, entry{chunk[0].id, uint64(len(leaves)), uint32(len(leaf)), 0})
			leaves = append(leaves, leaf...)
		}
		entries = above
	}
	h := pmtilesHeader{Magic: [7]byte([]byte(pmtilesMagic)), Version: 3, DirectoryCompression: compressionNone}
	if l.gzip {
		h.DirectoryCompression = compressionGzip
	}
	file := make([]byte, 127)
	add := func(part []byte) section {
		file = append(file, part...)
		return section{uint64(len(file) - len(part)), uint64(len(part))}
	}
	h.Root = add(l.directory(entries))
	h.Metadata = add(l.pack([]byte(`{"attribution": "<b>Us</b>"}`)))
	h.Leaves = add(leaves)
	h.Data = add(data)
	if l.change != nil {
		l.change(&h)
	}
	_, _ = binary.Encode(file, binary.LittleEndian, h)
	return file
}

func sampleTiles() map[address][]byte {
	tiles := map[address][]byte{}
	for _, at := range everywhere(4) {
		if data, _ := sampleTile(at); data != nil {
			tiles[at] = data
		}
	}
	return tiles
}

func TestTileIDsAreThoseOfTheSpecification(t *testing.T) {
	for at, want := range map[address]uint64{
		{0, 0, 0}: 0, {1, 0, 0}: 1, {1, 0, 1}: 2, {1, 1, 1}: 3, {1, 1, 0}: 4, {2, 0, 0}: 5, {12, 3423, 1763}: 19078479,
	} {
		if got := tileID(at); got != want {
			t.Error(at, got)
		}
	}
	testkit.Property(t, func(t *rapid.T) {
		z := rapid.IntRange(0, maxZoom).Draw(t, "z")
		across := rapid.IntRange(0, 1<<z-1)
		at := address{z, across.Draw(t, "x"), across.Draw(t, "y")}
		if got := addressOf(tileID(at)); got != at {
			t.Fatal(got)
		}
	})
}

func TestEveryLayoutOfPMTilesGivesTheSameMap(t *testing.T) {
	for _, l := range []layout{{}, {leafEntries: 40, levels: 1, gzip: true}, {leafEntries: 3, levels: 3}} {
		tiles, err := open(t, writePMTiles(sampleTiles(), l))
		testkit.OK(t, err)
		checkSample(t, tiles, "Us")
	}
}

func TestRunsAndGapsReadBackAsWritten(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		tiles := map[address][]byte{}
		const ids = 85
		for id, kind := range rapid.SliceOfN(rapid.ByteRange(0, 2), ids, ids).Draw(t, "kinds") {
			if kind > 0 {
				tiles[addressOf(uint64(id))] = []byte{kind}
			}
		}
		content := writePMTiles(tiles, layout{leafEntries: rapid.IntRange(1, 9).Draw(t, "leaf"), levels: rapid.IntRange(0, 3).Draw(t, "levels")})
		a, err := openArchive("", bytes.NewReader(content), int64(len(content)))
		if err != nil {
			t.Fatal(err)
		}
		for id := range uint64(ids + 1) {
			want := tiles[addressOf(id)]
			if got, err := a.tile(addressOf(id)); !bytes.Equal(got, want) || errors.Is(err, ErrNoTile) != (want == nil) {
				t.Fatal(id, got, err)
			}
		}
	})
}

func TestAHugeFileOpensByItsStatedBoundsAndIsReadPast4GB(t *testing.T) {
	const gapBytes = 5 << 30
	jpeg := []byte("\xff\xd8\xff")
	var dataAt int64
	content := layout{change: func(h *pmtilesHeader) {
		dataAt = int64(h.Data.Offset)
		h.Data.Offset += gapBytes
		h.WestE7, h.SouthE7, h.EastE7, h.NorthE7 = -1e8, -9e8, 3e8, 4e8
	}}.file([]entry{{firstID(2), 0, 3, uint32(firstID(15) - firstID(2))}}, jpeg)
	a, err := openArchive("", gapped{content, dataAt, gapBytes}, int64(len(content))+gapBytes)
	testkit.OK(t, err)
	info, err := describe(a)
	if err != nil || info.MinZoom != 2 || info.MaxZoom != 14 {
		t.Error(info, err)
	}
	testkit.Near(t, "east", info.NorthEast.Lon, 30, 1e-6)
	testkit.Near(t, "south", info.SouthWest.Lat, -85.0511, 1e-4)
	if got, err := a.tile(address{14, 9000, 9000}); !bytes.Equal(got, jpeg) {
		t.Error(got, err)
	}
}

func TestPMTilesThatCannotBeShownAreRefused(t *testing.T) {
	changed := func(change func(*pmtilesHeader)) []byte { return writePMTiles(sampleTiles(), layout{change: change}) }
	whole := changed(nil)
	for want, content := range map[string][]byte{
		"vector tiles":     changed(func(h *pmtilesHeader) { h.TileType = typeMapbox }),
		"version 4":        changed(func(h *pmtilesHeader) { h.Version = 4 }),
		"Zstandard":        changed(func(h *pmtilesHeader) { h.DirectoryCompression = 4 }),
		"outside the file": changed(func(h *pmtilesHeader) { h.Data.Length = 1 }),
		"not a JSON":       changed(func(h *pmtilesHeader) { h.Metadata.Length-- }),
		"cut short":        whole[:len(whole)-1],
		"holds no tiles":   writePMTiles(nil, layout{}),
		"more than 4 deep": writePMTiles(sampleTiles(), layout{leafEntries: 3, levels: 4}),
		"200000 entries":   layout{gzip: true}.file(make([]entry, maxDirectoryEntries+1), nil),
		"tile of over":     writePMTiles(map[address][]byte{{}: layout{gzip: true}.pack(make([]byte, maxTileBytes+1))}, layout{}),
	} {
		_, err := open(t, content)
		testkit.Fails(t, err, "my map", want)
	}
}

func FuzzPMTiles(f *testing.F) {
	tiles := map[address][]byte{{0, 0, 0}: []byte("\xff\xd8\xff"), {1, 0, 0}: []byte("\xff\xd8\xff"), {2, 1, 3}: []byte("x")}
	f.Add(writePMTiles(tiles, layout{leafEntries: 1, levels: 2}))
	f.Add(writePMTiles(tiles, layout{gzip: true}))
	f.Fuzz(func(t *testing.T, content []byte) { exercise(t, content) })
}
