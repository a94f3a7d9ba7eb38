package energy

import (
	"math"

	"gonum.org/v1/gonum/optimize"
)

const (
	windSearchMps = 12
	windGridMps   = 1.5
	windBlocks    = 500
	// windGain is the share of the residual variance that a wind must explain to be believed.
	windGain = 0.25
)

// findWinds gives each observation its flight's wind.
func findWinds(air []observation, prior normal) {
	for _, flight := range flights(air) {
		wind, known := fitWind(flight, prior)
		setWind(flight, wind, known)
	}
}

func setWind(flight []observation, wind Wind, known bool) {
	for i := range flight {
		flight[i].wind, flight[i].windKnown = wind, known
	}
}

// fitWind finds the wind under which one power curve explains a flight on all its
// headings. It gives calm, and false, if the headings are too few or the power too noisy to tell.
func fitWind(flight []observation, prior normal) (wind Wind, observable bool) {
	if !severalHeadings(flight) {
		return Wind{}, false
	}
	stride := 1 + len(flight)/windBlocks
	misfit := func(w []float64) float64 {
		if math.Hypot(w[0], w[1]) > windSearchMps {
			return math.MaxFloat64
		}
		n := prior
		for i := 0; i < len(flight); i += stride {
			r := flight[i].row(Wind{w[0], w[1]})
			r.weight *= float64(stride)
			n.add(r)
		}
		_, meanSquare := n.solve()
		return meanSquare
	}
	best := []float64{0, 0}
	calm := misfit(best)
	least := calm
	for east := -float64(windSearchMps); east <= windSearchMps; east += windGridMps {
		for north := -float64(windSearchMps); north <= windSearchMps; north += windGridMps {
			if value := misfit([]float64{east, north}); value < least {
				best, least = []float64{east, north}, value
			}
		}
	}
	refined, err := optimize.Minimize(optimize.Problem{Func: misfit}, best,
		&optimize.Settings{FuncEvaluations: 60}, &optimize.NelderMead{SimplexSize: windGridMps / 2})
	if err == nil && refined.F < least {
		best, least = refined.X, refined.F
	}
	if least > (1-windGain)*calm {
		// Either the air was still or noise hides the wind; only in the first case is the best guess small.
		return Wind{}, math.Hypot(best[0], best[1]) < windGridMps/2
	}
	return Wind{best[0], best[1]}, true
}

// severalHeadings wants some seconds of flight in three of eight directions, or in two opposite ones.
func severalHeadings(flight []observation) bool {
	const leastS, leastMps = 5, 2
	var seconds [8]float64
	for _, o := range flight {
		if math.Hypot(o.EastMps, o.NorthMps) > leastMps {
			seconds[int(math.Atan2(o.EastMps, o.NorthMps)/(math.Pi/4)+8.5)%8] += o.Seconds
		}
	}
	count := 0
	for i, s := range seconds {
		if s >= leastS {
			if count++; count == 3 || seconds[(i+4)%8] >= leastS {
				return true
			}
		}
	}
	return false
}
