package energy

import (
	"cmp"
	"math"
	"slices"
)

// massDoubt is how many times a fitted mass may differ from the one that the power suggests.
// It keeps a wrongly stated payload from teaching that weight costs nothing.
const massDoubt = 3

// usualOf gives a prior as it stands when nothing is stated.
func usualOf(prior *Model) *Model {
	if prior == nil || prior.Basis == nil {
		return prior
	}
	basis := *prior.Basis
	basis.Today, basis.Pinned = Conditions{}, false
	return prior.on(basis)
}

func fitted(m *Model) bool { return m != nil && m.Evidence != nil }

// basisFor adds the payloads and air of some flights to what a prior knew.
func basisFor(air []observation, prior *Model) Basis {
	var b Basis
	if fitted(prior) {
		b = prior.basis()
	}
	b.addLoads(air, prior)
	b.addAir(air)
	switch {
	case fitted(prior):
	case prior != nil && prior.Basis != nil && prior.Basis.MassFrom == massGiven:
		b.MassKg, b.MassFrom = prior.Basis.MassKg, massGiven
	default:
		b.MassKg, b.MassFrom = assumedMassKg(medianW(air), b.Usual.kg()), massAssumed
	}
	return b
}

func medianW(air []observation) float64 {
	powers := make([]float64, len(air))
	for i, o := range air {
		powers[i] = o.PowerW
	}
	return quantile(powers, 0.5, 0)
}

// addLoads counts a flight that states no payload as carrying the usual one. For a new model
// that is none if there is such a flight, and otherwise the payload flown longest.
func (b *Basis) addLoads(air []observation, prior *Model) {
	stated := func(o observation) bool { return o.PayloadKg != nil }
	if len(b.Loads) == 0 && !slices.ContainsFunc(air, stated) {
		return
	}
	b.Loads = slices.Clone(b.Loads)
	if len(b.Loads) == 0 && fitted(prior) && prior.Evidence.AirborneS > 0 {
		b.Loads = []Load{{b.Usual.kg(), prior.Evidence.AirborneS}}
	}
	allStated := true
	for _, o := range air {
		allStated = allStated && stated(o)
		b.Loads = withLoad(b.Loads, Load{o.Or(b.Usual).kg(), o.Seconds})
	}
	b.Usual.PayloadKg = new(b.Usual.kg())
	if allStated && !fitted(prior) {
		*b.Usual.PayloadKg = slices.MaxFunc(b.Loads, func(a, b Load) int { return cmp.Compare(a.AirborneS, b.AirborneS) }).PayloadKg
	}
}

func (b *Basis) addAir(air []observation) {
	var densities []float64
	for _, o := range air {
		if o.DensityKgM3 > 0 {
			densities = append(densities, o.DensityKgM3)
		}
	}
	if len(densities) == 0 {
		return
	}
	b.Usual.DensityKgM3 = cmp.Or(b.Usual.DensityKgM3, quantile(densities, 0.5, 0))
	b.ThinnestKgM3 = min(cmp.Or(b.ThinnestKgM3, math.Inf(1)), quantile(densities, 0.02, 0))
	b.DensestKgM3 = max(b.DensestKgM3, quantile(densities, 0.98, 0))
}

// relate tells each observation how it compares with the usual flight.
func (b Basis) relate(air []observation) {
	for i := range air {
		air[i].similarity = b.compare(air[i].Conditions)
	}
}

// lend restates a fitted prior as observations at each payload that it has flown, so that they can be weighed against new ones.
func (b Basis) lend(prior *Model) (n normal) {
	if !fitted(prior) {
		return n
	}
	if prior.Basis == nil || len(prior.Basis.Loads) == 0 {
		return priorEquations(prior, priorWeightS)
	}
	for _, load := range prior.Basis.Loads {
		carrying := Conditions{PayloadKg: &load.PayloadKg}
		n.addModel(prior.In(carrying), b.compare(carrying), min(priorWeightS, load.AirborneS))
	}
	return n
}

// showsMass reports whether payloads were flown that differ by enough to stand out of the noise between flights.
func (b Basis) showsMass() bool {
	const leastShare = 0.05
	lightestKg, heaviestKg := math.Inf(1), 0.0
	for _, load := range b.Loads {
		if load.AirborneS >= leastAirborneS {
			lightestKg, heaviestKg = min(lightestKg, load.PayloadKg), max(heaviestKg, load.PayloadKg)
		}
	}
	return heaviestKg-lightestKg >= leastShare*b.MassKg
}

