package energy

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"petrel/internal/testkit"
)

func truthModel() *Model {
	m := Builtin(DefaultModel)
	m.ClimbJPerM, m.DescentJPerM, m.SurgeKg, m.TiltWS4PerM2 = 25, -8, 2, 3
	return m
}

// sweep flies each speed on four headings, with ramps, and a climb and descent.
func sweep(m *Model, wind Wind, noise float64, speeds ...float64) (blocks []Block) {
	rng := rand.New(rand.NewPCG(1, 1))
	add := func(seconds int, mv Movement) {
		for range seconds {
			blocks = append(blocks, Block{Movement: mv, Seconds: 1, Airborne: true, PowerW: m.PowerW(mv, wind) * (1 + noise*rng.NormFloat64())})
		}
	}
	for _, v := range speeds {
		for heading := range 4 {
			east, north := math.Sincos(float64(heading) * math.Pi / 2)
			add(2, Movement{v * east, v * north, 0, 2 * east, 2 * north})
			add(10, Movement{EastMps: v * east, NorthMps: v * north})
			add(2, Movement{v * east, v * north, 0, -east, -north})
		}
		add(3, Movement{EastMps: v, UpMps: 2.5})
		add(3, Movement{EastMps: v, UpMps: -1.5})
	}
	return blocks
}

func fitOf(blocks []Block, prior *Model) (*Fit, error) {
	var d Dataset
	for _, b := range blocks {
		d.Add(b)
	}
	return d.Fit(prior)
}

func TestBuiltinModelsGiveThePapersFigures(t *testing.T) {
	shan := Builtin("hexa-2kg")
	testkit.Near(t, "best endurance", shan.BestEnduranceMps(), 7.74, 0.005)
	testkit.Near(t, "best range", shan.BestRangeMps(), 13.99, 0.005)
	corner := []Waypoint{{}, {EastM: 100, SpeedMps: 10}, {EastM: 100, NorthM: 100, SpeedMps: 10}}
	testkit.Near(t, "hexa-3.8kg", Builtin("hexa-3.8kg").FlyIdeal(corner, Wind{}).EnergyJ, 25*200+7.64*90, 1e-6)
	quad := Builtin("quad-3300")
	testkit.Near(t, "quad at 6 m/s", quad.LevelW(6), 246, 0)
	testkit.Near(t, "quad's turn", 90*quad.TurnJPerDeg, 260*math.Pi/2/2.07, 1e-9)
	for _, name := range BuiltinNames() {
		testkit.OK(t, Builtin(name).Check())
	}
}

func TestFitRecoversModelAndWindDespiteBadReadings(t *testing.T) {
	truth, wind := truthModel(), WindFrom(4, 60)
	blocks := sweep(truth, wind, 0.01, 0, 3, 6, 9, 12, 15)
	for i := 100; i < 106; i++ {
		blocks[i].PowerW *= 1.4
	}
	fit, err := fitOf(blocks, nil)
	testkit.OK(t, err)
	testkit.Near(t, "wind", fit.Wind.SpeedMps(), 4, 0.4)
	testkit.Near(t, "bearing", fit.Wind.FromDeg(), 60, 8)
	testkit.Near(t, "best range", fit.Model.BestRangeMps(), 13.99, 0.6)
	testkit.Near(t, "climb", fit.Model.ClimbJPerM, 25, 4)
	testkit.Near(t, "held-out error", fit.Model.Evidence.ErrorPct, 1, 1)
	for v := 2.0; v < 18; v++ {
		testkit.Near(t, "power", fit.Model.LevelW(v), truth.LevelW(v), 0.02*truth.LevelW(v))
	}
}

func TestFittedCurvesAreConvexAndStayInTheRangeSeen(t *testing.T) {
	concave := truthModel()
	concave.Curve = [4]float64{300, 20, -1, 0}
	fit, err := fitOf(sweep(concave, Wind{}, 0.05, 0, 2, 4, 6), nil)
	testkit.OK(t, err)
	if c := fit.Model.Curve; c[2] < 0 || c[3] < 0 {
		t.Errorf("curve %v", c)
	}
	testkit.Near(t, "best range", fit.Model.BestRangeMps(), 6, 0.01)
}

