package flight

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"petrel/energy"
	"petrel/internal/config"
	"petrel/mavlink"
	"petrel/planner"
)

const (
	// The resting voltage is the median of the last restKept readings, and known after restReadings.
	restReadings, restKept = 5, 200
	// The way home is priced homeMargin dearer than the live model says, plus reactionS of hover to decide and turn.
	homeMargin, reactionS = 1.12, 15
)

// supply is what the battery offers before take-off.
type supply struct {
	// battery is nil if its capacity is unknown, and the guard is then off.
	battery  *energy.Battery
	reserveJ float64
	margin   float64
	doubts   []string
}

// planMargin is how much dearer than predicted a flight is allowed to be.
func planMargin(model *energy.Model) float64 {
	if model.Evidence == nil {
		return 1.15
	}
	return 1.05 + model.Evidence.ErrorPct/100
}

func (s supply) budgetJ() float64 {
	if s.battery == nil {
		return math.Inf(1)
	}
	return (s.battery.StartJ - s.reserveJ) / s.margin
}

func (s supply) covers(planJ float64) error {
	if planJ <= s.budgetJ() {
		return nil
	}
	const joulesAWh = 3600
	needJ := planJ*s.margin + s.reserveJ
	return fmt.Errorf("the battery is %.1f Wh short: it holds %.1f Wh, and the flight needs %.1f Wh, a margin of %.1f Wh and a reserve of %.1f Wh; charge it",
		(needJ-s.battery.StartJ)/joulesAWh, s.battery.StartJ/joulesAWh, planJ/joulesAWh, planJ*(s.margin-1)/joulesAWh, s.reserveJ/joulesAWh)
}

// guard follows the battery, and the cost of getting home.
type guard struct {
	restV        []float64
	remainingPct int
	supply
	homeJ   float64
	lastS   float64
	pricedS float64
}

// rest notes the battery while the vehicle is disarmed.
func (g *guard) rest(s mavlink.State) {
	if g.remainingPct = s.RemainingPct; s.VoltageV > 0 {
		g.restV = append(g.restV[max(0, len(g.restV)-restKept+1):], s.VoltageV)
	}
}

func (g *guard) supplyFor(job *planner.Job, pack config.Battery, capacityAh float64) (s supply) {
	if job != nil {
		pack.CapacityWh = cmp.Or(job.Vehicle.BatteryWh, pack.CapacityWh)
		if job.Vehicle.ReservePct != nil {
			pack.ReservePct = *job.Vehicle.ReservePct
		}
	}
	chemistry, byVoltage := energy.Chemistries()[pack.Chemistry]
	b, charge := &energy.Battery{Chemistry: chemistry}, 1.0
	if len(g.restV) > 0 {
		b.RestV = slices.Sorted(slices.Values(g.restV))[len(g.restV)/2]
	}
	if byVoltage && b.RestV > 0 {
		b.Cells = cmp.Or(pack.Cells, chemistry.Cells(b.RestV))
	}
	if g.remainingPct >= 0 && capacityAh > 0 {
		charge = float64(g.remainingPct) / 100
	}
	// Without a chemistry, the pack's mean voltage is taken as a little under its resting one.
	packV := 0.9 * b.RestV
	if b.Cells > 0 {
		const farApart = 0.2
		byVolts := chemistry.Charge(b.RestV / float64(b.Cells))
		if byVolts < charge-farApart {
			s.doubts = append(s.doubts, fmt.Sprintf("the autopilot says %.0f%% but %.1f V on %d cells means %.0f%%; using that", 100*charge, b.RestV, b.Cells, 100*byVolts))
		}
		charge, packV = min(charge, byVolts), float64(b.Cells)*chemistry.NominalV()
	} else if byVoltage {
		s.doubts = append(s.doubts, "the battery's charge cannot be checked against its voltage; set battery.cells")
	}
	if b.CapacityJ = 3600 * cmp.Or(pack.CapacityWh, capacityAh*packV); b.CapacityJ <= 0 {
		return supply{doubts: []string{"the energy guard is off: set battery.capacity_wh, or BATT_CAPACITY and a battery monitor"}}
	}
	b.StartJ = charge * b.CapacityJ
	s.battery, s.reserveJ = b, pack.ReservePct/100*b.CapacityJ
	return s
}

// watchEnergy counts the battery down, and turns the flight back while the reserve is still whole.
func (s *supervisor) watchEnergy() {
	g, now := &s.guard, s.state.ClockS
	seconds := now - g.lastS
	if g.lastS == 0 || seconds < 0 {
		seconds = 0
	}
	if g.lastS = now; !s.flown && now-g.pricedS >= 1 {
		var job *planner.Job
		if s.control != nil {
			job = s.control.Plan.Job
		}
		g.supply, g.pricedS = s.supplyFor(job), now
	}
	if !s.state.Armed || g.battery == nil {
		return
	}
	watts := s.reading.PowerW()
	// A gap in the link or the reading still used energy.
	if math.IsNaN(watts) || s.reading.Suspect || seconds > 1 {
		watts = max(s.live.Model.LevelW(groundSpeedMps(s.state)), s.live.Model.LevelW(0))
	}
	g.battery.Draw(seconds, watts, s.reading.VoltageV, s.reading.CurrentA)
	c := s.control
	if c == nil || now-g.pricedS < 1 || !located(s.state) {
		return
	}
	// The live fit's top speed is only the fastest airspeed so far, which is low after flying downwind.
	model := *s.live.Model
	model.Motion.TopSpeedMps = max(model.Motion.TopSpeedMps, s.Model.Motion.TopSpeedMps)
	c.retreat.model, c.retreat.wind, g.pricedS = &model, s.live.wind(), now
	_, cost, known := c.wayHome(s.state, s.at)
	if !known {
		return
	}
	g.homeJ = cost.EnergyJ
	if spareJ := g.battery.LeftJ() - g.reserveJ - homeMargin*g.homeJ - reactionS*s.live.Model.LevelW(0); spareJ > 0 || c.retreat.wanted {
		return
	}
	switch {
	case c.obstacle(s.state) != "":
		s.warn("the battery is down to what it takes to get home with its reserve; return now")
	case !c.homing(s.state):
		c.retreat.wanted = true
		s.warn(fmt.Sprintf("turning back: %.1f Wh left, %.1f Wh to get home", g.battery.LeftJ()/3600, g.homeJ/3600))
		s.remember(true)
	}
}

func (s *supervisor) supplyFor(job *planner.Job) supply {
	have := s.guard.supplyFor(job, s.Config.Battery, s.aircraft.Params["BATT_CAPACITY"])
	have.margin = planMargin(s.Model)
	return have
}
