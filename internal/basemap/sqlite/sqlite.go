// Package sqlite looks up rows in an SQLite 3 file, and can do nothing else. It runs no SQL, takes no lock and never writes.
//
// A whole SQLite does not fit the daemon's 30 MB. Reading the same tiles, modernc.org/sqlite 1.64 keeps 3 MB more of
// code resident than this package, and it takes 38 s of a core to compile for each architecture. github.com/ncruces/go-sqlite3
// 0.38 takes longer.
package sqlite

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"os"
	"path/filepath"
	"strings"
)

// Magic is how every database starts.
const Magic = "SQLite format 3\x00"

// MaxValueBytes bounds a text or blob that is read.
const MaxValueBytes = 2 << 20

const (
	headerBytes = 100
	// maxSchemaBytes bounds all CREATE statements together. A map has a few kB of them.
	maxSchemaBytes = 256 << 10
)

// Errors that callers tell apart. All errors read on from a file's name.
var (
	ErrNoRow    = errors.New("has no such row")
	ErrNoTable  = errors.New("has no such table")
	ErrBigValue = fmt.Errorf("holds a value of over %d MB", MaxValueBytes>>20)
	// ErrUnsupported is wrapped in errors about sound databases that this package cannot read.
	ErrUnsupported = errors.New("is laid out in a way that Petrel cannot read")
)

var errRecord = errors.New("is damaged (a row is wrong); copy or export it again")

func damaged(page uint32) error {
	return fmt.Errorf("is damaged (at page %d); copy or export it again", page)
}

func unsupported(format string, args ...any) error {
	return fmt.Errorf("%w (%s)", ErrUnsupported, fmt.Sprintf(format, args...))
}

// DB is a database that nobody is writing to.
type DB struct {
	file             io.ReaderAt
	pages, pageBytes int64
	// usableBytes leaves out what extensions reserve at the end of each page.
	usableBytes int
	schema      []object
}

// object is a table, view or index. Names are in lower case.
type object struct {
	kind, name, table, sql string
	root                   uint32
}

// CheckSettled refuses a database that has a part of its content in a journal beside it.
func CheckSettled(path string) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	for _, journal := range []string{path + "-wal", path + "-journal"} {
		stat, err := os.Stat(journal)
		const walHeaderBytes = 32
		if err == nil && stat.Size() > walHeaderBytes && !cleared(journal) {
			return fmt.Errorf("has unfinished changes in %s; close the program that writes it, or run `sqlite3 FILE VACUUM` with both in one folder",
				filepath.Base(journal))
		}
	}
	return nil
}

// cleared reports whether a journal starts with zeros, as one does that is only kept for the next time.
func cleared(journal string) bool {
	file, err := os.Open(journal)
	if err != nil {
		return false
	}
	defer file.Close()
	var magic uint64
	return binary.Read(file, binary.BigEndian, &magic) == nil && magic == 0
}

// Open reads the header and the schema of a file that starts with Magic.
func Open(file io.ReaderAt, sizeBytes int64) (*DB, error) {
	cutShort := func(needsBytes int64) error {
		return fmt.Errorf("is cut short, at %d of %d bytes; copy it again, and see that the disk has room", sizeBytes, needsBytes)
	}
	if sizeBytes < headerBytes {
		return nil, cutShort(headerBytes)
	}
	header := make([]byte, headerBytes)
	if _, err := io.ReadFull(io.NewSectionReader(file, 0, headerBytes), header); err != nil {
		return nil, err
	}
	word := func(offset int) uint32 { return binary.BigEndian.Uint32(header[offset:]) }
	const (
		pageSizeAt, reservedAt, changesAt, pagesAt, encodingAt, pagesValidAt = 16, 20, 24, 28, 56, 92
		leastUsableBytes                                                     = 480
		utf8                                                                 = 1
	)
	db := &DB{file: file, pageBytes: int64(binary.BigEndian.Uint16(header[pageSizeAt:]))}
	if db.pageBytes == 1 {
		db.pageBytes = 1 << 16
	}
	db.usableBytes = int(db.pageBytes) - int(header[reservedAt])
	if bits.OnesCount64(uint64(db.pageBytes)) != 1 || db.usableBytes < leastUsableBytes {
		return nil, damaged(1)
	}
	db.pages = int64(word(pagesAt))
	if db.pages == 0 || word(changesAt) != word(pagesValidAt) { // Before 3.7, SQLite did not keep the count.
		db.pages = (sizeBytes + db.pageBytes - 1) / db.pageBytes
	}
	if sizeBytes < db.pages*db.pageBytes {
		return nil, cutShort(db.pages * db.pageBytes)
	}
	if word(encodingAt) > utf8 {
		return nil, unsupported("its text is UTF-16")
	}
	return db, db.readSchema()
}

func (db *DB) read(page uint32, into []byte) error {
	if page < 1 || int64(page) > db.pages {
		return damaged(page)
	}
	n, err := db.file.ReadAt(into, int64(page-1)*db.pageBytes)
	if n == len(into) {
		return nil
	}
	if errors.Is(err, io.EOF) {
		return damaged(page)
	}
	return err
}

func (db *DB) readSchema() error {
	var totalBytes int64
	return db.walk(1, false, func(c cell) (bool, error) {
		totalBytes += min(c.sizeBytes, maxSchemaBytes) + 1
		if totalBytes > maxSchemaBytes {
			return false, unsupported("its schema is over %d kB", maxSchemaBytes>>10)
		}
		var fields [5]Value
		for i := range fields {
			var err error
			fields[i], err = db.field(c, i)
			if err != nil {
				return false, err
			}
		}
		lower := func(i int) string { return strings.ToLower(string(fields[i].bytes)) }
		db.schema = append(db.schema, object{kind: lower(0), name: lower(1), table: lower(2), root: uint32(fields[3].number), sql: lower(4)})
		return true, nil
	})
}

// object finds one by kind and name.
func (db *DB) object(kind, name string) (object, bool) {
	for _, o := range db.schema {
		if o.kind == kind && o.name == name {
			return o, true
		}
	}
	return object{}, false
}
