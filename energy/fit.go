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
}

// Fit learns a model. A fitted prior, which may be nil, lends its curve as evidence; any prior lends its motion.
func (d *Dataset) Fit(prior *Model) (*Fit, error) {
	air := withRotorsTurning(d.air)
	fit, err := fitCurve(air, prior, priorWeightS, nil)
	if err != nil {
		return nil, err
	}
	m := fit.Model
	m.Evidence.AirborneS += d.airborneS
	m.Evidence.ErrorPct = heldOutErrorPct(air, prior)
	m.TakeoffJ, m.LandingJ = quantile(d.takeoffs, 0.5, m.TakeoffJ), quantile(d.landing, 0.5, m.LandingJ)
	m.GroundW = max(0, quantile(d.idleW, 0.25, m.GroundW))
	m.Motion.learn(air)
	const worstErrorPct = 25
	if !(m.Evidence.ErrorPct <= worstErrorPct) {
		return nil, fmt.Errorf("%w: it misses held-out flight by %.0f%%; check the current sensor", ErrTooLittleData, m.Evidence.ErrorPct)
	}
	return fit, nil
}

// fitCurve finds each flight's wind, unless it is given one.
func fitCurve(air []observation, prior *Model, priorCapS float64, wind *Wind) (*Fit, error) {
	fit := &Fit{Model: &Model{Version: ModelVersion, Motion: defaultMotion(0), Evidence: &Evidence{MinSpeedMps: math.Inf(1)}}}
	m := fit.Model
	if prior != nil {
		m.Motion, m.Motion.TopSpeedMps = prior.Motion, 0
	}
	lent := priorEquations(prior, priorCapS)
	if lent.weight > 0 {
		*m, m.Table, m.Evidence = *prior, nil, new(*prior.Evidence)
	}
	var rows []row
	var speeds []float64
	for _, flight := range flights(air) {
		if wind != nil {
			fit.Wind, fit.WindKnown = *wind, true
		} else {
			fit.Wind, fit.WindKnown = fitWind(flight, lent)
		}
		for _, o := range flight {
			r := row{o.terms(fit.Wind), o.PowerW, o.Seconds}
			rows, speeds = append(rows, r), append(speeds, r.terms[1])
			if math.Abs(o.UpMps) < 0.3 && r.terms[7] < 0.25 {
				fit.Samples = append(fit.Samples, CurvePoint{r.terms[1], o.PowerW})
			}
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
		return fmt.Errorf("%w: it needs three different speeds at least %d m/s apart in all, and the flight kept to %.1f to %.1f m/s; fly `agent calibrate`",
			ErrTooLittleData, leastSpanMps, low, high)
	}
	return nil
}

// priorEquations restates a fitted model as made-up observations across the range that it has seen.
func priorEquations(prior *Model, capS float64) (n normal) {
	if prior == nil || prior.Evidence == nil {
		return n
	}
	const steps = 8
	low, high := prior.Evidence.MinSpeedMps, prior.Motion.TopSpeedMps
	var movements []Movement
	for i := range steps + 1 {
		v := low + (high-low)*float64(i)/steps
		movements = append(movements, Movement{EastMps: v}, Movement{EastMps: v}, Movement{EastMps: v, EastMps2: float64(i%3 - 1)})
	}
	movements = append(movements, Movement{EastMps: low, UpMps: 2}, Movement{EastMps: low, UpMps: -1.5})
	for _, mv := range movements {
		n.add(row{mv.terms(Wind{}), prior.PowerW(mv, Wind{}), min(capS, prior.Evidence.AirborneS) / float64(len(movements))})
	}
	return n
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
