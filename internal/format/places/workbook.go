package places

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"petrel/internal/document"
)

// Limits of a workbook, besides document.MaxFileBytes unzipped.
const (
	maxWorkbookParts   = 10_000
	maxWorkbookSheets  = 100
	maxWorkbookColumns = 1000
	maxWorkbookRows    = 2 * excelize.TotalRows
)

const cureWorkbook = "save it as .xlsx or CSV"

// compoundMagic starts an .xls file, and an .xlsx that has a password.
const compoundMagic = "\xD0\xCF\x11\xE0"

func hasPart(archive *zip.Reader, name string) bool {
	return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == name })
}

func checkWorkbook(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	switch {
	case err != nil:
		return fmt.Errorf("is damaged: %w", err)
	case hasPart(archive, "content.xml"):
		return errors.New("is an OpenDocument file (.ods); " + cureWorkbook)
	case hasPart(archive, "xl/workbook.bin"):
		return errors.New("is a binary workbook (.xlsb); " + cureWorkbook)
	case !hasPart(archive, "[Content_Types].xml"):
		return errors.New("is a zip file with neither a map nor a workbook; unzip it, or " + cureWorkbook)
	case len(archive.File) > maxWorkbookParts:
		return fmt.Errorf("holds %d files, and the limit is %d", len(archive.File), maxWorkbookParts)
	}
	// The zip reader fails on a part that is longer than it claims to be.
	var totalBytes float64
	for _, part := range archive.File {
		totalBytes += float64(part.UncompressedSize64)
	}
	if totalBytes > document.MaxFileBytes {
		return fmt.Errorf("unzips to %.0f MB, and the limit is %d MB; save the list as CSV", totalBytes/(1<<20), document.MaxFileBytes>>20)
	}
	return nil
}

// workbook reads sheets row by row: excelize's other ways fill in every cell up to the farthest, which a tiny file can put very far.
type workbook struct {
	*excelize.File
	// rows and textBytes count over all sheets.
	rows, textBytes int
}

// parseWorkbook reads the one visible sheet that holds a list.
func parseWorkbook(name string, data []byte, note func(string)) (places []Place, err error) {
	// A damaged file can make excelize panic, and the daemon must outlive that.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s: is damaged: %v", name, cause)
		}
	}()
	if err := checkWorkbook(data); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	// With both limits the same, nothing is unpacked to the disk.
	file, err := excelize.OpenReader(bytes.NewReader(data),
		excelize.Options{UnzipSizeLimit: document.MaxFileBytes, UnzipXMLSizeLimit: document.MaxFileBytes})
	if err != nil {
		return nil, fmt.Errorf("%s: is not an Excel workbook that can be read (%w); %s", name, err, cureWorkbook)
	}
	defer file.Close() //nolint:errcheck // It only removes temporary files, and there are none.
	book := &workbook{File: file}
	if err := book.checkSheets(); err != nil {
		return nil, fmt.Errorf("%s: is damaged: %w", name, err)
	}
	list, err := book.findList(name, note)
	if err != nil {
		return nil, err
	}
	origin := fmt.Sprintf("%s[%s]", name, list.name)
	if len(list.hiddenRows) > 0 {
		note(fmt.Sprintf("%s: hidden rows are read like the others; delete any that you do not want: %s",
			origin, document.Quote(strings.Join(list.hiddenRows, ", "))))
	}
	if slices.ContainsFunc(book.sheetParts(), hasUnworkedFormula) {
		note(name + ": a formula has no saved value, and counts as empty; open the file in a spreadsheet program and save it")
	}
	return parseSheet(origin, list.text, note)
}

// worksheet is a sheet as CSV, a line for each row.
type worksheet struct {
	name       string
	text       []byte
	hiddenRows []string
}

func (b *workbook) findList(name string, note func(string)) (*worksheet, error) {
	names := b.GetSheetList()
	if len(names) > maxWorkbookSheets {
		return nil, fmt.Errorf("%s: has %d sheets, and the limit is %d", name, len(names), maxWorkbookSheets)
	}
	var list *worksheet
	var firstFault error
	for _, sheetName := range names {
		origin := fmt.Sprintf("%s[%s]", name, sheetName)
		if visible, _ := b.GetSheetVisible(sheetName); !visible { // It fails only for a name that no sheet may have.
			note(origin + ": this sheet is hidden, and is not read")
			continue
		}
		s, err := b.read(sheetName)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", origin, err)
		}
		if len(bytes.Trim(s.text, ",\n")) == 0 {
			continue
		}
		_, err = openSheet(origin, s.text)
		switch {
		case errors.Is(err, document.ErrNoHeader), errors.Is(err, errNoPosition):
			firstFault = cmp.Or(firstFault, err)
			note(origin + ": this sheet has no columns of positions, and is not read")
		case list != nil:
			return nil, fmt.Errorf("%s: the sheets %s and %s both hold places; hide all but one, or save it alone",
				name, document.Quote(list.name), document.Quote(sheetName))
		default:
			list = s
		}
	}
	if list == nil {
		return nil, cmp.Or(firstFault, fmt.Errorf("%s: holds no places on a visible sheet", name))
	}
	return list, nil
}

