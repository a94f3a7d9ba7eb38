package flight_test

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"petrel/internal/autopilot"
	"petrel/internal/config"
	"petrel/internal/flight"
	"petrel/internal/flight/task"
	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/sensors"
	"petrel/sensors/groundnode"
)

func (tr *trial) pause(lowS, highS float64) {
	time.Sleep(time.Duration(tr.between(lowS, highS) * float64(time.Second)))
}

func (tr *trial) fly(r *rig) *flight.Result {
	tr.service = r.service()
	tr.Cleanup(func() {
		if tr.Failed() {
			tr.Logf("%+v\n%+v\nturned at %.0f s, worse until %.0f s", tr.aircraft, tr.sensors, tr.turnS, tr.worseUntilS)
		}
	})
	tr.setup.Model = tr.model
	if tr.job != nil {
		tr.setup.Config.Solver = quickSolvers[tr.job.Kind]
	}
	tr.setup.Config.Battery.Chemistry = tr.aircraft.Chemistry
	// This firmware gives no voltage for a second pack.
	if tr.aircraft.Firmware == "3.6.5" && tr.aircraft.Packs > 1 {
		tr.setup.Config.Battery.CapacityWh = tr.aircraft.BatteryWh
	}
	tr.adc = r.autopilot.ADC()
	tr.autopilot.SetSensorFaults(tr.sensors)
	tr.plantNodes()
	pass := func(*mavlink.Frame) bool { return !tr.cut.Load() }
	tr.wire.Rules(pass, pass)
	if tr.chance(0.1) {
		tr.fitCurrentSensor()
	}
	if tr.chance(0.2) {
		tr.autopilot.SetRally([2]float64{tr.between(300, 600), 220})
	}
	tr.drop("job.json", tr.jobText).restart()
	tr.launch()
	tr.wantVerifiedMission()
	go tr.followTrack()
	for range tr.rng.IntN(5) {
		tr.pause(5, 60)
		if tr.autopilot.Truth().Armed {
			tr.strike()
		}
	}
	result := tr.landing()
	tr.judge(result)
	return result
}

func (tr *trial) fitCurrentSensor() {
	tr.setup.Config.Sensor.Source = config.SourceACS712
	tr.setup.Sampler = &sensors.Sampler{}
	tr.Cleanup(func() { time.Sleep(time.Second) }) // It may be in the middle of a conversion.
	go tr.setup.Sampler.Run(tr.Context(), sensors.SampleInterval, func() (*sensors.ACS712, error) {
		return sensors.NewACS712(sensors.NewADS1115(tr.adc, 0x48, time.Sleep), sensors.DefaultWiring()), nil
	})
}

// auditedStore is a node's store that checks each acknowledgement against the disk.
type auditedStore struct {
	groundnode.Store
	check func(*groundnode.File)
}

func (s auditedStore) Delivered() {
	if file, _ := s.Next(); file != nil {
		s.check(file)
	}
	s.Store.Delivered()
}

func (tr *trial) hasNodes() bool {
	return tr.job != nil && (tr.job.Kind == planner.Corridor || tr.job.Kind == planner.Gather)
}

// plantNodes runs nodes that, like real ones, outlive Petrel and forget what it has acknowledged.
func (tr *trial) plantNodes() {
	ground := tr.setup.Ground
	tr.setup.Ground = nil
	if !tr.hasNodes() {
		return
	}
	field, err := task.Simulate(tr.job, simHome, tr.job.Sites, nil, tr.between(0, 0.15),
		func(site planner.Site, store groundnode.Store) groundnode.Store {
			return auditedStore{store, func(file *groundnode.File) {
				want, _ := io.ReadAll(io.NewSectionReader(file.Content, 0, file.SizeBytes))
				if got, _ := os.ReadFile(filepath.Join(tr.setup.Store.DataDir(), site.ID, file.Name)); !slices.Equal(got, want) {
					tr.Errorf("%s was acknowledged with %d of %d bytes on disk", site.ID, len(got), len(want))
				}
			}}
		})
	testkit.OK(tr, err)
	go field.Run(tr.Context(), ground)
	go func() {
		for autopilot.Sleep(tr.Context(), 100*time.Millisecond) == nil {
			truth := tr.autopilot.Truth()
			field.Fly(truth.TimeS, geom.Point{X: truth.EastM, Y: truth.NorthM}, truth.AltM)
		}
	}()
}

