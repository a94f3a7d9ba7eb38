// Package preflight turns a snapshot of the vehicle and a request into a mission, or into a refusal. It touches no vehicle and no file.
package preflight

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/battery"
	"petrel/internal/config"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

// Snapshot is a disarmed vehicle at one moment, and the installation that it is part of.
type Snapshot struct {
	At geom.LatLon
	// AmslM is its height above sea level.
	AmslM    float64
	Firmware mavlink.Firmware
	Limits   autopilot.Limits
	// Params are the raw answers, and Missing the parameters that must be among them and are not.
	Params  map[string]float64
	Missing []string
	// Places leave out a fence and rally points that Petrel uploaded and is about to replace.
	Places       autopilot.Places
	OtherCopters []uint8
	Rest         battery.Rest
	History      battery.History

	Config config.Config
	// Model has been tuned to Limits, and to the air.
	Model *energy.Model
	// Radio is true if ground nodes can be heard in flight.
	Radio bool
}

// LabelFor is the fitted pack's label, with what a job, which may be nil, says of the battery.
func LabelFor(settings config.Battery, job *planner.Job) battery.Label {
	fitted := settings.Fitted()
	label := battery.Label{CapacityWh: fitted.CapacityWh, Cells: fitted.Cells, Chemistry: fitted.Chemistry, ReservePct: settings.ReservePct}
	if job == nil {
		return label
	}
	label.CapacityWh = cmp.Or(job.Vehicle.BatteryWh, label.CapacityWh)
	if job.Vehicle.ReservePct != nil {
		label.ReservePct = *job.Vehicle.ReservePct
	}
	return label
}

// RestOf is one reading of a resting battery.
func RestOf(b autopilot.Battery, limits autopilot.Limits) battery.Rest {
	rest := battery.Rest{Charge: b.Charge, CapacityAh: b.CapacityAh, Uncounted: b.Uncounted, SmartCells: b.Cells, FullV: limits.FullPackV}
	if b.WeakestV > 0 {
		rest.VoltageV = b.WeakestV
	}
	return rest
}

// Supply is what the battery offers a job, which may be nil.
func (s Snapshot) Supply(job *planner.Job) battery.Supply {
	return battery.Assess(LabelFor(s.Config.Battery, job), s.Rest, s.History, s.modelFor(job))
}

// modelFor carries the payload of a job, which may be nil.
func (s Snapshot) modelFor(job *planner.Job) *energy.Model {
	if job == nil {
		return s.Model
	}
	return s.Model.InUnlessPinned(energy.Conditions{PayloadKg: job.PayloadKg})
}

// Outdates says why a mission prepared for an earlier snapshot must be prepared again, or gives nil.
func (s Snapshot) Outdates(earlier Snapshot) error {
	// The mission lands where the vehicle stood. A position drifts by a few metres.
	const movedM, swappedShare = 5, 0.1
	nowJ, beforeJ := s.Supply(nil).StartJ, earlier.Supply(nil).StartJ
	switch {
	case geom.NewFrame(earlier.At).Point(s.At).Len() > movedM:
		return errors.New("the vehicle was moved")
	case math.Abs(nowJ-beforeJ) > swappedShare*beforeJ || s.Config.Battery.Pack != earlier.Config.Battery.Pack:
		return errors.New("the battery has changed")
	case !slices.Equal(s.Places.Fence, earlier.Places.Fence):
		return errors.New("the fence has changed")
	case !slices.Equal(s.Places.Rally, earlier.Places.Rally):
		return errors.New("the rally points have changed")
	case s.Config.SystemID == 0 && !slices.Equal(s.OtherCopters, earlier.OtherCopters):
		return errors.New("the copters on the link have changed")
	}
	for _, name := range slices.Sorted(maps.Keys(s.Params)) {
		// Petrel's own upload changes the count, and the points themselves have been compared.
		if name == "RALLY_TOTAL" && !s.Places.Unreadable {
			continue
		}
		before, known := earlier.Params[name]
		// One that comes late matters only if it is not what was assumed.
		if known && before != s.Params[name] || !known && (s.Limits != earlier.Limits || len(s.Missing) != len(earlier.Missing)) {
			return fmt.Errorf("%s has changed", name)
		}
	}
	return nil
}

// room is how far from the vehicle, and how high, the autopilot's own fence lets it fly.
// known is false if there may be a polygon that this firmware cannot hand over.
func (s Snapshot) room() (radiusM, ceilingM float64, known bool, err error) {
	const overshootM = 5
	fence := s.Limits.Fence
	marginM := fence.MarginM + overshootM
	radiusM = cmp.Or(fence.RadiusM, math.Inf(1)) - marginM
	ceilingM = cmp.Or(fence.CeilingM, math.Inf(1)) - marginM
	if !fence.Zones {
		return radiusM, ceilingM, true, nil
	}
	zones, err := mission.FencesOf(s.Places.Fence)
	for _, f := range zones {
		clearanceM := f.Zone(geom.NewFrame(s.At)).Clearance(geom.Point{})
		if f.Inclusion {
			clearanceM = -clearanceM
		}
		radiusM = min(radiusM, clearanceM-marginM)
	}
	return radiusM, ceilingM, !s.Places.Unreadable, err
}
