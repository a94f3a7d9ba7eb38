package estimate

import (
	"cmp"
	"context"
	"math"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/mavlink"
)

// refitEveryS is how often the live model is fitted again.
const refitEveryS = 15

// liveModel is the model and the wind that follow the flight. Its fits run beside the flight, one at a time.
type liveModel struct {
	live *energy.Live
	*energy.Fit
	Vane energy.Vane
	// VaneWind is the vane's last answer; nil until it has one.
	VaneWind *energy.Wind
	// SteadyWind is the mean of its answers over windSeconds.
	SteadyWind  *energy.Wind
	windSeconds float64
	// tilt sums the attitude reports since the last block.
	tilt  energy.Lean
	tilts float64
	// leanDeg is the last report's.
	leanDeg float64
	fitting bool
	fittedS float64
}

func (l *liveModel) AddAttitude(m *mavlink.Attitude) {
	const tumblingMps2 = 20
	east, north := energy.Tilt(float64(m.Roll), float64(m.Pitch), float64(m.Yaw))
	if math.Hypot(east, north) < tumblingMps2 {
		l.tilt.TiltEastMps2 += east
		l.tilt.TiltNorthMps2 += north
		l.tilts++
		l.leanDeg = math.Acos(math.Cos(float64(m.Roll))*math.Cos(float64(m.Pitch))) * 180 / math.Pi
	}
}

func (l *liveModel) add(b energy.Block) {
	// Near the ground the air is neither free nor the wind that matters.
	const lowestM = 5
	l.live.Add(b)
	if b.Airborne && math.Abs(b.AltM) > lowestM && l.tilts > 0 {
		l.Vane.Add(energy.Lean{Movement: b.Movement, TiltEastMps2: l.tilt.TiltEastMps2 / l.tilts, TiltNorthMps2: l.tilt.TiltNorthMps2 / l.tilts})
		if wind, known := l.Vane.Wind(); known {
			l.VaneWind = &wind
			l.steady(wind)
		}
	}
	l.tilt = energy.Lean{}
	l.tilts = 0
}

func (l *liveModel) steady(wind energy.Wind) {
	const memoryS = 120
	l.windSeconds = min(l.windSeconds+1, memoryS)
	mean := *cmp.Or(l.SteadyWind, &wind)
	mean.EastMps += (wind.EastMps - mean.EastMps) / l.windSeconds
	mean.NorthMps += (wind.NorthMps - mean.NorthMps) / l.windSeconds
	l.SteadyWind = &mean
}

// Wind is the present wind by the vane, else by the fit.
func (l *liveModel) Wind() energy.Wind {
	if l.VaneWind != nil {
		return *l.VaneWind
	}
	return l.Fit.Wind
}

// strained reports whether the aircraft is working much harder than in a hover. Its lean shows that at once, where the wind takes time.
func (l *liveModel) strained(model *energy.Model) bool {
	const overHover, steepDeg = 1.25, 20
	airspeedMps, known := l.Vane.TopSpeedMps(l.leanDeg)
	if !known {
		return l.leanDeg > steepDeg
	}
	return model.LevelW(airspeedMps) > overHover*model.LevelW(0)
}

// TopSpeedMps is the airspeed that a way out may count on.
// The live fit's own is only the fastest so far, which is low after flying downwind.
// A built-in model's is another aircraft's, and a fitted one's may be from before the lean was limited, so the drag bounds both.
// Neither is a bound on what the aircraft has just been seen to do.
func (l *liveModel) TopSpeedMps(prior *energy.Model, leanDeg float64) float64 {
	topMps := max(prior.Motion.TopSpeedMps, l.Vane.HeldMps())
	if prior.Evidence != nil {
		topMps = max(topMps, l.Model.Motion.TopSpeedMps)
	}
	if leanMps, known := l.Vane.TopSpeedMps(leanDeg); known && leanDeg > 0 {
		topMps = min(topMps, leanMps)
	}
	return topMps
}

// CredibleTopMps bounds the top speed that may be learned, or is 0. A fit takes the wind as steady, and so a rising one for speed.
func (l *liveModel) CredibleTopMps(prior *energy.Model, leanDeg float64) float64 {
	leanMps, known := l.Vane.TopSpeedMps(leanDeg)
	if known && prior.Evidence != nil {
		return max(leanMps, prior.Motion.TopSpeedMps)
	}
	return leanMps
}

// Refit starts a fit if one is due.
func (l *liveModel) Refit(nowS float64, run autopilot.Runner, warn func(string)) {
	if l.fitting || nowS-l.fittedS < refitEveryS {
		return
	}
	l.fitting = true
	l.fittedS = nowS
	snapshot, wind := l.live.Snapshot(), l.VaneWind
	var fit *energy.Fit
	run(func(context.Context) error {
		fit = snapshot.Fit(wind)
		return nil
	}, func(err error) {
		l.fitting = false
		if err != nil {
			warn("the live fit has " + err.Error() + "; the guard goes on with the last one")
			return
		}
		l.Fit = fit
	})
}
