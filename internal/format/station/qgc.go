package station

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"strconv"

	"petrel/internal/document"
	"petrel/internal/schema"
	"petrel/mavlink"
	"petrel/planner/geom"
)

// The fields of a QGroundControl .plan file.
type (
	qgcFile struct {
		FileType      string `json:"fileType"`
		Version       int    `json:"version"`
		GroundStation string `json:"groundStation"`
		Mission       struct {
			Version      int         `json:"version"`
			FirmwareType int         `json:"firmwareType"`
			VehicleType  int         `json:"vehicleType"`
			CruiseSpeed  float64     `json:"cruiseSpeed"`
			HoverSpeed   float64     `json:"hoverSpeed"`
			Home         *[3]float64 `json:"plannedHomePosition"`
			Items        []qgcItem   `json:"items"`
		} `json:"mission"`
		GeoFence qgcFence `json:"geoFence"`
		Rally    struct {
			Version int          `json:"version"`
			Points  [][3]float64 `json:"points"`
		} `json:"rallyPoints"`
	}
	qgcItem struct {
		Type         string     `json:"type"`
		Command      int        `json:"command"`
		Frame        int        `json:"frame"`
		AutoContinue bool       `json:"autoContinue"`
		JumpID       int        `json:"doJumpId"`
		Params       []*float64 `json:"params"`
		ComplexType  string     `json:"complexItemType,omitempty"`
		Transects    *struct {
			Items []qgcItem `json:"Items"`
		} `json:"TransectStyleComplexItem,omitempty"`

		// Older files give a position apart from the parameters, and the oldest name each of those.
		Coordinate []*float64 `json:"coordinate,omitempty"`
		ID         int        `json:"id,omitempty"`
		Param1     *float64   `json:"param1,omitempty"`
		Param2     *float64   `json:"param2,omitempty"`
		Param3     *float64   `json:"param3,omitempty"`
		Param4     *float64   `json:"param4,omitempty"`

		// These describe an old survey block.
		Grid      *qgcGrid    `json:"grid,omitempty"`
		Polygon   [][]float64 `json:"polygon,omitempty"`
		Triggers  *bool       `json:"cameraTrigger,omitempty"`
		TriggerM  float64     `json:"cameraTriggerDistance,omitempty"`
		Hovers    bool        `json:"hoverAndCapture,omitempty"`
		Crosswise bool        `json:"refly90Degrees,omitempty"`
	}
	qgcFence struct {
		Version  int          `json:"version"`
		Circles  []qgcCircle  `json:"circles"`
		Polygons []qgcPolygon `json:"polygons"`
		// Polygon is version 1's only zone, which is one to stay inside.
		Polygon [][2]float64 `json:"polygon,omitempty"`
	}
	qgcCircle struct {
		Version   int  `json:"version"`
		Inclusion bool `json:"inclusion"`
		Circle    struct {
			Centre  [2]float64 `json:"center"`
			RadiusM float64    `json:"radius"`
		} `json:"circle"`
	}
	qgcPolygon struct {
		Version   int          `json:"version"`
		Inclusion bool         `json:"inclusion"`
		Polygon   [][2]float64 `json:"polygon"`
	}
)

// qgcReader numbers items as it flattens them, since jumps name their targets by id.
type qgcReader struct {
	doc     *document.Document
	mission Mission
	seqOf   map[int]int
}

// DecodeQGC reads a .plan, or an older .mission.
func DecodeQGC(doc *document.Document) (*Mission, error) {
	if doc.Has("items") && !doc.Has("mission") {
		return decodeOldMission(doc)
	}
	var file qgcFile
	if err := doc.DecodeKnown(&file); err != nil {
		return nil, err
	}
	switch {
	case file.FileType != "Plan":
		return nil, doc.Errorf("fileType", "is %s, but only Plan is supported", document.Quote(file.FileType))
	case file.Version != 1:
		return nil, doc.Errorf("version", "is %d, but only version 1 of .plan is supported", file.Version)
	case file.Mission.Home == nil:
		return nil, doc.Errorf("mission.plannedHomePosition", "is missing")
	}
	r := qgcReader{doc: doc, mission: Mission{Rally: file.Rally.Points}}
	if err := r.fences(file.GeoFence); err != nil {
		return nil, err
	}
	for i, p := range r.mission.Rally {
		if _, err := newItem(mavlink.FrameGlobalRelativeAlt, mavlink.CmdNavRallyPoint, [7]float64{4: p[0], p[1], p[2]}); err != nil {
			return nil, doc.Errorf(fmt.Sprintf("rallyPoints.points[%d]", i), "%w", err)
		}
	}
	return r.read("mission.", *file.Mission.Home, file.Mission.Items)
}

// read adds home and the items, whose fields' paths start with a prefix.
func (r *qgcReader) read(prefix string, home [3]float64, items []qgcItem) (*Mission, error) {
	m := &r.mission
	if len(items)+len(m.Fences)+len(m.Rally) == 0 {
		return nil, r.doc.Errorf(prefix+"items", "is empty")
	}
	if err := m.addItem(mavlink.FrameGlobal, mavlink.CmdNavWaypoint, [7]float64{4: home[0], home[1], home[2]}); err != nil {
		return nil, r.doc.Errorf(prefix+"plannedHomePosition", "%w", err)
	}
	r.seqOf = map[int]int{}
	if err := r.add(prefix+"items", items); err != nil {
		return nil, err
	}
	for seq, item := range m.Items {
		// Where no item has an id, a jump counts items.
		if item.Command != mavlink.CmdDoJump || len(r.seqOf) == 0 {
			continue
		}
		target, known := r.seqOf[int(item.Params[0])]
		if !known {
			return nil, r.doc.Errorf(prefix+"items", "item %d jumps to doJumpId %g, which no item has", seq, item.Params[0])
		}
		m.Items[seq].Params[0] = float32(target)
	}
	return m, nil
}

