package basemap

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"

	"petrel/planner/geom"
)

const sqliteMagic = "SQLite format 3\x00"

// queryTimeout ends a query that would never end: the table of tiles may be a view, which can hold any SQL.
var queryTimeout = 30 * time.Second

// onGlobe passes over tiles that lie off the globe, which some tools write round its edge and no map asks for.
const onGlobe = ` FROM tiles WHERE zoom_level + 0 BETWEEN 0 AND 30
	AND tile_column + 0 BETWEEN 0 AND (1 << zoom_level) - 1 AND tile_row + 0 BETWEEN 0 AND (1 << zoom_level) - 1 `

// mbtiles is a database as in the MBTiles 1.3 specification, whose rows count from the south.
type mbtiles struct {
	db *sql.DB
	// conn is the one connection, since SQLite keeps its limits for each.
	conn *sql.Conn
}

func openMBTiles(path string, sizeBytes int64) (archive, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if err := checkNoJournal(path); err != nil {
		return nil, err
	}
	// As an immutable file it is never locked, and nothing is written beside it.
	const options = "mode=ro&immutable=1&_pragma=cache_size(-512)&_pragma=trusted_schema(0)&_pragma=temp_store(memory)"
	db, err := sql.Open("sqlite", (&url.URL{Scheme: "file", Path: path, RawQuery: options}).String())
	if err != nil {
		return nil, err
	}
	conn, err := db.Conn(context.Background())
	if err != nil {
		return nil, errors.Join(explain(err), db.Close())
	}
	m := &mbtiles{db, conn}
	_, err = sqlite.Limit(conn, codes.SQLITE_LIMIT_LENGTH, maxTileBytes)
	if err = cmp.Or(err, m.checkWhole(sizeBytes)); err != nil {
		return nil, errors.Join(err, m.Close())
	}
	return m, nil
}

// checkWhole refuses a file that ends within its last page, which SQLite would fill up with zeros.
func (m *mbtiles) checkWhole(sizeBytes int64) error {
	var needsBytes uint64
	err := m.first(&needsBytes, "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")
	if err == nil && needsBytes > uint64(sizeBytes) {
		return cutShort(sizeBytes, needsBytes)
	}
	return err
}

// checkNoJournal refuses a database that has a part of its content in a journal beside it.
func checkNoJournal(path string) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	for _, journal := range []string{path + "-wal", path + "-journal"} {
		if holdsChanges(journal) {
			return fmt.Errorf("has unfinished changes in %s; close the program that writes it, "+
				"or run `sqlite3 FILE VACUUM` with both in one folder", filepath.Base(journal))
		}
	}
	return nil
}

// holdsChanges is false of a journal that is only kept for the next time, which is empty or starts with zeros.
func holdsChanges(journal string) bool {
	const walHeaderBytes = 32
	if stat, err := os.Stat(journal); err != nil || stat.Size() <= walHeaderBytes {
		return false
	}
	file, err := os.Open(journal)
	if err != nil {
		return true
	}
	defer file.Close()
	var magic uint64
	return binary.Read(file, binary.BigEndian, &magic) != nil || magic != 0
}

// explain puts SQLite's errors in the words of someone who has exported a map.
func explain(err error) error {
	var cause *sqlite.Error
	switch {
	case errors.Is(err, context.DeadlineExceeded), errors.As(err, &cause) && cause.Code() == codes.SQLITE_INTERRUPT:
		return fmt.Errorf("takes over %v to search; turn it into PMTiles with `pmtiles convert`", queryTimeout)
	case cause == nil:
		return err
	case cause.Code() == codes.SQLITE_TOOBIG:
		return errBigTile
	case cause.Code() == codes.SQLITE_ERROR:
		return fmt.Errorf("is an SQLite database, but not MBTiles (%w); export the map as MBTiles", err)
	}
	return fmt.Errorf("is damaged or cut short (%w); copy or export it again", err)
}

// Close closes the database.
func (m *mbtiles) Close() error { return errors.Join(m.conn.Close(), m.db.Close()) }

// first reads the first row of a query, and leaves the value as it is if there is none.
func (m *mbtiles) first(value any, query string, args ...any) error {
	ctx, cancel := context.WithTimeout(context.Background(), queryTimeout)
	defer cancel()
	err := m.conn.QueryRowContext(ctx, query+" LIMIT 1", args...).Scan(value)
	if errors.Is(err, sql.ErrNoRows) {
		return nil
	}
	return explain(err)
}

func (m *mbtiles) tile(at address) (data []byte, err error) {
	const query = "SELECT tile_data FROM tiles WHERE zoom_level = ? AND tile_column = ? AND tile_row = ?"
	err = m.first(&data, query, at.z, at.x, 1<<at.z-1-at.y)
	return data, err
}

func (m *mbtiles) each(visit func(address) bool) error {
	ctx, cancel := context.WithTimeout(context.Background(), queryTimeout)
	defer cancel()
	const columns = "SELECT CAST(zoom_level AS INT), CAST(tile_column AS INT), CAST(tile_row AS INT)"
	rows, err := m.conn.QueryContext(ctx, columns+onGlobe+"ORDER BY zoom_level LIMIT ?", maxSurveyedTiles+1)
	if err != nil {
		return explain(err)
	}
	defer rows.Close()
	for rows.Next() {
		var z, x, row int
		if err := rows.Scan(&z, &x, &row); err != nil {
			return explain(err)
		}
		if z < 0 || z > maxZoom {
			return damaged("a tile is at zoom %d", z)
		}
		if !visit(address{z, x, 1<<z - 1 - row}) {
			break
		}
	}
	return explain(rows.Err())
}

func (m *mbtiles) stated() (info Info, err error) {
	if err := m.first(&info.MaxZoom, "SELECT CAST(zoom_level AS INT)"+onGlobe+"ORDER BY zoom_level DESC"); err != nil {
		return Info{}, err
	}
	info.Credit = m.metadata("attribution")
	info.SouthWest, info.NorthEast = parseBounds(m.metadata("bounds"))
	return info, nil
}

func (m *mbtiles) metadata(name string) (value string) {
	// Many files have no such table, and the map is whole without it.
	_ = m.first(&value, "SELECT value FROM metadata WHERE name = ?", name)
	return value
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
