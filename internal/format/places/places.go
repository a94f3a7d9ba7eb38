// Package places reads sites, areas and paths from tables and maps: CSV, Excel, GPX, GeoJSON, KML and KMZ.
package places

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"petrel/internal/document"
	"petrel/internal/schema"
)

// Place is a row of a spreadsheet or a shape of a map.
type Place struct {
	schema.Site
	// Line is set for a shape that is neither a point nor an area.
	Line []schema.Position
	// Origin is its file and its position there.
	Origin string
}

// HoldsPlaces reports whether a file's name is that of a spreadsheet or a map.
func HoldsPlaces(name string) bool {
	return slices.Contains([]string{".csv", ".tsv", ".gpx", ".xlsx", ".geojson", ".kml", ".kmz", ".poly", ".fen"},
		strings.ToLower(filepath.Ext(name)))
}

// Parse tells the formats apart by content.
func Parse(name string, data []byte, note func(string)) (places []Place, err error) {
	zipped := bytes.HasPrefix(data, []byte(ZipMagic))
	if zipped && !IsKMZ(data) {
		places, err = parseList(name, data, note)
		return somePlaces(name, places, err)
	}
	if zipped {
		data, err = unzipKML(data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	if wide := bytes.IndexByte(data, 0) >= 0; !wide && !utf8.Valid(data) {
		note(name + ": is not Unicode, so it was read as Windows-1252; if names look wrong, save it as UTF-8")
	}
	text := document.Text(data)
	switch start := bytes.TrimSpace(text); {
	case bytes.HasPrefix(start, []byte("<")) && XMLRoot(text) != "gpx":
		places, err = parseKML(name, text)
	case bytes.HasPrefix(start, []byte("{")):
		places, err = parseGeoJSON(name, data)
	default:
		places, err = parseList(name, data, note)
	}
	return somePlaces(name, places, err)
}

func somePlaces(name string, places []Place, err error) ([]Place, error) {
	if err == nil && len(places) == 0 {
		return nil, fmt.Errorf("%s: holds no places", name)
	}
	return places, err
}

// ZipMagic starts a KMZ or Excel file.
const ZipMagic = "PK\x03\x04"

// IsKMZ is also true of a damaged zip file, which unzipKML then refuses as such.
func IsKMZ(data []byte) bool {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	return err != nil || slices.ContainsFunc(archive.File, isKMLEntry)
}

// XMLRoot is the name of the first element, or empty.
func XMLRoot(text []byte) string {
	decoder := newXMLDecoder(bytes.NewReader(text))
	for {
		token, err := decoder.Token()
		if err != nil {
			return ""
		}
		if start, is := token.(xml.StartElement); is {
			return start.Name.Local
		}
	}
}

// newXMLDecoder reads text that is already UTF-8, whatever its declaration says.
func newXMLDecoder(text io.Reader) *xml.Decoder {
	decoder := xml.NewDecoder(text)
	decoder.CharsetReader = func(_ string, in io.Reader) (io.Reader, error) { return in, nil }
	return decoder
}

// parseList reads a list of sites: a sheet, a GPX file, or a zip file that is no KMZ.
func parseList(name string, data []byte, note func(string)) ([]Place, error) {
	switch {
	case bytes.HasPrefix(data, []byte(compoundMagic)):
		return nil, fmt.Errorf("%s: is an old Excel file (.xls), or has a password; %s, without one", name, cureWorkbook)
	case bytes.HasPrefix(data, []byte(ZipMagic)):
		return parseWorkbook(name, data, note)
	}
	text := bytes.TrimSpace(document.Text(data))
	if bytes.HasPrefix(text, []byte("<")) {
		return parseGPX(name, data, note)
	}
	return parseSheet(name, data, note)
}
