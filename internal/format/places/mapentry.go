package places

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"petrel/internal/document"
	"petrel/internal/schema"
	"petrel/planner/geom"
)

// Feature is one feature of a map, such as a placemark, before it is taken for sites, a path or zones.
type Feature struct {
	Origin string
	// id is the name to use if values has none.
	id string
	// Values is its own data, by lower-case name.
	Values map[string]string
	Shapes []Shape
	// Fault is why it could not be read, and so may lie anywhere.
	Fault error
}

type shapeKind uint8

// The kinds of shape.
const (
	PinShape shapeKind = iota
	LineShape
	AreaShape
	CircleShape
	// PictureShape is an image laid over the map. It has no rings.
	PictureShape
)

// Shape is one geometry of a feature, in degrees.
type Shape struct {
	Kind shapeKind
	// Rings holds a pin, a line, a circle's centre, or an area's edge and then its holes.
	Rings   [][]geom.LatLon
	RadiusM float64
	// FloorM is the height above the ground at which a zone begins, or 0 if that is not known.
	FloorM float64
	// MaybeFeet marks a radius that was taken as metres although the zone's heights are in feet.
	MaybeFeet bool
}

// NewShape has one ring.
func NewShape(kind shapeKind, corners ...geom.LatLon) Shape {
	return Shape{Kind: kind, Rings: [][]geom.LatLon{corners}}
}

// OnGlobe is false of projected coordinates. It lets swapped ones pass, so that they can be named as such.
func OnGlobe(at geom.LatLon) bool { return math.Abs(at.Lat) <= 180 && math.Abs(at.Lon) <= 360 }

// number is the first of some values that the feature has, or 0.
func (f *Feature) number(names ...string) (float64, error) {
	for _, name := range names {
		text := strings.TrimSpace(f.Values[name])
		if text == "" {
			continue
		}
		value, err := strconv.ParseFloat(text, 64)
		if err != nil || !(math.Abs(value) <= 1e15) {
			return 0, fmt.Errorf("%s: %s is not a number", name, document.Quote(text))
		}
		return value, nil
	}
	return 0, nil
}

const footM = 0.3048

// RadiusM is the radius that the feature's data gives its points, or 0.
func (f *Feature) RadiusM() (float64, error) {
	for _, unit := range []struct {
		name   string
		metres float64
	}{{"radius_m", 1}, {"radius_km", 1000}, {"radius_ft", footM}, {"radius_nm", 1852}, {"radius", 1}} {
		radius, err := f.number(unit.name)
		if radius != 0 || err != nil {
			return radius * unit.metres, err
		}
	}
	return 0, nil
}

// Name may be empty.
func (f *Feature) Name() string {
	return cmp.Or(f.Values["id"], f.Values["name"], f.Values["identifier"], f.id)
}

// placesOf takes a map's features for sites or a path.
func placesOf(walk func(visit func(*Feature) error) error) (places []Place, err error) {
	err = walk(func(f *Feature) (err error) {
		places, err = f.appendPlaces(places)
		if err != nil {
			return fmt.Errorf("%s: %w", f.Origin, err)
		}
		return nil
	})
	return uniqueIDs(places), err
}

func (f *Feature) appendPlaces(places []Place) ([]Place, error) {
	radiusM, radiusErr := f.RadiusM()
	dwellS, dwellErr := f.number("dwell_s")
	rateBps, rateErr := f.number("rate_bps")
	dataBytes, dataErr := f.number("data_bytes")
	if err := cmp.Or(f.Fault, radiusErr, dwellErr, rateErr, dataErr); err != nil {
		return nil, err
	}
	if len(f.Shapes) == 0 {
		return nil, errors.New("has no point, line or polygon")
	}
	for _, s := range f.Shapes {
		switch {
		case s.Kind == PictureShape:
			continue
		case len(s.Rings[0]) == 0 && len(s.Rings) > 1:
			return nil, errors.New("has a hole but no outer edge")
		case len(s.Rings[0]) == 0:
			return nil, errors.New("has no coordinates")
		case len(places) == schema.MaxSites:
			return nil, fmt.Errorf("the limit is %d shapes", schema.MaxSites)
		}
		p := Place{Origin: f.Origin}
		p.ID = f.Name()
		p.RadiusM = cmp.Or(s.RadiusM, radiusM)
		p.DwellS = dwellS
		p.RateBps = rateBps
		p.DataBytes = int64(dataBytes)
		p.setShape(s.Rings[0], s.Kind == AreaShape)
		for _, ring := range s.Rings[1:] {
			var hole Place
			hole.setShape(ring, true)
			p.Holes = append(p.Holes, hole.Polygon)
		}
		places = append(places, p)
	}
	return places, nil
}

// setShape takes a map's list of corners. A line that closes on itself is an area.
func (p *Place) setShape(corners []geom.LatLon, area bool) {
	var points []schema.Position
	for _, c := range slices.Compact(corners) {
		points = append(points, schema.Position{Lat: &c.Lat, Lon: &c.Lon})
	}
	switch last := len(points) - 1; {
	case area || last > 2 && corners[0] == corners[last]:
		p.Polygon = append([]schema.Position{}, points...)
		if !area {
			p.Line = points
		}
	case last == 0:
		p.Position = points[0]
	default:
		p.Line = points
	}
}

// uniqueIDs numbers the shapes that share a name, as a map's often do.
func uniqueIDs(places []Place) []Place {
	taken, next := map[string]bool{}, map[string]int{}
	for i := range places {
		name := strings.Join(strings.Fields(places[i].ID), " ")
		if name == "" {
			name = fmt.Sprint("site ", i+1)
		}
		id := name
		for ; taken[id]; next[name]++ {
			id = fmt.Sprintf("%s (%d)", name, next[name]+2)
		}
		places[i].ID = id
		taken[id] = true
	}
	return places
}
