package flight_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"testing"

	"petrel/energy"
	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

// trial is one flight of the campaign.
type trial struct {
	*service
	rng *rand.Rand

	aircraft sim.Config
	model    *energy.Model
	sensors  sim.SensorFaults
	jobText  string
	// hills are the fields of a job over the ridge, or empty on flat ground.
	hills string
	// job is nil for a ground station's mission. zones may not be entered, wherever they come from.
	job   *planner.Job
	zones []geom.Zone
	// doomed means that the flight costs more than the pack really holds.
	doomed bool

	adc *sim.ADC
	cut atomic.Bool
	witnessed
}

var simHome = geom.LatLon{Lat: -35.363261, Lon: 149.165230}

func (tr *trial) chance(share float64) bool         { return tr.rng.Float64() < share }
func (tr *trial) between(low, high float64) float64 { return low + (high-low)*tr.rng.Float64() }

func pick[T any](tr *trial, from ...T) T { return from[tr.rng.IntN(len(from))] }

// draw makes up the job and the aircraft. The kinds take turns, and two flights in five are doomed.
func (tr *trial) draw(t *testing.T, seed uint64, calibrated *energy.Model) {
	drafts := []func() string{tr.draftVisit, tr.draftCorridor, tr.draftGather, tr.draftSurveil, tr.draftMission}
	tr.doomed = seed/5%5 == 0 || seed/5%5 == 2
	if tr.hills != "" {
		drafts[4] = tr.draftSurvey
	}
	tr.jobText = tr.hills + drafts[seed%5]()
	tr.model = calibrated
	if tr.chance(0.25) {
		tr.model = energy.Builtin(energy.DefaultModel)
	}
	tr.aircraft = sim.Config{
		Seed: seed, Firmware: pick(tr, sim.Firmwares()...), Cells: pick(tr, 3, 4, 6, 6, 8, 10, 12, 14),
		Chemistry: pick(tr, "lipo", "lipo", "lihv", "liion"),
		Packs:     pick(tr, 1, 1, 1, 2), Smart: tr.chance(0.15), SecondGPS: tr.chance(0.5), ParamsLateS: pick(tr, 0.0, 0, 6),
		Params: map[string]float64{"WPNAV_SPEED": 1000, "WPNAV_ACCEL": 250, "RTL_SPEED": 1000, "RTL_ALT": 1500, "LAND_SPEED": 50},
	}
	if tr.hills != "" {
		tr.aircraft.GroundM = ridgeM
		tr.aircraft.Params["CAM1_TYPE"] = 1
	}
	// This firmware reports no more than ten cells.
	if tr.aircraft.Firmware == "3.6.5" && tr.aircraft.Cells > 10 {
		tr.aircraft.Smart = false
	}
	if tr.chance(0.4) {
		tr.aircraft.Loss = tr.between(0, 0.2)
	}
	if tr.chance(0.3) {
		tr.aircraft.Params["RTL_SPEED"] = tr.between(200, 600)
		tr.aircraft.Params["RTL_ALT"] = tr.between(1500, 6000)
		tr.aircraft.Params["LAND_SPEED"] = tr.between(30, 80)
	}
	if tr.chance(0.2) {
		tr.sensors.CurrentError = pick(tr, -1, tr.between(-0.7, -0.1))
	}
	tr.sizePack(t, calibrated)
	tr.varyPack(seed)
}

// varyPack draws the pack's make, warmth and balance, its monitors, and the fence.
func (tr *trial) varyPack(seed uint64) {
	rng := rand.New(rand.NewPCG(seed, 8))
	tr.aircraft.VariedPack = true
	tr.aircraft.ChillC = 25*rng.Float64() - 5
	tr.aircraft.Imbalance = 0.03 * rng.Float64()
	tr.sensors.VoltageError = 0.04*rng.Float64() - 0.02
	tr.aircraft.ESCMonitor = rng.Float64() < 0.3
	if rng.Float64() < 0.4 {
		tr.aircraft.Params["FENCE_ENABLE"] = 1
		tr.aircraft.Params["FENCE_RADIUS"] = 1500
		tr.aircraft.Params["FENCE_ALT_MAX"] = 45 + 30*rng.Float64()
		if tr.hills != "" {
			tr.aircraft.Params["FENCE_ALT_MAX"] += 70
		}
	}
}

