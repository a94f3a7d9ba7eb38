// Package trace works out what ArduCopter would fly for a list of mission items, so that the flight can be estimated.
package trace

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"petrel/energy"
	"petrel/internal/format/station"
	"petrel/mavlink"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/planner/terrain"
)

// MovedHome is where an item puts home, in metres from the first one.
type MovedHome struct {
	Seq  int
	At   geom.Point
	AltM float64
}

// Habits are the autopilot's settings for what only ground stations' missions do. A zero stands for ArduCopter's default.
type Habits struct {
	CircleDegS float64
	// A payload is lowered at PlaceMps, and the climb starts PlaceDelayS after its release.
	PlaceMps, PlaceDelayS float64
}

type tracer struct {
	Track
	mission *station.Mission
	frame   geom.Frame
	motion  energy.Motion
	rtl     RTL
	habits  Habits
	// ground is nil if it is taken to be flat.
	ground *terrain.Ground
	noted  map[string]bool
	// ahead are the steps after the one being followed.
	ahead []step
	// refusal is the first reason why the track may not be the flight, and over means that nothing more is flown.
	refusal error
	over    bool

	// The rest is what the autopilot carries from item to item.
	speedMps, climbMps, descentMps float64
	home                           MovedHome
	circleM, guidedS               float64
	// tangent is how a spline would leave the last waypoint; zero after a halt.
	tangent vector
}

// Follow gives a mission as ArduCopter would fly it. It refuses by name what it cannot follow.
func Follow(m *station.Mission, motion energy.Motion, options Options) (*Track, error) {
	t, err := traceOver(m, nil, motion, options)
	if err == nil && options.TerrainPath != "" {
		t, err = t.overGround(options)
	}
	if err != nil {
		return nil, err
	}
	if options.Strict && t.refusal != nil {
		return nil, t.refusal
	}
	return &t.Track, nil
}

func traceOver(m *station.Mission, ground *terrain.Ground, motion energy.Motion, options Options) (*tracer, error) {
	if len(m.Items) < 2 {
		return nil, errors.New("holds only a fence or rally points, and nothing to fly")
	}
	t := &tracer{
		mission: m, motion: motion, habits: options.Habits, ground: ground, speedMps: motion.DefaultSpeedMps, noted: map[string]bool{},
	}
	t.Home = *cmp.Or(options.Home, new(origin(m)))
	t.rtl = defaultRTL(motion)
	t.rtl.Rally = m.Rally
	if options.RTL != nil {
		t.rtl = *options.RTL
	}
	t.frame = geom.NewFrame(t.Home)
	t.fences = m.Fences
	t.Notes = slices.Clone(m.Notes)
	steps, cut := unroll(m)
	for i := 0; i < len(steps) && !t.over; i++ {
		t.ahead = steps[i+1:]
		if err := t.follow(steps[i]); err != nil {
			return nil, fmt.Errorf("%v: %w", steps[i], err)
		}
		if len(t.Waypoints) > maxSteps {
			return nil, errTooLong
		}
	}
	switch {
	case t.over:
	case errors.Is(cut, errTooLong), cut != nil && len(t.Waypoints) == 0:
		return nil, cut
	case cut != nil:
		t.partial(cut, "ends where the mission first gets there")
	case len(t.Waypoints) == 0:
		return nil, errors.New("the mission has nothing to fly")
	default:
		t.note("the mission ends in the air")
	}
	return t, nil
}

// origin is home, or the first position if the file left home at zero.
func origin(m *station.Mission) geom.LatLon {
	if home, known := m.Home(); known {
		return home
	}
	for _, item := range m.Items {
		if (item.Navigates() || item.Command == mavlink.CmdDoSetHome) && (step{Item: item}).positioned() {
			return geom.FromE7(item.LatE7, item.LonE7)
		}
	}
	if len(m.Fences) > 0 {
		return m.Fences[0].Points[0]
	}
	return geom.LatLon{}
}

func (t *tracer) note(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if !t.noted[text] {
		t.noted[text] = true
		t.Notes = append(t.Notes, text)
	}
}

// refuse records why the track is good for an estimate, but not for a flight.
func (t *tracer) refuse(cause error) {
	if t.refusal == nil {
		t.refusal = cause
	}
}

// partial records why the flight has no bound, and what the price does about it.
func (t *tracer) partial(cause error, price string) {
	t.refuse(cause)
	t.note("%v. This estimate is not for the whole flight: it %s, and Petrel will not fly the mission", cause, price)
}

// Cost predicts the whole track.
func (k *Track) Cost(model *energy.Model, wind energy.Wind) energy.Cost {
	cost := energy.Cost{DurationS: k.idleS, EnergyJ: k.idleS * model.GroundW}
	if k.returns {
		return cost.Plus(model.Flight(k.Waypoints, wind))
	}
	cost = cost.Plus(model.Takeoff(k.Waypoints[0].AltM, wind)).Plus(model.Fly(k.Waypoints, wind))
	if k.Landing != 0 {
		cost = cost.Plus(model.Landing(k.Waypoints[len(k.Waypoints)-1].AltM, wind))
	}
	return cost
}

// Plan is the track in the form of a plan, for maps.
func (k *Track) Plan(model *energy.Model, wind energy.Wind) *planner.Plan {
	route := planner.Route{Vehicle: 1, Cost: k.Cost(model, wind)}
	for _, w := range k.Waypoints {
		route.Points = append(route.Points,
			planner.Point{Point: geom.Point{X: w.EastM, Y: w.NorthM}, AltM: w.AltM, SpeedMps: w.SpeedMps, HoldS: w.HoldS})
	}
	plan := &planner.Plan{Job: zonesOnly(k.fences, k.Home), Model: model.Name, Routes: []planner.Route{route}}
	plan.Job.Terrain = k.terrain
	plan.Locate(k.Home)
	return plan
}

// zonesOnly is a job with no sites that carries a mission's fences. Of several zones to stay inside, it has the first.
func zonesOnly(fences []station.Fence, home geom.LatLon) *planner.Job {
	job := &planner.Job{Kind: planner.Visit, Home: &home, Objective: planner.Energy, Vehicles: 1}
	for _, f := range fences {
		if zone := f.Zone(geom.NewFrame(home)); !f.Inclusion {
			job.NoFly = append(job.NoFly, zone)
		} else if job.Fence == nil {
			job.Fence = &zone
		}
	}
	return job
}

// Track is mission.Track, which says what its exported fields mean.
type Track struct {
	Home      geom.LatLon
	Waypoints []energy.Waypoint
	Seqs      []int
	Takeoff   bool
	Landing   int
	Stopovers []int
	Unflown   int
	Homes     []MovedHome
	Notes     []string

	returns bool
	// idleS is the wait before the first take-off.
	idleS   float64
	fences  []station.Fence
	terrain *planner.Terrain
}

// Options are mission.TraceOptions, which says what they mean.
type Options struct {
	Home        *geom.LatLon
	RTL         *RTL
	Habits      Habits
	TerrainPath string
	ClearanceM  float64
	Strict      bool
}
