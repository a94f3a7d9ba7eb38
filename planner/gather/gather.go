// Package gather plans the collection of sensors' data by one or more vehicles, when the
// rate falls with distance. The problem and its baseline, FTPM, are those of Luo et al.
package gather

import (
	"math"

	"petrel/planner/geom"
	"petrel/planner/tour"
)

// Sensor holds data.
type Sensor struct {
	// Area is where a vehicle may turn or hover to collect it.
	Area  tour.Site
	Bytes float64
}

// Problem is a gathering job. Costs are in the engine's unit, metres of cruise.
type Problem struct {
	Sensors  []Sensor
	Vehicles int
	// RateBps takes the distance to the sensor. Data moves within ReachM of it, measured on the ground.
	RateBps func(distanceM float64) float64
	ReachM  float64
	// Vehicles cruise at AltM, and may go straight down as far as LowestM.
	AltM, LowestM                   float64
	CruiseMps, ClimbMps, DescentMps float64

	// Second is the cost of hovering, Stop that of halting at all, and Dip that of each metre down and up again.
	Second, Stop, Dip float64
	// DipStart is what the ramps of any descent and climb add.
	DipStart float64
	// Slow is the cost of a metre at a lower speed. It is nil where the vehicle cannot change speed at a point.
	Slow func(speedMps float64) float64
	// Ideal is the papers' radio: a vehicle hears every sensor in reach at once, and several may share a sensor's data.
	Ideal bool

	Space *geom.Airspace
	// Engine holds the costs of legs, turns and detours.
	Engine tour.Problem

	// Found, which may be nil, is shown routes while Best and FTPM search.
	Found func(routes [][]Visit)

	// bends, unless nil, are those of the way last found between two sensors. They belong to one goroutine.
	bends map[[2]int][]geom.Point
	// rates are bytes a second at even steps of distance.
	rates []float64
	stepM float64
}

// Visit is how some or all of one sensor's data is collected.
type Visit struct {
	Sensor int
	Bytes  float64
	At     geom.Point
	// AltM is where the vehicle hovers for HoldS.
	AltM, HoldS float64
	// SlowMps, unless 0, is the speed from InM before At until OutM after it.
	SlowMps, InM, OutM float64

	cost float64
}

const rateSteps = 2048

func (p *Problem) tabulate() {
	p.stepM, p.rates = math.Hypot(p.ReachM, p.AltM)/rateSteps, make([]float64, rateSteps+2)
	for i := range p.rates {
		p.rates[i] = p.RateBps(max(float64(i)*p.stepM, p.LowestM/2)) / 8
	}
}

// rate is in bytes a second, at a squared distance over the ground and an altitude.
func (p *Problem) rate(groundM2, altM float64) float64 {
	steps := min(rateSteps, math.Sqrt(groundM2+altM*altM)/p.stepM)
	i := int(steps)
	return p.rates[i] + (steps-float64(i))*(p.rates[i+1]-p.rates[i])
}
