package sqlite

// Lookup gives one column of a table or view by the values of some others.
type Lookup struct {
	byKey *finder
	// byJoin finds the row that has the value, if that is in another table, from the columns joinFrom of the key's row.
	byJoin   *finder
	joinFrom []int
	column   int
}

// Lookup prepares to read a column by a key. Names are in lower case. It gives ErrNoTable if there is no such table or view.
func (db *DB) Lookup(name, column string, key ...string) (*Lookup, error) {
	v, err := db.view(name)
	if err != nil {
		return nil, err
	}
	value, ok := v.columns[column]
	if !ok {
		return nil, unsupported("%q has no column %q", name, column)
	}
	keyTable := v.columns[key[0]].table
	var keyColumns []int
	for _, part := range key {
		s, ok := v.columns[part]
		if !ok || s.table != keyTable {
			return nil, unsupported("%q has no column %q", name, part)
		}
		keyColumns = append(keyColumns, s.column)
	}
	l := &Lookup{column: value.column}
	l.byKey, err = db.finder(v.tables[keyTable], keyColumns)
	if err != nil || value.table == keyTable {
		return l, err
	}
	var joinTo []int
	for _, pair := range v.joins {
		l.joinFrom = append(l.joinFrom, pair[keyTable])
		joinTo = append(joinTo, pair[value.table])
	}
	l.byJoin, err = db.finder(v.tables[value.table], joinTo)
	return l, err
}

// Get gives the value for a key, or ErrNoRow.
func (l *Lookup) Get(key ...Value) (Value, error) {
	f := l.byKey
	row, err := f.find(key)
	if err == nil && l.byJoin != nil {
		key, err = f.db.values(f.table, row, l.joinFrom)
		if err != nil {
			return Value{}, err
		}
		f = l.byJoin
		row, err = f.find(key)
	}
	if err != nil {
		return Value{}, err
	}
	return f.db.value(f.table, row, l.column)
}

// Keys visits the keys in the order in which they are stored, or backward, until visit returns false. It must not keep the slice.
func (l *Lookup) Keys(backward bool, visit func(key []Value) bool) error {
	return l.byKey.keys(backward, visit)
}
