package document

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"petrel/internal/testkit"
)

type sample struct {
	Name  string `json:"name"`
	Sites []struct {
		RadiusM float64 `json:"radius_m"`
		Count   int     `json:"count"`
	} `json:"sites"`
	On *bool `json:"on"`
}

func decode(name string, data []byte) (s sample, err error) {
	doc, err := Parse(name, data)
	if err == nil {
		err = doc.Decode(&s)
	}
	return s, err
}

func TestAFileAsPeopleSaveItReadsLikeACleanOne(t *testing.T) {
	for name, text := range map[string]string{
		"a.yaml": "name: Mühle\nsites:\n  - {radius_m: 1.5, count: 2}\n",
		"a.json": "{\"name\": \"Mühle\",\n\"sites\": [{\"radius_m\": 1.5, \"count\": 2}]}\n",
	} {
		want, err := decode(name, []byte(text))
		testkit.OK(t, err)
		for _, e := range []encoding.Encoding{
			unicode.UTF8BOM, charmap.Windows1252, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
			unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		} {
			for _, end := range []string{"\n", "\r\n", "\r"} {
				data, _ := e.NewEncoder().Bytes([]byte(strings.ReplaceAll(text, "\n", end)))
				got, err := decode(name, data)
				if err != nil || got.Name != "Mühle" || !cmp.Equal(got, want) {
					t.Errorf("%s in %v with %q: %+v, %v", name, e, end, got, err)
				}
			}
		}
	}
}

func TestFaultsNameTheirPlace(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 8))
	}
	for text, parts := range map[string][]string{
		"name: a\nsites:\n  - radius: 5":                    {"f:3: sites[0].radius: unknown field; did you mean radius_m?"},
		"{\"name\": \"a\",\n\"sitse\": []}":                 {"f:2: sitse", "sites?"},
		"sites:\n  - {radius_m: 5 m}":                       {"f:2: sites[0].radius_m", `"5 m"`, "number"},
		"sites: [{radius_m: 12,5}]":                         {"decimals with a point"},
		"sites: [{radius_m: .nan}]":                         {"must be a number"},
		"sites: [{count: 1.5}]":                             {"whole number"},
		"on: maybe":                                         {"true or false"},
		`{"name": "a", "name": "b"}`:                        {"name: is given twice"},
		"{\"name\":\n\"a\"":                                 {"f:2", "ends too soon"},
		"name: a\n---\nname: b":                             {"second document"},
		"# nothing\n":                                       {"is empty"},
		"- a\n- b":                                          {"must hold fields"},
		"name: " + strings.Repeat("[", 100_000):             {"nested more than"},
		"name:\n" + strings.Repeat("- ", 100_000):           {"nested more than"},
		`{"name": ` + strings.Repeat("[", 100_000):          {"nested more than"},
		strings.Repeat("k: 1\n", 5000):                      {"more than 1000 keys"},
		"name: " + strings.Repeat("x", maxYAMLBytes) + "\n": {"limit of 4 MB"},
		bomb: {"more than 2000000 values"},
	} {
		_, err := decode("f", []byte(text))
		testkit.Fails(t, err, parts...)
	}
}

func TestAnchorsAndMergesWork(t *testing.T) {
	s, err := decode("f", []byte("sites:\n  - &usual {radius_m: 5, count: 1}\n  - {<<: *usual, count: 2}\n"))
	testkit.OK(t, err)
	if got := fmt.Sprint(s.Sites); got != "[{5 1} {5 2}]" {
		t.Error(got)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte("name: a\nsites: [&x {radius_m: 1}, *x]"))
	f.Add([]byte(`{"sites": [{"count": 1}], "on": true}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := decode("f", data); err != nil && !strings.HasPrefix(err.Error(), "f:") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}

var columns = Columns{"id": {"name"}, "radius_m": {"radius"}}

func readTable(text string) (rows []string, err error) {
	table, err := NewTable("t", strings.NewReader(text), columns)
	for err == nil {
		if err = table.Next(); err == nil {
			var radius float64
			radius, err = table.Number("radius_m")
			rows = append(rows, fmt.Sprint(table.Text("id"), "=", radius))
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return rows, err
}

func TestTablesAsSpreadsheetsSaveThem(t *testing.T) {
	for _, text := range []string{
		"id,radius_m\na,12.5\nb,1200\n",
		"\ufeffSites of 2026\r\n\r\nName;Radius (m);\r\na;12,5;\r\n;;\r\nb;1.200,0;\r\n",
		"sep=;\nNAME;RADIUS\na ; 12,5\nb;1 200",
		"radius_m\tid\n12,5\ta\n1200\tb\n",
		"\"id\", \"radius_m\"\n\"a\", \"12,5\"\nid,radius_m\nb,\"1,200.0\"\n\x1a",
	} {
		if rows, err := readTable(text); err != nil || fmt.Sprint(rows) != "[a=12.5 b=1200]" {
			t.Errorf("%q gave %v, %v", text, rows, err)
		}
	}
}

func TestAmbiguousTablesAreRefused(t *testing.T) {
	for text, parts := range map[string][]string{
		"title\nid,radius_m\na,\"1,200\"":                {"t:3: radius_m", "decimal comma or a thousands"},
		"id,radius_m\na,12,5":                            {"t:2", "semicolons"},
		"id,radius_m\na,wide":                            {"t:2: radius_m", `"wide"`},
		"name,Name,radius\n":                             {"could be the column id"},
		"a,1\nb,2":                                       {"no header row"},
		"id,radius_m\n\"" + strings.Repeat("x\n", 1<<20): {"longer than 1 MB"},
	} {
		_, err := readTable(text)
		testkit.Fails(t, err, parts...)
	}
}

func FuzzTable(f *testing.F) {
	f.Add("title\nName;Radius\na;1,5\n")
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := readTable(text); err != nil && !strings.HasPrefix(err.Error(), "t:") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}
