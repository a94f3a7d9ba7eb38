package energy

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// ErrTooLittleData means that the flights cannot support a power curve. Errors that wrap it say what is missing.
var ErrTooLittleData = errors.New("too little data for a power curve")

const (
	leastAirborneS = 45
	leastSpanMps   = 3
	// priorWeightS caps how many seconds of flight a saved model counts for, so that it follows an ageing aircraft.
	priorWeightS = 600
)

// Fit is a fitted model with what came out beside it.
type Fit struct {
	Model *Model
	// Wind is that of the last flight. WindKnown is false if its headings could not show it.
	Wind      Wind
	WindKnown bool
	// Samples are the level, steady seconds of flight, for plotting under the curve.
	Samples []CurvePoint
	// StraysPct has, for each flight that was left out as it seems to have carried a payload that it does not state, how much more it drew.
	StraysPct []float64
}

// Fit learns a model, which stands for its usual payload and air whatever the prior stood for.
// A fitted prior, which may be nil, lends its curve, payloads and residuals as evidence; any prior lends its motion, and
// its mass if that was given.
func (d *Dataset) Fit(prior *Model) (*Fit, error) {
	prior = usualOf(prior)
	all := withRotorsTurning(d.air)
	fit, err := fitLoads(all, prior)
	if err != nil {
		return nil, err
	}
	if kg, found := alwaysCarried(all, prior, fit.Model.Basis); found {
		prior = statePayload(all, prior, kg)
		fit, err = fitLoads(all, prior)
		if err != nil {
			return nil, err
		}
	}
	judge := fit.Model
	if fitted(prior) {
		judge = prior
	}
	air, straysPct := withoutStrays(all, judge)
	if len(air) == 0 {
		return nil, fmt.Errorf("%w: the flight states no payload, and its power is %+.0f%% from the model's with %.3g kg; give --payload-kg",
			ErrTooLittleData, straysPct[0], judge.Today().kg())
	}
	if len(straysPct) > 0 {
		fit, err = fitLoads(air, prior)
		if err != nil {
			return nil, err
		}
		fit.StraysPct = straysPct
	}
	m := fit.Model
	m.Evidence.AirborneS += d.airborneS * float64(len(air)) / float64(len(all))
	var residualsPct []float64
	m.Evidence.ErrorPct, residualsPct = heldOut(air, m.Basis.lend(prior))
	if fitted(prior) && residualsPct == nil {
		residualsPct = priorResidualsPct(air, prior)
	}
	m.Basis.addResiduals(residualsPct)
	m.TakeoffJ, m.LandingJ = usualJ(d.takeoffs, air, m.TakeoffJ), usualJ(d.landing, air, m.LandingJ)
	m.GroundW = max(0, quantile(d.idleW, 0.25, m.GroundW))
	m.Motion.learn(air)
	const worstErrorPct = 25
	if !(m.Evidence.ErrorPct <= worstErrorPct) {
		return nil, fmt.Errorf("%w: it misses held-out flight by %.0f%%; check the current sensor", ErrTooLittleData, m.Evidence.ErrorPct)
	}
	return fit, nil
}

// fitCurve fits observations whose winds are set, together with what the prior lent.
func fitCurve(air []observation, prior *Model, lent normal) (*Fit, error) {
	fit := &Fit{Model: &Model{Version: ModelVersion, Motion: defaultMotion(0), Evidence: &Evidence{MinSpeedMps: math.Inf(1)}}}
	m := fit.Model
	if prior != nil {
		m.Motion, m.Motion.TopSpeedMps = prior.Motion, 0
	}
	if lent.weight > 0 {
		*m, m.Table, m.Evidence = *prior, nil, new(*prior.Evidence)
	}
	var rows []row
	var speeds []float64
	for _, o := range air {
		fit.Wind, fit.WindKnown = o.wind, o.windKnown
		terms := o.terms(o.wind)
		rows = append(rows, o.row(o.wind))
		speeds = append(speeds, terms[1])
		if math.Abs(o.UpMps) < 0.3 && terms[7] < 0.25 {
			fit.Samples = append(fit.Samples, CurvePoint{terms[1] / o.similarity.speed, o.PowerW / o.similarity.power()})
		}
	}
	if lent.weight == 0 || len(rows) == 0 {
		if err := checkCoverage(speeds); err != nil {
			return nil, err
		}
	}
	// The extremes of the range are those held for a few seconds, not a single gust.
	edge := min(0.5, max(0.002, 3/float64(len(speeds))))
	m.Evidence.MinSpeedMps = min(m.Evidence.MinSpeedMps, quantile(speeds, edge, 0))
	m.Motion.TopSpeedMps = max(m.Motion.TopSpeedMps, quantile(speeds, 1-edge, 0))
	for i, value := range regress(rows, lent) {
		*m.coefficients()[i] = value
	}
	const leastHoverW = 10
	if m.Check() != nil || m.LevelW(0) < leastHoverW {
		return nil, fmt.Errorf("%w: the readings give %.0f W in a hover; check the current sensor", ErrTooLittleData, m.LevelW(0))
	}
	return fit, nil
}