// sizePack gives the pack a label that the pre-flight check accepts. A doomed flight's is worn, or its aircraft heavier than the model's.
func (tr *trial) sizePack(t *testing.T, calibrated *energy.Model) {
	const margin, usable = 1.21, 0.78
	trueJ := tr.price(t, calibrated)
	overloaded := tr.doomed && tr.sensors.CurrentError == 0 && tr.chance(0.35)
	if overloaded {
		tr.model = tr.model.Scaled(tr.between(0.45, 0.5))
	}
	labelJ := tr.price(t, tr.model) * margin / usable * tr.between(1, 1.1)
	switch {
	case overloaded:
		tr.aircraft.Health = min(1, 0.9*trueJ/labelJ)
	case tr.doomed:
		tr.aircraft.Health = tr.between(0.7, 0.9) * trueJ / labelJ
	case tr.chance(0.3):
		tr.aircraft.Health = tr.between(0.7, 1)
	}
	tr.aircraft.BatteryWh = labelJ / 3600
	// Short flights need small packs, which are to sag as those of a real size do.
	const realWh = 150
	tr.aircraft.ResistanceShare = tr.aircraft.BatteryWh / realWh * tr.between(0.6, 1.5)
	if tr.chance(0.4) {
		wind := energy.WindFrom(tr.between(0, 7), tr.between(0, 360))
		tr.aircraft.WindEastMps, tr.aircraft.WindNorthMps = wind.EastMps, wind.NorthMps
	}
}

// quickSolvers spare the search, which the campaign does not test.
var quickSolvers = map[planner.Kind]string{planner.Visit: "nearest", planner.Corridor: "online",
	planner.Gather: "ftpm", planner.Surveil: "hover-and-fly"}

// price is the whole job's in calm air.
func (tr *trial) price(t *testing.T, model *energy.Model) float64 {
	flown := *model
	flown.Motion.LandMps = tr.aircraft.Params["LAND_SPEED"] / 100
	file := parseJob(t, tr.jobText)
	if file.Mission != nil {
		rtl := mission.RTL{SpeedMps: tr.aircraft.Params["RTL_SPEED"] / 100, AltM: tr.aircraft.Params["RTL_ALT"] / 100, ConeSlope: 3}
		track, err := file.Mission.Follow(flown.Motion, mission.TraceOptions{Home: &simHome, RTL: &rtl, Strict: true})
		testkit.OK(t, err)
		return flown.Flight(track.Waypoints, energy.Wind{}).EnergyJ
	}
	job, err := file.Job.Job(nil)
	testkit.OK(t, err)
	tr.job = job
	tr.zones = tr.job.NoFly
	for _, site := range tr.job.Sites {
		if tr.job.Kind == planner.Surveil {
			tr.zones = append(tr.zones, site.Zone)
		}
	}
	plan, err := planner.Solve(t.Context(), tr.job, planner.Options{Solver: quickSolvers[tr.job.Kind], Model: &flown, Seed: 1})
	testkit.OK(t, err)
	return plan.Worst().EnergyJ
}

// noFly lies across the way from home to every site.
func (tr *trial) noFly() string {
	if tr.chance(0.5) {
		return fmt.Sprintf("no_fly: [{x_m: 150, y_m: %.0f, radius_m: %.0f}]\n", tr.between(-30, 30), tr.between(40, 70))
	}
	south, north := tr.between(-120, -20), tr.between(20, 120)
	return fmt.Sprintf("no_fly: [{polygon: [{x_m: 120, y_m: %.0f}, {x_m: 180, y_m: %.0[1]f}, {x_m: 180, y_m: %.0f}, {x_m: 120, "+
		"y_m: %.0[2]f}]}]\n", south, north)
}

func (tr *trial) draftSites(head string, fields func() string) string {
	job := jobHead + head + "vehicle: {max_speed_mps: 10}\n" + tr.noFly() + "sites:\n"
	for i := range 3 {
		job += fmt.Sprintf("  - {id: n%d, x_m: %.0f, y_m: %.0f, %s}\n",
			i+1, 330+200*float64(i)+tr.between(0, 80), tr.between(-150, 150), fields())
	}
	return job
}

