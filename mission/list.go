package mission

import (
	"bytes"
	"fmt"
)

// parseList reads a list of sites: a sheet, a GPX file, or a zip file that is no KMZ.
func parseList(name string, data []byte, note func(string)) ([]place, error) {
	if bytes.HasPrefix(data, []byte(zipMagic)) {
		return nil, fmt.Errorf("%s: is a zip file without a map; save a spreadsheet as CSV", name)
	}
	return parseSheet(name, data, note)
}
