package flight

import (
	"cmp"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"petrel/internal/config"
	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/sensors"
	"petrel/sensors/groundnode"
	"petrel/telemetry"
)

var (
	campaignFlights = flag.Int("flights", 36, "how many flights the fault campaign flies")
	campaignFirst   = flag.Int("first-seed", 1, "the seed of its first flight")
)

// The simulator has no battery failsafe, so a landing with charge left is Petrel's doing alone.
func TestCampaign(t *testing.T) {
	plotFlight = func(string, []telemetry.TracePoint, *planner.Plan, []telemetry.NodeVisit) error { return nil }
	var mu sync.Mutex
	endings, leastCharge := map[string]int{}, 1.0
	t.Cleanup(func() {
		plotFlight = telemetry.PlotFlight
		t.Logf("endings: %v; least charge on landing %.0f%%", endings, 100*leastCharge)
	})
	for seed := range *campaignFlights {
		seed += *campaignFirst
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			t.Parallel()
			o := &ordeal{rng: rand.New(rand.NewPCG(uint64(seed), 7))}
			withRig(t, o.aircraft(uint64(seed)), o.draftJob(), func(r *rig) {
				result := o.fly(r)
				mu.Lock()
				defer mu.Unlock()
				endings[cmp.Or(result.Ending, "completed")]++
				leastCharge = min(leastCharge, r.autopilot.Truth().Charge)
			})
		})
	}
}

// ordeal is one flight of the campaign.
type ordeal struct {
	*service
	rng     *rand.Rand
	jobText string
	adc     *sim.ADC
	cut     atomic.Bool
	// takeovers are the spans in which the vehicle was not Petrel's to steer.
	takeovers [][2]float64
}

func (o *ordeal) chance(share float64) bool         { return o.rng.Float64() < share }
func (o *ordeal) between(low, high float64) float64 { return low + (high-low)*o.rng.Float64() }

func (o *ordeal) pause(lowS, highS float64) {
	time.Sleep(time.Duration(o.between(lowS, highS) * float64(time.Second)))
}

func (o *ordeal) aircraft(seed uint64) sim.Config {
	cfg := sim.Config{Seed: seed, BatteryWh: o.between(75, 110), Firmware: sim.Firmwares()[seed%3], Params: map[string]float64{"RTL_SPEED": 1000, "WPNAV_SPEED": 1000}}
	if o.chance(0.4) {
		cfg.Loss = o.between(0, 0.2)
	}
	if o.chance(0.35) {
		cfg.Health = o.between(0.4, 0.8)
	}
	return cfg
}

func (o *ordeal) draftJob() string {
	if o.chance(0.5) {
		o.jobText = corridorJob(o.between(700, 1000), [3]float64{o.between(150, 300), o.between(25, 50), o.between(5, 60)}, [3]float64{o.between(400, 620), o.between(25, 50), o.between(5, 40)})
		return o.jobText
	}
	o.jobText = jobHead + "kind: visit\nno_fly: [{x_m: 150, y_m: 0, radius_m: 50}]\nsites:\n"
	for i := range 4 {
		o.jobText += fmt.Sprintf("  - {id: s%d, x_m: %.0f, y_m: %.0f, radius_m: 10, dwell_s: %d}\n", i, o.between(250, 900), o.between(-200, 200), o.rng.IntN(15))
	}
	return o.jobText
}

// witness is a node's store that checks each acknowledgement against the disk.
type witness struct {
	groundnode.Store
	check func(*groundnode.File)
}

func (w witness) Delivered() {
	if file, _ := w.Next(); file != nil {
		w.check(file)
	}
	w.Store.Delivered()
}

// plantNodes runs nodes that, like real ones, outlive Petrel and forget what it has acknowledged.
func (o *ordeal) plantNodes() {
	job, ground := o.job(), o.setup.Ground
	if o.setup.Ground = nil; job.Kind != planner.Corridor {
		return
	}
	field, dataDir := &simulatedNodes{job: job, sites: job.Sites}, o.setup.Store.DataDir()
	var nodes []*groundnode.Node
	for _, site := range job.Sites {
		at := geom.NewFrame(*job.Home).LatLon(site.Centre)
		nodes = append(nodes, &groundnode.Node{
			Identity: groundnode.Identity{ID: site.ID, Lat: at.Lat, Lon: at.Lon, RangeM: site.RadiusM, RateBps: simulatedRateBps},
			Store: witness{&groundnode.Memory{Files: []groundnode.File{simulatedFile(site)}}, func(file *groundnode.File) {
				want, _ := io.ReadAll(io.NewSectionReader(file.Content, 0, file.SizeBytes))
				if got, _ := os.ReadFile(filepath.Join(dataDir, site.ID, file.Name)); !slices.Equal(got, want) {
					o.Errorf("%s was acknowledged with %d of %d bytes on disk", site.ID, len(got), len(want))
				}
			}},
		})
	}
	field.Field = groundnode.NewField(nodes, o.between(0, 0.15), o.rng.Uint64())
	go field.Run(o.Context(), ground)
	go func() {
		for ; o.Context().Err() == nil; sleep(o.Context(), 100*time.Millisecond) {
			truth := o.autopilot.Truth()
			field.tick(truth.TimeS, geom.Point{X: truth.EastM, Y: truth.NorthM}, truth.AltM)
		}
	}()
}

