package battery

import "math"

// normal is a normal distribution, and its weight in a mixture.
type normal struct {
	Weight float64 `json:"weight,omitempty"`
	Mean   float64 `json:"mean"`
	Spread float64 `json:"spread"`
}

// mixture is a weighted sum of normal distributions. The weights need not add up to 1.
type mixture []normal

func (m mixture) weight() (sum float64) {
	for _, n := range m {
		sum += n.Weight
	}
	return sum
}

// scaled gives the same mixture with another weight in all.
func (m mixture) scaled(weight float64) (scaled mixture) {
	total := m.weight()
	for _, n := range m {
		n.Weight *= weight / total
		scaled = append(scaled, n)
	}
	return scaled
}

func (m mixture) density(x float64) (sum float64) {
	for _, n := range m {
		sigmas := (x - n.Mean) / n.Spread
		sum += n.Weight * math.Exp(-sigmas*sigmas/2) / n.Spread
	}
	return sum / m.weight() / math.Sqrt(2*math.Pi)
}

// below is the chance of a value under x.
func (m mixture) below(x float64) (sum float64) {
	for _, n := range m {
		sum += n.Weight * math.Erfc((n.Mean-x)/n.Spread/math.Sqrt2) / 2
	}
	return sum / m.weight()
}

func (m mixture) quantile(share float64) float64 {
	const sigmas, halvings = 6, 14
	whole := m.merged()
	reach := sigmas * whole.Spread
	return bisect(whole.Mean-reach, whole.Mean+reach, halvings, func(x float64) bool { return m.below(x) >= share })
}

// merged has the mixture's mean and spread.
func (m mixture) merged() normal {
	whole := normal{Weight: m.weight()}
	for _, n := range m {
		whole.Mean += n.Weight * n.Mean / whole.Weight
	}
	variance := 0.0
	for _, n := range m {
		off := n.Mean - whole.Mean
		variance += n.Weight * (off*off + n.Spread*n.Spread) / whole.Weight
	}
	whole.Spread = math.Sqrt(variance)
	return whole
}

// combined is what several independent measurements of one thing come to.
func (m mixture) combined() (whole normal) {
	precision := 0.0
	for _, n := range m {
		precision += 1 / (n.Spread * n.Spread)
		whole.Mean += n.Mean / (n.Spread * n.Spread)
	}
	return normal{Weight: 1, Mean: whole.Mean / precision, Spread: 1 / math.Sqrt(precision)}
}

// near is the mixture as seen through a normal window: its weight, mean and spread there.
func (m mixture) near(x, spread float64) normal {
	var parts mixture
	for _, n := range m {
		part := mixture{n, {Mean: x, Spread: spread}}.combined()
		part.Weight = n.Weight * mixture{{Weight: 1, Mean: n.Mean, Spread: math.Hypot(n.Spread, spread)}}.density(x)
		parts = append(parts, part)
	}
	return parts.merged()
}
