package zones

import (
	"errors"
	"math"
	"slices"

	"petrel/internal/format/places"
	"petrel/internal/format/station"
	"petrel/internal/format/zones/outline"
	"petrel/internal/schema"
	"petrel/planner/geom"
)

// cutter cuts a map's zones to a window about home.
type cutter struct {
	outline.Window
	home  geom.LatLon
	frame geom.Frame
}

// project gives a ring in metres, once for each turn of the globe on which its box meets the window.
func (c cutter) project(ring []geom.LatLon) (copies []outline.Ring) {
	degreeM := c.frame.Point(geom.LatLon{Lat: c.home.Lat + 1, Lon: c.home.Lon + 1})
	low, high := degreeBounds(ring)
	for _, turn := range []float64{-360, 0, 360} {
		point := func(at geom.LatLon) geom.Point {
			return geom.Point{X: (at.Lon + turn - c.home.Lon) * degreeM.X, Y: (at.Lat - c.home.Lat) * degreeM.Y}
		}
		southWest, northEast := point(low), point(high)
		if math.Hypot(max(0, southWest.X, -northEast.X), max(0, southWest.Y, -northEast.Y)) > c.RadiusM {
			continue
		}
		points := make(outline.Ring, len(ring))
		for i, at := range ring {
			points[i] = point(at)
		}
		copies = append(copies, points)
	}
	return copies
}

// touches is true if a line passes through the window.
func (c cutter) touches(line outline.Ring) bool {
	for i, p := range line {
		if (geom.Point{}).SegmentDist(line[max(0, i-1)], p) <= c.RadiusM {
			return true
		}
	}
	return false
}

// lineIsNear is also true of a line that all but closes round home, as a zone drawn by hand does.
func (c cutter) lineIsNear(line []geom.LatLon) bool {
	return slices.ContainsFunc(c.project(line), func(points outline.Ring) bool {
		zone := geom.Polygon(points)
		return c.touches(points) || points[0].Dist(points[len(points)-1]) < zone.RadiusM && zone.Contains(geom.Point{})
	})
}

// cut gives the zones that cover the part of a shape in the window.
func (c cutter) cut(s places.Shape) ([]geom.Zone, error) {
	switch s.Kind {
	case places.CircleShape:
		return c.cutCircle(s.Rings[0][0], s.RadiusM)
	case places.AreaShape:
		return c.cutArea(s.Rings[0], s.Rings[1:])
	}
	switch {
	case !c.lineIsNear(s.Rings[0]):
		return nil, nil
	case s.Kind == places.PinShape:
		return nil, errNoRadius
	}
	return nil, errors.New("is a line near the job, and may mark a restriction; draw it as a polygon, or remove it")
}

var errNoRadius = errors.New("radius_m: is missing or 0")

func (c cutter) cutArea(edge []geom.LatLon, holes [][]geom.LatLon) (zones []geom.Zone, err error) {
	var inner, strays []outline.Ring
	edges := c.project(edge)
	for _, hole := range holes {
		for _, ring := range c.project(hole) {
			// Some programs write a zone's further parts as if they were holes.
			if slices.ContainsFunc(edges, func(edge outline.Ring) bool { return mostlyInside(ring, edge) }) {
				inner = append(inner, ring)
			} else {
				strays = append(strays, ring)
			}
		}
	}
	for i, ring := range slices.Concat(edges, strays) {
		if i == len(edges) {
			inner = nil
		}
		parts, err := c.Cover(ring, inner)
		if err != nil {
			return nil, err
		}
		if len(parts) == 0 && inner == nil && c.touches(ring) {
			return nil, errors.New("polygon: needs three corners that are not in a line")
		}
		for _, part := range parts {
			zones = append(zones, geom.Polygon(part))
		}
	}
	return zones, nil
}

func mostlyInside(ring, edge outline.Ring) bool {
	const samples = 5
	zone := geom.Zone{Ring: edge, RadiusM: math.Inf(1)}
	inside := 0
	for i := range samples {
		if zone.Contains(ring[i*len(ring)/samples]) {
			inside++
		}
	}
	return 2*inside > samples
}

