package mission

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"petrel/internal/document"
	"petrel/planner/geom"
)

// Limits of a no_fly_file.
const (
	maxMapShapes  = 500_000
	maxMapCorners = 8_000_000
	maxCircleM    = 2000e3
)

// zoneMap is all of a no_fly_file, in degrees.
type zoneMap struct {
	name  string
	zones []mapZone
	// local holds a list's rows that count from home.
	local []place
	// These count what is left out wherever the job lies.
	pins, blanks, pictures, unrestricted int
	corners                              int
}

type side uint8

const (
	keepOut side = iota
	keepIn
	// keepHomeSide is for a .fen file, which does not say. ArduPilot keeps a vehicle inside it.
	keepHomeSide
)

type mapZone struct {
	shape
	origin string
	side   side
	// row is set for a row of a list, which is never a label.
	row bool
}

func parseZoneMap(name string, data []byte, note func(string)) (*zoneMap, error) {
	m := &zoneMap{name: name}
	const headBytes = 64 << 10
	head, _ := io.ReadAll(io.LimitReader(document.TextReader(bytes.NewReader(data)), headBytes)) // Reading memory cannot fail.
	head = bytes.TrimSpace(head)
	starts := func(prefix string) bool { return bytes.HasPrefix(head, []byte(prefix)) }
	var err error
	switch {
	case bytes.HasPrefix(data, []byte(zipMagic)) && isKMZ(data):
		err = walkKMZ(name, data, m.add)
	case starts("<") && xmlRoot(head) != "gpx":
		err = walkKML(name, document.TextReader(bytes.NewReader(data)), nil, m.add)
	case starts("{") && isQGCPlan(data), starts(waypointsMagic):
		err = m.addFences(data)
	case starts("{"), starts("["):
		err = walkJSON(name, data, m.add)
	case isCornerList(head):
		err = m.addCornerList(string(document.Text(data)))
	default:
		err = m.addList(data, note)
	}
	switch {
	case err != nil:
		return nil, err
	case len(m.zones)+len(m.local)+m.unrestricted > 0:
		return m, nil
	case m.pins > 0:
		return nil, fmt.Errorf("%s: holds no zones, only points whose radius_m is missing or 0", name)
	}
	return nil, fmt.Errorf("%s: holds no zones", name)
}

func (m *zoneMap) add(f *mapEntry) error {
	origin := f.origin
	if name := f.name(); name != "" {
		origin += ": " + document.Quote(name)
	}
	// ED-269 calls it restriction, and ED-318 type.
	restriction := strings.ToUpper(cmp.Or(f.values["restriction"], f.values["type"]))
	if restriction == "NO_RESTRICTION" {
		m.unrestricted++
		return nil
	}
	restricts := f.values["restriction"] != "" || slices.Contains([]string{"PROHIBITED", "REQ_AUTHORISATION", "REQ_AUTHORIZATION", "CONDITIONAL", "USPACE"}, restriction)
	pinsAreLabels := slices.ContainsFunc(f.shapes, isArea) || !restricts && !f.hintsAtRadius()
	err := f.fault
	for _, s := range f.shapes {
		if err == nil {
			err = m.addShape(f, mapZone{shape: s, origin: origin}, pinsAreLabels)
		}
	}
	if err == nil && len(f.shapes) == 0 {
		m.blanks++
		if restricts {
			err = errors.New("is a restriction without a shape, so it may lie anywhere")
		}
	}
	if err != nil {
		return fmt.Errorf("%s: %w", origin, err)
	}
	return nil
}

func (m *zoneMap) addShape(f *mapEntry, z mapZone, pinsAreLabels bool) (err error) {
	switch {
	case z.kind == pictureShape:
		m.pictures++
		return nil
	case len(z.rings[0]) == 0 && len(z.rings) > 1:
		return errors.New("has a hole but no outer edge")
	case len(z.rings[0]) == 0:
		m.blanks++
		return nil
	case z.kind == lineShape && len(z.rings[0]) > 3 && z.rings[0][0] == z.rings[0][len(z.rings[0])-1]:
		z.kind = areaShape
	case z.kind == pinShape:
		z.radiusM, err = f.radiusM()
		if err != nil {
			return err
		}
		if z.radiusM != 0 {
			z.kind = circleShape
		} else if pinsAreLabels {
			m.pins++
			return nil
		}
	}
	return m.keep(z)
}

