package planner

// This file carries jobs and plans to and from package core. A test sees that no field is lost.
// Aliases would be shorter, but apidiff takes a type that has moved to another package for a break.

import (
	"errors"

	"petrel/internal/schema"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
)

// each keeps a nil slice nil.
func each[A, B any](all []A, convert func(A) B) []B {
	if all == nil {
		return nil
	}
	converted := make([]B, len(all))
	for i, item := range all {
		converted[i] = convert(item)
	}
	return converted
}

// head is the job without its sites, for the questions that do not depend on them.
func (j *Job) head() *core.Job {
	if j == nil {
		return nil
	}
	return &core.Job{
		Kind: core.Kind(j.Kind), Home: j.Home, AltitudeM: j.AltitudeM, NoFly: j.NoFly, Fence: j.Fence,
		Objective: core.Objective(j.Objective), Vehicles: j.Vehicles, Vehicle: core.Vehicle(j.Vehicle), PayloadKg: j.PayloadKg,
		GridM: j.GridM, Radio: core.Radio(j.Radio), Path: j.Path, BeaconLeadM: j.BeaconLeadM,
		Terrain: (*core.Terrain)(j.Terrain), Ideal: j.Ideal, Settings: j.Settings,
	}
}

func (j *Job) inner() *core.Job {
	inner := j.head()
	if inner != nil {
		inner.Sites = each(j.Sites, func(s Site) core.Site { return core.Site(s) })
	}
	return inner
}

func jobOf(j *core.Job) *Job {
	return &Job{
		Kind(j.Kind), j.Home, j.AltitudeM, each(j.Sites, func(s core.Site) Site { return Site(s) }), j.NoFly, j.Fence,
		Objective(j.Objective), j.Vehicles, Vehicle(j.Vehicle), j.PayloadKg, j.GridM, Radio(j.Radio), j.Path, j.BeaconLeadM,
		(*Terrain)(j.Terrain), j.Ideal, j.Settings,
	}
}

func (r Route) inner() core.Route {
	return core.Route{
		Vehicle: r.Vehicle, Cost: r.Cost, Points: each(r.Points, func(p Point) core.Point { return core.Point(p) }),
		Airtime: each(r.Airtime, func(a Airtime) core.Airtime { return core.Airtime(a) }),
	}
}

func routeOf(r core.Route) Route {
	points := each(r.Points, func(p core.Point) Point { return Point(p) })
	return Route{r.Vehicle, r.Cost, points, each(r.Airtime, func(a core.Airtime) Airtime { return Airtime(a) })}
}

func (p *Plan) inner() *core.Plan {
	return &core.Plan{Job: p.Job.inner(), Routes: each(p.Routes, Route.inner)}
}

// costs is the plan without its sites and points, which may be many.
func (p *Plan) costs() *core.Plan {
	bare := func(r Route) core.Route { return core.Route{Vehicle: r.Vehicle, Cost: r.Cost} }
	return &core.Plan{Job: p.Job.head(), Routes: each(p.Routes, bare)}
}

func planOf(p *core.Plan, err error) (*Plan, error) {
	if crowded, is := errors.AsType[*routing.StorageError](err); is {
		return nil, (*StorageError)(crowded)
	}
	if err != nil {
		return nil, err
	}
	return &Plan{jobOf(p.Job), p.Solver, p.Model, p.LeastSeparationM, each(p.Routes, routeOf)}, nil
}

// owning gives a plan of the whole job the caller's own Job, and not a copy.
func (j *Job) owning(plan *Plan, err error) (*Plan, error) {
	if err == nil && len(plan.Job.Sites) == len(j.Sites) {
		plan.Job = j
	}
	return plan, err
}

// Schema is what a job file of the kind holds. It is for Petrel's own reader: its type is internal, and may change.
func (k Kind) Schema() schema.Kind[Job, Site] {
	inner := core.TraitsOf(core.Kind(k)).File
	outer := schema.Kind[Job, Site]{Rules: inner.Rules}
	if inner.NewFields != nil {
		outer.NewFields = func() schema.Fields[Job] { return kindFields{inner.NewFields()} }
	}
	if inner.CheckSite != nil {
		outer.CheckSite = func(s Site) error { return inner.CheckSite(core.Site(s)) }
	}
	return outer
}

// kindFields implements schema.Fields and schema.Wrapper.
type kindFields struct{ inner schema.Fields[core.Job] }

func (f kindFields) Unwrap() any      { return f.inner }
func (f kindFields) FromJob(job *Job) { f.inner.FromJob(job.inner()) }

func (f kindFields) ToJob(c schema.Checker, job *Job) {
	inner := job.inner()
	f.inner.ToJob(c, inner)
	*job = *jobOf(inner)
}
