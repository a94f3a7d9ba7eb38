package sqlite

import (
	"slices"
	"testing"
)

// Whole files, made by real SQLite, are tested and fuzzed in package basemap.

func withSchema(table, index, view string) *DB {
	return &DB{schema: []object{
		{kind: "table", name: "map", root: 2, sql: table},
		{kind: "table", name: "images", root: 3, sql: "create table images (z int, id text, data blob, primary key (z, id)) without rowid"},
		{kind: "index", name: "i", table: "map", root: 4, sql: index},
		{kind: "view", name: "tiles", sql: view},
	}}
}

const (
	mapSQL   = "create table map (z int, x int, id text)"
	indexSQL = "create index i on map (z, x)"
	viewSQL  = "create view tiles as select map.z as z, x, data from map left join images on images.id = map.id and images.z = map.z"
)

func TestAViewMayJoinOnSeveralColumns(t *testing.T) {
	l, err := withSchema(mapSQL, indexSQL, viewSQL).Lookup("tiles", "data", "z", "x")
	if err != nil || !slices.Equal(l.joinFrom, []int{2, 0}) || !slices.Equal(l.byJoin.columns, []int{1, 0}) {
		t.Error(l, err)
	}
}

func TestAViewThatDoesMoreIsNotMisread(t *testing.T) {
	for _, view := range []string{
		viewSQL + " and x = 3",
		viewSQL + " or x = z",
		viewSQL + " limit 5",
		viewSQL + " union " + viewSQL,
		"create view tiles as select z, abs(x) x, id data from map",
		"create view tiles as select z, x, data from map, images",
		"create view tiles as select z, x, id data from (select * from map)",
		"create view tiles (x, z, data) as select z, x, id as data from map",
	} {
		if _, err := withSchema(mapSQL, indexSQL, view).view("tiles"); err == nil {
			t.Error(view)
		}
	}
}

func FuzzSchema(f *testing.F) {
	f.Add(mapSQL, indexSQL, viewSQL)
	f.Add("create table map (z integer primary key, x unique, id, unique (z, x))", "", "create view tiles as select * from map m join images using (id)")
	f.Fuzz(func(_ *testing.T, table, index, view string) {
		_, _ = withSchema(table, index, view).Lookup("tiles", "data", "z", "x")
	})
}