func isArea(s shape) bool { return s.kind == areaShape || s.kind == circleShape }

// hintsAtRadius is true of a point that is more than a label, although its size cannot be read.
func (f *mapEntry) hintsAtRadius() bool {
	for key, value := range f.values {
		if value != "" && (strings.Contains(key, "radius") || strings.Contains(key, "buffer")) {
			return true
		}
	}
	return false
}

func (m *zoneMap) keep(z mapZone) error {
	if !(z.radiusM >= 0 && z.radiusM <= maxCircleM) {
		return fmt.Errorf("radius_m: is %s, but must be from 0 to %.0f", decimal(z.radiusM), maxCircleM)
	}
	for _, ring := range z.rings {
		m.corners += len(ring)
		if i := slices.IndexFunc(ring, func(at geom.LatLon) bool { return !(at.Lat >= -90 && at.Lat <= 90) }); i >= 0 {
			return fmt.Errorf("the latitude %s is beyond the pole; lat and lon look swapped", decimal(ring[i].Lat))
		}
		if slices.ContainsFunc(ring, func(at geom.LatLon) bool { return !onGlobe(at) }) {
			return errors.New("has a longitude that is not in degrees")
		}
		joinAtDateLine(ring)
	}
	if len(m.zones) == maxMapShapes || m.corners > maxMapCorners {
		return fmt.Errorf("the limit is %d shapes, with %d corners in all", maxMapShapes, maxMapCorners)
	}
	m.zones = append(m.zones, z)
	return nil
}

// joinAtDateLine lets a ring's longitudes run on past 180°. A mask over most of the world is left as it is.
func joinAtDateLine(ring []geom.LatLon) {
	low, high := degreeBounds(ring)
	if high.Lon-low.Lon <= 180 || high.Lat-low.Lat >= 60 {
		return
	}
	if slices.ContainsFunc(ring, func(at geom.LatLon) bool { return at.Lon > -90 && at.Lon < 90 }) || high.Lon-low.Lon >= 360 {
		return
	}
	for i := range ring {
		if ring[i].Lon < 0 {
			ring[i].Lon += 360
		}
	}
}

func degreeBounds(ring []geom.LatLon) (low, high geom.LatLon) {
	low = geom.LatLon{Lat: 1000, Lon: 1000}
	high = geom.LatLon{Lat: -1000, Lon: -1000}
	for _, at := range ring {
		low = geom.LatLon{Lat: min(low.Lat, at.Lat), Lon: min(low.Lon, at.Lon)}
		high = geom.LatLon{Lat: max(high.Lat, at.Lat), Lon: max(high.Lon, at.Lon)}
	}
	return low, high
}

// addList takes a sheet's rows.
func (m *zoneMap) addList(data []byte, note func(string)) error {
	places, err := parsePlaces(m.name, data, note)
	if err != nil {
		return err
	}
	for _, p := range places {
		z := mapZone{origin: p.origin, row: true}
		switch {
		case p.Polygon != nil:
			z.shape = newShape(areaShape, degreesOf(p.Polygon)...)
		case p.line != nil:
			z.shape = newShape(lineShape, degreesOf(p.line)...)
		case p.Lat == nil || p.Lon == nil || p.XM != nil || p.YM != nil:
			m.local = append(m.local, p)
			continue
		default:
			z.shape = newShape(pinShape, geom.LatLon{Lat: *p.Lat, Lon: *p.Lon})
			z.radiusM = p.RadiusM
		}
		if z.radiusM != 0 {
			z.kind = circleShape
		}
		if err := m.keep(z); err != nil {
			return fmt.Errorf("%s: %w", p.origin, err)
		}
	}
	return nil
}

func degreesOf(points []pointFields) (corners []geom.LatLon) {
	for _, p := range points {
		corners = append(corners, geom.LatLon{Lat: *p.Lat, Lon: *p.Lon})
	}
	return corners
}
