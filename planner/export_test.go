package planner

import (
	"context"

	"petrel/internal/schema"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
)

// patrolFields are those of a made-up kind: one of its own, and one that it shares with corridor.
type patrolFields struct {
	Laps float64           `json:"laps"`
	Path []schema.Position `json:"path"`
}

func (f *patrolFields) ToJob(c schema.Checker, job *core.Job) {
	job.Settings = int(c.Within("laps", f.Laps, 1, 9))
	job.Path = c.Points("path", f.Path)
}

func (f *patrolFields) FromJob(job *core.Job) {
	f.Laps = float64(job.Settings.(int))
	f.Path = schema.Positions(job.Path)
}

func patrol(_ context.Context, p *routing.Problem) ([]core.Route, error) {
	points := p.Start()
	for range p.Settings.(int) {
		points = p.CruiseThrough(points, p.Path)
	}
	return []core.Route{{Points: p.CruiseTo(points, geom.Point{})}}, nil
}

// AddPatrolKind registers one more kind.
func AddPatrolKind() {
	routing.Register("patrol", routing.Rules{
		Solve: patrol,
		Traits: core.Traits{File: core.FileSchema{
			Rules:     schema.Rules{Objective: string(core.Distance), SitesOptional: true},
			NewFields: func() schema.Fields[core.Job] { return &patrolFields{} },
		}},
	})
}
