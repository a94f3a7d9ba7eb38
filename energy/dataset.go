package energy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

const (
	// maxBlocks bounds a Dataset's memory: over two hours of flight before any thinning.
	maxBlocks = 8000
	// spoolBlocks is how many seconds on the ground, either side of a flight, count toward its take-off and landing.
	spoolBlocks = 8
	maxKept     = 1000
)

// observation is an airborne block with its flight, which decides the wind that it met.
type observation struct {
	Block
	flight, log int
	// similarity relates it to the flight that the fitted curve stands for.
	similarity similarity
	wind       Wind
	windKnown  bool
}

func (o observation) row(wind Wind) row {
	return o.similarity.row(o.Movement, wind, o.PowerW, o.Seconds)
}

// Dataset gathers flights for a fit, in bounded memory. The zero value is ready for use.
type Dataset struct {
	air []observation
	// Each time air fills, half of it is dropped, and from then on so is half of what comes.
	thinning, seen int
	airborneS      float64
	flights, logs  int
	// stated is what SetConditions said of the present log.
	stated   Conditions
	airborne bool
	// ground is the last few seconds on the ground, and sinceLanding counts up to spoolBlocks.
	ground            []Block
	sinceLanding      int
	idleW             []float64
	takeoffs, landing []spool
}

// Add takes the next block.
func (d *Dataset) Add(b Block) {
	if b.AfterBreak {
		d.interrupt()
	}
	if b.Airborne != d.airborne {
		d.setAirborne(b.Airborne)
	}
	if math.IsNaN(b.PowerW) {
		return
	}
	if !b.Airborne {
		d.addGround(b)
		return
	}
	d.airborneS += b.Seconds
	if d.seen++; d.seen%(1<<d.thinning) == 0 {
		b.Conditions = d.stated.Or(b.Conditions)
		d.air = append(d.air, observation{Block: b, flight: d.flights, log: d.logs})
	}
	if len(d.air) == maxBlocks {
		for i := range maxBlocks / 2 {
			d.air[i] = d.air[2*i]
		}
		d.air, d.thinning = d.air[:maxBlocks/2], d.thinning+1
	}
}

// SetConditions states the payload or the air of the whole log being added, in place of what its blocks say.
func (d *Dataset) SetConditions(c Conditions) {
	if c.PayloadKg != nil {
		c.PayloadKg = new(*c.PayloadKg)
	}
	d.stated = c.Or(d.stated)
	for i := len(d.air) - 1; i >= 0 && d.air[i].log == d.logs; i-- {
		d.air[i].Conditions = c.Or(d.air[i].Conditions)
	}
}

// EndLog separates one log's blocks from the next one's.
func (d *Dataset) EndLog() {
	d.interrupt()
	d.logs++
	d.stated = Conditions{}
}

func (d *Dataset) interrupt() {
	d.closeLanding()
	d.airborne, d.ground = false, nil
}

func (d *Dataset) setAirborne(airborne bool) {
	if airborne {
		d.flights++
		if d.sinceLanding == 0 && len(d.ground) > 0 {
			d.takeoffs = appendBounded(d.takeoffs, spool{d.spoolJ(), d.flights})
		}
		d.sinceLanding = 0
	} else {
		d.sinceLanding = 1
	}
	d.airborne = airborne
	d.ground = nil
}

func (d *Dataset) addGround(b Block) {
	d.idleW = appendBounded(d.idleW, b.PowerW)
	if d.ground = append(d.ground, b); len(d.ground) > spoolBlocks {
		d.ground = d.ground[1:]
	}
	if d.sinceLanding > 0 {
		if d.sinceLanding++; d.sinceLanding > spoolBlocks {
			d.closeLanding()
		}
	}
}

func (d *Dataset) closeLanding() {
	if d.sinceLanding > 0 && len(d.ground) > 0 {
		d.landing = appendBounded(d.landing, spool{d.spoolJ(), d.flights})
	}
	d.sinceLanding = 0
}

// spoolJ is the energy of the recent ground blocks above the least power among them.
func (d *Dataset) spoolJ() float64 {
	joules, seconds, leastW := 0.0, 0.0, math.Inf(1)
	for _, b := range d.ground {
		joules, seconds, leastW = joules+b.PowerW*b.Seconds, seconds+b.Seconds, min(leastW, b.PowerW)
	}
	return joules - leastW*seconds
}

// spool is the energy that a flight spent on the ground, before it or after it.
type spool struct {
	joules float64
	flight int
}

// usualJ is the median for the usual payload and air, over the flights that were fitted.
func usualJ(spools []spool, air []observation, fallbackJ float64) float64 {
	powers := map[int]float64{}
	for _, o := range air {
		powers[o.flight] = o.similarity.power()
	}
	var joules []float64
	for _, s := range spools {
		if power, fitted := powers[s.flight]; fitted {
			joules = append(joules, s.joules/power)
		}
	}
	return quantile(joules, 0.5, fallbackJ)
}

func appendBounded[T any](values []T, value T) []T {
	if len(values) == maxKept {
		values = append(values[:0], values[maxKept/2:]...)
	}
	return append(values, value)
}

// quantile gives fallback when there are no values.
func quantile(values []float64, p, fallback float64) float64 {
	if len(values) == 0 {
		return fallback
	}
	return stat.Quantile(p, stat.Empirical, slices.Sorted(slices.Values(values)), nil)
}
