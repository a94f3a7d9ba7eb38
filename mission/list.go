package mission

import (
	"bytes"
	"fmt"

	"petrel/internal/document"
)

// parseList reads a list of sites: a sheet, a GPX file, or a zip file that is no KMZ.
func parseList(name string, data []byte, note func(string)) ([]place, error) {
	switch {
	case bytes.HasPrefix(data, []byte(compoundMagic)):
		return nil, fmt.Errorf("%s: is an old Excel file (.xls), or has a password; %s, without one", name, cureWorkbook)
	case bytes.HasPrefix(data, []byte(zipMagic)):
		return parseWorkbook(name, data, note)
	}
	text := bytes.TrimSpace(document.Text(data))
	if bytes.HasPrefix(text, []byte("<")) {
		return parseGPX(name, data, note)
	}
	return parseSheet(name, data, note)
}
