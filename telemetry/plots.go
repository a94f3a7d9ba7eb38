package telemetry

import (
	"petrel/energy"
	"petrel/internal/plot"
	"petrel/planner"
	"petrel/planner/geom"
)

// PlotPlan draws a plan as a map, and under it the height and speed along each route.
func PlotPlan(path string, plan *planner.Plan) error { return plot.Plan(path, plan) }

// PlotFlight draws a flight's route, height, speed and power, and the time spent with each node. plan may be nil.
func PlotFlight(path string, trace []TracePoint, plan *planner.Plan, nodes []NodeVisit) error {
	var moments []plot.Moment
	for _, p := range trace {
		moments = append(moments, plot.Moment(p))
	}
	var visits []plot.Visit
	for _, n := range nodes {
		visits = append(visits, plot.Visit{ID: n.ID, FromS: n.FromS, ToS: n.ToS, ReceivedBytes: n.ReceivedBytes, Served: n.Outcome == Served})
	}
	return plot.Flight(path, moments, plan, visits)
}

// PlotFit draws a fitted power curve over the steady seconds of flight behind it.
func PlotFit(path string, fit *energy.Fit) error { return plot.Fit(path, fit) }

// PlotCoverage maps a survey's photographs, and the gaps that its flight has left.
func PlotCoverage(path string, plan *planner.Plan, photos, gaps []geom.Point, coveredPct float64) error {
	return plot.Coverage(path, plan, photos, gaps, coveredPct)
}
