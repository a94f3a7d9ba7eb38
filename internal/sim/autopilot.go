// Package sim is an autopilot that speaks MAVLink and flies like ArduCopter, quirks
// included. It shares no code with Petrel's energy model or predictor, so that tests of those mean something.
package sim

import (
	"cmp"
	"context"
	"maps"
	"math/rand/v2"
	"sync"
	"time"

	"petrel/mavlink"
)

// stepS is the physics step.
const stepS = 0.05

// Config describes the aircraft and its world. Zero values take the defaults named.
type Config struct {
	System                    uint8   // 1
	HomeLat, HomeLon          float64 // ArduPilot's SITL field
	ElevationM                float64 // of the ground at home, above sea level; 584
	Speedup                   float64 // 1
	WindEastMps, WindNorthMps float64 // the way the air moves
	PayloadKg                 float64 // carried on top of the aircraft's 2.5 kg
	Loss                      float64 // share of packets dropped each way
	BatteryWh                 float64 // of all packs together; 150
	Cells                     int     // in series, up to 14; 6
	Chemistry                 string  // one of Chemistries; lipo
	Packs                     int     // in parallel, each with its own monitor, up to 9; 1
	Smart                     bool    // the packs report each cell and their true charge
	ESCMonitor                bool    // the ESCs' telemetry is a further battery monitor
	SecondGPS                 bool
	Charge                    float64 // share of the battery that is full at the start; 1
	Health                    float64 // share of its stated capacity that the battery really has; 1
	ResistanceShare           float64 // of the resistance that is usual for a battery of its size; 1
	ChillC                    float64 // how much colder than a room the air and the battery are
	Imbalance                 float64 // share by which the weakest cell, which Health is of, holds less than the others
	VariedPack                bool    // the battery's curve and resistances vary with the seed
	Firmware                  string  // one of Firmwares
	// Params override the defaults, by their 4.5 names and units.
	Params map[string]float64
	// ParamsLateS is how long after boot WPNAV_* and FENCE_* begin to answer.
	ParamsLateS float64
	// MuteParams never answer.
	MuteParams []string
	// GroundM, if set, is the height of the ground above that at home.
	GroundM func(eastM, northM float64) float64
	Seed    uint64
}

func (c Config) withDefaults() Config {
	c.System = cmp.Or(c.System, 1)
	c.HomeLat, c.HomeLon = cmp.Or(c.HomeLat, -35.363261), cmp.Or(c.HomeLon, 149.165230)
	c.ElevationM = cmp.Or(c.ElevationM, 584)
	c.Speedup = cmp.Or(c.Speedup, 1)
	c.BatteryWh = cmp.Or(c.BatteryWh, 150)
	c.Cells = cmp.Or(c.Cells, 6)
	c.Chemistry = cmp.Or(c.Chemistry, "lipo")
	c.Packs = cmp.Or(c.Packs, 1)
	c.Charge = cmp.Or(c.Charge, 1)
	c.Health = cmp.Or(c.Health, 1)
	c.ResistanceShare = cmp.Or(c.ResistanceShare, 1)
	if c.GroundM == nil {
		c.GroundM = func(_, _ float64) float64 { return 0 }
	}
	c.Firmware = cmp.Or(c.Firmware, Firmwares()[0])
	return c
}

// Autopilot is the simulated vehicle. It is safe for concurrent use.
type Autopilot struct {
	mu  sync.Mutex
	cfg Config
	rng *rand.Rand

	timeS, bootS float64
	ports        []*port
	params       map[string]float64
	body         airframe
	battery      battery
	camera       camera

	faults   SensorFaults
	reading  reading
	lastFixS float64

	lowBattery, criticalBattery voltageFailsafe

	mode       mavlink.Mode
	armed      bool
	failsafe   bool
	idleSinceS float64
	home       vec
	// homeLocked means that a ground station has set home, which arming then leaves alone.
	homeLocked bool
	// outside is true while the vehicle is outside its fence, and breached once it has been.
	outside, breached bool
	nav               navigator
	// task is what the vehicle is doing; it reports when it is finished.
	task    func() bool
	mission missionRun
	fence   []mavlink.Item
	rally   []mavlink.Item
	upload  *upload
}