func (r *qgcReader) add(listPath string, items []qgcItem) (err error) {
	for i, in := range items {
		path := fmt.Sprintf("%s[%d]", listPath, i)
		switch {
		case in.Type == "ComplexItem" && in.Transects != nil && len(in.Transects.Items) > 0:
			err = r.add(path+".TransectStyleComplexItem.Items", in.Transects.Items)
		case in.Grid != nil:
			err = r.addOldSurvey(path, in)
		case in.Type == "ComplexItem" || in.Type == "survey":
			err = r.doc.Errorf(path, "this %s block stores no waypoints; upload it with QGroundControl, download it again and save that",
				document.Quote(cmp.Or(in.ComplexType, in.Type)))
		default:
			err = r.addSimple(path, in)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *qgcReader) addSimple(path string, in qgcItem) error {
	var params [7]float64
	given := in.Params
	if in.Type == "missionItem" && given == nil {
		given = []*float64{in.Param1, in.Param2, in.Param3, in.Param4}
	}
	if len(given) == 4 {
		given = append(given, in.Coordinate...)
	}
	if in.Type != "SimpleItem" && in.Type != "missionItem" || len(given) != len(params) {
		return r.doc.Errorf(path, "must be a SimpleItem with seven params, or with four and a coordinate")
	}
	for i, p := range given {
		params[i] = math.NaN()
		if p != nil {
			params[i] = *p
		}
	}
	seq := len(r.mission.Items)
	if err := r.mission.addItem(in.Frame, in.Command, params); err != nil {
		return r.doc.Errorf(path, "item %d: %w", seq, err)
	}
	r.name(in, seq)
	return nil
}

// name lets jumps find an item. Of several with one id, QGroundControl takes the first.
func (r *qgcReader) name(in qgcItem, seq int) {
	if id := cmp.Or(in.JumpID, in.ID); id != 0 && r.seqOf[id] == 0 {
		r.seqOf[id] = seq
	}
}

func (r *qgcReader) fences(in qgcFence) error {
	if len(in.Polygon) > 0 {
		in.Polygons = append(in.Polygons, qgcPolygon{Inclusion: true, Polygon: in.Polygon})
	}
	for i, c := range in.Circles {
		if c.Circle.RadiusM <= 0 {
			return r.doc.Errorf(fmt.Sprintf("geoFence.circles[%d]", i), "has no radius")
		}
		centre := geom.LatLon{Lat: c.Circle.Centre[0], Lon: c.Circle.Centre[1]}
		r.mission.Fences = append(r.mission.Fences, Fence{c.Inclusion, []geom.LatLon{centre}, c.Circle.RadiusM})
	}
	for i, p := range in.Polygons {
		if len(p.Polygon) < 3 || len(p.Polygon) > schema.MaxVertices {
			return r.doc.Errorf(fmt.Sprintf("geoFence.polygons[%d]", i), "needs 3 to %d corners", schema.MaxVertices)
		}
		fence := Fence{Inclusion: p.Inclusion}
		for _, corner := range p.Polygon {
			fence.Points = append(fence.Points, geom.LatLon{Lat: corner[0], Lon: corner[1]})
		}
		r.mission.Fences = append(r.mission.Fences, fence)
	}
	return nil
}

// widen keeps a float32's short decimal form: 0.1 and not 0.10000000149.
func widen(value float32) *float64 {
	wide, _ := strconv.ParseFloat(short(value), 64)
	if math.IsNaN(wide) {
		return nil
	}
	return &wide
}

// QGCPlan gives the mission as a QGroundControl file.
func (m *Mission) QGCPlan() ([]byte, error) {
	file := qgcFile{
		FileType: "Plan", Version: 1, GroundStation: "Petrel", GeoFence: qgcFence{Version: 2, Circles: []qgcCircle{}, Polygons: []qgcPolygon{}},
	}
	out, home := &file.Mission, m.Items[0]
	out.Version, out.FirmwareType, out.VehicleType = 2, mavlink.AutopilotArdupilotmega, mavlink.TypeHexarotor
	out.CruiseSpeed, out.HoverSpeed = 10, 10 // QGroundControl uses them only for its own time estimate.
	out.Home = &[3]float64{float64(home.LatE7) / 1e7, float64(home.LonE7) / 1e7, *widen(home.AltM)}
	out.Items = []qgcItem{}
	for i, it := range m.Items[1:] {
		p, xy := it.Params, fifthAndSixth(it, m.Written[i+1])
		out.Items = append(out.Items, qgcItem{
			Type: "SimpleItem", Command: int(it.Command), Frame: int(it.Frame), AutoContinue: true, JumpID: i + 1,
			Params: []*float64{widen(p[0]), widen(p[1]), widen(p[2]), widen(p[3]), &xy[0], &xy[1], widen(it.AltM)},
		})
	}
	for _, f := range m.Fences {
		var corners [][2]float64
		for _, p := range f.Points {
			corners = append(corners, [2]float64{p.Lat, p.Lon})
		}
		if f.RadiusM == 0 {
			file.GeoFence.Polygons = append(file.GeoFence.Polygons, qgcPolygon{1, f.Inclusion, corners})
			continue
		}
		circle := qgcCircle{Version: 1, Inclusion: f.Inclusion}
		circle.Circle.Centre, circle.Circle.RadiusM = corners[0], f.RadiusM
		file.GeoFence.Circles = append(file.GeoFence.Circles, circle)
	}
	file.Rally.Version, file.Rally.Points = 2, append([][3]float64{}, m.Rally...)
	data, err := json.MarshalIndent(file, "", "  ")
	return append(data, '\n'), err
}
