package sqlite

import (
	"fmt"
	"slices"
	"strings"
)

// table is what a CREATE TABLE statement and its indexes say of how rows are stored.
type table struct {
	name    string
	root    uint32
	columns []column
	// withoutRowID says that the table is stored as an index, in the order of its primary key.
	withoutRowID bool
	// indexes are those that can be searched. The first of a table without row ids is the table itself.
	indexes []index
}

type column struct {
	name string
	// affinity is the kind of value into which the column converts what it can; blob converts nothing.
	affinity int
	// position is in the row's record, or isRowID.
	position int
	// integer says that the type is just that word, which makes a primary key the row id.
	integer  bool
	collated bool
}

const isRowID = -1

// index is a tree in the order of some columns, which are given by their number in the table.
type index struct {
	root    uint32
	columns []int
	// odd says that it is not of every row, or not in plain ascending order.
	odd     bool
	primary bool
}

func (t *table) column(name string) int {
	return slices.IndexFunc(t.columns, func(c column) bool { return c.name == name })
}

func (db *DB) table(name string) (*table, error) {
	o, ok := db.object("table", name)
	if !ok {
		return nil, ErrNoTable
	}
	t := &table{name: name, root: o.root}
	definitions, options := tokenize(o.sql).list()
	t.withoutRowID = slices.Contains(options, "without")
	const maxColumns = 2000 // as in SQLite
	if o.root == 0 || len(definitions) > maxColumns {
		return nil, unsupported("%q is no ordinary table", name)
	}
	var keys []index
	for _, definition := range definitions {
		if slices.Contains(definition, "as") && !slices.Contains(definition, "cast") {
			return nil, unsupported("%q has a computed column", name)
		}
		for _, key := range t.define(definition) {
			same := slices.IndexFunc(keys, func(k index) bool { return slices.Equal(k.columns, key.columns) })
			if same < 0 {
				keys = append(keys, key)
			} else if key.primary {
				keys[same].primary = true
			}
		}
	}
	if t.withoutRowID {
		return t, t.orderBy(keys)
	}
	// The indexes that constraints make have no SQL of their own, and are numbered in order.
	for i, key := range keys {
		if made, ok := db.object("index", fmt.Sprintf("sqlite_autoindex_%s_%d", name, i+1)); ok {
			key.root = made.root
			t.indexes = append(t.indexes, key)
		}
	}
	for _, o := range db.schema {
		if o.kind == "index" && o.table == name && o.sql != "" {
			key := t.index(tokenize(o.sql))
			key.root = o.root
			t.indexes = append(t.indexes, key)
		}
	}
	t.indexes = slices.DeleteFunc(t.indexes, func(i index) bool { return i.odd })
	return t, nil
}

// define takes in a column or a constraint, and gives the keys for which SQLite makes an index.
func (t *table) define(definition tokens) (keys []index) {
	isColumn := !definition.startsWith("constraint", "primary", "unique", "check", "foreign")
	if isColumn {
		c := column{position: len(t.columns)}
		c.name = definition.name()
		c.affinity = affinity(definition)
		c.integer = definition.startsWith("integer")
		c.collated = slices.Contains(definition, "collate")
		t.columns = append(t.columns, c)
	}
	for i, word := range definition {
		if word != "primary" && word != "unique" {
			continue
		}
		var key index
		descending := isColumn && slices.Contains(definition, "desc")
		if isColumn {
			last := len(t.columns) - 1
			key = index{columns: []int{last}, odd: descending || t.columns[last].collated}
		} else {
			key = t.index(definition[i:])
		}
		key.primary = word == "primary"
		if key.primary && !t.withoutRowID && !descending && len(key.columns) == 1 && t.columns[key.columns[0]].integer {
			t.columns[key.columns[0]].position = isRowID
			continue
		}
		keys = append(keys, key)
	}
	return keys
}

// affinity follows SQLite's rule for what comes after a column's name.
func affinity(definition tokens) int {
	var typeName string
	for len(definition) > 0 && !definition.startsWith("constraint", "primary", "not", "null", "unique", "check", "default", "collate", "references") {
		typeName += " " + definition.name()
	}
	has := func(part string) bool { return strings.Contains(typeName, part) }
	switch {
	case has("int"):
		return number
	case has("char"), has("clob"), has("text"):
		return text
	case has("blob"), typeName == "", typeName == " any":
		return blob
	}
	return number
}

// index reads the first list of columns in some SQL.
func (t *table) index(sql tokens) index {
	items, rest := sql.list()
	key := index{odd: len(items) == 0 || slices.Contains(rest, "where")}
	for _, item := range items {
		i := t.column(item.name())
		item.skip("asc")
		item.skip("autoincrement")
		if i < 0 {
			return index{odd: true}
		}
		key.odd = key.odd || len(item) > 0 || t.columns[i].collated
		key.columns = append(key.columns, i)
	}
	return key
}

// orderBy lays out a table without row ids, whose records start with the primary key.
func (t *table) orderBy(keys []index) error {
	primary := slices.IndexFunc(keys, func(k index) bool { return k.primary })
	if primary < 0 || keys[primary].odd {
		return unsupported("%q is not in ascending order", t.name)
	}
	key := keys[primary]
	key.root = t.root
	t.indexes = []index{key}
	next := len(key.columns)
	for i := range t.columns {
		t.columns[i].position = slices.Index(key.columns, i)
		if t.columns[i].position < 0 {
			t.columns[i].position = next
			next++
		}
	}
	return nil
}

// value reads a column of a row.
func (db *DB) value(t *table, row cell, column int) (Value, error) {
	position := t.columns[column].position
	if position == isRowID {
		return Int(row.rowID), nil
	}
	return db.field(row, position)
}

// values reads several.
func (db *DB) values(t *table, row cell, columns []int) ([]Value, error) {
	values := make([]Value, len(columns))
	for i, column := range columns {
		var err error
		values[i], err = db.value(t, row, column)
		if err != nil {
			return nil, err
		}
	}
	return values, nil
}
