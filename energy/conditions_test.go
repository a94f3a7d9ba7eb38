package energy

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"petrel/internal/testkit"
)

func carrying(kg float64) Conditions { return Conditions{PayloadKg: &kg} }

// rotorW is Glauert's momentum theory for level flight, with the body's drag.
func rotorW(massKg, densityKgM3, v float64) float64 {
	const discM2, dragM2, efficiency = 0.27, 0.06, 0.5
	dragN := densityKgM3 * dragM2 * v * v / 2
	thrustN := math.Hypot(9.81*massKg, dragN)
	hoverSquared := thrustN / (2 * densityKgM3 * discM2)
	inducedMps := math.Sqrt(math.Hypot(v*v/2, hoverSquared) - v*v/2)
	return (thrustN*inducedMps + dragN*v) / efficiency
}

func rotorModel(massKg, densityKgM3 float64) *Model {
	m := &Model{Version: ModelVersion, Motion: defaultMotion(18)}
	for v := 0.0; v <= 25; v += 0.25 {
		m.Table = append(m.Table, CurvePoint{v, rotorW(massKg, densityKgM3, v)})
	}
	return m
}

// aircraft has a curve that a fit can match exactly. It leans on In, which is tested against theory.
func aircraft(payloadKg, densityKgM3 float64) *Model {
	m := truthModel()
	m.Basis = &Basis{MassKg: 2.5, Usual: Conditions{DensityKgM3: 1.225}}
	return m.In(Conditions{&payloadKg, densityKgM3})
}

// flown is a sweep by a 2.5 kg aircraft, and what its log states.
type flown struct {
	payloadKg, densityKgM3 float64
	stated                 Conditions
}

func weighed(kg float64) flown { return flown{kg, 1.225, carrying(kg)} }

func fitFlights(prior *Model, logs ...flown) (*Fit, error) {
	var d Dataset
	for _, f := range logs {
		for _, b := range sweep(aircraft(f.payloadKg, f.densityKgM3), Wind{}, 0.01, 0, 5, 10, 15) {
			d.Add(b)
		}
		d.SetConditions(f.stated)
		d.EndLog()
	}
	return d.Fit(prior)
}

func learnt(t *testing.T, prior *Model, logs ...flown) *Model {
	t.Helper()
	fit, err := fitFlights(prior, logs...)
	testkit.OK(t, err)
	testkit.OK(t, fit.Model.Check())
	return fit.Model
}

func wantCurve(t *testing.T, m, truth *Model, share float64) {
	t.Helper()
	for _, v := range []float64{1, 5, 10, 14} {
		want := truth.LevelW(v)
		testkit.Near(t, "power", m.LevelW(v), want, share*want)
	}
}

func halfWidth(m *Model) float64 {
	_, high := m.Interval(Cost{EnergyJ: 1})
	return high.EnergyJ - 1
}

func TestScalingIsMomentumTheoryAndComposes(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	base := rotorModel(2.5, 1.225)
	base.Basis = &Basis{MassKg: 2.5, MassFrom: massGiven, Usual: Conditions{DensityKgM3: 1.225}, ThinnestKgM3: 1.2, DensestKgM3: 1.25}
	chained := base
	for range 50 {
		kg, density := 2*rng.Float64(), 0.7+0.6*rng.Float64()
		chained = chained.In(carrying(kg)).In(Conditions{DensityKgM3: density})
		data, err := json.Marshal(chained)
		testkit.OK(t, err)
		chained = &Model{}
		testkit.OK(t, json.Unmarshal(data, chained))
		testkit.OK(t, chained.Check())
		wantCurve(t, chained, rotorModel(2.5+kg, density), 0.001)
		found, ok := base.PayloadFor(base.In(carrying(kg)).LevelW(0) / base.LevelW(0))
		if !ok || math.Abs(found-kg) > 1e-9 {
			t.Errorf("weighed %g kg as %g, %v", kg, found, ok)
		}
	}
	wantCurve(t, base, rotorModel(2.5, 1.225), 0)
	if kg, ok := base.PayloadFor(0.8); ok {
		t.Errorf("lighter than empty, with %g kg", kg)
	}
	testkit.Near(t, "sea level", StandardDensity(0), 1.225, 1e-4)
	testkit.Near(t, "3000 m", StandardDensity(3000), 0.9091, 1e-3)
}

func TestAModelWithoutBasisIsUnchangedUntilItIsGivenAPayload(t *testing.T) {
	m := truthModel()
	m.Evidence = &Evidence{AirborneS: 500, ErrorPct: 2}
	if !reflect.DeepEqual(m.In(Conditions{}), m) || m.In(Conditions{DensityKgM3: 0.9}).Curve != m.Curve || m.In(carrying(0)).Curve != m.Curve {
		t.Error("changed")
	}
	testkit.Near(t, "interval", halfWidth(m), 0.07, 1e-9)
	loaded := m.In(carrying(0.5))
	if caveats := strings.Join(loaded.Caveats(), "\n"); !strings.Contains(caveats, "--mass-kg") || halfWidth(loaded) < 0.15 {
		t.Error(caveats, halfWidth(loaded))
	}
	testkit.Near(t, "mass given afterwards", loaded.WithMass(2).LevelW(0), m.LevelW(0)*math.Pow(1.25, 1.5), 1e-6)
}

