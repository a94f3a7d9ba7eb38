package routing

import (
	"context"

	"petrel/energy"
	"petrel/planner/internal/core"
)

// Rules is how one kind of job is planned. Traits.File and Solve are needed, and the rest is optional.
type Rules struct {
	Traits core.Traits
	// Solve gives a route for each vehicle that has work, with heights above the ground.
	Solve func(context.Context, *Problem) ([]core.Route, error)
	// Baselines are the solvers besides DefaultSolver.
	Baselines []string
	// MaxSites is the most that the solvers take.
	MaxSites int
	// Polish reworks the default solver's real routes in place, once a fleet has its pads and layers.
	Polish func(context.Context, *Problem, []core.Route)
	// Sorties plans the flights, if a site can be shared among them. Such a kind shares its sites in a fleet too.
	Sorties func(context.Context, *Problem, float64) ([]*Sortie, error)
	// SpeedsAreScheduled forbids levelling a route's speeds to save mission items.
	SpeedsAreScheduled bool
	// IdealSkipsHome means that an ideal route neither starts nor ends at home.
	IdealSkipsHome bool

	// The rest apply over terrain.

	// Flatten gives the job as a solver should see it that takes the ground to be flat.
	Flatten func(*Problem) (*core.Job, error)
	// AfterDraping mends a route's work once it has its real heights.
	AfterDraping func(*Problem, []core.Point) error
	// AnyOrder lets a lone vehicle's stops be put in another order, to save climbing.
	AnyOrder bool
	// FleetIsInterlaced forbids detours in a fleet, whose descents were fitted between the routes as they lie.
	FleetIsInterlaced bool
}

var rulesByKind = map[core.Kind]Rules{}

// Register adds a kind of job. Each kind's package calls it from init, and so need export nothing.
func Register(kind core.Kind, rules Rules) {
	rulesByKind[kind] = rules
	core.Define(kind, rules.Traits)
}

// RulesOf is empty for an unknown kind.
func RulesOf(kind core.Kind) Rules { return rulesByKind[kind] }

// Sortie is the route that one battery flies. Its sites are in the order flown.
type Sortie struct {
	core.Route
	Sites []int
	// Crowded means that the mission does not fit the storage.
	Crowded bool
}

// TotalJ is the cost of all the flights.
func TotalJ(flights []*Sortie) (sum energy.Cost) {
	for _, f := range flights {
		sum = sum.Plus(f.Cost)
	}
	return sum
}
