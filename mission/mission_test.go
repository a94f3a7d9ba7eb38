package mission

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/synctest"

	"petrel/energy"
	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/planner"
	"petrel/planner/geom"
)

const takeoffAndThree = `QGC WPL 110
0	1	0	16	0	0	0	0	-35.363261	149.165230	500	1
1	0	3	22	0	0	0	0	0	0	20	1
2	0	3	16	0	0	0	0	-35.3625	149.1660	20	1
3	0	0	16	0	0	0	0	-35.3620	149.1660	540	1
4	0	10	16	0	0	0	0	-35.3620	149.1650	40	1
`

func parseMission(t *testing.T, data []byte) *Mission {
	t.Helper()
	f, err := Parse("m", data)
	testkit.OK(t, err)
	return f.Mission
}

// formats are the two ground-station files.
func formats(t *testing.T, m *Mission) [][]byte {
	qgc, err := m.QGCPlan()
	testkit.OK(t, err)
	return [][]byte{m.Waypoints(), qgc}
}

// throughVehicle uploads a mission and downloads it again.
func throughVehicle(t *testing.T, m *Mission) (back *Mission) {
	synctest.Test(t, func(t *testing.T) {
		autopilot := sim.New(sim.Config{})
		link := autopilot.Connect()
		defer link.Close()
		go autopilot.Run(t.Context())
		vehicle, err := mavlink.Connect(t.Context(), link, mavlink.Options{})
		testkit.OK(t, err)
		defer vehicle.Close()
		testkit.OK(t, vehicle.Upload(t.Context(), m.Items))
		back = &Mission{}
		back.Items, err = vehicle.Download(t.Context())
		testkit.OK(t, err)
	})
	return back
}

func TestF4TakeoffStaysAtItemOne(t *testing.T) {
	original := parseMission(t, []byte(takeoffAndThree))
	homeless := strings.Replace(takeoffAndThree, strings.Split(takeoffAndThree, "\n")[1]+"\n", "", 1)
	for i, data := range append(formats(t, original), []byte(homeless)) {
		for range 3 {
			m := throughVehicle(t, parseMission(t, data))
			if len(m.Items) != 5 || m.Items[1].Command != mavlink.CmdNavTakeoff {
				t.Fatalf("items %+v", m.Items)
			}
			testkit.OK(t, mavlink.Compare(original.Items, m.Items))
			data = formats(t, m)[i%2]
		}
	}
}

func TestF10AltitudesKeepTheirFrames(t *testing.T) {
	for _, data := range formats(t, parseMission(t, []byte(takeoffAndThree))) {
		m := parseMission(t, data)
		var got []string
		for _, item := range throughVehicle(t, m).Items[2:] {
			got = append(got, fmt.Sprint(item.Frame, ":", item.AltM))
		}
		track, err := m.Trace(nil, energy.Builtin(energy.DefaultModel).Motion)
		testkit.OK(t, err)
		if fmt.Sprint(got) != "[3:20 0:540 10:40]" || track.Waypoints[2].AltM != 40 || track.Waypoints[3].AltM != 40 {
			t.Errorf("frames %v, priced as %+v", got, track.Waypoints)
		}
	}
	_, err := Parse("m", []byte(strings.Replace(takeoffAndThree, "4\t0\t10", "4\t0\t7", 1)))
	testkit.Fails(t, err, "m:6: item 4: frame 7")
}

func TestF11PositionsComeBackIdentical(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 0))
	for range 2 {
		m := parseMission(t, []byte("QGC WPL 110\n1 0 3 16 0 0 0 0 -33.8567844 151.2152967 30 1\n"))
		if it := m.Items[1]; it.LatE7 != -338567844 || it.LonE7 != 1512152967 {
			t.Fatalf("read as %d, %d", it.LatE7, it.LonE7)
		}
		for range 500 {
			m.Items = append(m.Items, located(mavlink.CmdNavWaypoint, geom.LatLon{Lat: 178*rng.Float64() - 89, Lon: 360*rng.Float64() - 180}, 30))
		}
		for _, data := range formats(t, m) {
			testkit.OK(t, mavlink.Compare(m.Items, throughVehicle(t, parseMission(t, data)).Items))
		}
	}
}

func TestF12DecimalCommasAreRead(t *testing.T) {
	m := parseMission(t, []byte("QGC WPL 110\r\n1\t0\t3\t16\t0\t0\t0\t0\t47,3977419\t8,5455938\t12,5\t1\r\n"))
	if it := m.Items[1]; it.LatE7 != 473977419 || it.AltM != 12.5 || strings.Contains(string(m.Waypoints()), ",") {
		t.Errorf("read as %+v", it)
	}
	_, err := Parse("m", []byte("QGC WPL 110\n1 0 3 16 0 0 0 0 47,397,419 8 12 1\n"))
	testkit.Fails(t, err, "m:2: latitude")
}

func TestARouteBecomesACompleteMission(t *testing.T) {
	at := func(x, speedMps, holdS float64) planner.Point {
		return planner.Point{Point: geom.Point{X: x}, AltM: 30, SpeedMps: speedMps, HoldS: holdS}
	}
	route := planner.Route{Points: []planner.Point{at(0, 0, 0), at(100, 8, 0.6), at(150, 8, 0), at(200, 8, 0), at(0, 12, 0)}}
	m := FromRoute(route, geom.LatLon{Lat: 47, Lon: 8}, geom.Point{}, Ending{})
	var got []string
	for _, item := range m.Items {
		got = append(got, fmt.Sprint(mavlink.CommandName(item.Command), item.Params[:2]))
	}
	const want = "NAV_WAYPOINT[0 0] NAV_TAKEOFF[0 0] DO_CHANGE_SPEED[1 8] NAV_WAYPOINT[1 0] NAV_WAYPOINT[0 0] DO_CHANGE_SPEED[1 12] NAV_WAYPOINT[0 0] NAV_RETURN_TO_LAUNCH[0 0]"
	if strings.Join(got, " ") != want {
		t.Errorf("got %v", got)
	}
	model := energy.Builtin(energy.DefaultModel)
	track, err := m.Trace(nil, model.Motion)
	testkit.OK(t, err)
	planned := model.Flight(route.Waypoints(), energy.Wind{})
	testkit.Near(t, "the mission's price against the plan's", track.Cost(model, energy.Wind{}).EnergyJ, planned.EnergyJ, 0.015*planned.EnergyJ)
}
