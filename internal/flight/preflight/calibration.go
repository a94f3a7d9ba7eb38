package preflight

import (
	"cmp"
	"fmt"
	"slices"

	"petrel/internal/units"
	"petrel/planner"
)

const lowestPatternM = 5

// Pattern bounds a calibration flight.
type Pattern struct{ LengthM, AltitudeM, TopMps float64 }

// UsualPattern suits an open field.
var UsualPattern = Pattern{LengthM: 300, AltitudeM: 25, TopMps: 15}

// Check refuses a bound that is out of range, under the name that the caller gives it.
func (p Pattern) Check(lengthName, altitudeName, speedName string) error {
	switch {
	case !(p.LengthM >= planner.LeastCalibrationM):
		return fmt.Errorf("%s must be at least %d m", lengthName, planner.LeastCalibrationM)
	case !(p.AltitudeM >= lowestPatternM && p.AltitudeM <= 500):
		return fmt.Errorf("%s must be from %d to 500 m", altitudeName, lowestPatternM)
	case !(p.TopMps >= 4 && p.TopMps <= 40):
		return fmt.Errorf("%s must be from 4 to 40 m/s", speedName)
	}
	return nil
}

// Calibration fits the pattern into the room that the autopilot's fence leaves, and into a full pack.
// The notes say how large it is, and what limited it.
func (s Snapshot) Calibration(most Pattern) (plan *planner.Plan, notes []string, err error) {
	radiusM, ceilingM, known, err := s.room()
	if err != nil {
		return nil, nil, err
	}
	lengthM := min(most.LengthM, 2*radiusM)
	altitudeM := min(most.AltitudeM, ceilingM-planner.CalibrationClimbM)
	if altitudeM < lowestPatternM {
		return nil, nil, fmt.Errorf("the fence allows %.0f m of height, and calibration needs %d m",
			ceilingM, lowestPatternM+planner.CalibrationClimbM)
	}
	// A pack is seldom quite full, and the pattern is not laid out again while it waits.
	const fullShare = 0.95
	plan, err = planner.CalibrationWithin(s.Model, s.At, lengthM, altitudeM, most.TopMps, fullShare*s.Supply(nil).Charged().BudgetJ())
	if err != nil {
		return nil, nil, err
	}
	points := plan.Routes[0].Points
	farthest := slices.MaxFunc(points, func(p, q planner.Point) int { return cmp.Compare(p.Len(), q.Len()) })
	fastest := slices.MaxFunc(points, func(p, q planner.Point) int { return cmp.Compare(p.SpeedMps, q.SpeedMps) })
	notes = append(notes, fmt.Sprintf("pattern: within %s of here, %.0f to %.0f m up, at up to %.1f m/s",
		units.Distance(farthest.Len()), altitudeM, altitudeM+planner.CalibrationClimbM, fastest.SpeedMps))
	if lengthM < most.LengthM || altitudeM < most.AltitudeM {
		notes = append(notes, "the pattern is made smaller to stay inside the autopilot's fence")
	}
	if !known {
		notes = append(notes, "this firmware cannot hand over a polygon fence; check the pattern against yours")
	}
	return plan, notes, nil
}

// Calibrates reports whether the flight is the calibration pattern, from which the model is learned again from the start.
func (a *Flight) Calibrates() bool {
	return a.Planned() && a.Plan.Solver == planner.CalibrationSolver
}
