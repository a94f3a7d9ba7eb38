package mission

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"

	"petrel/internal/document"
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
	}
	qgcFence struct {
		Version  int          `json:"version"`
		Circles  []qgcCircle  `json:"circles"`
		Polygons []qgcPolygon `json:"polygons"`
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

func decodeQGC(doc *document.Document) (*Mission, error) {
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
	case len(file.Mission.Items)+len(file.GeoFence.Circles)+len(file.GeoFence.Polygons) == 0:
		return nil, doc.Errorf("mission.items", "is empty")
	}
	at := *file.Mission.Home
	home, err := newItem(mavlink.FrameGlobal, mavlink.CmdNavWaypoint, [7]float64{4: at[0], at[1], at[2]})
	if err != nil {
		return nil, doc.Errorf("mission.plannedHomePosition", "%w", err)
	}
	r := qgcReader{doc: doc, mission: Mission{Items: []mavlink.Item{home}}, seqOf: map[int]int{}}
	if err := r.add("mission.items", file.Mission.Items); err != nil {
		return nil, err
	}
	for seq, item := range r.mission.Items {
		if item.Command == mavlink.CmdDoJump {
			target, known := r.seqOf[int(item.Params[0])]
			if !known {
				return nil, doc.Errorf("mission.items", "item %d jumps to doJumpId %g, which no item has", seq, item.Params[0])
			}
			r.mission.Items[seq].Params[0] = float32(target)
		}
	}
	r.mission.Rally = file.Rally.Points
	return &r.mission, r.fences(file.GeoFence)
}

func (r *qgcReader) add(listPath string, items []qgcItem) error {
	for i, in := range items {
		path := fmt.Sprintf("%s[%d]", listPath, i)
		switch {
		case in.Type == "ComplexItem" && in.Transects != nil && len(in.Transects.Items) > 0:
			if err := r.add(path+".TransectStyleComplexItem.Items", in.Transects.Items); err != nil {
				return err
			}
			continue
		case in.Type == "ComplexItem":
			return r.doc.Errorf(path, "this %s block stores no waypoints; upload it with QGroundControl, download it again and save that",
				document.Quote(in.ComplexType))
		case in.Type != "SimpleItem" || len(in.Params) != 7:
			return r.doc.Errorf(path, "must be a SimpleItem with seven params")
		case len(r.mission.Items) == maxItems:
			return r.doc.Errorf(path, "the mission holds more than %d items", maxItems)
		}
		var params [7]float64
		for j, p := range in.Params {
			if params[j] = math.NaN(); p != nil {
				params[j] = *p
			}
		}
		item, err := newItem(in.Frame, in.Command, params)
		if err != nil {
			return r.doc.Errorf(path, "item %d: %w", len(r.mission.Items), err)
		}
		r.seqOf[in.JumpID] = len(r.mission.Items)
		r.mission.Items = append(r.mission.Items, item)
	}
	return nil
}

func (r *qgcReader) fences(in qgcFence) error {
	for i, c := range in.Circles {
		if c.Circle.RadiusM <= 0 {
			return r.doc.Errorf(fmt.Sprintf("geoFence.circles[%d]", i), "has no radius")
		}
		centre := geom.LatLon{Lat: c.Circle.Centre[0], Lon: c.Circle.Centre[1]}
		r.mission.Fences = append(r.mission.Fences, Fence{c.Inclusion, []geom.LatLon{centre}, c.Circle.RadiusM})
	}
	for i, p := range in.Polygons {
		if len(p.Polygon) < 3 || len(p.Polygon) > maxVertices {
			return r.doc.Errorf(fmt.Sprintf("geoFence.polygons[%d]", i), "needs 3 to %d corners", maxVertices)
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
	file := qgcFile{FileType: "Plan", Version: 1, GroundStation: "Petrel", GeoFence: qgcFence{2, []qgcCircle{}, []qgcPolygon{}}}
	out, home := &file.Mission, m.Items[0]
	out.Version, out.FirmwareType, out.VehicleType = 2, mavlink.AutopilotArdupilotmega, mavlink.TypeHexarotor
	out.CruiseSpeed, out.HoverSpeed = 10, 10 // QGroundControl uses them only for its own time estimate.
	out.Home = &[3]float64{float64(home.LatE7) / 1e7, float64(home.LonE7) / 1e7, *widen(home.AltM)}
	out.Items = []qgcItem{}
	for i, it := range m.Items[1:] {
		p := it.Params
		out.Items = append(out.Items, qgcItem{
			Type: "SimpleItem", Command: int(it.Command), Frame: int(it.Frame), AutoContinue: true, JumpID: i + 1,
			Params: []*float64{widen(p[0]), widen(p[1]), widen(p[2]), widen(p[3]), new(float64(it.LatE7) / 1e7), new(float64(it.LonE7) / 1e7), widen(it.AltM)},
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
