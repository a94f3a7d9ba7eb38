package places

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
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

func kmlEntries(data []byte) ([]*zip.File, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("is a damaged zip file: %w", err)
	} else if len(archive.File) > maxZipEntries {
		return nil, fmt.Errorf("holds %d files, and the limit is %d", len(archive.File), maxZipEntries)
	}
	return slices.DeleteFunc(archive.File, func(f *zip.File) bool { return !isKMLEntry(f) }), nil
}

// unzipKML gives a KMZ's map: doc.kml, or else its only .kml file.
func unzipKML(data []byte) ([]byte, error) {
	maps, err := kmlEntries(data)
	if err != nil {
		return nil, err
	}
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
	open []string
	text []byte
	key  string
	// mark is the placemark being read, or nil.
	mark *Feature
	// link is the address of the network link being read.
	link string
	// beside names the other maps of the same KMZ, which are read too.
	beside []string
	visit  func(*Feature) error
}

func parseKML(name string, text []byte) ([]Place, error) {
	return placesOf(func(visit func(*Feature) error) error { return WalkKML(name, bytes.NewReader(text), nil, visit) })
}

// WalkKMZ reads every map in a KMZ, without unzipping any of them whole.
func WalkKMZ(name string, data []byte, visit func(*Feature) error) error {
	maps, err := kmlEntries(data)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	var names []string
	var totalBytes float64
	for _, entry := range maps {
		names = append(names, path.Base(entry.Name))
		totalBytes += float64(entry.UncompressedSize64)
	}
	if totalBytes > document.MaxMapBytes {
		return fmt.Errorf("%s: unzips to %.0f MB, and the limit is %d MB", name, totalBytes/(1<<20), document.MaxMapBytes>>20)
	}
	for _, entry := range maps {
		content, err := entry.Open()
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		label := name
		if len(maps) > 1 {
			label += ": " + document.Quote(entry.Name)
		}
		err = errors.Join(WalkKML(label, document.TextReader(content), names, visit), content.Close())
		if err != nil {
			return err
		}
	}
	return nil
}

// WalkKML visits each placemark and overlay.
func WalkKML(name string, text io.Reader, beside []string, visit func(*Feature) error) error {
	decoder := newXMLDecoder(text)
	r := kmlReader{beside: beside, visit: visit}
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("%s:%d: %w", name, line, err)
		}
		origin := func() string { return fmt.Sprintf("%s:%d", name, line) }
		switch t := token.(type) {
		case xml.StartElement:
			err = r.start(t, origin)
		case xml.CharData:
			r.text = append(r.text, t...)
		case xml.EndElement:
			err = r.end(origin)
		}
		if err != nil {
			return err
		}
	}
}

func (r *kmlReader) start(t xml.StartElement, origin func() string) error {
	r.text = r.text[:0]
	r.open = append(r.open, t.Name.Local)
	if len(r.open) > document.MaxDepth {
		return fmt.Errorf("%s: is nested more than %d deep", origin(), document.MaxDepth)
	}
	if r.mark == nil {
		if t.Name.Local == "Placemark" {
			r.mark = &Feature{Origin: origin(), Values: map[string]string{}}
		}
		return nil
	}
	switch t.Name.Local {
	case "Placemark":
		return fmt.Errorf("%s: a placemark lies inside another", origin())
	case "Polygon":
		r.mark.Shapes = append(r.mark.Shapes, NewShape(AreaShape))
	case "Track":
		r.mark.Shapes = append(r.mark.Shapes, NewShape(LineShape))
	case "Model":
		r.mark.Fault = errors.New("a Model is not supported; save the map with only points, lines and polygons")
	case "Data", "SimpleData":
		for _, attribute := range t.Attr {
			if attribute.Name.Local == "name" {
				r.key = strings.ToLower(attribute.Value)
			}
		}
	}
	return nil
}

func (r *kmlReader) end(origin func() string) error {
	element := r.open[len(r.open)-1]
	r.open = r.open[:len(r.open)-1]
	text := string(r.text)
	r.text = r.text[:0]
	switch mark := r.mark; {
	case element == "href":
		r.link = strings.TrimSpace(text)
	case element == "NetworkLink" && (strings.Contains(r.link, ":") || !slices.Contains(r.beside, path.Base(r.link))):
		return fmt.Errorf("%s: a NetworkLink is not followed; save the map that it links to, %s", origin(), document.Quote(r.link))
	case element == "GroundOverlay":
		return r.visit(&Feature{Origin: origin(), Shapes: []Shape{{Kind: PictureShape}}})
	case mark == nil && element == "coordinates" && !slices.ContainsFunc(r.open, isOverlay):
		return fmt.Errorf("%s: these coordinates lie in no placemark", origin())
	case mark == nil:
	case element == "Placemark":
		r.mark = nil
		return r.visit(mark)
	case element == "name" && r.open[len(r.open)-1] == "Placemark":
		mark.Values["name"] = text
	case element == "value" || element == "SimpleData":
		mark.Values[r.key] = text
	case element == "coordinates":
		r.addCorners(text)
	case element == "coord":
		r.addCorners(strings.Join(strings.Fields(text), ","))
	}
	return nil
}

func isOverlay(element string) bool { return strings.HasSuffix(element, "Overlay") }

func (r *kmlReader) addCorners(text string) {
	corners, err := kmlCorners(text)
	if err != nil {
		r.mark.Fault = err
	}
	inside := func(element string) bool { return slices.Contains(r.open, element) }
	shapes := r.mark.Shapes
	last := len(shapes) - 1
	switch {
	case last >= 0 && inside("innerBoundaryIs"):
		shapes[last].Rings = append(shapes[last].Rings, corners)
	case last >= 0 && (inside("Track") || inside("Polygon") && shapes[last].Rings[0] == nil):
		shapes[last].Rings[0] = append(shapes[last].Rings[0], corners...)
	case inside("LinearRing"):
		r.mark.Shapes = append(r.mark.Shapes, NewShape(AreaShape, corners...))
	case len(corners) == 1:
		r.mark.Shapes = append(r.mark.Shapes, NewShape(PinShape, corners...))
	default:
		r.mark.Shapes = append(r.mark.Shapes, NewShape(LineShape, corners...))
	}
}

func kmlCorners(text string) (corners []geom.LatLon, err error) {
	words := strings.Fields(text)
	corners = make([]geom.LatLon, 0, len(words))
	for i := 0; i < len(words); i++ {
		tuple := words[i]
		// People put spaces beside the commas.
		for i+1 < len(words) && len(tuple) < 200 && (strings.HasSuffix(tuple, ",") || strings.HasPrefix(words[i+1], ",")) {
			i++
			tuple += words[i]
		}
		lonText, rest, _ := strings.Cut(tuple, ",")
		latText, height, _ := strings.Cut(rest, ",")
		lon, lonErr := strconv.ParseFloat(lonText, 64)
		lat, latErr := strconv.ParseFloat(latText, 64)
		at := geom.LatLon{Lat: lat, Lon: lon}
		if strings.Contains(height, ",") || cmp.Or(lonErr, latErr) != nil || !OnGlobe(at) {
			return nil, fmt.Errorf("%s is not longitude,latitude with decimal points", document.Quote(tuple))
		}
		corners = append(corners, at)
	}
	return corners, nil
}
