package mission

import (
	"errors"
	"fmt"
	"math"

	"petrel/energy"
	"petrel/mavlink"
	"petrel/planner"
	"petrel/planner/geom"
)

// maxSteps bounds a mission's length once its jumps are unrolled.
const maxSteps = 200_000

// Track is a mission as ArduCopter would fly it.
type Track struct {
	Home geom.LatLon
	// Waypoints start where the take-off ends. Seqs gives each one's item.
	Waypoints []energy.Waypoint
	Seqs      []int
	// Takeoff is false if the mission starts in the air; Landing is the item that lands, or 0.
	Takeoff bool
	Landing int
	// Notes are the assumptions made.
	Notes []string

	returns bool
	fences  []Fence
}

type tracer struct {
	Track
	mission  *Mission
	frame    geom.Frame
	rtl      RTL
	speedMps float64
	noted    map[string]bool
}

// Trace follows the mission from home, which may be nil to use the file's own. It refuses by name what it cannot follow.
func (m *Mission) Trace(home *geom.LatLon, motion energy.Motion) (*Track, error) {
	return m.TraceOn(home, motion, defaultRTL(motion))
}

// TraceOn is Trace for an autopilot whose return is set up in its own way.
func (m *Mission) TraceOn(home *geom.LatLon, motion energy.Motion, rtl RTL) (*Track, error) {
	if len(m.Items) < 2 {
		return nil, errors.New("holds only a fence, and nothing to fly")
	}
	t := &tracer{mission: m, rtl: rtl, speedMps: motion.DefaultSpeedMps, noted: map[string]bool{}}
	if t.Home = m.origin(); home != nil {
		t.Home = *home
	}
	t.frame, t.fences = geom.NewFrame(t.Home), m.Fences
	jumps := map[int]int{}
	for seq, steps := 1, 0; seq < len(m.Items) && t.Landing == 0; seq++ {
		item := m.Items[seq]
		var err error
		switch repeats := item.Params[1]; {
		case steps == maxSteps:
			err = errors.New("the mission repeats without end")
		case item.Command != mavlink.CmdDoJump:
			err = t.follow(seq, item)
		case !(item.Params[0] >= 1 && int(item.Params[0]) < len(m.Items)):
			err = fmt.Errorf("there is no item %g to jump to", item.Params[0])
		case repeats < 0 && int(item.Params[0]) <= seq && jumps[seq] > len(m.Items):
			err = errors.New("the mission repeats without end; give the jump a count")
		case repeats < 0 || float32(jumps[seq]) < repeats:
			jumps[seq]++
			seq = int(item.Params[0]) - 1
		}
		if steps++; err != nil {
			return nil, fmt.Errorf("item %d (%s): %w", seq, mavlink.CommandName(item.Command), err)
		}
	}
	if len(t.Waypoints) == 0 {
		return nil, errors.New("the mission has nothing to fly")
	}
	if t.Landing == 0 {
		t.note("the mission ends in the air")
	}
	return &t.Track, nil
}

// origin is home, or the first position if the file left home at zero.
func (m *Mission) origin() geom.LatLon {
	if home, known := m.Home(); known {
		return home
	}
	for _, item := range m.Items {
		if (item.Located() || isFence(item)) && (item.LatE7 != 0 || item.LonE7 != 0) {
			return geom.FromE7(item.LatE7, item.LonE7)
		}
	}
	if len(m.Fences) > 0 {
		return m.Fences[0].Points[0]
	}
	return geom.LatLon{}
}

func (t *tracer) note(text string) {
	if !t.noted[text] {
		t.noted[text], t.Notes = true, append(t.Notes, text)
	}
}

func (t *tracer) here() (w energy.Waypoint) {
	if n := len(t.Waypoints); n > 0 {
		w = energy.Waypoint{EastM: t.Waypoints[n-1].EastM, NorthM: t.Waypoints[n-1].NorthM, AltM: t.Waypoints[n-1].AltM}
	}
	w.SpeedMps = t.speedMps
	return w
}

// place applies an item's position; zeros mean "as at present".
func (t *tracer) place(item mavlink.Item) (energy.Waypoint, error) {
	w := t.here()
	if item.LatE7 != 0 || item.LonE7 != 0 {
		at := t.frame.Point(geom.FromE7(item.LatE7, item.LonE7))
		if w.EastM, w.NorthM = at.X, at.Y; at.Len() > maxRangeM && item.Command != mavlink.CmdNavTakeoff {
			return w, fmt.Errorf("it is %.0f km from home", at.Len()/1000)
		}
	}
	if item.AltM == 0 {
		return w, nil
	}
	switch w.AltM = float64(item.AltM); item.Datum() {
	case mavlink.FrameGlobal:
		homeAltM := float64(t.mission.Items[0].AltM)
		if homeAltM == 0 {
			return w, errors.New("its altitude is above sea level, and home's is not given")
		}
		w.AltM -= homeAltM
	case mavlink.FrameGlobalTerrainAlt:
		t.note("altitudes above terrain are priced as if the ground were level with home")
	}
	return w, nil
}