func (tr *trial) strike() {
	switch tr.rng.IntN(16) {
	case 0:
		tr.cut.Store(true)
		tr.pause(1, 20)
		tr.cut.Store(false)
		tr.noteOutage()
	case 1:
		tr.autopilot.Reboot()
		tr.noteOutage()
	case 2:
		tr.adc.SetFaults(pick(tr, sim.ADCFaults{Absent: true}, sim.ADCFaults{FailShare: 0.3}, sim.ADCFaults{NeverReady: true}))
	case 3:
		tr.fillDisk()
	case 4:
		tr.autopilot.SetWind(tr.between(-8, 8), tr.between(-4, 4))
		tr.noteChange()
	case 5:
		tr.stop()
		tr.pause(0, 10)
		tr.restart()
		tr.noteOutage()
	case 6:
		tr.takeOver(func() { tr.autopilot.Switch(mavlink.ModeLoiter) }, true)
	case 7:
		tr.takeOver(func() { tr.autopilot.Failsafe(pick(tr, mavlink.ModeRTL, mavlink.ModeLand)) }, false)
	case 8:
		tr.autopilot.Failsafe(mavlink.ModeAuto)
		tr.disturbed = true
	case 9:
		tr.sensors.FirstGPSDead = tr.aircraft.SecondGPS
	case 10:
		tr.sensors.CurrentError = min(tr.sensors.CurrentError, pick(tr, -1, -0.5))
		tr.noteChange()
	case 11:
		tr.killMonitor()
		tr.noteChange()
	case 12:
		tr.sensors.ESCSilent = true
	case 13:
		tr.selectItem()
	case 14:
		tr.moveHome()
	case 15:
		tr.autopilot.SetSensorFaults(sim.SensorFaults{
			SmartEmpty: true, CurrentError: tr.sensors.CurrentError, VoltageError: tr.sensors.VoltageError,
		})
		time.Sleep(time.Second)
	}
	tr.autopilot.SetSensorFaults(tr.sensors)
}

// selectItem sends the vehicle to some waypoint of the job, as a ground station can. Within braking distance of a zone or the
// ground nothing could stop it, so the pilot does not do it there.
func (tr *trial) selectItem() {
	const brakingM = 70
	truth, items := tr.autopilot.Truth(), tr.autopilot.Mission()
	at := geom.Point{X: truth.EastM, Y: truth.NorthM}
	seq := 2 + tr.rng.IntN(len(items)/3)
	tooNear := slices.ContainsFunc(tr.zones, func(z geom.Zone) bool { return z.Clearance(at) < brakingM })
	if tooNear || tr.hills != "" || truth.AltM < 12 || truth.Mode != mavlink.ModeAuto || items[seq].Command != mavlink.CmdNavWaypoint {
		return
	}
	tr.autopilot.Select(seq)
	tr.noteOutage()
}

// moveHome does so only where Petrel can see it: 3.6 does not stream its home.
func (tr *trial) moveHome() {
	if tr.aircraft.Firmware != "3.6.5" {
		tr.movedHome = geom.Point{X: tr.between(-100, 50), Y: tr.between(-100, 100)}
		tr.autopilot.SetHome(tr.movedHome.X, tr.movedHome.Y, 0)
	}
}

// killMonitor takes the voltage away. Only that can show a worn pack or an overloaded aircraft, so those keep it.
func (tr *trial) killMonitor() {
	if tr.aircraft.Health == 0 {
		tr.sensors.Stale = tr.chance(0.5)
		tr.sensors.NoVoltage = !tr.sensors.Stale
	}
}

// fillDisk puts a file in each folder's place, which fails every write there as a full disk does.
func (tr *trial) fillDisk() {
	tr.disturbed = true
	for _, folder := range []string{"flights", "models", "progress", "data/n2"} {
		path := filepath.Join(tr.setup.Store.Dir, folder)
		_ = os.Rename(path, path+"-full")
		_ = os.WriteFile(path, nil, 0o644)
	}
}

func (tr *trial) takeOver(act func(), handBack bool) {
	from := tr.autopilot.Truth()
	if from.Mode != mavlink.ModeAuto || from.AltM < 12 {
		return
	}
	act()
	if handBack {
		tr.pause(3, 15)
	} else {
		tr.abandoned.Store(true)
		tr.untilLanded()
	}
	tr.takeovers = append(tr.takeovers, [2]float64{from.TimeS, tr.autopilot.Truth().TimeS})
	tr.noteOutage()
	if handBack {
		tr.autopilot.Switch(mavlink.ModeAuto)
	}
}
