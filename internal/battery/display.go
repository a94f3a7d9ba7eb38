package battery

import (
	"fmt"
	"math"

	"petrel/internal/units"
)

const (
	// glideShare of the capacity a second is the fastest that a correction is shown.
	glideShare = 0.004
	// A shortfall of over jumpShare is shown at once, with its cause: the pilot must not be told of energy that is not there.
	jumpShare = 0.3
	// The cause stays for explainedS.
	explainedS = 60
)

// Display is the level as a pilot is shown it. The charge falls with what is drawn, and glides to each new estimate.
type Display struct {
	Level
	// Why explains the last jump, for a while.
	Why   string
	whyS  float64
	usedJ float64
	begun bool
}

// NewDisplay starts at a level.
func NewDisplay(level Level) Display { return Display{Level: level} }

// Follow moves towards a gauge's level, after some seconds.
func (d *Display) Follow(g *Gauge, seconds float64) {
	if !g.Known() {
		return
	}
	if d.begun {
		d.LeftJ -= g.usedJ() - d.usedJ
	}
	d.usedJ = g.usedJ()
	d.begun = true
	d.whyS -= seconds
	if d.whyS <= 0 {
		d.Why = ""
	}

	now := g.Level()
	stepJ := glideShare * seconds * now.CapacityJ
	switch {
	case d.CapacityJ == 0:
		d.Level = now
	case g.voltage.exhausted() && d.LeftJ > stepJ:
		d.jump(now, "the voltage has stayed near the cut-off")
	case d.LeftJ-now.LeftJ > jumpShare*d.CapacityJ:
		d.jump(now, "the voltage under load shows less than was counted on")
	default:
		d.CapacityJ = glide(d.CapacityJ, now.CapacityJ, stepJ)
		d.LeftJ = min(max(0, glide(d.LeftJ, now.LeftJ, stepJ)), d.CapacityJ)
		d.ReserveJ = g.reserveShare * d.CapacityJ
	}
}

func (d *Display) jump(to Level, cause string) {
	d.Why = fmt.Sprintf("the charge was corrected from %s to %s: %s", units.Energy(d.LeftJ), units.Energy(to.LeftJ), cause)
	d.whyS = explainedS
	d.Level = to
}

func glide(from, to, most float64) float64 {
	return from + math.Copysign(min(math.Abs(to-from), most), to-from)
}
