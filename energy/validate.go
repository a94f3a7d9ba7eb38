package energy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

const (
	folds = 5
	// stretchBlocks is long enough that neighbouring seconds, which are alike, do not vouch for each other.
	stretchBlocks = 20
)

// heldOut refits without a fifth of the data at a time and averages the energy error on what was left out:
// whole flights if there are enough, else stretches of 20 s. Only whole flights give residuals.
func heldOut(air []observation, lent normal) (errorPct float64, residualsPct []float64) {
	parts := flights(air)
	wholeFlights := len(parts) >= folds
	if !wholeFlights {
		parts = nil
		for _, flight := range flights(air) {
			parts = slices.AppendSeq(parts, slices.Chunk(flight, stretchBlocks))
		}
	}
	var errorsPct, weights []float64
	for fold := range min(folds, len(parts)) {
		var kept []observation
		for i, part := range parts {
			if i%folds != fold {
				kept = append(kept, part...)
			}
		}
		if !wholeFlights {
			findWinds(kept, lent)
		}
		var rows []row
		winds := map[int]Wind{}
		for _, o := range kept {
			rows = append(rows, o.row(o.wind))
			winds[o.flight] = o.wind
		}
		c := regress(rows, lent)
		for i := fold; i < len(parts); i += folds {
			var missedW, measuredW float64
			for _, o := range parts[i] {
				// A whole flight that was left out has a wind that the fit cannot know, and gets calm.
				missedW += o.row(winds[o.flight]).residual(c)
				measuredW += o.PowerW
			}
			errorsPct = append(errorsPct, 100*math.Abs(missedW/measuredW))
			weights = append(weights, float64(len(parts[i])))
			if wholeFlights && len(parts[i]) >= stretchBlocks {
				residualsPct = append(residualsPct, 100*missedW/(measuredW-missedW))
			}
		}
	}
	return stat.Mean(errorsPct, weights), residualsPct
}

// priorResidualsPct are a fitted prior's misses on new flights, which it cannot have seen.
// A flight that it had to extrapolate to is left out, since the interval widens for that by itself.
func priorResidualsPct(air []observation, prior *Model) (residualsPct []float64) {
	const mostDoubt = 0.01
	for _, flight := range flights(air) {
		basis := prior.In(flight[0].Conditions).basis()
		if len(flight) >= stretchBlocks && basis.payloadDoubt() < mostDoubt {
			residualsPct = append(residualsPct, prior.residualPct(flight))
		}
	}
	return residualsPct
}

// addResiduals keeps the latest, rounded for the model's file.
func (b *Basis) addResiduals(residualsPct []float64) {
	all := slices.Clone(b.ResidualsPct)
	for _, pct := range residualsPct {
		if !math.IsNaN(pct) && !math.IsInf(pct, 0) {
			all = append(all, math.Round(100*pct)/100)
		}
	}
	b.ResidualsPct = all[max(0, len(all)-maxResiduals):]
}
