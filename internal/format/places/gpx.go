package places

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"petrel/internal/document"
	"petrel/internal/schema"
	"petrel/planner/geom"
)

// gpxReader walks a GPX 1.0 or 1.1 file. A waypoint is a point, and a route or track a line.
type gpxReader struct {
	open     []string
	text     strings.Builder
	current  Place
	corners  []geom.LatLon
	segments int
	places   []Place
	note     func(string)
}

func parseGPX(name string, data []byte, note func(string)) ([]Place, error) {
	decoder := newXMLDecoder(document.TextReader(bytes.NewReader(data)))
	r := gpxReader{note: note}
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		switch t := token.(type) {
		case xml.StartElement:
			if len(r.open) == 1 {
				r.current = Place{Origin: fmt.Sprintf("%s:%d", name, line)}
				r.corners = nil
				r.segments = 0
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

func (r *gpxReader) start(t xml.StartElement) error {
	r.text.Reset()
	r.open = append(r.open, t.Name.Local)
	if len(r.open) > document.MaxDepth {
		return fmt.Errorf("is nested more than %d deep", document.MaxDepth)
	}
	switch strings.Join(r.open, "/") {
	case "gpx/trk/trkseg":
		r.segments++
	case "gpx/wpt", "gpx/rte/rtept", "gpx/trk/trkseg/trkpt":
		lat, latErr := gpxDegrees(t, "lat")
		lon, lonErr := gpxDegrees(t, "lon")
		r.corners = append(r.corners, geom.LatLon{Lat: lat, Lon: lon})
		return cmp.Or(latErr, lonErr)
	default:
		if slices.Contains([]string{"wpt", "rtept", "trkpt"}, t.Name.Local) {
			return fmt.Errorf("a %s does not belong in a %s", t.Name.Local, r.open[max(0, len(r.open)-2)])
		}
	}
	return nil
}

func gpxDegrees(t xml.StartElement, name string) (float64, error) {
	i := slices.IndexFunc(t.Attr, func(a xml.Attr) bool { return a.Name.Local == name })
	if i < 0 {
		return 0, fmt.Errorf("the %s has no %s", t.Name.Local, name)
	}
	degrees, err := strconv.ParseFloat(strings.TrimSpace(t.Attr[i].Value), 64)
	if err != nil || !(math.Abs(degrees) <= 180) {
		return 0, fmt.Errorf("%s: %s is not in decimal degrees", name, document.Quote(t.Attr[i].Value))
	}
	return degrees, nil
}

func (r *gpxReader) end() error {
	path := strings.Join(r.open, "/")
	r.open = r.open[:len(r.open)-1]
	p := &r.current
	switch path {
	case "gpx/wpt/name", "gpx/rte/name", "gpx/trk/name":
		p.ID = r.text.String()
		return nil
	case "gpx/wpt":
		p.Position = schema.Position{Lat: &r.corners[0].Lat, Lon: &r.corners[0].Lon}
	case "gpx/rte", "gpx/trk":
		// A receiver that stands still repeats its position.
		for _, c := range slices.Compact(r.corners) {
			p.Line = append(p.Line, schema.Position{Lat: &c.Lat, Lon: &c.Lon})
		}
		if p.Line == nil {
			r.note(p.Origin + ": a route or track without points is left out")
			return nil
		}
	default:
		return nil
	}
	if r.segments > 1 {
		r.note(fmt.Sprintf("%s: the track's %d segments are joined by straight lines", p.Origin, r.segments))
	}
	if len(r.places) == schema.MaxSites {
		return fmt.Errorf("the limit is %d waypoints", schema.MaxSites)
	}
	r.places = append(r.places, *p)
	return nil
}

// ChooseFromGPX takes a receiver's lines for a path and its waypoints for sites, since one file commonly holds both.
func ChooseFromGPX(name string, places []Place, forPath bool, note func(string)) []Place {
	chosen := slices.DeleteFunc(slices.Clone(places), func(p Place) bool { return (p.Line != nil) != forPath })
	left := len(places) - len(chosen)
	switch {
	case len(chosen) == 0 || left == 0:
		return places
	case forPath:
		note(fmt.Sprintf("%s: waypoints are not part of the path: %d left out", name, left))
	default:
		note(fmt.Sprintf("%s: routes and tracks are not sites: %d left out", name, left))
	}
	return chosen
}
