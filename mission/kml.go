package mission

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"petrel/internal/document"
	"petrel/planner/geom"
)

const maxZipEntries = 10_000

func isKMLEntry(f *zip.File) bool {
	return strings.EqualFold(path.Ext(f.Name), ".kml") && !strings.HasPrefix(path.Base(f.Name), "._")
}

// unzipKML gives a KMZ's map: doc.kml, or else its only .kml file.
func unzipKML(data []byte) ([]byte, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("is a damaged zip file: %w", err)
	} else if len(archive.File) > maxZipEntries {
		return nil, fmt.Errorf("holds %d files, and the limit is %d", len(archive.File), maxZipEntries)
	}
	maps := slices.DeleteFunc(archive.File, func(f *zip.File) bool { return !isKMLEntry(f) })
	chosen := slices.IndexFunc(maps, func(f *zip.File) bool { return f.Name == "doc.kml" })
	if chosen < 0 && len(maps) != 1 {
		return nil, fmt.Errorf("holds %d .kml files, but a KMZ has one; save a spreadsheet as CSV", len(maps))
	}
	entry := maps[max(chosen, 0)]
	if entry.UncompressedSize64 > document.MaxFileBytes {
		return nil, fmt.Errorf("unzips to %d MB, and the limit is %d MB", entry.UncompressedSize64>>20, document.MaxFileBytes>>20)
	}
	content, err := entry.Open()
	if err != nil {
		return nil, err
	}
	defer content.Close()
	return document.ReadAll(document.Quote(entry.Name), content)
}

// kmlReader walks a map's elements. A placemark's shapes wait for its end, since its name and data may follow them.
type kmlReader struct {
	open   []string
	text   strings.Builder
	key    string
	values map[string]string
	shapes []kmlShape
	origin string
	places []place
}

type kmlShape struct {
	corners []geom.LatLon
	area    bool
}

func parseKML(name string, text []byte) ([]place, error) {
	decoder, r := newXMLDecoder(bytes.NewReader(text)), kmlReader{values: map[string]string{}}
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		switch t := token.(type) {
		case xml.StartElement:
			if t.Name.Local == "Placemark" {
				r.origin, r.shapes = fmt.Sprintf("%s:%d", name, line), nil
				clear(r.values)
			}
			err = r.start(t)
		case xml.CharData:
			r.text.Write(t)
		case xml.EndElement:
			err = r.end()
		}
		if errors.Is(err, io.EOF) {
			return uniqueIDs(r.places), nil
		} else if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, line, err)
		}
	}
}

func (r *kmlReader) start(t xml.StartElement) error {
	r.text.Reset()
	if r.open = append(r.open, t.Name.Local); len(r.open) > document.MaxDepth {
		return fmt.Errorf("is nested more than %d deep", document.MaxDepth)
	}
	switch t.Name.Local {
	case "innerBoundaryIs":
		return errHole
	case "NetworkLink", "Track", "Model":
		return fmt.Errorf("a %s is not supported; save the map with only points, lines and polygons", t.Name.Local)
	case "Data", "SimpleData":
		for _, attribute := range t.Attr {
			if attribute.Name.Local == "name" {
				r.key = strings.ToLower(attribute.Value)
			}
		}
	}
	return nil
}

func (r *kmlReader) end() (err error) {
	element, text := r.open[len(r.open)-1], r.text.String()
	r.text.Reset()
	r.open = r.open[:len(r.open)-1]
	switch inside := slices.Contains(r.open, "Placemark"); {
	case element == "Placemark":
		like := place{origin: r.origin}
		if err = like.setProperties(r.values); len(r.shapes) == 0 {
			return errors.New("the placemark has no point, line or polygon")
		}
		for _, shape := range r.shapes {
			if err == nil {
				r.places, err = appendShape(r.places, like, shape.corners, shape.area, false)
			}
		}
	case !inside:
	case element == "name" && r.open[len(r.open)-1] == "Placemark":
		r.values["name"] = text
	case element == "value" || element == "SimpleData":
		r.values[r.key] = text
	case element == "coordinates":
		var corners []geom.LatLon
		corners, err = kmlCorners(text)
		r.shapes = append(r.shapes, kmlShape{corners, slices.Contains(r.open, "LinearRing")})
	}
	return err
}

var spacedComma = regexp.MustCompile(`\s*,\s*`)

func kmlCorners(text string) (corners []geom.LatLon, err error) {
	for tuple := range strings.FieldsSeq(spacedComma.ReplaceAllString(text, ",")) {
		parts := strings.SplitN(tuple, ",", 4)
		lon, lonErr := strconv.ParseFloat(parts[0], 64)
		lat, latErr := strconv.ParseFloat(parts[min(1, len(parts)-1)], 64)
		if len(parts) < 2 || len(parts) > 3 || cmp.Or(lonErr, latErr) != nil || !(math.Abs(lat)+math.Abs(lon) <= 360) {
			return nil, fmt.Errorf("%s is not longitude,latitude with decimal points", document.Quote(tuple))
		}
		corners = append(corners, geom.LatLon{Lat: lat, Lon: lon})
	}
	return corners, nil
}
