package mission

import (
	"slices"
	"testing"

	"petrel/mavlink"
	"petrel/planner"
	"petrel/planner/geom"
)

func TestOnAHillTheGimbalIsAimedAtTheGroundThere(t *testing.T) {
	home := planner.Point{AltM: 30, SpeedMps: 5, GroundM: new(500.0)}
	watch := planner.Point{Point: geom.Point{X: 300}, AltM: 110, SpeedMps: 5, GroundM: new(580.0), LookAt: &geom.Point{X: 330}}
	items := FromRoute(planner.Route{Points: []planner.Point{home, watch, home}}, geom.LatLon{Lat: 47, Lon: 8}, geom.Point{}, Ending{}).Items
	aim := items[slices.IndexFunc(items, func(item mavlink.Item) bool { return item.Command == mavlink.CmdDoSetRoi })]
	if aim.AltM != 80 {
		t.Errorf("it is aimed at %g m", aim.AltM)
	}
}
