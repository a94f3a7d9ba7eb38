package document

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

const (
	// headBytes is how far into a table its header is looked for; maxLineBytes limits any line.
	headBytes    = 64 << 10
	maxLineBytes = 1 << 20
)

// Columns maps each column that a reader knows to the other headings that people give it.
type Columns map[string][]string

// Table streams a CSV file as people save it: any of four separators, decimal
// commas, a title above the header, empty rows, and headings in any case.
type Table struct {
	name   string
	reader *csv.Reader
	index  map[string]int
	// Unknown lists the headings that match no column.
	Unknown    []string
	headings   []string
	linesAbove int
	row        []string
	// commaDecimal is set once the file has shown that its commas are decimal ones.
	commaDecimal bool
}

// plainHeading keeps letters and digits, so that "Radius (m)" and radius_m are the same.
func plainHeading(heading string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, heading)
}

// Matcher gives a heading's column, or "". Of two headings for one column, that of the higher rank is used.
type Matcher func(heading string) (column string, rank int)

// Match is a Matcher that ranks a column's own name 1, and its other headings 0.
func (c Columns) Match(heading string) (column string, rank int) {
	heading = plainHeading(heading)
	for name, others := range c {
		if heading == plainHeading(name) {
			return name, 1
		}
		if slices.Contains(others, heading) {
			return name, 0
		}
	}
	return "", 0
}

// ErrNoHeader means that no line near the top has two known headings.
var ErrNoHeader = errors.New("has no header row")

func newCSV(r io.Reader, separator rune) *csv.Reader {
	reader := csv.NewReader(r)
	reader.Comma, reader.FieldsPerRecord, reader.ReuseRecord = separator, -1, true
	reader.TrimLeadingSpace = separator != '\t'
	return reader
}

// NewTable finds the header: the line near the top with the most known headings, at least two.
func NewTable(name string, r io.Reader, columns Columns) (*Table, error) {
	return NewMatchedTable(name, r, columns, columns.Match)
}

// NewMatchedTable is NewTable for headings that no list could hold. columns are named if no header is found.
func NewMatchedTable(name string, r io.Reader, columns Columns, match Matcher) (*Table, error) {
	in := bufio.NewReaderSize(&lineLimiter{r: TextReader(r)}, headBytes)
	head, _ := in.Peek(headBytes)
	if len(bytes.TrimSpace(head)) == 0 {
		return nil, fmt.Errorf("%s: is empty", name)
	}
	t, most, skip, offset, lines := &Table{name: name}, 1, 0, 0, 0
	var separator rune
	const mostTitleLines = 50
	for line := range bytes.Lines(head) {
		if offset, lines = offset+len(line), lines+1; lines > mostTitleLines {
			break
		}
		for _, candidate := range ",;\t|" {
			headings, _ := newCSV(bytes.NewReader(line), candidate).Read()
			known := map[string]bool{}
			for _, heading := range headings {
				column, _ := match(heading)
				known[column] = true
			}
			delete(known, "")
			if len(known) > most {
				most, separator, skip, t.headings, t.linesAbove = len(known), candidate, offset, headings, lines
			}
		}
	}
	if separator == 0 {
		return nil, fmt.Errorf("%s: %w; its columns may be: %s", name, ErrNoHeader, strings.Join(columns.names(), ", "))
	}
	_, _ = in.Discard(skip) // These bytes were just peeked.
	t.reader, t.index, t.commaDecimal = newCSV(in, separator), map[string]int{}, separator == ';'
	return t, t.indexHeadings(match)
}

func (c Columns) names() (names []string) {
	for name := range c {
		names = append(names, name)
	}
	slices.Sort(names)
	return names
}

func (t *Table) indexHeadings(match Matcher) error {
	ranks := map[string]int{}
	for _, heading := range t.headings {
		column, rank := match(heading)
		if best, seen := ranks[column]; !seen || rank > best {
			ranks[column] = rank
		}
	}
	for i, heading := range t.headings {
		column, rank := match(heading)
		switch {
		case strings.TrimSpace(heading) == "":
		case column == "" || rank < ranks[column]:
			t.Unknown = append(t.Unknown, strings.TrimSpace(heading))
		case t.Has(column):
			return fmt.Errorf("%s:%d: both %s and %s could be the column %s; remove or rename one",
				t.name, t.linesAbove, Quote(t.Heading(column)), Quote(heading), column)
		default:
			t.index[column] = i
		}
	}
	return nil
}

// Heading is what the file calls a column; it is empty if the column is missing.
func (t *Table) Heading(column string) string {
	if i, has := t.index[column]; has {
		return strings.TrimSpace(t.headings[i])
	}
	return ""
}

// Ignore moves those of the columns that the header has to Unknown.
func (t *Table) Ignore(columns ...string) {
	for _, column := range columns {
		if t.Has(column) {
			t.Unknown = append(t.Unknown, t.Heading(column))
			delete(t.index, column)
		}
	}
}