func (t *tracer) add(seq int, points ...energy.Waypoint) {
	for _, w := range points {
		if len(t.Waypoints) == 0 && !t.Takeoff {
			t.note("the mission has no take-off, and is priced from above home")
			t.Waypoints, t.Seqs = []energy.Waypoint{{AltM: w.AltM}}, []int{seq}
		}
		t.Waypoints, t.Seqs = append(t.Waypoints, w), append(t.Seqs, seq)
	}
}

// stop marks the last waypoint as one where the vehicle halts.
func (t *tracer) stop() {
	if n := len(t.Waypoints); n > 0 {
		t.Waypoints[n-1].Stop = true
	}
}

func (t *tracer) follow(seq int, item mavlink.Item) error {
	first := float64(item.Params[0])
	if math.IsNaN(first) {
		first = 0
	}
	if item.Command > mavlink.CmdNavLast {
		return t.followDo(item)
	}
	w, err := t.place(item)
	switch item.Command {
	case mavlink.CmdNavTakeoff:
		// A copter climbs where it stands, whatever position the item gives.
		w.EastM, w.NorthM, w.Stop = t.here().EastM, t.here().NorthM, true
		t.Takeoff = t.Takeoff || len(t.Waypoints) == 0
		t.add(seq, w)
	case mavlink.CmdNavSplineWaypoint:
		t.note("spline legs are priced as straight ones")
		fallthrough
	case mavlink.CmdNavWaypoint, mavlink.CmdNavLoiterTime, mavlink.CmdNavLoiterToAlt:
		if w.Stop = item.Command == mavlink.CmdNavLoiterTime; item.Command != mavlink.CmdNavLoiterToAlt {
			w.HoldS = math.Floor(max(0, first))
		}
		t.add(seq, w)
	case mavlink.CmdNavDelay:
		if first <= 0 {
			return errors.New("it waits for a time of day, so its cost is unknown")
		}
		w, err = t.here(), nil
		w.HoldS = first
		t.stop()
		t.add(seq, w)
	case mavlink.CmdNavLand:
		w.AltM, t.Landing = t.here().AltM, seq
		t.stop()
		t.add(seq, w)
	case mavlink.CmdNavReturnToLaunch:
		t.stop()
		climbed, arrived := t.rtl.from(t.here(), t.frame)
		t.add(seq, climbed, arrived)
		t.Landing, t.returns, err = seq, true, nil
	case mavlink.CmdNavLoiterUnlim:
		return errors.New("it waits without end")
	default:
		return errors.New("how ArduCopter would fly it is not modelled")
	}
	return err
}

func (t *tracer) followDo(item mavlink.Item) error {
	const climbSpeed, floorMps = 2, 0.2
	switch {
	case isFence(item):
		return errors.New("it is part of a fence, not of a flight")
	case item.Command == mavlink.CmdDoSetHome:
		return errors.New("it moves home, so the way back is unknown")
	case item.Command != mavlink.CmdDoChangeSpeed:
	case item.Params[0] >= climbSpeed:
		t.note("changes of climb and descent speed are left out of the price")
	case item.Params[1] >= floorMps:
		t.speedMps = float64(item.Params[1])
	}
	return nil
}

// Cost predicts the whole track.
func (k *Track) Cost(model *energy.Model, wind energy.Wind) energy.Cost {
	if k.returns {
		return model.Flight(k.Waypoints, wind)
	}
	cost := model.Takeoff(k.Waypoints[0].AltM, wind).Plus(model.Fly(k.Waypoints, wind))
	if k.Landing != 0 {
		cost = cost.Plus(model.Landing(k.Waypoints[len(k.Waypoints)-1].AltM, wind))
	}
	return cost
}

// Plan is the track in the form of a plan, for maps.
func (k *Track) Plan(model *energy.Model, wind energy.Wind) *planner.Plan {
	route := planner.Route{Vehicle: 1, Cost: k.Cost(model, wind)}
	for _, w := range k.Waypoints {
		route.Points = append(route.Points, planner.Point{Point: geom.Point{X: w.EastM, Y: w.NorthM}, AltM: w.AltM, SpeedMps: w.SpeedMps, HoldS: w.HoldS})
	}
	plan := &planner.Plan{Job: zonesOnly(k.fences, k.Home), Model: model.Name, Routes: []planner.Route{route}}
	plan.Locate(k.Home)
	return plan
}
