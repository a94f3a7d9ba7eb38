package preflight

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"petrel/energy"
	"petrel/internal/autopilot/settings"
	"petrel/internal/battery"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner/geom"
)

// Findings are what is amiss in the autopilot's parameters, for a pack.
func (s Snapshot) Findings(supply battery.Supply) []settings.Finding {
	curve := supply.Start.Curve()
	return settings.Review(settings.Aircraft{
		Firmware: s.Firmware, Params: s.Params, Cells: supply.Start.Cells, EmptyCellV: curve[0], FullCellV: curve[len(curve)-1],
		CapacityConfigured: s.Config.Battery.Fitted().CapacityWh > 0,
	})
}

// Identified refuses a vehicle that may not be the right one, or whose limits are not all known.
func (s Snapshot) Identified() error {
	if len(s.OtherCopters) > 0 && s.Config.SystemID == 0 {
		return fmt.Errorf("the link also carries the copter with system id %d; set system_id in the config to this aircraft's", s.OtherCopters[0])
	}
	if len(s.Missing) > 0 {
		return fmt.Errorf("the autopilot has not answered for %s, without which a flight cannot be checked; check the link",
			strings.Join(s.Missing, ", "))
	}
	return nil
}

// reviewSetUp refuses a vehicle that is unfit for any flight.
func (s Snapshot) reviewSetUp(supply battery.Supply) (warnings []string, err error) {
	if err := s.Identified(); err != nil {
		return nil, err
	}
	for _, f := range s.Findings(supply) {
		switch f.Level {
		case settings.Refusal:
			return nil, fmt.Errorf("%s; %s", f.Detail, f.Cure)
		case settings.Warning:
			warnings = append(warnings, f.Detail+"; "+f.Cure)
		}
	}
	return warnings, nil
}

// reviewRoute refuses a flight that the autopilot's own settings would make unsafe. A new rule about
// the route joins its checks; one about a parameter alone is a row in package settings.
func (s Snapshot) reviewRoute(a *Flight) (warnings []string, err error) {
	checks := []func(*Flight) error{s.checkSlowSpeeds, s.checkReturn, s.checkLandings, checkHomes, s.checkFenceLimits, checkWaysHome}
	for _, check := range checks {
		if err := check(a); err != nil {
			return nil, err
		}
	}
	if warnings, err = s.reviewGround(a); err != nil {
		return nil, err
	}
	inForce := s.Limits.Fence.Zones
	if breach := a.breach(a.Inputs.Zones); breach != "" && inForce {
		return nil, fmt.Errorf("%s of the fence that the autopilot holds; change the route or the fence", breach)
	}
	if breach := a.breach(a.Fences); breach != "" && a.Imported && inForce && s.Config.UploadFence {
		return nil, fmt.Errorf("%s of the mission's own fence; change the route or the fence", breach)
	} else if breach != "" && a.Imported {
		warnings = append(warnings, breach+" of the mission's own fence")
	}
	if inForce && s.Places.Unreadable {
		warnings = append(warnings, "this firmware cannot hand over a polygon fence; check the route against yours")
	}
	if len(a.Mission.Rally) > 0 && !a.Inputs.SharesRally && !mavlink.SameRally(s.Places.Rally, a.Mission.RallyItems()) {
		warnings = append(warnings, "the mission's rally points are not uploaded: "+s.rallyObstacle())
	}
	warnings = slices.Concat(warnings, a.returnWarnings(), s.cameraWarnings(a))
	if a.Uncollected {
		warnings = append(warnings, "there is no radio, so Petrel flies to the nodes but collects nothing; set nodes.link")
	}
	return warnings, nil
}

func (s Snapshot) cameraWarnings(a *Flight) []string {
	switch {
	case !a.Mission.Triggers():
	case s.Limits.Camera.Absent:
		return []string{"CAM1_TYPE is 0, so the autopilot will take no photos; set it, unless the camera has its own timer"}
	case !s.Limits.Camera.AutoOnly:
		return []string{"CAM_AUTO_ONLY is 0, so the camera goes on shooting if you or a failsafe take over; set it to 1"}
	}
	return nil
}

func (s Snapshot) checkSlowSpeeds(a *Flight) error {
	const slowShare = 0.8
	cruiseMps := s.Limits.Motion.DefaultSpeedMps
	slow := a.Course != nil || slices.ContainsFunc(a.Mission.Items, func(item mavlink.Item) bool {
		return item.LevelMps() > 0 && item.LevelMps() < slowShare*cruiseMps
	})
	if slow && s.Limits.Legacy && !s.Limits.Return.OwnSpeed {
		return fmt.Errorf("on ArduCopter %v this flight's slow speeds would also slow a failsafe return; set RTL_SPEED, for example to %.0f",
			s.Firmware, 100*cruiseMps)
	}
	return nil
}