// cutCircle keeps a circle that the job's flat frame shows nearly true, and draws any other as a polygon.
func (c cutter) cutCircle(centre geom.LatLon, radiusM float64) ([]geom.Zone, error) {
	const earthM, unseenM, mostM = 6.35e6, 0.1, 5
	at := c.frame.Point(centre)
	if math.Abs(at.Y) > c.RadiusM+1.02*radiusM {
		return nil, nil
	}
	northM := math.Abs(at.Y) + radiusM
	latitude := min(math.Abs(c.home.Lat)*math.Pi/180+northM/earthM, 1.57)
	errorM := radiusM * (math.Tan(latitude) + 0.02) * northM / earthM
	if errorM < radiusM/4 && at.Len() > c.RadiusM+radiusM+2*errorM {
		return nil, nil
	}
	if math.Abs(centre.Lat)+radiusM/earthM*180/math.Pi > schema.MaxLatitude {
		return nil, errors.New("is a circle that reaches the pole; draw it as a polygon")
	}
	if errorM > mostM || at.Len()+radiusM > widestM {
		return c.cutArea(circleRing(centre, radiusM, 1), nil)
	}
	if errorM > unseenM {
		radiusM += errorM
	}
	return []geom.Zone{{Centre: at, RadiusM: radiusM}}, nil
}

// circleRing draws a circle on the globe, just outside it for a sign of 1 and just inside for -1.
func circleRing(centre geom.LatLon, radiusM, sign float64) []geom.LatLon {
	const gapM, steps = 0.25, 16
	sides := max(16, math.Ceil(math.Pi*math.Sqrt(radiusM/(2*gapM))))
	stepM := (radiusM + max(0, sign)*2*gapM) / steps
	// move is one step along a geodesic, at the scale and bearing that hold at via.
	move := func(from, via geom.LatLon, bearing, metres float64) (to geom.LatLon, turn float64) {
		degreeM := geom.NewFrame(geom.LatLon{Lat: via.Lat}).Point(geom.LatLon{Lat: via.Lat + 1, Lon: 1})
		east, north := math.Sincos(bearing)
		to = geom.LatLon{Lat: from.Lat + metres*north/degreeM.Y, Lon: from.Lon + metres*east/degreeM.X}
		return to, (to.Lon - from.Lon) * math.Pi / 180 * math.Sin(via.Lat*math.Pi/180)
	}
	ring := make([]geom.LatLon, int(sides))
	for i := range ring {
		at := centre
		bearing := 2 * math.Pi * float64(i) / sides
		for range steps {
			middle, turn := move(at, at, bearing, stepM/2)
			at, turn = move(at, middle, bearing+turn, stepM)
			bearing += turn
		}
		ring[i] = at
	}
	return ring
}

// cutOutside gives zones that cover all of the window but a shape.
func (c cutter) cutOutside(s places.Shape) (zones []geom.Zone, err error) {
	ring := s.Rings[0]
	if s.Kind == places.CircleShape {
		ring = circleRing(ring[0], s.RadiusM, -1)
	}
	r := 2 * c.RadiusM
	parts, err := c.Cover(outline.Ring{{X: -r, Y: -r}, {X: r, Y: -r}, {X: r, Y: r}, {X: -r, Y: r}}, c.project(ring))
	for _, part := range parts {
		zones = append(zones, geom.Polygon(part))
	}
	return zones, err
}

// whole is a fence's shape as one zone, if it can be one.
func (c cutter) whole(s places.Shape) (zone geom.Zone, ok bool) {
	zone = station.Fence{Points: s.Rings[0], RadiusM: s.RadiusM}.Zone(c.frame)
	simple := zone.Ring == nil || len(zone.Ring) <= schema.MaxVertices && zone.AreaM2() > 1 && outline.Simple(zone.Ring)
	return zone, simple && farthestM(zone) < widestM/2
}

// farthestM is how far from home a zone reaches.
func farthestM(z geom.Zone) (metres float64) {
	if z.Ring == nil {
		return z.Centre.Len() + z.RadiusM
	}
	for _, p := range z.Ring {
		metres = max(metres, p.Len())
	}
	return metres
}

// fieldsOf gives a zone in degrees, so that it stays put if home moves.
func (c cutter) fieldsOf(z geom.Zone) (fields schema.Zone) {
	position := func(p geom.Point) schema.Position {
		at := c.frame.LatLon(p)
		return schema.Position{Lat: &at.Lat, Lon: &at.Lon}
	}
	if z.Ring == nil {
		return schema.Zone{Position: position(z.Centre), RadiusM: z.RadiusM}
	}
	for _, p := range z.Ring {
		fields.Polygon = append(fields.Polygon, position(p))
	}
	return fields
}
