package flight_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/planner/geom"
)

// ridgeM rises eastwards through home to a crest 70 m high, and then falls to a valley 30 m below home.
func ridgeM(eastM, _ float64) float64 {
	return max(-30, min(0.15*eastM, 70, 70-0.25*(eastM-550)))
}

// ridgeFields are a job's, for a tile that holds the ridge.
func ridgeFields(t *testing.T) string { return terrainFields(t, ridgeM) }

// terrainFields are a job's, for a tile of some ground. It is laid out for a few kilometres round home, and level beyond.
func terrainFields(t *testing.T, groundM func(eastM, northM float64) float64) string {
	const side, homeM, rowsAway = 1201, 584, 40
	frame := geom.NewFrame(simHome)
	homeRow := int((-35 - simHome.Lat) * (side - 1))
	var tile, row []byte
	for j := range side {
		if j == 0 || j > homeRow-rowsAway && j < homeRow+rowsAway {
			row = row[:0]
			for i := range side {
				at := frame.Point(geom.LatLon{Lat: -35 - float64(j)/(side-1), Lon: 149 + float64(i)/(side-1)})
				row = binary.BigEndian.AppendUint16(row, uint16(math.Round(homeM+groundM(at.X, at.Y))))
			}
		}
		tile = append(tile, row...)
	}
	path := filepath.Join(t.TempDir(), "S36E149.hgt")
	testkit.OK(t, os.WriteFile(path, tile, 0o644))
	return fmt.Sprintf("terrain_file: %q\nclearance_m: 15\n", path)
}

// leastClearanceM follows a flight to its landing, and leaves out the air above the pad.
func (r *rig) leastClearanceM(pad geom.Point) float64 {
	leastM := math.Inf(1)
	r.until("arming", func(t sim.Truth) bool { return t.Armed })
	r.until("a landing", func(t sim.Truth) bool {
		if pad.Dist(geom.Point{X: t.EastM, Y: t.NorthM}) > 5 {
			leastM = min(leastM, t.AltM-ridgeM(t.EastM, t.NorthM))
		}
		return !t.Armed
	})
	return leastM
}

func TestATurnBackBehindARidgeClearsIt(t *testing.T) {
	model := calibratedModel(t)
	withRig(t, sim.Config{BatteryWh: 75, Health: 0.55, ResistanceShare: 0.5, GroundM: ridgeM}, farJob+ridgeFields(t), func(r *rig) {
		r.setup.Model = model
		a := r.start(true)
		// The tile's samples are 75 m apart, and shave the crest.
		if leastM := r.leastClearanceM(geom.Point{}); leastM < 12 {
			r.Errorf("it came within %.1f m of the ground", leastM)
		}
		r.wantTurnedBack(a, 0.17)
		if a.result.DistanceM < 1800 || !strings.Contains(r.logged(), "own RTL would meet the ground") {
			r.Errorf("%+v", a.result)
		}
	})
}

func TestTheAutopilotsOwnReturnHitsTheRidgeUnlessItIsSetAsAdvised(t *testing.T) {
	testkit.Long(t)
	job := farJob + ridgeFields(t)
	for rtlAltCm, hits := range map[float64]bool{1500: true, 8700: false} {
		withRig(t, sim.Config{GroundM: ridgeM, Params: map[string]float64{"RTL_ALT": rtlAltCm}}, job, func(r *rig) {
			a := r.start(true)
			r.untilEast(1400)
			r.autopilot.Failsafe(mavlink.ModeRTL)
			time.Sleep(5 * time.Minute)
			a.stop()
			if warned := strings.Contains(r.logged(), "set RTL_ALT to 8"); warned != hits || r.autopilot.Truth().Crashed != hits {
				r.Errorf("RTL_ALT %g: warned %v, %+v", rtlAltCm, warned, r.autopilot.Truth())
			}
		})
	}
}

func TestHeightsCountFromWhereTheVehicleStands(t *testing.T) {
	const padEastM = -45
	pad := geom.NewFrame(simHome).LatLon(geom.Point{X: padEastM})
	groundM := func(eastM, northM float64) float64 { return ridgeM(eastM+padEastM, northM) - ridgeM(padEastM, 0) }
	job := jobHead + "kind: visit\nsites: [{id: crest, x_m: 510, y_m: 0, dwell_s: 5}]\n" + ridgeFields(t)
	withRig(t, sim.Config{HomeLat: pad.Lat, HomeLon: pad.Lon, GroundM: groundM}, job, func(r *rig) {
		a := r.start(true)
		crest := r.until("the hold", func(t sim.Truth) bool { return t.EastM > 500 && t.SpeedMps < 0.1 })
		testkit.Near(t, "height above the crest", crest.AltM-groundM(crest.EastM, 0), 20, 2)
		r.completes(a)
	})
}
