package energy

import "math"

const (
	vaneSeconds = 300
	// The present wind is the mean over so many seconds.
	presentSeconds = 20
	// Rotor drag grows with airspeed and body drag with its square; they are taken as equal at this speed.
	dragCrossoverMps = 4
	// With less drag than this, a lean of 30 degrees would give over 40 m/s. A fit that finds so little has met a change of wind.
	leastDrag = 0.012
	// A velocity is another if it differs by apartMps, and tells of the drag after leastSeconds.
	apartMps, leastSeconds = 3, 4
)

// Lean is a second of flight: the level acceleration that the aircraft's tilt gives, and how it really moved.
type Lean struct {
	Movement
	TiltEastMps2, TiltNorthMps2 float64
}

func (l Lean) apart(other Lean) bool {
	return math.Hypot(l.EastMps-other.EastMps, l.NorthMps-other.NorthMps) > apartMps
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
	// misfit is the mean square error of the fit that gave the drag, and leastMisfit the least that any has had.
	misfit, leastMisfit float64
	added               int
	// kept is the first second at the present velocity, which has lasted keptSeconds.
	kept        Lean
	keptSeconds int
}

// Drag is what a Vane has learned of its aircraft. It holds in any wind.
type Drag struct {
	PerS          float64 `json:"per_s"`
	MisfitM2PerS4 float64 `json:"misfit_m2_per_s4"`
}

// Drag is zero until the aircraft has flown at two speeds.
func (v *Vane) Drag() Drag { return Drag{PerS: v.drag, MisfitM2PerS4: v.misfit} }

// Recall takes up a drag from earlier in the flight, if there is one.
func (v *Vane) Recall(d Drag) {
	if d.PerS > 0 {
		v.adopt(d.PerS, d.MisfitM2PerS4)
	}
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
	v.recent = append(v.recent, l)
	v.added++
	if l.apart(v.kept) {
		v.kept = l
		v.keptSeconds = 0
	}
	v.keptSeconds++
	// A new velocity shows up a wrong drag, which would read it as a change of wind.
	due := v.added%refitEvery == 0 || v.keptSeconds == leastSeconds
	if due && varied(v.recent) {
		v.refit()
	}
}

// refit keeps the old drag if the seconds fit much worse than before: the wind has changed among them.
func (v *Vane) refit() {
	_, drag, misfit := search(v.recent, 0)
	if drag >= leastDrag && (v.drag == 0 || !muchWorse(misfit, v.leastMisfit)) {
		v.adopt(drag, misfit)
	}
	v.forgetOldWind()
}

func (v *Vane) adopt(drag, misfit float64) {
	if v.drag == 0 || misfit < v.leastMisfit {
		v.leastMisfit = misfit
	}
	v.drag = drag
	v.misfit = misfit
}

// forgetOldWind is for a drag that was itself fitted across a change of wind. The seconds since then fit much better, and replace it.
func (v *Vane) forgetOldWind() {
	for late := v.recent; muchWorse(v.misfit, 0); {
		late = late[len(late)/4:]
		if len(late) < presentSeconds || !varied(late) {
			return
		}
		_, drag, misfit := search(late, 0)
		if drag >= leastDrag && muchWorse(v.misfit, misfit) {
			v.adopt(drag, misfit)
			v.recent = late
		}
	}
}

func muchWorse(misfit, than float64) bool {
	const worse, noiseM2PerS4 = 3, 0.02
	return misfit >= worse*than+noiseM2PerS4
}

func varied(leans []Lean) bool {
	apart, last := 0, leans[len(leans)-1]
	for _, l := range leans {
		if l.apart(last) {
			apart++
		}
	}
	return apart >= leastSeconds && len(leans)-apart >= leastSeconds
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
	if v.drag == 0 || len(v.recent) < leastSeconds {
		return Wind{}, false
	}
	wind, _, _ := search(v.present(), v.drag)
	return wind, true
}

// TopSpeedMps is the airspeed at which the drag takes all of a lean; it is false until the aircraft has flown at two speeds.
func (v *Vane) TopSpeedMps(leanDeg float64) (float64, bool) {
	if v.drag == 0 {
		return 0, false
	}
	_, accelMps2 := Tilt(0, -leanDeg*radiansPerDegree, 0)
	return v.airspeedMps(accelMps2), true
}

// HeldMps is the highest airspeed that the aircraft has lately kept up without sinking; 0 if that is not known.
// It rests on the same drag as Wind, so the headway that the two give is right even if the drag is not.
func (v *Vane) HeldMps() float64 {
	const sinkingMps = 0.5
	if v.drag == 0 {
		return 0
	}
	var heldMps2, lastMps2 float64
	for _, l := range v.present() {
		accelMps2 := math.Hypot(l.TiltEastMps2, l.TiltNorthMps2)
		if l.UpMps < -sinkingMps {
			accelMps2 = 0
		}
		heldMps2 = max(heldMps2, min(accelMps2, lastMps2))
		lastMps2 = accelMps2
	}
	return v.airspeedMps(heldMps2)
}

func (v *Vane) present() []Lean { return v.recent[max(0, len(v.recent)-presentSeconds):] }

// airspeedMps is that at which the drag is an acceleration.
func (v *Vane) airspeedMps(accelMps2 float64) float64 {
	return dragCrossoverMps / 2 * (math.Sqrt(1+4*accelMps2/v.drag/dragCrossoverMps) - 1)
}
