package places

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"petrel/internal/document"
	"petrel/internal/schema"
	"petrel/internal/units"
	"petrel/planner/geom"
)

// jsonEntry is a feature or a geometry of GeoJSON or ED-318, or a zone or a volume of ED-269.
type jsonEntry struct {
	Type        any               `json:"type"`
	ID          any               `json:"id"`
	Properties  any               `json:"properties"`
	Geometry    json.RawMessage   `json:"geometry"`
	Geometries  []json.RawMessage `json:"geometries"`
	Coordinates json.RawMessage   `json:"coordinates"`

	// ED-318 adds these to a geometry.
	Extent *struct {
		SubType any `json:"subType"`
		Radius  any `json:"radius"`
	} `json:"extent"`
	Layer any `json:"layer"`

	// The rest are ED-269's.
	Identifier     any             `json:"identifier"`
	Name           any             `json:"name"`
	Restriction    any             `json:"restriction"`
	Unit           any             `json:"uomDimensions"`
	Lower          any             `json:"lowerLimit"`
	LowerReference any             `json:"lowerVerticalReference"`
	Projection     json.RawMessage `json:"horizontalProjection"`
	Centre         json.RawMessage `json:"center"`
	Radius         any             `json:"radius"`
}

// jsonText gives a value as text. Of ED-318's list of one text in several languages, it takes the English or else the first.
func jsonText(value any) string {
	switch v := value.(type) {
	case nil:
		return ""
	case float64:
		return units.Decimal(v)
	case map[string]any:
		if text, is := v["text"].(string); is {
			return text
		}
	case []any:
		english := slices.IndexFunc(v, func(item any) bool {
			fields, _ := item.(map[string]any)
			language, _ := fields["lang"].(string)
			return strings.HasPrefix(strings.ToLower(language), "en")
		})
		if len(v) == 0 {
			return ""
		}
		if _, is := v[0].(map[string]any); is {
			return jsonText(v[max(english, 0)])
		}
	}
	return fmt.Sprint(value)
}

func (e *jsonEntry) mapEntry() *Feature {
	f := &Feature{id: jsonText(e.ID)}
	f.Values = map[string]string{"name": jsonText(e.Name), "identifier": jsonText(e.Identifier), "restriction": jsonText(e.Restriction)}
	properties, _ := e.Properties.(map[string]any)
	for key, value := range properties {
		f.Values[strings.ToLower(key)] = jsonText(value)
	}
	f.Fault = e.addShapes(f, Shape{}, 0)
	return f
}

// floorM is a lower limit as a height above the ground. It is 0 for one above the sea, whose level a job does not know.
func floorM(lower, reference, unit any) float64 {
	height, err := strconv.ParseFloat(jsonText(lower), 64)
	if err != nil || !strings.EqualFold(jsonText(reference), "AGL") {
		return 0
	}
	// Without a unit, feet give the lower floor.
	return height * map[string]float64{"m": 1, "ft": footM, "": footM}[strings.ToLower(jsonText(unit))]
}

// addShapes adds all that the entry holds. like has the heights that it inherits.
func (e *jsonEntry) addShapes(f *Feature, like Shape, depth int) error {
	if depth == document.MaxDepth {
		return fmt.Errorf("is nested more than %d levels deep", document.MaxDepth)
	}
	if layer, is := e.Layer.(map[string]any); is {
		like.FloorM = floorM(layer["lower"], layer["lowerReference"], layer["uom"])
	}
	parts := e.Geometries
	kind := jsonText(e.Type)
	switch {
	case e.Projection != nil:
		like.FloorM = floorM(e.Lower, e.LowerReference, e.Unit)
		like.MaybeFeet = strings.EqualFold(jsonText(e.Unit), "FT")
		if unit := jsonText(e.Unit); unit != "" && !like.MaybeFeet && !strings.EqualFold(unit, "M") {
			return fmt.Errorf("uomDimensions: is %s, but must be M or FT", document.Quote(unit))
		}
		parts = []json.RawMessage{e.Projection}
	case bytes.HasPrefix(e.Geometry, []byte("[")):
		if err := json.Unmarshal(e.Geometry, &parts); err != nil {
			return err
		}
	case string(e.Geometry) == "null", e.Geometry == nil && e.Coordinates == nil && kind == "Feature":
	case e.Geometry != nil:
		parts = []json.RawMessage{e.Geometry}
	case kind != "GeometryCollection":
		return e.addGeometry(f, like, kind)
	}
	for _, raw := range parts {
		var part jsonEntry
		if err := json.Unmarshal(raw, &part); err != nil {
			return plainJSONError(err)
		}
		if err := part.addShapes(f, like, depth+1); err != nil {
			return err
		}
	}
	return nil
}