// withRotorsTurning drops what only looked like flight, such as a vehicle carried across the field.
func withRotorsTurning(air []observation) []observation {
	powers := make([]float64, len(air))
	for i, o := range air {
		powers[i] = o.PowerW
	}
	leastW := 0.15 * quantile(powers, 0.9, 0)
	return slices.DeleteFunc(slices.Clone(air), func(o observation) bool { return o.PowerW < leastW })
}

// flights splits observations where their flight changes.
func flights(air []observation) (split [][]observation) {
	start := 0
	for i := range air {
		if i+1 == len(air) || air[i+1].flight != air[i].flight {
			split, start = append(split, air[start:i+1]), i+1
		}
	}
	return split
}

func checkCoverage(speeds []float64) error {
	if len(speeds) < leastAirborneS {
		return fmt.Errorf("%w: %d s in the air with a current reading, and %d s are needed", ErrTooLittleData, len(speeds), leastAirborneS)
	}
	const binMps, leastBinS = 1.5, 4
	seconds, bins := map[int]int{}, 0
	for _, v := range speeds {
		if seconds[int(v/binMps)]++; seconds[int(v/binMps)] == leastBinS {
			bins++
		}
	}
	edge := leastBinS / float64(len(speeds))
	if low, high := quantile(speeds, edge, 0), quantile(speeds, 1-edge, 0); bins < 3 || high-low < leastSpanMps {
		return fmt.Errorf("%w: it needs three different speeds at least %d m/s apart in all, "+
			"and the flight kept to %.1f to %.1f m/s; fly `agent calibrate`",
			ErrTooLittleData, leastSpanMps, low, high)
	}
	return nil
}

// priorEquations restates a fitted model as made-up observations across the range that it has seen.
func priorEquations(prior *Model, capS float64) (n normal) {
	if !fitted(prior) {
		return n
	}
	n.addModel(prior, alike, min(capS, prior.Evidence.AirborneS))
	return n
}

func (n *normal) addModel(prior *Model, s similarity, seconds float64) {
	const steps = 8
	low, high := prior.Evidence.MinSpeedMps, prior.Motion.TopSpeedMps
	var movements []Movement
	for i := range steps + 1 {
		v := low + (high-low)*float64(i)/steps
		movements = append(movements, Movement{EastMps: v}, Movement{EastMps: v}, Movement{EastMps: v, EastMps2: float64(i%3 - 1)})
	}
	movements = append(movements, Movement{EastMps: low, UpMps: 2}, Movement{EastMps: low, UpMps: -1.5})
	for _, mv := range movements {
		n.add(s.row(mv, Wind{}, prior.PowerW(mv, Wind{}), seconds/float64(len(movements))))
	}
}

// learn takes the vehicle's acceleration and vertical speeds from how it moved, where it moved enough to show them.
func (mo *Motion) learn(air []observation) {
	var accels, climbs, descents []float64
	for _, o := range air {
		if a := math.Hypot(o.EastMps2, o.NorthMps2); a > 0.5 {
			accels = append(accels, a)
		}
		if o.UpMps > 0.7 {
			climbs = append(climbs, o.UpMps)
		} else if o.UpMps < -0.7 {
			descents = append(descents, -o.UpMps)
		}
	}
	for _, measure := range []struct {
		into   *float64
		values []float64
		p      float64
	}{{&mo.AccelMps2, accels, 0.95}, {&mo.ClimbMps, climbs, 0.75}, {&mo.DescentMps, descents, 0.75}} {
		const leastS = 6
		if len(measure.values) >= leastS {
			*measure.into = min(20, quantile(measure.values, measure.p, 0))
		}
	}
}
