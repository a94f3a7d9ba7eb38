// Package sim is an autopilot that speaks MAVLink and flies like ArduCopter, quirks
// included. It shares no code with Petrel's energy model or predictor, so that tests of those mean something.
package sim

import (
	"cmp"
	"context"
	"maps"
	"math"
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
	Speedup                   float64 // 1
	WindEastMps, WindNorthMps float64 // the way the air moves
	Loss                      float64 // share of packets dropped each way
	BatteryWh                 float64 // 150
	Charge                    float64 // share of the battery that is full at the start; 1
	Health                    float64 // share of its stated capacity that the battery really has; 1
	Firmware                  string  // one of Firmwares
	// Params override the defaults, by their 4.5 names and units.
	Params map[string]float64
	Seed   uint64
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

	mode       mavlink.Mode
	armed      bool
	failsafe   bool
	idleSinceS float64
	nav        navigator
	// task is what the vehicle is doing; it reports when it is finished.
	task    func() bool
	mission missionRun
	fence   []mavlink.Item
	upload  *upload
}

// New makes a vehicle that stands at home, disarmed.
func New(cfg Config) *Autopilot {
	cfg.System, cfg.Speedup = cmp.Or(cfg.System, 1), cmp.Or(cfg.Speedup, 1)
	cfg.HomeLat, cfg.HomeLon = cmp.Or(cfg.HomeLat, -35.363261), cmp.Or(cfg.HomeLon, 149.165230)
	cfg.Firmware = cmp.Or(cfg.Firmware, Firmwares()[0])
	a := &Autopilot{cfg: cfg, rng: rand.New(rand.NewPCG(cfg.Seed, 1)), params: defaultParams(cfg)}
	a.battery = newBattery(cmp.Or(cfg.BatteryWh, 150)*cmp.Or(cfg.Health, 1), cmp.Or(cfg.Charge, 1))
	a.params["BATT_CAPACITY"] = math.Round(a.battery.capacityAh * 1000 / cmp.Or(cfg.Health, 1))
	if a.legacy() {
		a.params["WPNAV_SPEED"], a.params["WPNAV_ACCEL"] = 500, 100
	}
	maps.Copy(a.params, cfg.Params)
	a.mission.items = []mavlink.Item{{}}
	a.body.landed = true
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
	if a.armed {
		a.fly()
	}
	wind := vec{a.cfg.WindEastMps, a.cfg.WindNorthMps, 0}
	watts := a.body.step(a.nav.target, wind, a.armed && a.nav.powered && a.battery.charge > 0)
	const gustiness = 0.01
	a.battery.draw(watts * (1 + gustiness*a.rng.NormFloat64()))
	a.watchUpload()
	a.stream()
}

func (a *Autopilot) fly() {
	if a.mode == mavlink.ModeAuto {
		a.runMission()
	} else if a.task != nil && a.task() {
		a.task = nil
	}
	a.nav.advance(a.body.pos)
	const disarmDelayS = 10
	if a.nav.powered {
		a.idleSinceS = a.timeS
	} else if a.timeS-a.idleSinceS > disarmDelayS {
		a.disarm()
	}
}

func (a *Autopilot) disarm() {
	a.armed, a.failsafe, a.task, a.nav.powered = false, false, nil, false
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
	UsedJ, Charge            float64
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
		DesiredMps: a.nav.speedMps, Mode: a.mode, Armed: a.armed, Failsafe: a.failsafe, Crashed: a.body.crashed,
		UsedJ: a.battery.usedJ, Charge: a.battery.charge,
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
