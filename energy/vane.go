package energy

import "math"

const (
	vaneSeconds = 300
	// The present wind is the mean over so many seconds.
	presentSeconds = 20
	// Rotor drag grows with airspeed and body drag with its square; they are taken as equal at this speed.
	dragCrossoverMps = 4
)

// Lean is a second of flight: the level acceleration that the aircraft's tilt gives, and how it really moved.
type Lean struct {
	Movement
	TiltEastMps2, TiltNorthMps2 float64
}

// Tilt is the level acceleration of an aircraft that holds its height at an attitude, in radians.
func Tilt(roll, pitch, yaw float64) (eastMps2, northMps2 float64) {
	const gravityMps2 = 9.81
	forward, right := -math.Tan(pitch), math.Tan(roll)/math.Cos(pitch)
	sin, cos := math.Sincos(yaw)
	return gravityMps2 * (forward*sin + right*cos), gravityMps2 * (forward*cos - right*sin)
}

// Vane finds the wind from how the aircraft leans into it. Unlike the fit, it needs no second
// heading, so it knows of a tailwind on the way out, before that becomes a headwind home.
type Vane struct {
	recent []Lean
	// drag is the acceleration for each unit of dragShape; 0 until the aircraft has flown at two speeds.
	drag float64
	// misfit is the least mean square error that any estimate of the drag has had.
	misfit float64
	added  int
}

func dragShape(east, north float64) (float64, float64) {
	growth := 1 + math.Sqrt(east*east+north*north)/dragCrossoverMps
	return east * growth, north * growth
}

// Add takes the next second in the air.
func (v *Vane) Add(l Lean) {
	const steadyMps2, refitEvery = 0.5, 10
	if math.Hypot(l.EastMps2, l.NorthMps2) > steadyMps2 {
		return
	}
	if len(v.recent) == vaneSeconds {
		v.recent = append(v.recent[:0], v.recent[refitEvery:]...)
	}
	l.TiltEastMps2, l.TiltNorthMps2 = l.TiltEastMps2-l.EastMps2, l.TiltNorthMps2-l.NorthMps2
	if v.recent, v.added = append(v.recent, l), v.added+1; v.added%refitEvery == 0 && v.varied() {
		v.refit()
	}
}

// refit keeps the old drag if the seconds fit much worse than before: the wind has changed among them.
func (v *Vane) refit() {
	const worse, noiseM2PerS4 = 3, 0.02
	_, drag, misfit := search(v.recent, 0)
	if drag > 0 && v.drag == 0 {
		v.drag, v.misfit = drag, misfit
	} else if drag > 0 && misfit < worse*v.misfit+noiseM2PerS4 {
		v.drag, v.misfit = drag, min(misfit, v.misfit)
	}
}

func (v *Vane) varied() bool {
	const apartMps, leastSeconds = 3, 4
	apart, last := 0, v.recent[len(v.recent)-1]
	for _, l := range v.recent {
		if math.Hypot(l.EastMps-last.EastMps, l.NorthMps-last.NorthMps) > apartMps {
			apart++
		}
	}
	return apart >= leastSeconds && len(v.recent)-apart >= leastSeconds
}

// search finds the wind that best explains the leans, and the drag too if that is given as 0.
func search(leans []Lean, drag float64) (best Wind, bestDrag, meanSquare float64) {
	least := math.Inf(1)
	for stepMps := 4.0; stepMps > 0.1; stepMps /= 2 {
		centre := best
		for i := range 25 {
			wind := Wind{centre.EastMps + stepMps*float64(i/5-2), centre.NorthMps + stepMps*float64(i%5-2)}
			var cross, square float64
			for _, l := range leans {
				east, north := dragShape(l.EastMps-wind.EastMps, l.NorthMps-wind.NorthMps)
				cross, square = cross+east*l.TiltEastMps2+north*l.TiltNorthMps2, square+east*east+north*north
			}
			k := drag
			if drag == 0 {
				k = max(0, cross/(square+1e-9))
			}
			if misfit := k*k*square - 2*k*cross; misfit < least {
				best, bestDrag, least = wind, k, misfit
			}
		}
	}
	for _, l := range leans {
		least += l.TiltEastMps2*l.TiltEastMps2 + l.TiltNorthMps2*l.TiltNorthMps2
	}
	return best, bestDrag, least / float64(len(leans))
}

// Wind is the present wind; it is false until the aircraft has flown at two speeds.
func (v *Vane) Wind() (Wind, bool) {
	if v.drag == 0 {
		return Wind{}, false
	}
	wind, _, _ := search(v.recent[max(0, len(v.recent)-presentSeconds):], v.drag)
	return wind, true
}

// TopSpeedMps is the airspeed at which the drag takes all of a lean; it is false until the aircraft has flown at two speeds.
func (v *Vane) TopSpeedMps(leanDeg float64) (float64, bool) {
	if v.drag == 0 {
		return 0, false
	}
	_, accelMps2 := Tilt(0, -leanDeg*radiansPerDegree, 0)
	return dragCrossoverMps / 2 * (math.Sqrt(1+4*accelMps2/v.drag/dragCrossoverMps) - 1), true
}
