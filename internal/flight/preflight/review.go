package preflight

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"petrel/internal/autopilot/settings"
	"petrel/internal/flight/guard"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner/geom"
)

// Findings are what is amiss in the autopilot's parameters, for a pack.
func (s Snapshot) Findings(supply guard.Supply) []settings.Finding {
	b := supply.Battery
	return settings.Review(settings.Aircraft{
		Firmware: s.Firmware, Params: s.Params, Cells: b.Cells, EmptyCellV: b.Chemistry[0], FullCellV: b.Chemistry[len(b.Chemistry)-1],
		CapacityConfigured: s.Config.Battery.Fitted().CapacityWh > 0,
	})
}

// Identified refuses a vehicle that may not be the right one, or whose limits are not all known.
func (s Snapshot) Identified() error {
	if len(s.OtherCopters) > 0 && s.Config.SystemID == 0 {
		return fmt.Errorf("the link also carries the copter with system id %d; set system_id in the config to this aircraft's", s.OtherCopters[0])
	}
	if len(s.Missing) > 0 {
		return fmt.Errorf("the autopilot has not answered for %s, without which a flight cannot be checked; check the link", strings.Join(s.Missing, ", "))
	}
	return nil
}

// reviewSetUp refuses a vehicle that is unfit for any flight.
func (s Snapshot) reviewSetUp(supply guard.Supply) (warnings []string, err error) {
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

// reviewRoute refuses a flight that the autopilot's own settings would make unsafe.
func (s Snapshot) reviewRoute(a *Assignment) (warnings []string, err error) {
	for _, check := range []func(*Assignment) error{s.checkSlowSpeeds, s.checkReturn, s.checkFenceLimits} {
		if err := check(a); err != nil {
			return nil, err
		}
	}
	inForce := s.Limits.Fence.Zones
	if breach := a.breach(a.Recipe.Zones); breach != "" && inForce {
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
	if a.Uncollected {
		warnings = append(warnings, "there is no radio, so Petrel flies to the nodes but collects nothing; set nodes.link")
	}
	return warnings, nil
}

func (s Snapshot) checkSlowSpeeds(a *Assignment) error {
	const slowShare = 0.8
	cruiseMps := s.Limits.Motion.DefaultSpeedMps
	slow := a.Course != nil || slices.ContainsFunc(a.Mission.Items, func(item mavlink.Item) bool {
		return item.Command == mavlink.CmdDoChangeSpeed && item.Params[1] > 0 && float64(item.Params[1]) < slowShare*cruiseMps
	})
	if slow && s.Limits.Legacy && !s.Limits.Return.OwnSpeed {
		return fmt.Errorf("on ArduCopter %v this flight's slow speeds would also slow a failsafe return; set RTL_SPEED, for example to %.0f", s.Firmware, 100*cruiseMps)
	}
	return nil
}

func (s Snapshot) checkReturn(a *Assignment) error {
	if finalM := s.Limits.Return.FinalAltM; finalM > 0 && a.Mission.Items[a.track.Landing].Command == mavlink.CmdNavReturnToLaunch {
		return fmt.Errorf("RTL_ALT_FINAL is %g m, so the mission's return (item %d) would hover until the battery is flat; set it to 0, or end with a landing", finalM, a.track.Landing)
	}
	return nil
}

func (s Snapshot) checkFenceLimits(a *Assignment) error {
	fence := s.Limits.Fence
	farthestM, highestM := 0.0, math.Inf(-1)
	for _, w := range a.track.Waypoints {
		farthestM = max(farthestM, a.Map.Pad.Dist(geom.Point{X: w.EastM, Y: w.NorthM}))
		highestM = max(highestM, w.AltM)
	}
	if fence.RadiusM > 0 && farthestM > fence.RadiusM {
		return fmt.Errorf("the route goes %.0f m from here, and the autopilot's FENCE_RADIUS is %.0f m", farthestM, fence.RadiusM)
	}
	if fence.CeilingM > 0 && highestM > fence.CeilingM {
		return fmt.Errorf("the route climbs to %.0f m, and the autopilot's FENCE_ALT_MAX is %.0f m", highestM, fence.CeilingM)
	}
	return nil
}

// breach says where the mission first crosses one of some zones, or gives "".
func (a *Assignment) breach(zones []mission.Fence) string {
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