func (b *workbook) read(name string) (*worksheet, error) {
	raw, err := b.Rows(name)
	if err != nil {
		return nil, err
	}
	defer raw.Close() //nolint:errcheck // As for the file.
	shown, err := b.Rows(name)
	if err != nil {
		return nil, err
	}
	defer shown.Close() //nolint:errcheck // As for the file.
	s := &worksheet{name: name}
	var rows [][]string
	width := 0
	for number := 1; raw.Next() && shown.Next(); number++ {
		hidden := raw.GetRowOpts().Hidden
		cells, err := b.readRow(raw, shown)
		if err != nil {
			return nil, fmt.Errorf("row %d: %w", number, err)
		}
		if len(cells) == 0 {
			continue
		}
		if hidden {
			s.hiddenRows = append(s.hiddenRows, strconv.Itoa(number))
		}
		rows = append(rows, make([][]string, number-1-len(rows))...)
		rows = append(rows, cells)
		width = max(width, len(cells))
	}
	if err := raw.Error(); err != nil {
		return nil, err
	}
	s.text, err = asCSV(rows, width)
	return s, err
}

// asCSV makes the rows as wide as one another, so that a remark beside the table is no fault.
func asCSV(rows [][]string, width int) ([]byte, error) {
	var text bytes.Buffer
	writer := csv.NewWriter(&text)
	for _, cells := range rows {
		if cells != nil {
			cells = append(cells, make([]string, width-len(cells))...)
		}
		if err := writer.Write(cells); err != nil {
			return nil, err
		}
		if text.Len() > document.MaxFileBytes {
			return nil, errTooMuchText
		}
	}
	writer.Flush()
	return text.Bytes(), writer.Error()
}

var (
	errTooMuchText = fmt.Errorf("holds more than the limit of %d MB of cells", document.MaxFileBytes>>20)
	// shownAsTime matches a number that is displayed as a time or date. It is stored in days, which is never what is meant.
	shownAsTime = regexp.MustCompile(`\d[:°/] ?\d|\d-\w|\d\.\d+\.\d`)
	// A formula whose value is empty text has the type "str".
	unworkedFormula = regexp.MustCompile(`</f></c>|<c r="\w+"( s="\d+")?( t="n")?><f>[^<]*</f><v( ?/>|></v>)`)
)

// readRow gives the values as they are stored, since a display rounds them.
func (b *workbook) readRow(raw, shown *excelize.Rows) ([]string, error) {
	b.rows++
	if b.rows > maxWorkbookRows {
		return nil, fmt.Errorf("the limit is %d rows in all sheets, empty ones too", maxWorkbookRows)
	}
	cells, err := raw.Columns(excelize.Options{RawCellValue: true})
	if err != nil {
		return nil, err
	}
	if len(cells) > maxWorkbookColumns {
		return nil, fmt.Errorf("has %d columns, and the limit is %d", len(cells), maxWorkbookColumns)
	}
	for _, cell := range cells {
		const bytesToHoldACell = 16
		b.textBytes += len(cell) + bytesToHoldACell
	}
	if b.textBytes > document.MaxFileBytes {
		return nil, errTooMuchText
	}
	displays, err := shown.Columns()
	for i, cell := range cells {
		if i < len(displays) && displays[i] != cell && shownAsTime.MatchString(displays[i]) {
			cell = displays[i] + " (a time or date)"
		}
		cells[i] = strings.Join(strings.Fields(cell), " ")
	}
	return cells, err
}

func (b *workbook) sheetParts() (parts [][]byte) {
	for name, content := range b.Pkg.Range {
		if part, is := content.([]byte); is && strings.HasPrefix(fmt.Sprint(name), "xl/worksheets/") &&
			strings.HasSuffix(fmt.Sprint(name), ".xml") {
			parts = append(parts, part)
		}
	}
	return parts
}

// checkSheets finds broken XML, at which excelize would end the sheet without a word.
func (b *workbook) checkSheets() error {
	for _, part := range b.sheetParts() {
		decoder := newXMLDecoder(bytes.NewReader(part))
		var err error
		for err == nil {
			_, err = decoder.Token()
		}
		if !errors.Is(err, io.EOF) {
			return err
		}
	}
	return nil
}

func hasUnworkedFormula(part []byte) bool {
	return bytes.Contains(part, []byte("</f>")) && unworkedFormula.Match(part)
}