// New makes a vehicle that stands at home, disarmed.
func New(cfg Config) *Autopilot {
	cfg = cfg.withDefaults()
	a := &Autopilot{cfg: cfg, rng: rand.New(rand.NewPCG(cfg.Seed, 1)), battery: newBattery(cfg)}
	a.params = a.defaultParams()
	maps.Copy(a.params, cfg.Params)
	a.applyParams()
	a.measure()
	a.mission.items = []mavlink.Item{{}}
	a.body.landed = true
	a.body.groundM = cfg.GroundM
	return a
}

// Run flies until ctx ends. After a stall it does not catch up, which would outrun the agent under test.
func (a *Autopilot) Run(ctx context.Context) {
	const shortestTick = 2 * time.Millisecond
	tick := time.Duration(stepS / a.cfg.Speedup * float64(time.Second))
	steps := int(max(1, shortestTick/max(tick, 1)))
	ticker := time.NewTicker(max(1, tick*time.Duration(steps)))
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			for range steps {
				a.step()
			}
		}
	}
}

func (a *Autopilot) step() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.timeS += stepS
	if a.anyGPS() {
		a.lastFixS = a.timeS
	}
	if a.armed {
		a.watchBattery()
		a.watchEstimator()
		a.watchFence()
		a.fly()
		a.runCamera()
	}
	wind := vec{a.cfg.WindEastMps, a.cfg.WindNorthMps, 0}
	watts := a.body.step(a.nav.target, wind, a.cfg.PayloadKg, a.armed && a.nav.powered && a.battery.charge > 0)
	// ArduCopter's crash check does so too.
	if a.armed && a.body.crashed {
		a.disarm()
	}
	const gustiness = 0.01
	a.battery.draw(watts * (1 + gustiness*a.rng.NormFloat64()))
	a.measure()
	a.watchUpload()
	a.stream()
}

func (a *Autopilot) fly() {
	if a.mode == mavlink.ModeAuto {
		a.runMission()
	} else if a.task != nil && a.task() {
		a.task = nil
	}
	if a.nav.powered {
		a.nav.advance(a.body.pos)
		a.idleSinceS = a.timeS
	} else if delayS := a.params["DISARM_DELAY"]; a.armed && delayS > 0 && a.timeS-a.idleSinceS > delayS {
		a.disarm()
	}
}

func (a *Autopilot) disarm() {
	a.armed = false
	a.failsafe = false
	a.task = nil
	a.nav.powered = false
	a.mission.rewind()
	a.say(mavlink.SeverityInfo, "Disarming motors")
}

// Truth is what is really going on, for tests to judge by.
type Truth struct {
	TimeS               float64
	EastM, NorthM, AltM float64
	SpeedMps            float64
	// DesiredMps is the horizontal speed in force.
	DesiredMps               float64
	Mode                     mavlink.Mode
	Armed, Failsafe, Crashed bool
	// Breached is true once the vehicle has been outside its fence.
	Breached      bool
	UsedJ, Charge float64
}

// Truth reports the present state.
func (a *Autopilot) Truth() Truth {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.truth()
}

func (a *Autopilot) truth() Truth {
	return Truth{
		TimeS: a.timeS, EastM: a.body.pos.x, NorthM: a.body.pos.y, AltM: a.body.pos.z, SpeedMps: a.body.vel.flat().len(),
		DesiredMps: a.nav.speedMps, Mode: a.mode, Armed: a.armed, Failsafe: a.anyFailsafe(), Crashed: a.body.crashed,
		Breached: a.breached, UsedJ: a.battery.usedJ, Charge: a.battery.charge,
	}
}

// Switch changes mode as the pilot's transmitter does.
func (a *Autopilot) Switch(mode mavlink.Mode) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.setMode(mode)
}

// Launch arms and starts the stored mission as a pilot would, and reports whether arming succeeded.
func (a *Autopilot) Launch() bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.setMode(mavlink.ModeLoiter) && a.arm() && a.startMission()
}

// Mission is a copy of the stored mission.
func (a *Autopilot) Mission() []mavlink.Item {
	a.mu.Lock()
	defer a.mu.Unlock()
	return append([]mavlink.Item(nil), a.mission.items...)
}
