package search

import (
	"fmt"
	"math"

	"petrel/energy"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
)

const (
	// LeastCalibrationM is the shortest run that reaches speeds far enough apart for a curve.
	LeastCalibrationM = 40
	// CalibrationClimbM is how far the pattern climbs above its altitude.
	CalibrationClimbM = 15
	// CalibrationSolver is the Solver of the pattern's plan.
	CalibrationSolver = "calibration"
	// calibrationLimitS leaves a margin under twelve minutes.
	calibrationLimitS = 630
)

// CalibrationWithin lays out the pattern that planner.Calibration describes.
func CalibrationWithin(model *energy.Model, home geom.LatLon, lengthM, altitudeM, topMps, budgetJ float64) (*core.Plan, error) {
	if lengthM < LeastCalibrationM {
		return nil, fmt.Errorf("there is room for runs of %.0f m, and calibration needs %d m", max(0, lengthM), LeastCalibrationM)
	}
	// The point is to learn the speeds that the model has not seen.
	m := *model
	m.Motion.TopSpeedMps = topMps
	const leastSteadyS = 3
	topMps = m.Motion.StoppableMps(topMps, lengthM/2, leastSteadyS/2.0)
	p := &routing.Problem{
		Job:     &core.Job{Kind: core.Visit, Home: &home, AltitudeM: altitudeM, Objective: core.Energy, Vehicles: 1},
		Options: routing.Options{Solver: CalibrationSolver, Model: &m},
	}
	for steadyS := 12.0; steadyS >= leastSteadyS; steadyS-- {
		plan := p.Finish([]core.Route{{Points: calibrationPattern(p, lengthM, topMps, steadyS)}})
		if cost := plan.Worst(); cost.DurationS <= calibrationLimitS && (cost.EnergyJ <= budgetJ || steadyS == leastSteadyS) {
			return plan, nil
		}
	}
	return nil, fmt.Errorf("at this vehicle's acceleration and climb rates, calibration at %.0f m would take over 12 minutes; fly it lower",
		altitudeM)
}

func calibrationPattern(p *routing.Problem, lengthM, topMps, steadyS float64) []core.Point {
	const hoverS = 12
	points := p.Start()
	points[0].HoldS = hoverS
	// Each run ends in a hold, so that the next starts from rest at its own speed.
	stopAt := func(at geom.Point, speedMps float64) {
		points = append(points, p.PointAt(at, speedMps))
		points[len(points)-1].HoldS = 1
	}
	for i, share := range []float64{0.6, 1, 0.3, 0.8, 0.15, 0.45} {
		speedMps := max(0.5, math.Round(share*topMps*10)/10)
		runM := min(lengthM, 2*p.Model.Motion.RampM(0, speedMps)+steadyS*speedMps)
		end := geom.Polar(runM/2, float64(i)*math.Pi/3)
		stopAt(end, max(speedMps, 0.6*topMps))
		stopAt(end.Scale(-1), speedMps)
		stopAt(end, speedMps)
	}
	turnMps := 0.6 * topMps
	stepM := min(lengthM/5, 50)
	at, heading := geom.Point{X: -stepM, Y: -stepM}, 0.0
	stopAt(at, turnMps)
	for _, turnDeg := range []float64{0, 45, 90, 135, 180} {
		heading += turnDeg * math.Pi / 180
		at = at.Add(geom.Polar(stepM, heading))
		points = append(points, p.PointAt(at, turnMps))
	}
	stopAt(geom.Point{}, turnMps)
	stopAt(geom.Point{}, turnMps)
	points[len(points)-1].AltM += CalibrationClimbM
	stopAt(geom.Point{}, turnMps)
	return points
}
