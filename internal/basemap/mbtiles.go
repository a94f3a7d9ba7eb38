package basemap

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"petrel/internal/basemap/sqlite"
	"petrel/planner/geom"
)

// mbtiles is a database as in the MBTiles 1.3 specification, whose rows count from the south.
type mbtiles struct {
	db    *sqlite.DB
	tiles *sqlite.Lookup
}

func openMBTiles(file io.ReaderAt, sizeBytes int64) (archive, error) {
	db, err := sqlite.Open(file, sizeBytes)
	if err != nil {
		return nil, withCure(err)
	}
	tiles, err := db.Lookup("tiles", "tile_data", "zoom_level", "tile_column", "tile_row")
	if errors.Is(err, sqlite.ErrNoTable) {
		return nil, errors.New("is an SQLite database with no table of tiles, so not MBTiles; export the map as MBTiles")
	}
	return &mbtiles{db, tiles}, withCure(err)
}

func withCure(err error) error {
	if errors.Is(err, sqlite.ErrUnsupported) {
		return fmt.Errorf("%w; if it is MBTiles, turn it into PMTiles with `pmtiles convert`, and if not, export the map as MBTiles", err)
	}
	return err
}

func (m *mbtiles) tile(at address) ([]byte, error) {
	row := 1<<at.z - 1 - at.y
	data, err := m.tiles.Get(sqlite.Int(int64(at.z)), sqlite.Int(int64(at.x)), sqlite.Int(int64(row)))
	switch {
	case errors.Is(err, sqlite.ErrNoRow):
		return nil, ErrNoTile
	case errors.Is(err, sqlite.ErrBigValue):
		return nil, errBigTile
	}
	return data.Bytes(), err
}

func (m *mbtiles) each(visit func(address) bool) error { return m.walk(false, visit) }

// walk passes over tiles that lie off the globe, which some tools write round its edge and no map asks for.
func (m *mbtiles) walk(backward bool, visit func(address) bool) error {
	return m.tiles.Keys(backward, func(key []sqlite.Value) bool {
		z, zOK := key[0].Int()
		x, xOK := key[1].Int()
		row, rowOK := key[2].Int()
		if !zOK || !xOK || !rowOK || min(z, x, row) < 0 || z > maxZoom || max(x, row) >= 1<<z {
			return true
		}
		return visit(address{int(z), int(x), int(1<<z - 1 - row)})
	})
}

func (m *mbtiles) stated() (Info, error) {
	var info Info
	err := m.walk(true, func(last address) bool {
		info.MaxZoom = last.z
		return false
	})
	if err != nil {
		return Info{}, err
	}
	info.Credit, err = m.metadata("attribution")
	if err != nil {
		return Info{}, err
	}
	bounds, err := m.metadata("bounds")
	info.SouthWest, info.NorthEast = parseBounds(bounds)
	return info, err
}

// metadata is empty where the file has none.
func (m *mbtiles) metadata(name string) (string, error) {
	var value sqlite.Value
	metadata, err := m.db.Lookup("metadata", "value", "name")
	if err == nil {
		value, err = metadata.Get(sqlite.Text(name))
	}
	if errors.Is(err, sqlite.ErrNoTable) || errors.Is(err, sqlite.ErrNoRow) {
		return "", nil
	}
	return string(value.Bytes()), withCure(err)
}

// parseBounds reads "west,south,east,north". What is not that bounds nothing.
func parseBounds(text string) (southWest, northEast geom.LatLon) {
	var degrees []float64
	for part := range strings.SplitSeq(text, ",") {
		if value, err := strconv.ParseFloat(strings.TrimSpace(part), 64); err == nil {
			degrees = append(degrees, value)
		}
	}
	if len(degrees) != 4 {
		return southWest, northEast
	}
	return geom.LatLon{Lat: degrees[1], Lon: degrees[0]}, geom.LatLon{Lat: degrees[3], Lon: degrees[2]}
}
