package visit

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"petrel/planner/tour"
)

// Shivgan and Dong give the tournament's size, and leave the other two to trial.
const (
	tournament  = 5
	population  = 100
	generations = 1000
)

type individual struct {
	route []tour.Stop
	cost  float64
}

func shuffled(p tour.Problem, rng *rand.Rand) individual {
	route := inOrder(p)
	rng.Shuffle(len(route), func(i, j int) { route[i], route[j] = route[j], route[i] })
	return individual{route, p.Cost(route)}
}

// rounds is the number of generations, fewer for jobs so large that the paper's would take minutes.
func rounds(p tour.Problem) int { return max(1, min(generations, 300_000/len(p.Sites))) }

// Greedy is what that paper calls greedy: its genetic algorithm without crossover or mutation, and so the best of random tours.
func Greedy(ctx context.Context, p tour.Problem, effort tour.Effort) []tour.Stop {
	rng, best := effort.Rand(0), individual{cost: math.Inf(1)}
	for i := 0; i < population*rounds(p) && (i == 0 || !effort.Over(ctx)); i++ {
		if next := shuffled(p, rng); next.cost < best.cost {
			best = next
		}
	}
	return best.route
}

// Genetic is the algorithm of Shivgan and Dong: tournaments of five, two-point crossover and swap mutation. Every site must have one point.
func Genetic(ctx context.Context, p tour.Problem, effort tour.Effort) []tour.Stop {
	rng := effort.Rand(0)
	var pool []individual
	for range population {
		pool = append(pool, shuffled(p, rng))
	}
	fitter := func(a, b individual) int { return int(math.Copysign(1, a.cost-b.cost)) }
	parent := func() []tour.Stop {
		var entrants [tournament]individual
		for i := range entrants {
			entrants[i] = pool[rng.IntN(len(pool))]
		}
		return slices.MinFunc(entrants[:], fitter).route
	}
	for generation := 0; generation < rounds(p) && !effort.Over(ctx); generation++ {
		next := []individual{slices.MinFunc(pool, fitter)}
		for len(next) < population {
			child := crossover(parent(), parent(), rng)
			if i, j := rng.IntN(len(child)), rng.IntN(len(child)); rng.IntN(2) == 0 {
				child[i], child[j] = child[j], child[i]
			}
			next = append(next, individual{child, p.Cost(child)})
		}
		pool = next
	}
	return slices.MinFunc(pool, fitter).route
}

// crossover keeps the mother's genes between two points and fills the rest in the father's order, so that the child is a tour.
func crossover(mother, father []tour.Stop, rng *rand.Rand) []tour.Stop {
	i, j := rng.IntN(len(mother)+1), rng.IntN(len(mother)+1)
	from, middle := min(i, j), mother[min(i, j):max(i, j)]
	taken := make([]bool, len(mother))
	for _, stop := range middle {
		taken[stop.Site] = true
	}
	rest := slices.DeleteFunc(slices.Clone(father), func(stop tour.Stop) bool { return taken[stop.Site] })
	return slices.Insert(rest, from, middle...)
}
