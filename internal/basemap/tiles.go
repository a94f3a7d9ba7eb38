// Package basemap gives the map its background: tiles from a raster MBTiles or PMTiles file, or hill shading.
//
// It reads PMTiles itself, since github.com/protomaps/go-pmtiles 1.31 brings in 640 packages, with every cloud's client.
package basemap

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"

	"petrel/planner/geom"
)

const (
	maxZoom = 30
	// maxTileBytes is 2 MB, twice what 512 by 512 pixels take uncompressed.
	maxTileBytes = 2 << 20
)

// ErrNoTile says that the file has no tile at a place and zoom.
var ErrNoTile = errors.New("the map has no such tile")

var (
	errVector = errors.New("holds vector tiles, and Petrel shows only pictures; render it to PNG or JPEG tiles, " +
		"as with \"Generate XYZ tiles (MBTiles)\" in QGIS")
	errEmpty   = errors.New("holds no tiles; export the map again, with an area and zoom levels that its source covers")
	errBigTile = fmt.Errorf("holds a tile of over %d MB; export the map again with tiles of 256 or 512 pixels", maxTileBytes>>20)
)

func damaged(format string, args ...any) error {
	return fmt.Errorf("is damaged (%s); copy or export it again", fmt.Sprintf(format, args...))
}

func cutShort(hasBytes int64, needsBytes uint64) error {
	return fmt.Errorf("is cut short, at %d of %d bytes; copy it again, and see that the disk has room", hasBytes, needsBytes)
}

// Info says what a file covers.
type Info struct {
	MinZoom, MaxZoom int
	// SouthWest and NorthEast bound the tiles at MaxZoom. Those at lower zooms may reach further.
	SouthWest, NorthEast geom.LatLon
	// Credit is the file's attribution, as plain text.
	Credit string
}

// address is a tile's place in the XYZ scheme, where y counts from the north.
type address struct{ z, x, y int }

func (a address) valid() bool {
	return a.z >= 0 && a.z <= maxZoom && a.x >= 0 && a.x < 1<<a.z && a.y >= 0 && a.y < 1<<a.z
}

// archive is a file of one of the formats. It is not safe for concurrent use.
type archive interface {
	// tile gives no bytes, or ErrNoTile, if there is none.
	tile(at address) ([]byte, error)
	// each visits the tiles, as a rule from the lowest zoom, until visit returns false.
	each(visit func(address) bool) error
	// stated is what can be had without visiting every tile: MaxZoom, bounds that may be wrong, and Credit as HTML.
	stated() (Info, error)
}

// Tiles is an open map file. Goroutines may share it.
type Tiles struct {
	file *os.File
	info Info
	// mu lets one tile be read at a time, which also bounds the memory that reading takes.
	mu      sync.Mutex
	archive archive
}

// Open opens a raster MBTiles or PMTiles file, whatever its name. Nothing is written to it or beside it.
func Open(path string) (*Tiles, error) {
	// Opening a named pipe would block.
	stat, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !stat.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: is not a file; name one .mbtiles or .pmtiles file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	t := &Tiles{file: file}
	t.archive, err = openArchive(path, file, stat.Size())
	if err == nil {
		t.info, err = describe(t.archive)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), t.Close())
	}
	return t, nil
}

func openArchive(path string, file io.ReaderAt, sizeBytes int64) (archive, error) {
	start := make([]byte, len(sqliteMagic))
	if _, err := file.ReadAt(start, 0); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	starts := func(magic string) bool { return bytes.HasPrefix(start, []byte(magic)) }
	switch {
	case sizeBytes == 0:
		return nil, errors.New("is empty; copy it again")
	case starts(sqliteMagic):
		return openMBTiles(path, sizeBytes)
	case starts(pmtilesMagic):
		return openPMTiles(file, sizeBytes)
	case starts("PM\x01\x00"), starts("PM\x02\x00"):
		return nil, errors.New("is PMTiles of version 1 or 2, and Petrel reads version 3; make it again with today's `pmtiles convert`")
	case starts("PK\x03\x04"), starts("\x1f\x8b"):
		return nil, errors.New("is a zip or gzip archive; unpack it, and name the .mbtiles or .pmtiles file inside")
	case starts("II*\x00"), starts("MM\x00*"), starts("II+\x00"), starts("MM\x00+"):
		return nil, errors.New("is a TIFF picture, not tiles; convert it with `gdal_translate -of MBTILES`, then `gdaladdo`")
	}
	return nil, errors.New("is neither MBTiles nor PMTiles; export the map as raster tiles in one of those formats")
}

// Close closes the file.
func (t *Tiles) Close() error {
	if database, is := t.archive.(*mbtiles); is {
		return errors.Join(database.Close(), t.file.Close())
	}
	return t.file.Close()
}

// Info says what the file covers.
func (t *Tiles) Info() Info { return t.info }

// Tile reads a tile of the XYZ scheme, or gives ErrNoTile. Its type is image/png, image/jpeg, image/webp or image/avif.
func (t *Tiles) Tile(z, x, y int) (data []byte, contentType string, err error) {
	at := address{z, x, y}
	if !at.valid() {
		return nil, "", ErrNoTile
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	data, contentType, err = picture(t.archive, at)
	if err != nil && !errors.Is(err, ErrNoTile) {
		err = fmt.Errorf("%s: tile %d/%d/%d: %w", t.file.Name(), z, x, y, err)
	}
	return data, contentType, err
}

// picture tells a tile's type by its content, since files mix types and misstate them.
func picture(a archive, at address) (data []byte, contentType string, err error) {
	data, err = a.tile(at)
	if err != nil {
		return nil, "", err
	}
	has := func(offset int, magic string) bool {
		return len(data) >= offset && bytes.HasPrefix(data[offset:], []byte(magic))
	}
	switch {
	case len(data) == 0:
		return nil, "", ErrNoTile
	case has(0, "\x89PNG\r\n\x1a\n"):
		return data, "image/png", nil
	case has(0, "\xff\xd8\xff"):
		return data, "image/jpeg", nil
	case has(0, "RIFF") && has(8, "WEBP"):
		return data, "image/webp", nil
	case has(4, "ftypavi"):
		return data, "image/avif", nil
	case has(0, "\x1f\x8b"), has(0, "\x78\x9c"), has(0, "\x1a"): // gzip, zlib, or a vector tile's first layer
		return nil, "", errVector
	}
	return nil, "", errors.New("holds something other than PNG, JPEG, WebP or AVIF pictures; export the map again as PNG or JPEG")
}

// readAt reads bytes that the file's own tables say are there.
func readAt(file io.ReaderAt, into []byte, offset int64) error {
	n, err := file.ReadAt(into, offset)
	if n == len(into) {
		return nil
	}
	if errors.Is(err, io.EOF) {
		return damaged("it ends before byte %d", offset+int64(len(into)))
	}
	return err
}
