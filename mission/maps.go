package mission

import (
	"bytes"
	"cmp"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"math"

	"petrel/planner"
	"petrel/planner/geom"
)

// MapVersion is the version of the properties in exported GeoJSON.
const MapVersion = 1

// ErrNoHome refuses to place a plan on the Earth.
var ErrNoHome = errors.New("the plan has no home, so its points have no latitude and longitude; add `home` to the job")

// feature is something that a map shows. Its positions are longitude, latitude and, for a route, metres above home.
type feature struct {
	role, name, shape string
	positions         [][]float64
	// groundM is, for a route over terrain, the ground above sea level at each position.
	groundM []float64
}

func features(plan *planner.Plan) (all []feature, err error) {
	home, known := plan.Home()
	if !known {
		return nil, ErrNoHome
	}
	frame := geom.NewFrame(home)
	position := func(p geom.Point) []float64 {
		at := frame.LatLon(p)
		return []float64{math.Round(at.Lon*1e7) / 1e7, math.Round(at.Lat*1e7) / 1e7}
	}
	zone := func(role, name string, z geom.Zone) {
		f := feature{role: role, name: name, shape: "Point", positions: [][]float64{position(z.Centre)}}
		if z.RadiusM > 0 {
			f.shape, f.positions = "Polygon", nil
			outline := z.Outline()
			if outline[0].Dist(outline[len(outline)-1]) < 1e-6 {
				outline = outline[:len(outline)-1]
			}
			for _, p := range outline {
				f.positions = append(f.positions, position(p))
			}
			f.positions = append(f.positions, f.positions[0])
		}
		all = append(all, f)
	}
	if job := plan.Job; job != nil {
		if job.Fence != nil {
			zone("fence", "fence", *job.Fence)
		}
		for i, z := range job.NoFly {
			zone("no_fly", fmt.Sprint("no-fly zone ", i+1), z)
		}
		for _, s := range job.Sites {
			zone("site", s.ID, s.Zone)
		}
	}
	for i, r := range plan.Routes {
		f := feature{role: "route", name: fmt.Sprint("vehicle ", r.Vehicle), shape: "LineString", groundM: groundUnder(plan, r)}
		if plan.InSorties() {
			f.name = fmt.Sprint("flight ", i+1)
		}
		for _, p := range r.Points {
			f.positions = append(f.positions, append(position(p.Point), p.AltM))
		}
		if len(f.positions) == 1 {
			f.shape = "Point"
		}
		all = append(all, f)
	}
	zone("home", "home", geom.Zone{})
	return all, nil
}

// groundUnder is nil unless the ground is known under every point of a route.
func groundUnder(plan *planner.Plan, route planner.Route) (aboveSeaM []float64) {
	if plan.Job == nil || plan.Job.Terrain == nil {
		return nil
	}
	ground := plan.Job.Terrain.Ground
	for _, p := range route.Points {
		heightM, known := ground.HeightM(p.Point)
		if !known {
			return nil
		}
		// A stored plan's ground may be coarser than that which its points were given.
		aboveSeaM = append(aboveSeaM, *cmp.Or(p.GroundM, new(math.Round((ground.HomeM()+heightM)*100)/100)))
	}
	return aboveSeaM
}

// GeoJSON gives a plan's routes, sites and zones. Heights are a property, as GeoJSON's own count from the ellipsoid.
func GeoJSON(plan *planner.Plan) ([]byte, error) {
	all, err := features(plan)
	if err != nil {
		return nil, err
	}
	var objects []geoObject
	for _, f := range all {
		properties := map[string]any{"role": f.role, "name": f.name}
		var flat [][]float64
		var heightsM []float64
		for _, p := range f.positions {
			flat, heightsM = append(flat, p[:2]), append(heightsM, p[2:]...)
		}
		if heightsM != nil {
			properties["alt_above_home_m"] = heightsM
		}
		if f.groundM != nil {
			properties["ground_m"] = f.groundM
			properties["home_ground_m"] = plan.Job.Terrain.Ground.HomeM()
		}
		coordinates, err := json.Marshal(map[string]any{"Point": flat[0], "LineString": flat, "Polygon": [][][]float64{flat}}[f.shape])
		if err != nil {
			return nil, err
		}
		objects = append(objects,
			geoObject{Type: "Feature", Properties: properties, Geometry: &geoObject{Type: f.shape, Coordinates: coordinates}})
	}
	return json.Marshal(map[string]any{"type": "FeatureCollection", "version": MapVersion, "features": objects})
}

// KML gives the same for Google Earth. KML has no height above home, so routes are drawn above the ground,
// or with terrain above sea level, with lines down to the ground.
func KML(plan *planner.Plan) ([]byte, error) {
	all, err := features(plan)
	if err != nil {
		return nil, err
	}
	out := bytes.NewBufferString(xml.Header + `<kml xmlns="http://www.opengis.net/kml/2.2"><Document>` + "\n")
	for _, s := range [][3]string{{"route", "ff00a5ff", "00"}, {"site", "ff00b400", "50"},
		{"no_fly", "ff0000ff", "60"}, {"fence", "ffffffff", "00"}, {"home", "ffffffff", "00"}} {
		fmt.Fprintf(out, `<Style id="%s"><LineStyle><color>%s</color><width>3</width></LineStyle>`+
			`<PolyStyle><color>%s</color></PolyStyle></Style>`+"\n", s[0], s[1], s[2]+s[1][2:])
	}
	for _, f := range all {
		out.WriteString("<Placemark><name>")
		_ = xml.EscapeText(out, []byte(f.name)) // A buffer takes every write.
		fmt.Fprintf(out, "</name><styleUrl>#%s</styleUrl><%s>", f.role, f.shape)
		before, after := "", ""
		datumM := 0.0
		switch {
		case f.shape == "Polygon":
			before, after = "<outerBoundaryIs><LinearRing>", "</LinearRing></outerBoundaryIs>"
		case f.groundM != nil:
			before = "<extrude>1</extrude><altitudeMode>absolute</altitudeMode>"
			datumM = plan.Job.Terrain.Ground.HomeM()
		case f.role == "route":
			before = "<altitudeMode>relativeToGround</altitudeMode>"
		}
		out.WriteString(before + "<coordinates>")
		for _, p := range f.positions {
			fmt.Fprintf(out, "%.7f,%.7f,%.1f ", p[0], p[1], datumM+append(p, 0)[2])
		}
		fmt.Fprintf(out, "</coordinates>%s</%s></Placemark>\n", after, f.shape)
	}
	out.WriteString("</Document></kml>\n")
	return out.Bytes(), nil
}

// geoObject is any GeoJSON object, as Petrel writes it.
type geoObject struct {
	Type        string          `json:"type"`
	Properties  map[string]any  `json:"properties,omitempty"`
	Features    []geoObject     `json:"features,omitempty"`
	Geometry    *geoObject      `json:"geometry,omitempty"`
	Coordinates json.RawMessage `json:"coordinates,omitempty"`
}