func (o *ordeal) fly(r *rig) *Result {
	o.service, o.adc = r.service(), r.autopilot.ADC()
	o.plantNodes()
	o.setup.Config.Solver = "online"
	pass := func(*mavlink.Frame) bool { return !o.cut.Load() }
	o.wire.Rules(pass, pass)
	if o.chance(0.25) {
		o.setup.Config.Sensor.Source, o.setup.Sampler = config.SourceACS712, &sensors.Sampler{}
		o.Cleanup(func() { time.Sleep(time.Second) }) // It may be in the middle of a conversion.
		go o.setup.Sampler.Run(o.Context(), sensors.SampleInterval, func() (*sensors.ACS712, error) {
			return sensors.NewACS712(sensors.NewADS1115(o.adc, 0x48, time.Sleep), sensors.DefaultWiring()), nil
		})
	}
	o.drop("job.yaml", o.jobText).restart()
	o.launch()
	o.wantVerifiedMission()
	for range o.rng.IntN(6) {
		if o.pause(5, 50); o.autopilot.Truth().Armed {
			o.strike()
		}
	}
	result := o.landing()
	if end := o.autopilot.Truth(); end.Crashed || end.Charge < 0.03 {
		o.Errorf("ended %+v", end)
	}
	o.wantNothingAgainstThePilot()
	return result
}

// wantVerifiedMission runs as the pilot, told "ready", starts the flight.
func (o *ordeal) wantVerifiedMission() {
	s := o.daemon.current.Load()
	stored := o.autopilot.Mission()
	err, _ := ask(s, func() error { return s.control.Mission.Matches(stored) })
	testkit.OK(o, err)
}

func (o *ordeal) strike() {
	switch o.rng.IntN(8) {
	case 0:
		o.cut.Store(true)
		o.pause(1, 20)
		o.cut.Store(false)
	case 1:
		o.autopilot.Reboot()
	case 2:
		o.adc.SetFaults([]sim.ADCFaults{{Absent: true}, {FailShare: 0.3}, {NeverReady: true}}[o.rng.IntN(3)])
	case 3:
		// A file in a folder's place fails every write there, as a full disk does.
		for _, folder := range []string{"flights", "models", "progress", "data/n2"} {
			path := filepath.Join(o.setup.Store.Dir, folder)
			_ = os.Rename(path, path+"-full")
			_ = os.WriteFile(path, nil, 0o644)
		}
	case 4:
		o.autopilot.SetWind(o.between(-8, 8), o.between(-4, 4))
	case 5:
		o.stop()
		o.pause(0, 10)
		o.restart()
	case 6:
		o.takeOver(func() { o.autopilot.Switch(mavlink.ModeLoiter) }, true)
	case 7:
		mode := []mavlink.Mode{mavlink.ModeRTL, mavlink.ModeLand}[o.rng.IntN(2)]
		o.takeOver(func() { o.autopilot.Failsafe(mode) }, false)
	}
}

func (o *ordeal) takeOver(act func(), handBack bool) {
	from := o.autopilot.Truth()
	if from.Mode != mavlink.ModeAuto || from.AltM < 15 {
		return
	}
	if act(); handBack {
		o.pause(3, 15)
	} else {
		o.untilLanded()
	}
	o.takeovers = append(o.takeovers, [2]float64{from.TimeS, o.autopilot.Truth().TimeS})
	if handBack {
		o.autopilot.Switch(mavlink.ModeAuto)
	}
}

func (o *ordeal) wantNothingAgainstThePilot() {
	for _, m := range o.sentSince(0) {
		command, _ := m.Message.(*mavlink.CommandLong)
		if command != nil && (command.Command == mavlink.CmdComponentArmDisarm || command.Command == mavlink.CmdMissionStart || command.Command == mavlink.CmdDoSetMode && m.Mode != mavlink.ModeAuto && m.Mode != mavlink.ModeRTL) {
			o.Errorf("sent %+v at %+v", command, m.Truth)
		}
		for _, span := range o.takeovers {
			// Until a heartbeat gets through Petrel cannot know, and by staleModeS it stops all the same.
			mps, isSpeed := speedOf(m.Message)
			if undoes := isSpeed && mps >= 9.9; m.TimeS > span[0]+staleModeS && m.TimeS < span[1] && !undoes {
				o.Errorf("sent %T %+v at %+v, after the takeover at %.1f s", m.Message, m.Message, m.Truth, span[0])
			}
		}
	}
}
