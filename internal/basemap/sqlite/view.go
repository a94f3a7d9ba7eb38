package sqlite

import "slices"

// view is a table, or a view that only picks columns from one table, or from two that it joins on equal columns.
type view struct {
	tables  []*table
	aliases []string
	columns map[string]source
	// joins pair a column of the first table with one of the second.
	joins [][2]int
}

// source is a table of a view and a column of that table, by their numbers.
type source struct{ table, column int }

func (db *DB) view(name string) (*view, error) {
	v := &view{columns: map[string]source{}}
	o, ok := db.object("view", name)
	if !ok {
		t, err := db.table(name)
		if err != nil {
			return nil, err
		}
		v.tables = []*table{t}
		v.pickAll()
		return v, nil
	}
	// Brackets change nothing in the views that are understood, and the others fail without them too.
	sql := slices.DeleteFunc(tokenize(o.sql), func(t string) bool { return t == "(" || t == ")" || t == ";" })
	selectAt, fromAt := slices.Index(sql, "select"), slices.Index(sql, "from")
	const plainSelectAt = 4 // after CREATE VIEW name AS, which is how SQLite stores any view that lists no columns
	if selectAt != plainSelectAt || fromAt < selectAt || !v.from(db, sql[fromAt+1:]) || !v.pick(sql[selectAt+1:fromAt]) {
		return nil, unsupported("the view %q does more than join two tables", name)
	}
	return v, nil
}

// from reads all that follows FROM, and reports whether it was understood.
func (v *view) from(db *DB, sql tokens) bool {
	if !v.addTable(db, &sql) {
		return false
	}
	if len(sql) == 0 {
		return true
	}
	sql.skip("inner", "left", "cross")
	sql.skip("outer")
	if !sql.skip("join", ",") || !v.addTable(db, &sql) {
		return false
	}
	switch {
	case sql.skip("using"):
		for more := true; more; more = sql.skip(",") {
			name := sql.name()
			v.joins = append(v.joins, [2]int{v.tables[0].column(name), v.tables[1].column(name)})
		}
	case sql.skip("on", "where"):
		for more := true; more; more = sql.skip("and", "where") {
			pair := [2]int{-1, -1}
			left, leftOK := v.source(&sql)
			equals := sql.skip("=", "==")
			right, rightOK := v.source(&sql)
			if leftOK && equals && rightOK {
				pair[left.table] = left.column
				pair[right.table] = right.column
			}
			v.joins = append(v.joins, pair)
		}
	}
	unknown := func(pair [2]int) bool { return min(pair[0], pair[1]) < 0 }
	return len(sql) == 0 && len(v.joins) > 0 && !slices.ContainsFunc(v.joins, unknown)
}

func (v *view) addTable(db *DB, sql *tokens) bool {
	t, err := db.table(sql.name())
	if err != nil {
		return false
	}
	alias := t.name
	if sql.skip("as") || len(*sql) > 0 && !sql.startsWith("natural", "inner", "left", "cross", "join", ",", "using", "on", "where") {
		alias = sql.name()
	}
	v.tables = append(v.tables, t)
	v.aliases = append(v.aliases, alias)
	return true
}

// source reads a column's name, with or without its table's.
func (v *view) source(sql *tokens) (source, bool) {
	var alias string
	name := sql.name()
	if sql.skip(".") {
		alias = name
		name = sql.name()
	}
	for i, t := range v.tables {
		if column := t.column(name); column >= 0 && (alias == "" || alias == v.aliases[i]) {
			return source{i, column}, true
		}
	}
	return source{}, false
}

// pick reads what stands between SELECT and FROM, and reports whether it was understood.
func (v *view) pick(sql tokens) bool {
	for more := true; more; more = sql.skip(",") {
		if sql.skip("*") {
			v.pickAll()
			continue
		}
		s, ok := v.source(&sql)
		if !ok {
			return false
		}
		name := v.tables[s.table].columns[s.column].name
		if sql.skip("as") || len(sql) > 0 && !sql.startsWith(",") {
			name = sql.name()
		}
		v.columns[name] = s
	}
	return len(sql) == 0
}

func (v *view) pickAll() {
	for i, t := range slices.Backward(v.tables) {
		for j, c := range t.columns {
			v.columns[c.name] = source{i, j}
		}
	}
}
