package station_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/synctest"

	"petrel/energy"
	"petrel/internal/format/station"
	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/internal/testkit/jobs"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner/geom"
)

// throughVehicle uploads a mission and downloads it again.
func throughVehicle(t *testing.T, m *mission.Mission) (back *mission.Mission) {
	synctest.Test(t, func(t *testing.T) {
		autopilot := sim.New(sim.Config{})
		link := autopilot.Connect()
		defer link.Close()
		go autopilot.Run(t.Context())
		vehicle, err := mavlink.Connect(t.Context(), link, mavlink.Options{})
		testkit.OK(t, err)
		defer vehicle.Close()
		testkit.OK(t, vehicle.Upload(t.Context(), m.Items))
		back = &mission.Mission{}
		back.Items, err = vehicle.Download(t.Context())
		testkit.OK(t, err)
	})
	return back
}

func TestTakeoffStaysAtItemOne(t *testing.T) {
	original := jobs.ParseMission(t, []byte(jobs.TakeoffAndThree))
	homeless := strings.Replace(jobs.TakeoffAndThree, strings.Split(jobs.TakeoffAndThree, "\n")[1]+"\n", "", 1)
	for i, data := range append(jobs.Formats(t, original), []byte(homeless)) {
		for range 3 {
			m := throughVehicle(t, jobs.ParseMission(t, data))
			if len(m.Items) != 5 || m.Items[1].Command != mavlink.CmdNavTakeoff {
				t.Fatalf("items %+v", m.Items)
			}
			testkit.OK(t, mavlink.Compare(original.Items, m.Items))
			data = jobs.Formats(t, m)[i%2]
		}
	}
}

func TestAltitudesKeepTheirFrames(t *testing.T) {
	for _, data := range jobs.Formats(t, jobs.ParseMission(t, []byte(jobs.TakeoffAndThree))) {
		m := jobs.ParseMission(t, data)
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
	_, err := mission.Parse("m", []byte(strings.Replace(jobs.TakeoffAndThree, "4\t0\t10", "4\t0\t7", 1)))
	testkit.Fails(t, err, "m:6: item 4: frame 7")
}

func TestPositionsComeBackIdentical(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 0))
	for range 2 {
		m := jobs.ParseMission(t, []byte("QGC WPL 110\n1 0 3 16 0 0 0 0 -33.8567844 151.2152967 30 1\n"))
		if it := m.Items[1]; it.LatE7 != -338567844 || it.LonE7 != 1512152967 {
			t.Fatalf("read as %d, %d", it.LatE7, it.LonE7)
		}
		for range 500 {
			m.Items = append(m.Items,
				station.Located(mavlink.CmdNavWaypoint, geom.LatLon{Lat: 178*rng.Float64() - 89, Lon: 360*rng.Float64() - 180}, 30))
		}
		for _, data := range jobs.Formats(t, m) {
			testkit.OK(t, mavlink.Compare(m.Items, throughVehicle(t, jobs.ParseMission(t, data)).Items))
		}
	}
}

func TestDecimalCommasAreRead(t *testing.T) {
	m := jobs.ParseMission(t, []byte("QGC WPL 110\r\n1\t0\t3\t16\t0\t0\t0\t0\t47,3977419\t8,5455938\t12,5\t1\r\n"))
	if it := m.Items[1]; it.LatE7 != 473977419 || it.AltM != 12.5 || strings.Contains(string(m.Waypoints()), ",") {
		t.Errorf("read as %+v", it)
	}
	_, err := mission.Parse("m", []byte("QGC WPL 110\n1 0 3 16 0 0 0 0 47,397,419 8 12 1\n"))
	testkit.Fails(t, err, "m:2: latitude")
}