func (e *jsonEntry) addGeometry(f *Feature, like Shape, kind string) (err error) {
	depth, known := map[string]int{"Circle": 1, "Point": 1, "MultiPoint": 2, "LineString": 2,
		"MultiLineString": 3, "Polygon": 3, "MultiPolygon": 4}[kind]
	if !known {
		return fmt.Errorf("has no point, line or polygon, but the type %s", document.Quote(kind))
	}
	coordinates := e.Coordinates
	if coordinates == nil {
		coordinates = e.Centre
	}
	groups, err := scanCoordinates(coordinates, depth)
	if errors.Is(err, errWrongNesting) {
		return fmt.Errorf("its coordinates are not those of a %s", kind)
	} else if err != nil {
		return err
	}
	like.RadiusM, err = e.radiusM(kind)
	if err != nil {
		return err
	}
	for _, rings := range groups {
		if strings.HasSuffix(kind, "Polygon") {
			like.Kind = AreaShape
			like.Rings = rings
			f.Shapes = append(f.Shapes, like)
			continue
		}
		for _, ring := range rings {
			step := 1
			switch {
			case strings.HasSuffix(kind, "LineString"):
				like.Kind = LineShape
				step = len(ring)
			case like.RadiusM > 0:
				like.Kind = CircleShape
			}
			for corners := range slices.Chunk(ring, step) {
				like.Rings = [][]geom.LatLon{corners}
				f.Shapes = append(f.Shapes, like)
			}
		}
	}
	return nil
}

// radiusM is 0 for a geometry that is no circle.
func (e *jsonEntry) radiusM(kind string) (float64, error) {
	radius := e.Radius
	switch {
	case kind != "Circle" && !strings.HasSuffix(kind, "Point"):
		return 0, nil
	case e.Extent != nil:
		if subType := cmp.Or(jsonText(e.Extent.SubType), "Circle"); !strings.EqualFold(subType, "Circle") {
			return 0, fmt.Errorf("extent: is %s, but only a Circle is known", document.Quote(subType))
		}
		radius = e.Extent.Radius
	case kind != "Circle" && radius == nil:
		return 0, nil
	}
	metres, err := strconv.ParseFloat(jsonText(radius), 64)
	if err != nil || !(metres > 0 && metres <= schema.MaxCircleM) {
		return 0, fmt.Errorf("radius: is %s, but must be over 0 and at most %.0f m", document.Quote(jsonText(radius)), schema.MaxCircleM)
	}
	return metres, nil
}

var errWrongNesting = errors.New("wrong nesting")

// scanCoordinates reads valid JSON whose numbers lie depth lists deep, as polygons of rings, none of them empty.
// It is several times as fast as decoding by reflection, and a country's map is little else.
func scanCoordinates(raw []byte, depth int) (groups [][][]geom.LatLon, err error) {
	var rings [][]geom.LatLon
	var ring []geom.LatLon
	var numbers []float64
	// level is 1 inside a position, 2 in a ring and 3 in a polygon.
	level := depth + 1
	if !bytes.HasPrefix(raw, []byte("[")) {
		return nil, errWrongNesting
	}
	for i := 0; i < len(raw); i++ {
		switch raw[i] {
		case ' ', '\n', '\t', ',':
		case '[':
			level--
			if level == 0 {
				return nil, errWrongNesting
			}
		case ']':
			if level == 1 {
				if len(numbers) < 2 {
					return nil, errors.New("a position needs a longitude and a latitude")
				}
				at := geom.LatLon{Lon: numbers[0], Lat: numbers[1]}
				if !OnGlobe(at) {
					return nil, fmt.Errorf("%s, %s is no longitude and latitude; save the map in WGS 84 (EPSG:4326)",
						units.Decimal(at.Lon), units.Decimal(at.Lat))
				}
				ring = append(ring, at)
				numbers = numbers[:0]
			}
			if (level == 2 || level == depth) && len(ring) > 0 {
				rings = append(rings, slices.Clone(ring))
				ring = ring[:0]
			}
			if (level == 3 || level == depth) && len(rings) > 0 {
				groups = append(groups, rings)
				rings = nil
			}
			level++
		default:
			if level != 1 {
				return nil, errWrongNesting
			}
			word := raw[i : i+bytes.IndexAny(raw[i:], ",] \n\t")]
			number, err := strconv.ParseFloat(string(bytes.Trim(word, `"`)), 64)
			if err != nil && (len(numbers) < 2 || string(word) != "null") {
				return nil, fmt.Errorf("a position needs a longitude and a latitude, but has %s", document.Quote(string(word)))
			}
			numbers = append(numbers, number)
			i += len(word) - 1
		}
	}
	return groups, nil
}