func (s Snapshot) checkReturn(a *Flight) error {
	if finalM := s.Limits.Return.FinalAltM; finalM > 0 && a.Return() != 0 {
		return fmt.Errorf("RTL_ALT_FINAL is %g m, so the mission's return (item %d) would hover until the battery is flat; "+
			"set it to 0, or end with a landing", finalM, a.Return())
	}
	return nil
}

// checkLandings refuses a mission that this autopilot would end sooner or later than it was priced.
func (s Snapshot) checkLandings(a *Flight) error {
	habits := s.Limits.Habits
	for _, seq := range a.track.Stopovers {
		if a.Mission.Items[seq].Lands() && !habits.GoesOn {
			return fmt.Errorf("the mission takes off again after the landing at item %d, where MIS_OPTIONS would end it; "+
				"set its bit 2 (add 4), or split the mission", seq)
		}
	}
	if a.track.Unflown != 0 && habits.AlwaysGoesOn {
		return fmt.Errorf("ArduCopter %v would go on to item %d after the landing at item %d; remove what follows the landing, "+
			"or put a take-off first",
			s.Firmware, a.track.Unflown, a.track.Landing)
	}
	return nil
}

// checkHomes refuses a home at another height: the vehicle's altitude, and every way out, count from home.
func checkHomes(a *Flight) error {
	const sameM = 2
	for _, home := range a.track.Homes {
		if math.Abs(home.AltM) > sameM {
			return fmt.Errorf("item %d moves home to a height of %.0f m, which would mislead the battery guard; give it a position, "+
				"and altitude 0 above home", home.Seq, home.AltM)
		}
	}
	return nil
}

func (s Snapshot) checkFenceLimits(a *Flight) error {
	fence := s.Limits.Fence
	farthestM, highestM := 0.0, math.Inf(-1)
	for _, w := range a.track.Waypoints {
		farthestM = max(farthestM, a.Map.Pad.Dist(geom.Point{X: w.EastM, Y: w.NorthM}))
		highestM = max(highestM, w.AltM)
	}
	// The circle follows home.
	for _, home := range a.track.Homes {
		if slices.ContainsFunc(a.track.Waypoints, func(w energy.Waypoint) bool {
			return home.At.Dist(geom.Point{X: w.EastM, Y: w.NorthM}) > fence.FarthestM()
		}) {
			return fmt.Errorf("item %d moves home, and part of the route is farther from there than the autopilot's FENCE_RADIUS of %.0f m",
				home.Seq, fence.RadiusM)
		}
	}
	if farthestM > fence.FarthestM() {
		return fmt.Errorf("the route goes %.0f m from here, and the autopilot's FENCE_RADIUS is %.0f m, less a FENCE_MARGIN of %g m",
			farthestM, fence.RadiusM, fence.MarginM)
	}
	if highestM > fence.HighestM() {
		return fmt.Errorf("the route climbs to %.0f m, and the autopilot's FENCE_ALT_MAX is %.0f m, less a FENCE_MARGIN of %g m",
			highestM, fence.CeilingM, fence.MarginM)
	}
	return nil
}

// breach says where the mission first crosses one of some zones, or gives "".
func (a *Flight) breach(zones []mission.Fence) string {
	// The autopilot cuts its corners.
	const leastGapM = 1
	frame, points := geom.NewFrame(a.Home), a.track.Waypoints
	for number, f := range zones {
		zone := f.Zone(frame)
		for i, w := range points {
			before := points[max(0, i-1)]
			from, to := geom.Point{X: before.EastM, Y: before.NorthM}, geom.Point{X: w.EastM, Y: w.NorthM}
			if !f.Inclusion && zone.Gap(from, to) < leastGapM {
				return fmt.Sprintf("the leg to item %d enters exclusion zone %d", a.track.Seqs[i], number+1)
			}
			if f.Inclusion && (zone.Clearance(to) > -leastGapM || zone.Ring != nil && zone.EdgeDist(from, to) < leastGapM) {
				return fmt.Sprintf("the leg to item %d leaves inclusion zone %d", a.track.Seqs[i], number+1)
			}
		}
	}
	return ""
}
