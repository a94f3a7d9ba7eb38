package energy

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

const (
	folds = 5
	// stretchBlocks is long enough that neighbouring seconds, which are alike, do not vouch for each other.
	stretchBlocks = 20
)

// heldOutErrorPct refits without a fifth of the data at a time and averages the energy
// error on what was left out: whole flights if there are enough, else stretches of 20 s.
func heldOutErrorPct(air []observation, prior *Model) float64 {
	parts := flights(air)
	wholeFlights := len(parts) >= folds
	if !wholeFlights {
		parts = nil
		for _, flight := range flights(air) {
			for start := 0; start < len(flight); start += stretchBlocks {
				parts = append(parts, flight[start:min(start+stretchBlocks, len(flight))])
			}
		}
	}
	lent := priorEquations(prior, priorWeightS)
	var errorsPct, weights []float64
	winds := map[int]Wind{}
	for fold := range min(folds, len(parts)) {
		var kept []observation
		for i, part := range parts {
			if i%folds != fold {
				kept = append(kept, part...)
			}
		}
		var rows []row
		for _, flight := range flights(kept) {
			wind, found := winds[flight[0].flight]
			if !found || !wholeFlights {
				wind, _ = fitWind(flight, lent)
				winds[flight[0].flight] = wind
			}
			for _, o := range flight {
				rows = append(rows, row{o.terms(wind), o.PowerW, o.Seconds})
			}
		}
		c := regress(rows, lent)
		for i := fold; i < len(parts); i += folds {
			var wind Wind // A whole flight that was left out has a wind that the fit cannot know.
			if !wholeFlights {
				wind = winds[parts[i][0].flight]
			}
			var missedW, measuredW float64
			for _, o := range parts[i] {
				missedW, measuredW = missedW+row{terms: o.terms(wind), powerW: o.PowerW}.residual(c), measuredW+o.PowerW
			}
			errorsPct, weights = append(errorsPct, 100*math.Abs(missedW/measuredW)), append(weights, float64(len(parts[i])))
		}
	}
	return stat.Mean(errorsPct, weights)
}