func (tr *trial) draftVisit() string {
	return tr.draftSites("kind: visit\n", func() string { return fmt.Sprintf("radius_m: 10, dwell_s: %d", tr.rng.IntN(20)) })
}

func (tr *trial) draftSurveil() string {
	return tr.draftSites("kind: surveil\n", func() string {
		return fmt.Sprintf("radius_m: %.0f, dwell_s: %d", tr.between(20, 45), 5+tr.rng.IntN(15))
	})
}

func (tr *trial) draftSurvey() string {
	eastM := tr.between(300, 700)
	return jobHead + "kind: survey\nvehicle: {max_speed_mps: 10}\n" + tr.noFly() + surveyCamera +
		fmt.Sprintf("sites: [{id: field, polygon: [{x_m: %.0f, y_m: -60}, {x_m: %.0f, y_m: -60}, {x_m: %.0[2]f, y_m: 60}, {x_m: "+
			"%.0[1]f, y_m: 80}]}]\n", eastM, eastM+tr.between(80, 160))
}

func (tr *trial) draftGather() string {
	const radio = "kind: gather\nradio: {range_m: 60, min_altitude_m: 10, bandwidth_hz: 20000, snr_ref_db: 52, path_loss_exponent: 3}\n"
	return tr.draftSites(radio, func() string { return fmt.Sprintf("data_bytes: %d", 5000+tr.rng.IntN(60_000)) })
}

func (tr *trial) draftCorridor() string {
	first := [3]float64{tr.between(280, 350), tr.between(25, 50), tr.between(5, 40)}
	second := [3]float64{tr.between(450, 620), tr.between(25, 50), tr.between(5, 30)}
	job := corridorJob(tr.between(700, 900), first, second) + tr.noFly()
	return strings.Replace(job, "y_m: 0}, ", "y_m: 0}, {x_m: 250, y_m: 0}, ", 1)
}

// draftMission is a ground station's, and goes round an exclusion zone of its own fence. It ends in any of the three ways that they do.
func (tr *trial) draftMission() string {
	frame, altM := geom.NewFrame(simHome), float32(math.Round(tr.between(15, 40)))
	item := func(command uint16, at geom.Point) mavlink.Item {
		place := frame.LatLon(at)
		return mavlink.Item{
			Command: command, Frame: mavlink.FrameGlobalRelativeAlt, LatE7: mavlink.DegreesE7(place.Lat),
			LonE7: mavlink.DegreesE7(place.Lon), AltM: altM,
		}
	}
	zone := geom.Zone{Centre: geom.Point{X: 150}, RadiusM: tr.between(30, 60)}
	tr.zones = []geom.Zone{zone}
	m := mission.Mission{Fences: []mission.Fence{{Points: []geom.LatLon{frame.LatLon(zone.Centre)}, RadiusM: zone.RadiusM}}}
	m.Items = []mavlink.Item{item(mavlink.CmdNavWaypoint, geom.Point{}), item(mavlink.CmdNavTakeoff, geom.Point{})}
	m.Items[0].Frame = mavlink.FrameGlobal
	for _, at := range []geom.Point{{X: 130, Y: 100}, {X: tr.between(400, 600), Y: tr.between(50, 150)},
		{X: tr.between(700, 1000), Y: tr.between(-100, 100)}, {X: 500, Y: -100}} {
		m.Items = append(m.Items, item(mavlink.CmdNavWaypoint, at))
	}
	switch around := item(mavlink.CmdNavWaypoint, geom.Point{X: 130, Y: -100}); tr.rng.IntN(3) {
	case 0:
		m.Items = append(m.Items, around, mavlink.Item{Command: mavlink.CmdNavReturnToLaunch})
	case 1:
		m.Items = append(m.Items, around, item(mavlink.CmdNavLand, geom.Point{}))
	default:
		m.Items = append(m.Items, around, item(mavlink.CmdNavWaypoint, geom.Point{X: 10}))
	}
	text, _ := m.QGCPlan()
	return string(text)
}
