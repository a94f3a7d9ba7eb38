package planner

import (
	"context"

	"petrel/energy"
	"petrel/internal/schema"
	"petrel/planner/geom"
)

// Kind is what a job asks for.
type Kind string

// The kinds of job.
const (
	Visit    Kind = "visit"
	Gather   Kind = "gather"
	Surveil  Kind = "surveil"
	Corridor Kind = "corridor"
	Survey   Kind = "survey"
)

// kindRules is all that differs between kinds of job, in planning and in the job file.
type kindRules struct {
	kind Kind
	// baselines are the solvers besides DefaultSolver.
	baselines []string
	solve     func(*problem, context.Context) ([]Route, error)
	file      fileSchema

	// The rest are optional.

	// polish reworks the default solver's real routes in place, once a fleet has its pads and layers.
	polish func(*problem, context.Context, []Route)
	// maxSites is the most that the solvers take.
	maxSites int
	// sitesAreNoFly keeps every leg out of the sites, even those left to another sortie.
	sitesAreNoFly bool
	// speedsAreScheduled forbids levelling a route's speeds to save mission items.
	speedsAreScheduled bool
	// pinsSites keeps a waypoint for every site, also one passed on a straight leg, so that a flight can go back to it.
	pinsSites bool
	// idealSkipsHome means that an ideal route neither starts nor ends at home.
	idealSkipsHome bool
	// reach is where a site is served from, if that is not its own zone.
	reach func(*Job, Site) geom.Zone
	// workLimitMps is the fastest that the vehicle may pass over a site, if that is not the speed planned there.
	workLimitMps func(*Job) float64
	// trim cuts a job that has lost some of its sites to what the others need.
	trim func(*Job)
	// remaining is the job that is left, if sites can be served in part.
	remaining func(*Job, []string) *Job
	// flights plans the sorties, if a site can be shared among them. Such a kind shares its sites in a fleet too.
	flights func(*problem, context.Context, float64) ([]*flight, error)
	// idealExtraJ is what the kind's paper charges for a route beyond flying it.
	idealExtraJ func(*energy.Model, Route) float64
}

type fileSchema = schema.Kind[Job, Site]

// kindTable has a row for each kind. It is filled by init, as the solvers refer back to it.
var kindTable []kindRules

func init() {
	kindTable = []kindRules{
		{
			kind:         Visit,
			baselines:    []string{"omega", "nmea", "exact", "ga", "greedy", "nearest"},
			solve:        (*problem).visit,
			polish:       (*problem).polishVisits,
			file:         fileSchema{Objective: string(Energy), NewFields: newVisitFields},
			idealExtraJ:  switchingJ,
			workLimitMps: anySpeedMps,
		},
		{
			kind:      Gather,
			baselines: []string{"ftpm"},
			solve:     (*problem).gather,
			file: fileSchema{
				Objective: string(Time), NewFields: newGatherFields,
				SitesAreNodes: true, TakesDataBytes: true, CheckSite: checkGatherSite,
			},
			pinsSites: true,
			reach:     (*Job).radioReach,
		},
		{
			kind:          Surveil,
			baselines:     []string{"mintime", "oa-mintime", "mindist-dp", "mindist-cvx", "hover-and-fly"},
			solve:         (*problem).surveil,
			file:          fileSchema{Objective: string(Time), SitesNeedArea: true},
			maxSites:      maxRegions,
			sitesAreNoFly: true,
		},
		{
			kind:      Corridor,
			baselines: []string{"lbc", "online", "constant"},
			solve:     (*problem).corridor,
			file: fileSchema{
				Objective: string(Energy), NewFields: newCorridorFields, SitesOptional: true, SitesNeedArea: true,
				SitesAreNodes: true, TakesDataBytes: true, TakesRateBps: true, CheckSite: checkCorridorSite,
			},
			speedsAreScheduled: true,
			idealSkipsHome:     true,
			trim:               (*Job).trimPath,
		},
		{
			kind:  Survey,
			solve: (*problem).survey,
			file: fileSchema{
				Objective: string(Energy), NewFields: newSurveyFields, AltitudeOptional: true,
				SitesNeedArea: true, TakesHoles: true, CheckSite: checkSurveySite,
			},
			maxSites:     maxAreas,
			workLimitMps: (*Job).cameraLimitMps,
			remaining:    (*Job).unswept,
			flights:      (*problem).surveyFlights,
		},
	}
}

// Kinds lists the kinds of job.
func Kinds() []Kind {
	kinds := make([]Kind, len(kindTable))
	for i, row := range kindTable {
		kinds[i] = row.kind
	}
	return kinds
}

// Schema is what a job file of the kind holds. It is for package mission; its type is internal and may change.
func (k Kind) Schema() schema.Kind[Job, Site] { return k.rules().file }

// rules is the kind's row, or an empty one for an unknown kind.
func (k Kind) rules() kindRules {
	for _, row := range kindTable {
		if row.kind == k {
			return row
		}
	}
	return kindRules{}
}
