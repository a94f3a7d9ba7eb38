package mission

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"petrel/internal/document"
	"petrel/planner/geom"
)

// mapEntry is one feature of a map, such as a placemark, before it is taken for sites, a path or zones.
type mapEntry struct {
	origin string
	// id is the name to use if values has none.
	id string
	// values is its own data, by lower-case name.
	values map[string]string
	shapes []shape
	// fault is why it could not be read, and so may lie anywhere.
	fault error
}

type shapeKind uint8

const (
	pinShape shapeKind = iota
	lineShape
	areaShape
	circleShape
	// pictureShape is an image laid over the map. It has no rings.
	pictureShape
)

type shape struct {
	kind shapeKind
	// rings holds a pin, a line, a circle's centre, or an area's edge and then its holes.
	rings   [][]geom.LatLon
	radiusM float64
	// floorM is the height above the ground at which a zone begins, or 0 if that is not known.
	floorM float64
	// maybeFeet marks a radius that was taken as metres although the zone's heights are in feet.
	maybeFeet bool
}

func newShape(kind shapeKind, corners ...geom.LatLon) shape {
	return shape{kind: kind, rings: [][]geom.LatLon{corners}}
}

func onGlobe(at geom.LatLon) bool { return math.Abs(at.Lat) <= 180 && math.Abs(at.Lon) <= 360 }

// number is the first of some values that the feature has, or 0.
func (f *mapEntry) number(names ...string) (float64, error) {
	for _, name := range names {
		text := strings.TrimSpace(f.values[name])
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

// radiusM is the radius that the feature's data gives its points, or 0.
func (f *mapEntry) radiusM() (float64, error) {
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

func (f *mapEntry) name() string {
	return cmp.Or(f.values["id"], f.values["name"], f.values["identifier"], f.id)
}

// placesOf takes a map's features for sites or a path.
func placesOf(walk func(visit func(*mapEntry) error) error) (places []place, err error) {
	err = walk(func(f *mapEntry) (err error) {
		places, err = f.appendPlaces(places)
		if err != nil {
			return fmt.Errorf("%s: %w", f.origin, err)
		}
		return nil
	})
	return uniqueIDs(places), err
}

func (f *mapEntry) appendPlaces(places []place) ([]place, error) {
	radiusM, radiusErr := f.radiusM()
	dwellS, dwellErr := f.number("dwell_s")
	rateBps, rateErr := f.number("rate_bps")
	dataBytes, dataErr := f.number("data_bytes")
	if err := cmp.Or(f.fault, radiusErr, dwellErr, rateErr, dataErr); err != nil {
		return nil, err
	}
	if len(f.shapes) == 0 {
		return nil, errors.New("has no point, line or polygon")
	}
	for _, s := range f.shapes {
		switch {
		case s.kind == pictureShape:
			continue
		case len(s.rings[0]) == 0 && len(s.rings) > 1:
			return nil, errors.New("has a hole but no outer edge")
		case len(s.rings[0]) == 0:
			return nil, errors.New("has no coordinates")
		case len(places) == maxSites:
			return nil, fmt.Errorf("the limit is %d shapes", maxSites)
		}
		p := place{origin: f.origin}
		p.ID = f.name()
		p.RadiusM = cmp.Or(s.radiusM, radiusM)
		p.DwellS = dwellS
		p.RateBps = rateBps
		p.DataBytes = int64(dataBytes)
		p.setShape(s.rings[0], s.kind == areaShape)
		for _, ring := range s.rings[1:] {
			var hole place
			hole.setShape(ring, true)
			p.Holes = append(p.Holes, hole.Polygon)
		}
		places = append(places, p)
	}
	return places, nil
}
