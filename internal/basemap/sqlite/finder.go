package sqlite

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"slices"
)

// maxUnindexedRows bounds the index that is kept in memory for a table that has none, at 16 bytes a row.
const maxUnindexedRows = 50_000

// finder finds the rows of a table by the values in some of its columns.
type finder struct {
	db      *DB
	table   *table
	columns []int
	// index starts with those columns, in any order. Without one, the key is the row id, or else hashed is used.
	index  *index
	hashed []hashedRow
}

type hashedRow struct {
	hash  uint64
	rowID int64
}

func (db *DB) finder(t *table, columns []int) (*finder, error) {
	f := &finder{db: db, table: t, columns: columns}
	if f.byRowID() {
		return f, nil
	}
	sorted := func(columns []int) []int { return slices.Sorted(slices.Values(columns)) }
	for _, index := range t.indexes {
		if len(index.columns) >= len(columns) && slices.Equal(sorted(index.columns[:len(columns)]), sorted(columns)) {
			f.index = &index
			return f, nil
		}
	}
	if t.withoutRowID {
		return nil, unsupported("%q has another primary key", t.name)
	}
	err := db.walk(t.root, false, func(row cell) (bool, error) {
		if len(f.hashed) == maxUnindexedRows {
			return false, unsupported("%q has over %d rows and no index", t.name, maxUnindexedRows)
		}
		key, err := db.values(t, row, columns)
		f.hashed = append(f.hashed, hashedRow{hash(key), row.rowID})
		return true, err
	})
	slices.SortStableFunc(f.hashed, func(a, b hashedRow) int { return cmp.Compare(a.hash, b.hash) })
	return f, err
}

func (f *finder) byRowID() bool {
	return len(f.columns) == 1 && f.table.columns[f.columns[0]].position == isRowID
}

func hash(key []Value) uint64 {
	h := fnv.New64a()
	for _, v := range key {
		fmt.Fprintf(h, "%d %d %q", v.kind, v.number, v.bytes)
	}
	return h.Sum64()
}

// find gives a row with a key, or ErrNoRow.
func (f *finder) find(given []Value) (cell, error) {
	key := make([]Value, len(given))
	for i, v := range given {
		if v.kind == null {
			return cell{}, ErrNoRow
		}
		key[i] = v.storedAs(f.table.columns[f.columns[i]].affinity)
	}
	if f.byRowID() {
		return f.row(key[0])
	}
	if f.index == nil {
		i, found := slices.BinarySearchFunc(f.hashed, hash(key), func(r hashedRow, hash uint64) int { return cmp.Compare(r.hash, hash) })
		if !found {
			return cell{}, ErrNoRow
		}
		return f.row(Int(f.hashed[i].rowID))
	}
	entry, err := f.db.find(f.index.root, func(entry cell) (int, error) {
		for position, column := range f.index.columns[:len(key)] {
			v, err := f.db.field(entry, position)
			if order := v.compare(key[slices.Index(f.columns, column)]); order != 0 || err != nil {
				return order, err
			}
		}
		return 0, nil
	})
	if err != nil || f.table.withoutRowID {
		return entry, err
	}
	rowID, err := f.db.field(entry, len(f.index.columns))
	if err != nil {
		return cell{}, err
	}
	return f.row(rowID)
}

func (f *finder) row(id Value) (cell, error) {
	if id.kind != number {
		return cell{}, ErrNoRow
	}
	return f.db.find(f.table.root, func(c cell) (int, error) { return cmp.Compare(c.rowID, id.number), nil })
}

// keys visits the key of each row, from the index if there is one, since that is far less to read.
func (f *finder) keys(backward bool, visit func([]Value) bool) error {
	if f.index == nil {
		return f.db.walk(f.table.root, backward, func(row cell) (bool, error) {
			key, err := f.db.values(f.table, row, f.columns)
			return err == nil && visit(key), err
		})
	}
	key := make([]Value, len(f.columns))
	return f.db.walk(f.index.root, backward, func(entry cell) (bool, error) {
		for i, column := range f.columns {
			var err error
			key[i], err = f.db.field(entry, slices.Index(f.index.columns, column))
			if err != nil {
				return false, err
			}
		}
		return visit(key), nil
	})
}
