package logs

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"petrel/internal/document"
)

// textFormatLine opens a DataFlash log that has been converted to text, perhaps under a few lines about the board.
var textFormatLine = regexp.MustCompile(`(?m)^\s*FMT, *\d+, *\d+,`)

// textLog reads DataFlash as text: a record a line, its name and then its values, with FMT lines that name the columns.
type textLog struct {
	emit    func(record)
	formats map[string]*format
}

func scanDataFlashText(from source, emit func(record)) (damage Damage, err error) {
	raw, err := from.rewind()
	if err != nil {
		return damage, err
	}
	text := textLog{emit: emit, formats: map[string]*format{}}
	lines := bufio.NewScanner(document.TextReader(raw))
	const maxLineBytes = 1 << 20
	lines.Buffer(nil, maxLineBytes)
	number := 0
	for lines.Scan() {
		number++
		fault := text.add(bytes.Trim(lines.Bytes(), " \t\r\x00"))
		if fault != nil {
			damage.skipRow(fmt.Sprintf("%s:%d: %v", from.name, number, fault))
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return damage, fmt.Errorf("line %d is longer than %d MB", number+1, maxLineBytes>>20)
	}
	return damage, lines.Err()
}

func isDataFlashText(head []byte) bool {
	text, _ := io.ReadAll(document.TextReader(bytes.NewReader(head))) // A character cut in two at the end does not matter.
	return textFormatLine.Match(text)
}

func (t *textLog) add(line []byte) error {
	name, values, _ := bytes.Cut(line, []byte(","))
	f := t.formats[string(name)]
	switch {
	case string(name) == "FMT":
		return t.declare(splitCells(values))
	case len(line) == 0 || len(t.formats) == 0:
		return nil
	case f == nil:
		return fmt.Errorf("no FMT line describes %s", document.Quote(string(name)))
	case roleOf(f.name) == unused:
		return nil
	}
	r := record{format: f, cells: splitCells(values)}
	if len(r.cells) < len(f.columns) {
		return fmt.Errorf("%s is cut short", f.name)
	}
	if len(r.cells) > len(f.columns) {
		return fmt.Errorf("%s has %d values under %d columns", f.name, len(r.cells), len(f.columns))
	}
	for heading, c := range f.columns {
		_, err := strconv.ParseFloat(r.cells[c.offset], 64)
		if err != nil && !strings.ContainsRune("nNZMa", rune(c.letter)) {
			return fmt.Errorf("%s.%s: %s is not a number", f.name, heading, document.Quote(r.cells[c.offset]))
		}
	}
	t.emit(r)
	return nil
}

// declare takes an FMT line's type, length, name, letters and columns.
func (t *textLog) declare(cells []string) error {
	const nameAt = 2
	const lettersAt = 3
	const columnsAt = 4
	const mostFormats = 1024
	const mostColumns = 64
	if len(cells) <= nameAt || len(cells) > columnsAt+mostColumns || len(t.formats) == mostFormats {
		return errors.New("FMT is damaged")
	}
	f := &format{name: cells[nameAt], columns: map[string]column{}}
	if roleOf(f.name) != unused && len(cells) > columnsAt {
		for i, heading := range cells[columnsAt:] {
			if i < len(cells[lettersAt]) {
				f.columns[heading] = column{cells[lettersAt][i], i}
			}
		}
		if len(f.columns) != len(cells[lettersAt]) {
			return fmt.Errorf("the FMT of %s does not name each column once", f.name)
		}
	}
	t.formats[f.name] = f
	return nil
}

func splitCells(values []byte) []string {
	cells := strings.Split(strings.TrimRight(string(values), ", "), ",")
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
	}
	return cells
}
