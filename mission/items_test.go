package mission_test

import (
	"fmt"
	"strings"
	"testing"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

func TestARouteBecomesACompleteMission(t *testing.T) {
	at := func(x, speedMps, holdS float64) planner.Point {
		return planner.Point{Point: geom.Point{X: x}, AltM: 30, SpeedMps: speedMps, HoldS: holdS}
	}
	route := planner.Route{Points: []planner.Point{at(0, 0, 0), at(100, 8, 0.6), at(150, 8, 0), at(200, 8, 0), at(0, 12, 0)}}
	m := mission.FromRoute(route, geom.LatLon{Lat: 47, Lon: 8}, geom.Point{}, mission.Ending{})
	var got []string
	for _, item := range m.Items {
		got = append(got, fmt.Sprint(mavlink.CommandName(item.Command), item.Params[:2]))
	}
	const want = "NAV_WAYPOINT[0 0] NAV_TAKEOFF[0 0] DO_CHANGE_SPEED[1 8] NAV_WAYPOINT[1 0] NAV_WAYPOINT[0 0] " +
		"DO_CHANGE_SPEED[1 12] NAV_WAYPOINT[0 0] NAV_RETURN_TO_LAUNCH[0 0]"
	if strings.Join(got, " ") != want {
		t.Errorf("got %v", got)
	}
	model := energy.Builtin(energy.DefaultModel)
	track, err := m.Trace(nil, model.Motion)
	testkit.OK(t, err)
	planned := model.Flight(route.Waypoints(), energy.Wind{})
	testkit.Near(t, "the mission's price against the plan's", track.Cost(model, energy.Wind{}).EnergyJ, planned.EnergyJ, 0.015*planned.EnergyJ)
}