// Unheaded reports whether the row has a value under an empty heading.
func (t *Table) Unheaded() bool {
	for i, cell := range t.row[:min(len(t.row), len(t.headings))] {
		if strings.TrimSpace(t.headings[i]) == "" && strings.TrimFunc(cell, blank) != "" {
			return true
		}
	}
	return false
}

// Has reports whether the header has a column.
func (t *Table) Has(column string) bool {
	_, has := t.index[column]
	return has
}

// RowError is a fault in one row; the next can still be read.
type RowError struct{ Message string }

func (e *RowError) Error() string { return e.Message }

// Next moves to the next row that is not empty. It gives io.EOF at the end.
func (t *Table) Next() error {
	for {
		var err error
		t.row, err = t.reader.Read()
		if fault, ok := errors.AsType[*csv.ParseError](err); ok {
			return &RowError{fmt.Sprintf("%s:%d: %v", t.name, t.linesAbove+fault.StartLine, fault.Err)}
		} else if errors.Is(err, io.EOF) {
			return io.EOF
		} else if err != nil {
			return fmt.Errorf("%s: %w", t.name, err)
		}
		filled := len(t.row)
		for filled > 0 && strings.TrimFunc(t.row[filled-1], blank) == "" {
			filled--
		}
		switch {
		case filled == 0 || slices.Equal(t.row, t.headings):
		case filled > len(t.headings):
			return t.Errorf("has %d values under %d headings; with decimal commas, separate the columns by semicolons", filled, len(t.headings))
		default:
			return nil
		}
	}
}

func blank(r rune) bool { return unicode.IsSpace(r) || r == 0 || r == '\u200b' }

// Line is the present row's line in the file.
func (t *Table) Line() int {
	line, _ := t.reader.FieldPos(0)
	return t.linesAbove + line
}

// Errorf reports a fault in the present row.
func (t *Table) Errorf(format string, args ...any) error {
	return &RowError{fmt.Sprintf("%s:%d: %s", t.name, t.Line(), fmt.Sprintf(format, args...))}
}

// Short reports whether the row ends before the last known column, as one that was cut does.
func (t *Table) Short() bool {
	for _, i := range t.index {
		if i >= len(t.row) {
			return true
		}
	}
	return false
}

// Text is a cell without the space round it; it is empty if the column or cell is missing.
func (t *Table) Text(column string) string {
	if i, has := t.index[column]; has && i < len(t.row) {
		return strings.TrimFunc(t.row[i], blank)
	}
	return ""
}

var (
	// One group of three digits could be decimals or thousands.
	oneGroup     = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)
	commaGrouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	pointGrouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	numberNoise  = strings.NewReplacer("−", "-", "°", "", " ", "", "\u00a0", "", "\u202f", "", "'", "", "’", "")
	spaceGrouped = regexp.MustCompile(`^[-+−]?(\d{1,3}([ '’\x{a0}\x{202f}]\d{3})+|\d*)([.,]\d*)?([eE][-+]?\d+)? ?°?$`)
)

// Empty reports whether a cell is missing, blank, or marked as having no value.
func (t *Table) Empty(column string) bool {
	return slices.Contains([]string{"", "NA", "N/A", "#N/A"}, t.Text(column))
}

// Number is a cell's value, or NaN if the cell is empty.
func (t *Table) Number(column string) (float64, error) {
	cell := t.Text(column)
	value, err := strconv.ParseFloat(cell, 64)
	text := cell
	if err != nil && spaceGrouped.MatchString(cell) {
		text = numberNoise.Replace(cell)
	}
	switch {
	case err == nil:
	case t.Empty(column):
		return math.NaN(), nil
	case oneGroup.MatchString(text) && !t.commaDecimal:
		return 0, t.Errorf("%s: %s could have a decimal comma or a thousands one; write it without the comma or with a point",
			column, Quote(cell))
	case commaGrouped.MatchString(text) && !oneGroup.MatchString(text):
		value, err = strconv.ParseFloat(strings.ReplaceAll(text, ",", ""), 64)
	case pointGrouped.MatchString(text):
		value, err = strconv.ParseFloat(strings.NewReplacer(".", "", ",", ".").Replace(text), 64)
	default:
		value, err = strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
		t.commaDecimal = t.commaDecimal || err == nil && strings.Contains(text, ",")
	}
	if err != nil || math.IsInf(value, 0) {
		return 0, t.Errorf("%s: %s is not a number", column, Quote(cell))
	}
	return value, nil
}

// lineLimiter fails on an endless line or quoted cell, which the CSV reader would hold in memory.
type lineLimiter struct {
	r      io.Reader
	length int
	quoted bool
}

func (l *lineLimiter) Read(p []byte) (int, error) {
	n, err := l.r.Read(p)
	for _, b := range p[:n] {
		l.length++
		l.quoted = l.quoted != (b == '"')
		if b == '\n' && !l.quoted {
			l.length = 0
		}
	}
	if l.length > maxLineBytes {
		return 0, fmt.Errorf("a line or quoted cell is longer than %d MB", maxLineBytes>>20)
	}
	return n, err
}
