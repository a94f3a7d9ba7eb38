package station

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"petrel/internal/document"
	"petrel/internal/schema"
	"petrel/mavlink"
	"petrel/planner/geom"
)

// qgcGrid is how a survey block was described before it stored its waypoints.
type qgcGrid struct {
	AltM        float64 `json:"altitude"`
	Relative    bool    `json:"relativeAltitude"`
	AngleDeg    float64 `json:"angle"`
	SpacingM    float64 `json:"spacing"`
	TurnaroundM float64 `json:"turnAroundDistance"`
}

// decodeOldMission reads the .mission file that came before .plan, in either of its versions.
func decodeOldMission(doc *document.Document) (*Mission, error) {
	r := qgcReader{doc: doc}
	if !doc.Has("MAV_AUTOPILOT") && !doc.Has("complexItems") {
		var file struct {
			Home  [3]float64 `json:"plannedHomePosition"`
			Items []qgcItem  `json:"items"`
		}
		if err := doc.DecodeKnown(&file); err != nil {
			return nil, err
		}
		return r.read("", file.Home, file.Items)
	}
	var file struct {
		Home struct {
			Coordinate [3]float64 `json:"coordinate"`
		} `json:"plannedHomePosition"`
		Items  []qgcItem `json:"items"`
		Blocks []qgcItem `json:"complexItems"`
	}
	if err := doc.DecodeKnown(&file); err != nil {
		return nil, err
	}
	// The first version keeps its blocks apart, and their ids say where they belong.
	items := slices.Concat(file.Items, file.Blocks)
	if len(file.Blocks) > 0 {
		slices.SortStableFunc(items, func(a, b qgcItem) int { return cmp.Compare(a.ID, b.ID) })
	}
	return r.read("", file.Home.Coordinate, items)
}

// addOldSurvey lays out the lines of a block that gives only its outline and grid.
func (r *qgcReader) addOldSurvey(path string, in qgcItem) error {
	const leastSpacingM = 0.1
	switch {
	case in.Hovers:
		return r.doc.Errorf(path,
			"this old survey block hovers for each photograph, and does not store where; save it again with a newer QGroundControl")
	case len(in.Polygon) < 3 || len(in.Polygon) > schema.MaxVertices ||
		slices.ContainsFunc(in.Polygon, func(corner []float64) bool { return len(corner) < 2 }):
		return r.doc.Errorf(path, "this survey block needs an outline of 3 to %d corners", schema.MaxVertices)
	case in.Grid.SpacingM < leastSpacingM:
		return r.doc.Errorf(path, "this survey block needs a grid spacing of at least %g m", leastSpacingM)
	}
	anglesDeg := []float64{in.Grid.AngleDeg}
	if in.Crosswise {
		anglesDeg = append(anglesDeg, in.Grid.AngleDeg+90)
	}
	first := len(r.mission.Items)
	for _, angleDeg := range anglesDeg {
		if err := r.addSurveyLines(in, angleDeg); err != nil {
			return r.doc.Errorf(path, "%w", err)
		}
	}
	r.name(in, first)
	r.mission.Notes = append(r.mission.Notes, fmt.Sprintf(
		"an old survey block stores no waypoints, so items %d to %d were laid out from its outline and grid; "+
			"QGroundControl's lines may lie up to half a spacing aside, and start at another corner",
		first, len(r.mission.Items)-1))
	return nil
}

func (r *qgcReader) addSurveyLines(in qgcItem, angleDeg float64) error {
	const setTriggerDistance, itemsALine = 206, 6
	frame := geom.NewFrame(geom.LatLon{Lat: in.Polygon[0][0], Lon: in.Polygon[0][1]})
	along := geom.Polar(1, (90-angleDeg)*math.Pi/180)
	across := along.Left().Scale(-1)
	// In the outline, X runs along the lines and Y across them.
	var outline []geom.Point
	leastY, mostY := math.Inf(1), math.Inf(-1)
	for _, corner := range in.Polygon {
		p := frame.Point(geom.LatLon{Lat: corner[0], Lon: corner[1]})
		outline = append(outline, geom.Point{X: p.Dot(along), Y: p.Dot(across)})
		leastY, mostY = min(leastY, p.Dot(across)), max(mostY, p.Dot(across))
	}
	lines := math.Ceil((mostY - leastY) / in.Grid.SpacingM)
	if !(lines >= 1 && lines*itemsALine <= float64(schema.MaxItems-len(r.mission.Items))) {
		return fmt.Errorf("this survey block has %.0f lines; it needs at least one, and the mission at most %d items", lines, schema.MaxItems)
	}
	waypoint := func(x, y float64) {
		item := Located(mavlink.CmdNavWaypoint, frame.LatLon(along.Scale(x).Add(across.Scale(y))), in.Grid.AltM)
		if !in.Grid.Relative {
			item.Frame = mavlink.FrameGlobal
		}
		r.mission.Items = append(r.mission.Items, item)
	}
	trigger := func(everyM float64) {
		if in.TriggerM > 0 && (in.Triggers == nil || *in.Triggers) {
			r.mission.Items = append(r.mission.Items,
				mavlink.Item{Command: setTriggerDistance, Frame: mavlink.FrameMission, Params: [4]float32{float32(everyM)}})
		}
	}
	for i := range int(lines) {
		y := (leastY+mostY)/2 + (float64(i)-(lines-1)/2)*in.Grid.SpacingM
		fromX, toX := span(outline, y)
		beyondM := max(0, in.Grid.TurnaroundM)
		if i%2 == 1 {
			fromX, toX = toX, fromX
			beyondM = -beyondM
		}
		if beyondM != 0 {
			waypoint(fromX-beyondM, y)
		}
		waypoint(fromX, y)
		trigger(in.TriggerM)
		waypoint(toX, y)
		trigger(0)
		if beyondM != 0 {
			waypoint(toX+beyondM, y)
		}
	}
	return nil
}

// span is where a line of constant Y first enters an outline, and where it last leaves it.
func span(outline []geom.Point, y float64) (leastX, mostX float64) {
	leastX, mostX = math.Inf(1), math.Inf(-1)
	for i, a := range outline {
		if b := outline[(i+1)%len(outline)]; (a.Y <= y) != (b.Y <= y) {
			x := a.X + (b.X-a.X)*(y-a.Y)/(b.Y-a.Y)
			leastX, mostX = min(leastX, x), max(mostX, x)
		}
	}
	return leastX, mostX
}
