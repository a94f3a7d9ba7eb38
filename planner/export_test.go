package planner

import (
	"context"
	"testing"

	"petrel/internal/schema"
	"petrel/planner/geom"
)

// patrolFields are those of a made-up kind: one of its own, and one that it shares with corridor.
type patrolFields struct {
	Laps float64           `json:"laps"`
	Path []schema.Position `json:"path"`
}

func (f *patrolFields) ToJob(c schema.Checker, job *Job) {
	job.Settings = int(c.Within("laps", f.Laps, 1, 9))
	job.Path = c.Points("path", f.Path)
}

func (f *patrolFields) FromJob(job *Job) {
	f.Laps = float64(job.Settings.(int))
	f.Path = schema.Positions(job.Path)
}

func (p *problem) patrol(context.Context) ([]Route, error) {
	points := p.start()
	for range p.Settings.(int) {
		points = p.cruiseThrough(points, p.Path)
	}
	return []Route{{Points: p.cruiseTo(points, geom.Point{})}}, nil
}

// AddPatrolKind gives the table one more row for the length of a test.
func AddPatrolKind(t *testing.T) {
	before := kindTable
	t.Cleanup(func() { kindTable = before })
	kindTable = append(kindTable, kindRules{
		kind:  "patrol",
		solve: (*problem).patrol,
		file:  fileSchema{Objective: string(Distance), NewFields: func() schema.Fields[Job] { return &patrolFields{} }, SitesOptional: true},
	})
}
