package mission

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"petrel/internal/document"
	"petrel/planner/geom"
)

// geoObject is any GeoJSON object.
type geoObject struct {
	Type        string          `json:"type"`
	ID          any             `json:"id,omitempty"`
	Properties  map[string]any  `json:"properties,omitempty"`
	Features    []geoObject     `json:"features,omitempty"`
	Geometry    *geoObject      `json:"geometry,omitempty"`
	Geometries  []geoObject     `json:"geometries,omitempty"`
	Coordinates json.RawMessage `json:"coordinates,omitempty"`
}

func parseGeoJSON(name string, data []byte) ([]place, error) {
	// This applies the limits, and places a fault of syntax.
	if _, err := document.Parse(name, data); err != nil {
		return nil, err
	}
	var top geoObject
	if err := json.Unmarshal(document.Text(data), &top); err != nil {
		return nil, fmt.Errorf("%s: is not GeoJSON: %w", name, err)
	}
	if top.Type != "FeatureCollection" {
		top.Features = []geoObject{top}
	}
	var places []place
	for i, feature := range top.Features {
		p := place{origin: fmt.Sprintf("%s: features[%d]", name, i)}
		var err error
		values := map[string]string{}
		for key, value := range feature.Properties {
			if number, is := value.(float64); is {
				values[strings.ToLower(key)] = decimal(number)
			} else if value != nil {
				values[strings.ToLower(key)] = fmt.Sprint(value)
			}
		}
		if feature.ID != nil {
			p.ID = fmt.Sprint(feature.ID)
		}
		if err = p.setProperties(values); err == nil {
			places, err = cmp.Or(feature.Geometry, &feature).appendShapes(places, p)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", p.origin, err)
		}
	}
	return uniqueIDs(places), nil
}

// setProperties takes a shape's own data, by lower-case name.
func (p *place) setProperties(values map[string]string) (err error) {
	number := func(names ...string) float64 {
		for _, name := range names {
			if text := strings.TrimSpace(values[name]); text != "" {
				value, parseErr := strconv.ParseFloat(text, 64)
				if parseErr != nil || math.IsNaN(value) || math.Abs(value) > 1e15 {
					err = fmt.Errorf("%s: %s is not a number", name, document.Quote(text))
				}
				return value
			}
		}
		return 0
	}
	p.ID = cmp.Or(values["id"], values["name"], p.ID)
	p.RadiusM, p.DwellS, p.RateBps, p.DataBytes = number("radius_m", "radius"), number("dwell_s"), number("rate_bps"), int64(number("data_bytes"))
	return err
}

var errHole = errors.New("a polygon with a hole is not supported; split it, or remove the hole")

func (g *geoObject) appendShapes(places []place, like place) (_ []place, err error) {
	for _, part := range g.Geometries {
		if places, err = part.appendShapes(places, like); err != nil {
			return nil, err
		}
	}
	// Every geometry is brought to the depth of a MultiPolygon: shapes, rings, corners, ordinates.
	wrap, known := map[string]int{"Point": 3, "MultiPoint": 2, "LineString": 2, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 0}[g.Type]
	if g.Type == "GeometryCollection" {
		return places, nil
	} else if !known {
		return nil, fmt.Errorf("has no point, line or polygon, but the type %s", document.Quote(g.Type))
	}
	var shapes [][][][]*float64
	if json.Unmarshal([]byte(strings.Repeat("[", wrap)+string(g.Coordinates)+strings.Repeat("]", wrap)), &shapes) != nil {
		return nil, fmt.Errorf("its coordinates are not those of a %s", g.Type)
	}
	area := strings.HasSuffix(g.Type, "Polygon")
	for _, rings := range shapes {
		if area && len(rings) > 1 {
			return nil, errHole
		}
		for _, ring := range rings {
			var corners []geom.LatLon
			for _, c := range ring {
				if len(c) < 2 || c[0] == nil || c[1] == nil {
					return nil, errors.New("a position needs a longitude and a latitude")
				}
				corners = append(corners, geom.LatLon{Lon: *c[0], Lat: *c[1]})
			}
			if places, err = appendShape(places, like, corners, area, g.Type == "MultiPoint"); err != nil {
				return nil, err
			}
		}
	}
	return places, nil
}

// appendShape adds one shape, or with apart set, a point at each corner.
func appendShape(places []place, like place, corners []geom.LatLon, area, apart bool) ([]place, error) {
	step := len(corners)
	if step == 0 {
		return nil, errors.New("has no coordinates")
	} else if apart {
		step = 1
	}
	for i := 0; i < len(corners); i += step {
		if len(places) == maxSites {
			return nil, fmt.Errorf("the limit is %d shapes", maxSites)
		}
		p := like
		p.setShape(corners[i:i+step], area)
		places = append(places, p)
	}
	return places, nil
}
