package battery

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"petrel/energy"
	"petrel/internal/units"
)

const (
	// A pack is judged by its last recentFlights, beside its first. mostFlights are kept.
	recentFlights = 3
	mostFlights   = 100
	// A pack is fading under fadedShare of its capacity, or over agedOhms times its resistance.
	fadedShare = 0.8
	agedOhms   = 1.5
)

// Pack is what the flights of a named pack have shown.
type Pack struct {
	Name  string `json:"name"`
	Cells int    `json:"cells"`
	// Curve was learned by releases up to 0.2. It is kept, and not used.
	Curve   energy.Chemistry `json:"curve,omitzero"`
	Flights []Discharge      `json:"flights"`
	// Simulated marks a pack that flew on a simulator, and says nothing of a real one.
	Simulated bool `json:"simulated,omitempty"`
}

// With adds a flight. One on another count of cells was of another pack, and is left out.
func (p Pack) With(d Discharge) Pack {
	if len(p.Flights) > 0 && p.Cells != d.Cells || slices.ContainsFunc(p.Flights, d.sameFlight) {
		return p
	}
	p.Cells = d.Cells
	p.Flights = append(slices.Clone(p.Flights), d)
	if len(p.Flights) > mostFlights {
		p.Flights = slices.Delete(p.Flights, recentFlights, recentFlights+1)
	}
	return p
}

func (p Pack) lately() []Discharge { return p.Flights[max(0, len(p.Flights)-recentFlights):] }

// logCapacity is the logarithm of the joules that some flights show together.
func logCapacity(flights []Discharge) normal {
	var shown mixture
	for _, d := range flights {
		shown = append(shown, d.logCapacity())
	}
	return shown.combined()
}

func capacityJ(flights []Discharge) float64 {
	if len(flights) == 0 {
		return 0
	}
	return math.Exp(logCapacity(flights).Mean)
}

func meanOhms(flights []Discharge) (ohms float64) {
	for _, d := range flights {
		ohms += d.Ohms / float64(len(flights))
	}
	return ohms
}

// CapacityJ is what the pack has held lately; 0 before its first deep flight.
func (p Pack) CapacityJ() float64 { return capacityJ(p.lately()) }

// LabelJ is the label that the pack last flew under, or else what it holds; 0 before its first deep flight.
func (p Pack) LabelJ() float64 {
	if len(p.Flights) == 0 {
		return 0
	}
	return cmp.Or(p.Flights[len(p.Flights)-1].LabelJ, p.CapacityJ())
}

// Ohms is the pack's resistance lately.
func (p Pack) Ohms() float64 { return meanOhms(p.lately()) }

// Fading warns of a pack that holds much less than its label or than it did, or whose resistance has risen. It gives "" for a sound one.
func (p Pack) Fading(labelJ float64) string {
	if len(p.Flights) == 0 {
		return ""
	}
	first := p.Flights[:min(recentFlights, max(1, len(p.Flights)/2))]
	newJ := max(labelJ, capacityJ(first))
	const leastOhms = 1e-3
	switch firstOhms := meanOhms(first); {
	case p.CapacityJ() < fadedShare*newJ:
		return fmt.Sprintf("pack %s is fading: it holds %.0f of %.0f Wh",
			p.Name, p.CapacityJ()/units.JoulesPerWattHour, newJ/units.JoulesPerWattHour)
	case firstOhms > leastOhms && p.Ohms() > agedOhms*firstOhms:
		return fmt.Sprintf("pack %s is fading, or cold: its resistance has risen from %.0f to %.0f milliohms",
			p.Name, 1000*firstOhms, 1000*p.Ohms())
	}
	return ""
}

// Usual is what an aircraft's last flights have shown, on any pack: what its packs hold, and its power module's error.
type Usual struct {
	Flights []Discharge `json:"flights"`
}

// With adds a flight.
func (u Usual) With(d Discharge) Usual {
	const kept = 12
	if slices.ContainsFunc(u.Flights, d.sameFlight) {
		return u
	}
	return Usual{Flights: append(slices.Clone(u.Flights[max(0, len(u.Flights)-kept+1):]), d)}
}

// voltageGain is zero without flights. It goes by the median, so that a pack which was not quite full does not move it.
func (u Usual) voltageGain() normal {
	if len(u.Flights) == 0 {
		return normal{}
	}
	// Every flight rests on the same charger and the same curve, so their errors do not average away.
	const leastSpread = 0.005
	var gains []float64
	for _, d := range u.Flights {
		gains = append(gains, d.VoltageGain)
	}
	slices.Sort(gains)
	count := len(gains)
	return normal{Mean: (gains[(count-1)/2] + gains[count/2]) / 2, Spread: max(leastSpread, moduleSpread/math.Sqrt(float64(1+count)))}
}

// History is what is known of the fitted pack, and of the aircraft's packs at large.
type History struct {
	Pack  Pack
	Usual Usual
}

// With adds a flight to both.
func (h History) With(d Discharge) History {
	return History{Pack: h.Pack.With(d), Usual: h.Usual.With(d)}
}

// dayToDay is how much a pack's capacity changes between flights, with the weather and the load.
const dayToDay = 0.03

// learnt is the prior of the logarithm of q for a pack of some cells and label, as far as flights have shown it.
func (h History) learnt(cells int, labelJ float64) mixture {
	overLabel := func(n normal, weight float64) normal {
		return normal{Weight: weight, Mean: n.Mean - math.Log(labelJ), Spread: math.Hypot(n.Spread, dayToDay)}
	}
	// A name may be wrong, or the pack damaged since.
	const namedChance = 0.93
	if len(h.Pack.Flights) > 0 && h.Pack.Cells == cells {
		return mixture{overLabel(logCapacity(h.Pack.lately()), namedChance)}
	}
	// An unnamed pack is one of those flown lately, or a stranger: the more flights there were, the less likely that.
	const strangers, sameLabel = 2, 0.1
	var packs mixture
	for _, d := range h.Usual.Flights {
		if d.Cells == cells && math.Abs(d.LabelJ/labelJ-1) < sameLabel {
			packs = append(packs, overLabel(d.logCapacity(), 1))
		}
	}
	return packs.scaled(packs.weight() / (packs.weight() + strangers))
}

// expectedShare is the share of its label that the pack is planned by: what flights have shown, and never more than all.
func (s Start) expectedShare() float64 {
	label := normal{Weight: 1 - s.Learnt.weight(), Spread: dayToDay}
	if len(s.Learnt) == 0 {
		return 1
	}
	return min(1, math.Exp(append(mixture{label}, s.Learnt...).quantile(0.5)))
}
