// Package zones reads maps of no-fly zones, and cuts from a whole country's map the part that bears on one job.
package zones

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"petrel/internal/document"
	"petrel/internal/format/places"
	"petrel/internal/format/station"
	"petrel/internal/schema"
	"petrel/internal/units"
	"petrel/planner/geom"
)

// Limits of a no_fly_file.
const (
	maxMapShapes  = 500_000
	maxMapCorners = 8_000_000
)

// Map is all of a no_fly_file, in degrees.
type Map struct {
	name  string
	Zones []mapZone
	// Local holds a list's rows that count from home.
	Local []places.Place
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
	places.Shape
	origin string
	side   side
	// row is set for a row of a list, which is never a label.
	row bool
}

// Parse tells the formats apart by content. A new format is a case here, and a reader that calls keep for each zone.
func Parse(name string, data []byte, note func(string)) (*Map, error) {
	m := &Map{name: name}
	const headBytes = 64 << 10
	head, _ := io.ReadAll(io.LimitReader(document.TextReader(bytes.NewReader(data)), headBytes)) // Reading memory cannot fail.
	head = bytes.TrimSpace(head)
	starts := func(prefix string) bool { return bytes.HasPrefix(head, []byte(prefix)) }
	var err error
	switch {
	case bytes.HasPrefix(data, []byte(places.ZipMagic)) && places.IsKMZ(data):
		err = places.WalkKMZ(name, data, m.add)
	case starts("<") && places.XMLRoot(head) != "gpx":
		err = places.WalkKML(name, document.TextReader(bytes.NewReader(data)), nil, m.add)
	case starts("{") && isQGCPlan(data), station.IsWaypoints(head):
		err = m.addFences(data)
	case starts("{"), starts("["):
		err = places.WalkJSON(name, data, m.add)
	case isCornerList(head):
		err = m.addCornerList(string(document.Text(data)))
	default:
		err = m.addList(data, note)
	}
	switch {
	case err != nil:
		return nil, err
	case len(m.Zones)+len(m.Local)+m.unrestricted > 0:
		return m, nil
	case m.pins > 0:
		return nil, fmt.Errorf("%s: holds no zones, only points whose radius_m is missing or 0", name)
	}
	return nil, fmt.Errorf("%s: holds no zones", name)
}

func (m *Map) add(f *places.Feature) error {
	origin := f.Origin
	if name := f.Name(); name != "" {
		origin += ": " + document.Quote(name)
	}
	// ED-269 calls it restriction, and ED-318 type.
	restriction := strings.ToUpper(cmp.Or(f.Values["restriction"], f.Values["type"]))
	if restriction == "NO_RESTRICTION" {
		m.unrestricted++
		return nil
	}
	restricts := f.Values["restriction"] != "" ||
		slices.Contains([]string{"PROHIBITED", "REQ_AUTHORISATION", "REQ_AUTHORIZATION", "CONDITIONAL", "USPACE"}, restriction)
	pinsAreLabels := slices.ContainsFunc(f.Shapes, isArea) || !restricts && !hintsAtRadius(f)
	err := f.Fault
	for _, s := range f.Shapes {
		if err == nil {
			err = m.addShape(f, mapZone{Shape: s, origin: origin}, pinsAreLabels)
		}
	}
	if err == nil && len(f.Shapes) == 0 {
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

func (m *Map) addShape(f *places.Feature, z mapZone, pinsAreLabels bool) (err error) {
	switch {
	case z.Kind == places.PictureShape:
		m.pictures++
		return nil
	case len(z.Rings[0]) == 0 && len(z.Rings) > 1:
		return errors.New("has a hole but no outer edge")
	case len(z.Rings[0]) == 0:
		m.blanks++
		return nil
	case z.Kind == places.LineShape && len(z.Rings[0]) > 3 && z.Rings[0][0] == z.Rings[0][len(z.Rings[0])-1]:
		z.Kind = places.AreaShape
	case z.Kind == places.PinShape:
		z.RadiusM, err = f.RadiusM()
		if err != nil {
			return err
		}
		if z.RadiusM != 0 {
			z.Kind = places.CircleShape
		} else if pinsAreLabels {
			m.pins++
			return nil
		}
	}
	return m.keep(z)
}

func isArea(s places.Shape) bool { return s.Kind == places.AreaShape || s.Kind == places.CircleShape }

// hintsAtRadius is true of a point that is more than a label, although its size cannot be read.
func hintsAtRadius(f *places.Feature) bool {
	for key, value := range f.Values {
		if value != "" && (strings.Contains(key, "radius") || strings.Contains(key, "buffer")) {
			return true
		}
	}
	return false
}

func (m *Map) keep(z mapZone) error {
	if !(z.RadiusM >= 0 && z.RadiusM <= schema.MaxCircleM) {
		return fmt.Errorf("radius_m: is %s, but must be from 0 to %.0f", units.Decimal(z.RadiusM), schema.MaxCircleM)
	}
	for _, ring := range z.Rings {
		m.corners += len(ring)
		if i := slices.IndexFunc(ring, func(at geom.LatLon) bool { return !(at.Lat >= -90 && at.Lat <= 90) }); i >= 0 {
			return fmt.Errorf("the latitude %s is beyond the pole; lat and lon look swapped", units.Decimal(ring[i].Lat))
		}
		if slices.ContainsFunc(ring, func(at geom.LatLon) bool { return !places.OnGlobe(at) }) {
			return errors.New("has a longitude that is not in degrees")
		}
		joinAtDateLine(ring)
	}
	if len(m.Zones) == maxMapShapes || m.corners > maxMapCorners {
		return fmt.Errorf("the limit is %d shapes, with %d corners in all", maxMapShapes, maxMapCorners)
	}
	m.Zones = append(m.Zones, z)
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
func (m *Map) addList(data []byte, note func(string)) error {
	rows, err := places.Parse(m.name, data, note)
	if err != nil {
		return err
	}
	for _, p := range rows {
		z := mapZone{origin: p.Origin, row: true}
		switch {
		case p.Polygon != nil:
			z.Shape = places.NewShape(places.AreaShape, degreesOf(p.Polygon)...)
		case p.Line != nil:
			z.Shape = places.NewShape(places.LineShape, degreesOf(p.Line)...)
		case p.Lat == nil || p.Lon == nil || p.XM != nil || p.YM != nil:
			m.Local = append(m.Local, p)
			continue
		default:
			z.Shape = places.NewShape(places.PinShape, geom.LatLon{Lat: *p.Lat, Lon: *p.Lon})
			z.RadiusM = p.RadiusM
		}
		if z.RadiusM != 0 {
			z.Kind = places.CircleShape
		}
		if err := m.keep(z); err != nil {
			return fmt.Errorf("%s: %w", p.Origin, err)
		}
	}
	return nil
}

func degreesOf(points []schema.Position) (corners []geom.LatLon) {
	for _, p := range points {
		corners = append(corners, geom.LatLon{Lat: *p.Lat, Lon: *p.Lon})
	}
	return corners
}
