package control

import (
	"cmp"
	"fmt"
	"slices"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/flight/guard"
	"petrel/internal/flight/preflight"
	"petrel/internal/flight/task"
	"petrel/mavlink"
	"petrel/planner/geom"
	"petrel/telemetry"
)

// sortie is a prepared flight while the vehicle flies it.
type sortie struct {
	*preflight.Flight
	Verifier *autopilot.Verifier
	Controls *autopilot.Controls
	Task     task.Task
	// taskFailed means that the task has panicked, and is called no more.
	taskFailed bool
	warn       func(string)

	// low and high bracket the predicted cost.
	low, high energy.Cost

	frame geom.Frame
	// at is the vehicle's last known place.
	at geom.Point
	// items are the mission's, with whatever has been written into its slots.
	items []mavlink.Item

	// committed is the gravest action that the guard has ordered, and exit how far that has been carried out.
	committed guard.Action
	exit      exit
	// ordered is what the pilot is told of it.
	ordered string
	// unsafe means that the cause was not the battery, but a mission that could not be flown as it stood.
	unsafe bool
	// offRoute means that the present leg may not be the planned one, and has not been checked.
	offRoute bool
	headway  headway
	tuning   tuning
	// resumed means that Petrel took the flight up in the air.
	resumed bool
	// finished means that the mission has reached its own landing; interruption is why the vehicle is not flying it.
	finished     bool
	interruption string
	// seq is the item being flown, and begun counts how often each has been started.
	seq   int
	begun map[int]int
	// Outdated is why the mission no longer suits the vehicle on the ground, if it does not.
	Outdated error
}

func (c *Controller) newSortie(a *preflight.Flight, verifier *autopilot.Verifier) *sortie {
	s := &sortie{
		Flight: a, Verifier: verifier, Task: task.None(), warn: c.Notices.Warn,
		frame: geom.NewFrame(a.Home), items: slices.Clone(a.Mission.Items),
	}
	s.low, s.high = a.Interval()
	s.begun = map[int]int{}
	s.Controls = autopilot.NewControls(c.Send, c.Limits, func(state mavlink.State) float64 { return s.ownMps(state, c.Limits) })
	return s
}

// ownMps is the mission's own speed while it is being flown, and the autopilot's otherwise.
func (s *sortie) ownMps(state mavlink.State, limits autopilot.Limits) float64 {
	seq := state.MissionSeq
	onMission := state.Mode == mavlink.ModeAuto && s.Verifier.Standing() != autopilot.Foreign
	switch {
	case state.Mode == mavlink.ModeRTL, onMission && seq < len(s.items) && s.items[seq].Command == mavlink.CmdNavReturnToLaunch:
		return limits.Return.SpeedMps
	case onMission:
		return cmp.Or(s.SpeedAt(seq), limits.Motion.DefaultSpeedMps)
	}
	return limits.Motion.DefaultSpeedMps
}

// work calls the task. A fault in it must not take the guard with it.
func (s *sortie) work(call func(task.Task)) {
	if s.taskFailed {
		return
	}
	defer func() {
		if fault := recover(); fault != nil {
			s.taskFailed = true
			s.warn(fmt.Sprintf("following the job has failed (%v); the mission and the guard go on", fault))
		}
	}()
	call(s.Task)
}

func (s *sortie) photographed(m *mavlink.CameraFeedback) {
	s.work(func(t task.Task) {
		if photographer, wants := t.(task.Photographer); wants {
			photographer.Photographed(m)
		}
	})
}

func (s *sortie) TaskReport() (r task.Report) {
	s.work(func(t task.Task) { r = t.Report() })
	return r
}

// follow notes the end of the job, and how the vehicle gets on along its leg.
func (s *sortie) follow(state mavlink.State, phase Phase) {
	if state.MissionSeq != s.seq {
		s.seq = state.MissionSeq
		s.begun[s.seq]++
	}
	if phase == Flying && s.Lands(s.seq, s.begun[s.seq]) && s.Verifier.Standing() == autopilot.Verified {
		s.finished = true
	}
	toward := s.toward(state.MissionSeq)
	if phase == PilotInControl || toward == nil || !s.homing(state.MissionSeq) {
		s.headway = headway{}
		return
	}
	s.headway.add(state, toward.Sub(s.at))
}

// homing reports whether an item is on the way home or out, after the last at which there was work to do.
func (s *sortie) homing(seq int) bool {
	homeward := s.Mission.Homeward
	return homeward > 0 && seq >= homeward || s.WorkUntil > 0 && seq > s.WorkUntil
}

// toward is the end of the straight leg to an item, or nil if it has none.
func (s *sortie) toward(seq int) *geom.Point {
	if seq >= len(s.items) {
		return nil
	}
	item := s.items[seq]
	if item.Command != mavlink.CmdNavWaypoint || item.LatE7 == 0 && item.LonE7 == 0 {
		return nil
	}
	return new(s.frame.Point(geom.FromE7(item.LatE7, item.LonE7)))
}

// sitesLeft is what later sorties must serve of a job that is flown in sorties.
func (s *sortie) sitesLeft(served []string) int {
	left := s.Inputs.Pending
	if left == 0 {
		return 0
	}
	for _, site := range s.Job().Sites {
		if slices.Contains(served, site.ID) && !slices.Contains(s.Inputs.Unfinished, site.ID) {
			left--
		}
	}
	return left
}

// done reports whether nothing of the job is left to fly.
func (s *sortie) done(served []string) bool {
	if s.Inputs.Pending > 0 {
		return s.sitesLeft(served) == 0
	}
	return s.finished
}

// Stuck reports whether a mission that was flown to its end has gained nothing, or left only nodes from which nothing came.
func (s *sortie) Stuck(r task.Report) bool {
	gained := len(r.Served) > 0
	silent := 0
	for _, node := range r.Nodes {
		gained = gained || node.ReceivedBytes > 0
		if node.ReceivedBytes == 0 && node.Outcome != telemetry.Served {
			silent++
		}
	}
	return s.finished && (!gained || silent >= s.sitesLeft(r.Served))
}

func (s *sortie) Close() {
	s.Verifier.Close()
	s.Task.Close()
}
