package energy

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// row is one equation of the regression.
type row struct {
	terms          [termCount]float64
	powerW, weight float64
}

// row gives the equation that a flight like this one sets the usual flight's coefficients.
func (s similarity) row(mv Movement, wind Wind, powerW, weight float64) row {
	r := row{mv.terms(wind), powerW, weight}
	for i, factor := range s.factors() {
		r.terms[i] *= factor
	}
	return r
}

func (r row) residual(c [termCount]float64) float64 {
	watts := r.powerW
	for i, term := range r.terms {
		watts -= c[i] * term
	}
	return watts
}

// neverNegative marks the coefficients that physics bounds; the v² and v³ ones keep the curve convex.
var neverNegative = [termCount]bool{2: true, 3: true, 4: true, 6: true, 7: true}

// typicalTerm scales the ridge that keeps a term at zero when the data never exercises it.
var typicalTerm = [termCount]float64{0, 5, 50, 500, 1, 1, 5, 2}

// normal holds the normal equations of a least-squares problem.
type normal struct {
	gram            [termCount * termCount]float64
	moment          [termCount]float64
	squares, weight float64
}

func (n *normal) add(r row) {
	for i, term := range r.terms {
		weighted := r.weight * term
		n.moment[i] += weighted * r.powerW
		for j := i; j < termCount; j++ {
			n.gram[i*termCount+j] += weighted * r.terms[j]
		}
	}
	n.squares += r.weight * r.powerW * r.powerW
	n.weight += r.weight
}

// solve gives the best coefficients within their bounds and the mean square residual.
// A coefficient that comes out negative is pinned at zero, the worst first.
func (n normal) solve() (c [termCount]float64, meanSquare float64) {
	for i, scale := range typicalTerm {
		n.gram[i*termCount+i] += 1e-3*scale*scale + 1e-9
	}
	moment := n.moment
	for {
		var factors mat.Cholesky
		if !factors.Factorize(mat.NewSymDense(termCount, n.gram[:])) {
			return c, math.Inf(1)
		}
		// The only error is a warning about the condition number, which the ridge bounds.
		_ = factors.SolveVecTo(mat.NewVecDense(termCount, c[:]), mat.NewVecDense(termCount, n.moment[:]))
		worst := 0
		for i := range c {
			if neverNegative[i] && c[i]*typicalTerm[i] < c[worst]*typicalTerm[worst] {
				worst = i
			}
		}
		if worst == 0 {
			break
		}
		for i := range termCount {
			n.gram[i*termCount+worst], n.gram[worst*termCount+i] = 0, 0
		}
		n.gram[worst*termCount+worst], n.moment[worst] = 1, 0
	}
	for i := range c {
		n.squares -= c[i] * moment[i]
	}
	return c, max(0, n.squares) / n.weight
}

// regress fits rows with Huber's weights, so that a burst of bad readings cannot bend the curve.
// The prior's rows are taken at face value.
func regress(rows []row, prior normal) (c [termCount]float64) {
	const rounds, huberMADs = 5, 3
	limitW := math.Inf(1)
	residuals := make([]float64, len(rows))
	for range rounds {
		n := prior
		for i, r := range rows {
			if residuals[i] > limitW {
				r.weight *= limitW / residuals[i]
			}
			n.add(r)
		}
		c, _ = n.solve()
		for i, r := range rows {
			residuals[i] = math.Abs(r.residual(c))
		}
		limitW = huberMADs*quantile(residuals, 0.5, 0) + 0.005*math.Abs(c[0])
	}
	return c
}
