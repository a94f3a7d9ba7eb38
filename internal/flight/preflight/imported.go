package preflight

import (
	"errors"
	"fmt"
	"slices"

	"petrel/energy"
	"petrel/internal/flight/guard"
	"petrel/internal/flight/task"
	"petrel/internal/units"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

// maxMissionOffsetM is how far from a mission's home the vehicle may stand.
// A ground station's home is only where its author happened to click.
const maxMissionOffsetM = 1000

// assignMission gives a ground station's mission what it lacks: a take-off, a landing and a way out.
func (r FlightInputs) assignMission(m *mission.Mission) (a *Flight, notes []string, err error) {
	if home, known := m.Home(); known && geom.NewFrame(home).Point(r.At).Len() > maxMissionOffsetM {
		return nil, nil, fmt.Errorf("the vehicle is %s from the mission's home", units.Distance(geom.NewFrame(home).Point(r.At).Len()))
	}
	a = &Flight{Inputs: r, Layout: task.Watch(m), Home: r.At, Fences: m.Fences, Imported: true}
	if err := a.trace(); err != nil {
		return nil, nil, err
	}
	const lowestTakeoffM = 2
	if altM := a.track.Waypoints[0].AltM; !a.track.Takeoff && altM >= lowestTakeoffM {
		notes = append(notes, fmt.Sprintf("the mission starts in the air, so a take-off to %.0f m was added", altM))
		m.AddTakeoff(altM)
	} else if !a.track.Takeoff {
		return nil, nil, errors.New("the mission does not begin with a take-off item, so ArduCopter would not start it")
	}
	if err := a.mapMission(); err != nil {
		return nil, nil, err
	}
	if a.track.Landing == 0 {
		notes = append(notes, "the mission ends in the air, so a return home was added")
	}
	if err := a.addEnding(); err != nil {
		return nil, nil, err
	}
	if err := a.trace(); err != nil {
		return nil, nil, err
	}
	a.Plan = a.track.Plan(r.Model, r.Wind)
	a.completeMap()
	return a, append(notes, a.track.Notes...), nil
}

func (a *Flight) trace() (err error) {
	r := a.Inputs
	rtl, own := r.rtl(), r.Limits.Habits
	if r.SharesRally {
		rtl.Rally = a.Mission.Rally
	}
	habits := mission.Habits{CircleDegS: own.CircleDegS, PlaceMps: own.PlaceMps, PlaceDelayS: own.PlaceDelayS}
	a.track, err = a.Mission.Follow(r.Model.Motion, mission.TraceOptions{Home: &a.Home, RTL: &rtl, Habits: habits, Strict: true})
	return err
}

// mapMission prepares the way back, which is to where the vehicle took off, wherever the mission itself ends.
func (a *Flight) mapMission() (err error) {
	r := a.Inputs
	job := &planner.Job{Kind: planner.Visit}
	fastestMps := r.Model.Motion.DefaultSpeedMps
	for _, w := range a.track.Waypoints {
		job.Path = append(job.Path, geom.Point{X: w.EastM, Y: w.NorthM})
		fastestMps = max(fastestMps, w.SpeedMps)
	}
	plan := &planner.Plan{Job: job, Routes: []planner.Route{{Vehicle: 1, Points: []planner.Point{{}}}}}
	a.Map.Space, err = r.airspace(plan, 0, slices.Concat(a.Mission.Fences, r.Zones), a.Home)
	// Nothing is known of the ground off the route but the height that the owner has set for a return.
	a.Map.HeightM = r.rtl().HeightM
	a.Map.SpeedMps = r.Model.Track(1, 0, energy.Wind{}).BestMps(fastestMps)
	a.Map.HomeWaypoints = planner.EscapeItems
	return err
}

func (a *Flight) addEnding() error {
	r, m := a.Inputs, a.Mission
	lands := a.track.Landing != 0
	if !r.WayOut {
		if !lands {
			m.Items = append(m.Items, mavlink.Item{Command: mavlink.CmdNavReturnToLaunch})
		}
		return nil
	}
	var onward guard.Way
	if !lands {
		last := a.track.Waypoints[len(a.track.Waypoints)-1]
		onward = a.Map.Home(guard.Fix{At: geom.Point{X: last.EastM, Y: last.NorthM}, AltM: last.AltM}, guard.Air{Model: r.Model})
	}
	if onward.Blocked {
		return errors.New("the mission ends in the air, and from there no way home leads round the zones")
	}
	m.AddWayOut(r.At, a.Map.SpeedMps, lands, onward.Through, r.ending(!a.Map.Space.Empty()))
	return nil
}