func TestTooLittleOrTooNarrowDataIsRefused(t *testing.T) {
	dead := truthModel().Scaled(0.001)
	for cause, blocks := range map[string][]Block{
		"45 s are needed":          sweep(truthModel(), Wind{}, 0.01, 5)[:30],
		"three different speeds":   sweep(truthModel(), Wind{}, 0.01, 5, 5, 5),
		"check the current sensor": sweep(dead, Wind{}, 0.01, 0, 4, 8),
	} {
		_, err := fitOf(blocks, nil)
		if testkit.Fails(t, err, cause); !errors.Is(err, ErrTooLittleData) {
			t.Errorf("%v is not ErrTooLittleData", err)
		}
	}
}

func TestANarrowFlightKeepsTheSavedCurve(t *testing.T) {
	saved, err := fitOf(sweep(truthModel(), Wind{}, 0.01, 0, 5, 10, 15), nil)
	testkit.OK(t, err)
	next, err := fitOf(sweep(truthModel(), Wind{}, 0.01, 5), saved.Model)
	testkit.OK(t, err)
	testkit.Near(t, "power at 14 m/s", next.Model.LevelW(14), truthModel().LevelW(14), 8)
	testkit.Near(t, "top speed", next.Model.Motion.TopSpeedMps, 15, 0.1)
}

func TestLiveFitFollowsAHeavierAircraftInBoundedMemory(t *testing.T) {
	saved, err := fitOf(sweep(truthModel(), Wind{}, 0.01, 0, 5, 10, 15), nil)
	testkit.OK(t, err)
	heavy := truthModel().Scaled(1.2)
	for _, prior := range []*Model{saved.Model, Builtin(DefaultModel)} {
		live := NewLive(prior)
		testkit.Near(t, "before any data", live.Fit(nil).Model.LevelW(8), prior.LevelW(8), 1e-9)
		for range 40 {
			for _, b := range sweep(heavy, Wind{}, 0.01, 8) {
				live.Add(b)
			}
		}
		testkit.Near(t, "power", live.Fit(nil).Model.LevelW(8), heavy.LevelW(8), 0.04*heavy.LevelW(8))
		if len(live.recent) > liveBlocks {
			t.Errorf("%d blocks kept", len(live.recent))
		}
	}
}

func TestDatasetIsBounded(t *testing.T) {
	var d Dataset
	for range 5 * maxBlocks {
		d.Add(Block{Seconds: 1, Airborne: true, PowerW: 300})
	}
	if len(d.air) > maxBlocks || len(d.air) < maxBlocks/4 || d.airborneS != 5*maxBlocks {
		t.Errorf("%d blocks stand for %g s", len(d.air), d.airborneS)
	}
}

func TestAirAndGroundAreToldApartByMotion(t *testing.T) {
	for name, c := range map[string]struct {
		upMps     func(t float64) float64
		airborneS float64
	}{
		"ground, a climb, a hover, a descent, ground": {func(t float64) float64 { return [6]float64{0, 2, 0, 0, -2, 0}[int(t/10)] }, 40},
		"a log that opens in a low hover":             {func(t float64) float64 { return 0.1 * math.Sin(4*t) }, 60},
	} {
		airborneS, altM := 0.0, 0.0
		b := Blocker{Emit: func(b Block) {
			if b.Airborne {
				airborneS += b.Seconds
			}
		}}
		for timeS := 0.0; timeS < 59.95; timeS += 0.1 {
			altM += 0.1 * c.upMps(timeS)
			b.Add(Sample{TimeS: timeS, AltM: altM, UpMps: c.upMps(timeS)})
		}
		b.Flush()
		testkit.Near(t, name, airborneS, c.airborneS, 1.5)
	}
}

func TestAGapIsNeverZeroWatts(t *testing.T) {
	var m Meter
	for i := range 101 {
		s := Sample{TimeS: float64(i), PowerW: 300}
		if i > 40 && i < 50 {
			s.PowerW = math.NaN()
		}
		m.Add(s)
	}
	testkit.Near(t, "energy", m.EnergyJ, 30000, 1e-6)
	testkit.Near(t, "gap", m.GapS, 10, 0)
}