func TestPayloadsTeachTheMassInOneFitOrFlightByFlight(t *testing.T) {
	logs := []flown{{0, 1.225, Conditions{}}, weighed(0.8), weighed(0), weighed(0.8), weighed(0.8), weighed(0)}
	var online *Model
	for _, f := range logs {
		if online != nil {
			online = online.PinPayload(f.payloadKg)
		}
		online = learnt(t, online, f)
	}
	for _, m := range []*Model{learnt(t, nil, logs...), online} {
		testkit.Near(t, "mass", m.Basis.MassKg, 2.5, 0.1)
		wantCurve(t, m, aircraft(0, 1.225), 0.01)
		wantCurve(t, m.In(carrying(0.4)), aircraft(0.4, 1.225), 0.01)
		if b := m.Basis; len(b.Loads) != 2 || len(b.ResidualsPct) < 4 || b.Pinned || m.In(carrying(0.4)).Caveats() != nil {
			t.Errorf("%+v", b)
		}
		if halfWidth(m.In(carrying(0.4))) > 0.05 || halfWidth(m.In(carrying(2))) < 0.1 {
			t.Error("the interval ignores what was flown")
		}
	}
}

func TestFlightsInDifferentAirMakeOneModel(t *testing.T) {
	m := learnt(t, nil, flown{0, 1.2, Conditions{DensityKgM3: 1.2}}, flown{0, 0.95, Conditions{DensityKgM3: 0.95}})
	for _, density := range []float64{1.2, 1.05, 0.8} {
		wantCurve(t, m.In(Conditions{DensityKgM3: density}), aircraft(0, density), 0.01)
	}
	if thin := m.In(Conditions{DensityKgM3: 0.8}); len(thin.Caveats()) != 1 || halfWidth(thin) < 0.08 {
		t.Error(thin.Caveats(), halfWidth(thin))
	}
}

func TestAFlightThatHidesItsPayloadIsLeftOut(t *testing.T) {
	hidden := flown{0.6, 1.225, Conditions{}}
	fit, err := fitFlights(nil, weighed(0), weighed(0), weighed(0), hidden)
	testkit.OK(t, err)
	wantCurve(t, fit.Model, aircraft(0, 1.225), 0.01)
	if len(fit.StraysPct) != 1 {
		t.Error(fit.StraysPct)
	}
	_, err = fitFlights(fit.Model, hidden)
	testkit.Fails(t, err, "states no payload", "--payload-kg")
}

func TestAPayloadThatWasAlwaysCarriedDoesNotMakeWeightFree(t *testing.T) {
	untold := flown{0.6, 1.225, Conditions{}}
	for _, m := range []*Model{learnt(t, nil, untold, weighed(0.6)), learnt(t, learnt(t, nil, untold), weighed(0.6))} {
		wantCurve(t, m, aircraft(0.6, 1.225), 0.01)
		wantCurve(t, m.WithMass(2.5).In(carrying(1.2)), aircraft(1.2, 1.225), 0.01)
	}
}

func TestNineFlightsInTenFallInsideTheInterval(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	const trials, spreadPct = 2000, 4
	inside := 0.0
	for range trials {
		residualsPct := make([]float64, 20)
		for i := range residualsPct {
			residualsPct[i] = spreadPct * rng.NormFloat64()
		}
		if math.Abs(spreadPct*rng.NormFloat64()) < 100*measuredShare(residualsPct) {
			inside++
		}
	}
	testkit.Near(t, "share inside", inside/trials, 0.9, 0.03)

	m := learnt(t, nil, weighed(0))
	if _, high := m.IntervalAt(Cost{EnergyJ: 1}, 20); high.EnergyJ-1 < halfWidth(m)+0.05 {
		t.Error("no wider at a speed never flown")
	}
}

func TestDriftBeforeTakeOffAndSettlingAfterTouchdownAreNotFlight(t *testing.T) {
	var airborneS, timeS, altM float64
	blocker := Blocker{Emit: func(b Block) {
		if b.Airborne {
			airborneS += b.Seconds
		}
	}}
	for _, stage := range []struct{ seconds, upMps, shakeMps float64 }{
		{16, 0.035, 0}, {2, 0.1, 0.03}, {4, 2.5, 0.03}, {10, 0, 0.03}, {10, -1, 0.03}, {3, -0.3, 0.03}, {8, 0, 0},
	} {
		for i := range int(4 * stage.seconds) {
			blocker.Add(Sample{TimeS: timeS, AltM: altM, UpMps: stage.upMps, EastMps: stage.shakeMps * float64(i%2*2-1)})
			timeS += 0.25
			altM += stage.upMps / 4
		}
	}
	blocker.Flush()
	testkit.Near(t, "in the air", airborneS, 24, 1.1)
}