// fitMass finds the mass under which one curve explains every payload, in the winds that the flights were found to have.
func (b *Basis) fitMass(air []observation, prior *Model) {
	trial := *b
	misfit := func(logKg float64) float64 {
		trial.MassKg = math.Exp(logKg)
		trial.relate(air)
		n := trial.lend(prior)
		for _, o := range air {
			n.add(o.row(o.wind))
		}
		_, meanSquare := n.solve()
		return meanSquare
	}
	likelyKg := assumedMassKg(medianW(air), b.Usual.kg())
	logKg := argMin(misfit, math.Log(min(b.MassKg, likelyKg/massDoubt)), math.Log(max(b.MassKg, likelyKg*massDoubt)))
	b.MassKg, b.MassFrom = clamp(math.Exp(logKg), MinMassKg, MaxMassKg), massFitted
	b.relate(air)
}

// fitLoads fits one curve, that of the usual flight, to flights with any payloads and in any air.
func fitLoads(air []observation, prior *Model) (*Fit, error) {
	basis := basisFor(air, prior)
	basis.relate(air)
	findWinds(air, basis.lend(prior))
	if len(air) > 0 && basis.showsMass() {
		basis.fitMass(air, prior)
		findWinds(air, basis.lend(prior))
		basis.fitMass(air, prior)
	}
	fit, err := fitCurve(air, prior, basis.lend(prior))
	if err != nil {
		return nil, err
	}
	fit.Model.Basis = &basis
	return fit, nil
}

// alwaysCarried finds the case of a payload, stated for the first time, that costs too little to have been added:
// the flights that stated none carried it too. b is the basis that was fitted as if they had not.
func alwaysCarried(air []observation, prior *Model, b *Basis) (kg float64, found bool) {
	const nearlyAll = 0.99
	toldBefore := fitted(prior) && len(prior.basis().Loads) > 0
	statesNone := func(o observation) bool { return o.PayloadKg != nil && *o.PayloadKg == 0 }
	if toldBefore || len(b.Loads) != 2 || b.MassFrom != massFitted || b.Usual.kg() > 0 || slices.ContainsFunc(air, statesNone) {
		return 0, false
	}
	_, kg = b.payloadsSeen()
	return kg, b.MassKg > nearlyAll*massDoubt*assumedMassKg(medianW(air), 0)
}

// statePayload gives a payload to all the observations, and to a copy of the prior as its usual one.
func statePayload(air []observation, prior *Model, kg float64) *Model {
	for i := range air {
		air[i].PayloadKg = &kg
	}
	if !fitted(prior) {
		return prior
	}
	told := *prior
	told.Basis = new(prior.basis())
	told.Basis.Usual.PayloadKg = &kg
	if told.Basis.MassFrom == massAssumed {
		told.Basis.MassKg = assumedMassKg(prior.LevelW(0), kg)
	}
	return &told
}

// withoutStrays drops the flights that state no payload and plainly did not carry the usual one, and gives how much more
// each drew. A model that was never told of a payload drops none: it follows the aircraft as it is flown.
func withoutStrays(air []observation, judge *Model) (kept []observation, straysPct []float64) {
	const mostPct = 10
	if judge.Basis == nil || len(judge.Basis.Loads) == 0 {
		return air, nil
	}
	for _, flight := range flights(air) {
		pct := judge.residualPct(flight)
		if flight[0].PayloadKg == nil && math.Abs(pct) > mostPct {
			straysPct = append(straysPct, pct)
		} else {
			kept = append(kept, flight...)
		}
	}
	return kept, straysPct
}

// residualPct is how much more a flight drew than the model gives for its motion, wind and conditions.
func (m *Model) residualPct(flight []observation) float64 {
	var measuredJ, predictedJ float64
	for _, o := range flight {
		measuredJ += o.PowerW * o.Seconds
		predictedJ += m.In(o.Conditions).PowerW(o.Movement, o.wind) * o.Seconds
	}
	return 100 * (measuredJ/predictedJ - 1)
}
