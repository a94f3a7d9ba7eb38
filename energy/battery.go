package energy

import "cmp"

const (
	// A cell's voltage may be off its curve by so much, and mean nothing: the typical curve, and one learned from the pack itself.
	typicalDoubtV, ownDoubtV = 0.02, 0.012
	// The resistance is measured between these times under load.
	sagFromS, sagUntilS = 2, 12
	smoothS             = 10
	// The sag may be off by this share.
	sagDoubt = 0.05
)

// Battery follows the energy in a pack through one flight: by counting, and by its voltage. The voltage shows a pack
// that is weaker than its label, and a current sensor that reads too little: either way it finds how many counted joules the pack holds.
//
// Deprecated: it takes a real cell's polarisation for lost capacity, and Petrel no longer goes by it. Use `agent gauge`.
type Battery struct {
	Chemistry Chemistry `json:"-"`
	// OwnCurve, unless it is zero, is what CellV has been in this pack's earlier flights.
	OwnCurve Chemistry `json:"own_curve,omitzero"`
	// Cells is 0 if the voltage is not to be used.
	Cells     int     `json:"cells"`
	CapacityJ float64 `json:"capacity_j"`
	StartJ    float64 `json:"start_j"`
	UsedJ     float64 `json:"used_j"`
	// RestV is the voltage before take-off, and Ohms the resistance that take-off showed.
	RestV float64 `json:"rest_v"`
	Ohms  float64 `json:"ohms"`
	// MostOhms is the resistance if the pack is sound. It is above Ohms by as much as was drawn before the sag could be measured.
	MostOhms float64 `json:"most_ohms,omitempty"`

	// watchedJ is the part of UsedJ that was drawn while the sag was being measured.
	loadedS, sagVs, soundSagVs, chargeAs, watchedJ float64
	// cellV lags by its smoothing, or stands still without readings. cellUsedJ is what UsedJ was at the time that it stands for.
	cellV, cellUsedJ float64
	// cellSagV is how much of cellV was added for the sag.
	cellSagV float64
}

// Draw takes in so many seconds of flight. Voltage and current may be NaN.
func (b *Battery) Draw(seconds, watts, volts, amps float64) {
	// Less than would empty the pack in ten hours is the avionics, and shows no resistance.
	const idleS = 10 * 3600
	b.UsedJ += seconds * watts
	if b.Cells == 0 || !(volts > 0 && amps*volts > b.CapacityJ/idleS) {
		return
	}
	if b.Ohms == 0 {
		b.watchedJ += seconds * watts
		b.measureSag(seconds, volts, amps)
		return
	}
	cellV := (volts + amps*b.Ohms) * b.cellShare()
	// One reading is no start: it may fall in a gust or a ramp.
	if b.cellV == 0 {
		b.cellV = b.cellVAfter(b.UsedJ)
		b.cellUsedJ = b.UsedJ
	}
	weight := min(1, seconds/smoothS)
	b.cellSagV += weight * (amps*b.Ohms*b.cellShare() - b.cellSagV)
	b.cellV += weight * (cellV - b.cellV)
	b.cellUsedJ += weight * (b.UsedJ - b.cellUsedJ)
}

// cellShare turns the pack's voltage into a cell's. A pack that rests above full shows that the sensor reads high.
func (b *Battery) cellShare() float64 {
	return min(1/float64(b.Cells), b.Chemistry[10]/b.RestV)
}

func (b *Battery) restCellV() float64 { return b.RestV * b.cellShare() }

// cellVAfter is where a cell of a sound pack would rest after some energy.
func (b *Battery) cellVAfter(usedJ float64) float64 {
	return b.Chemistry.voltsAt(b.Chemistry.Charge(b.restCellV()) - usedJ/b.CapacityJ)
}

func (b *Battery) measureSag(seconds, volts, amps float64) {
	b.loadedS += seconds
	if b.loadedS < sagFromS {
		return
	}
	// Part of the fall is the charge already drawn. A weak pack's fall would pass for resistance, and hide the weakness
	// for good. So what was drawn unwatched, as through a lost link, is taken as drawn from the weakest of packs.
	const weakestShare = 0.35
	restV := b.cellVAfter(b.watchedJ+(b.UsedJ-b.watchedJ)/weakestShare) / b.cellShare()
	b.sagVs += seconds * (restV - volts)
	b.soundSagVs += seconds * (b.cellVAfter(b.UsedJ)/b.cellShare() - volts)
	b.chargeAs += seconds * amps
	if b.loadedS >= sagUntilS {
		b.Ohms = max(1e-6, b.sagVs/b.chargeAs)
		b.MostOhms = max(b.Ohms, b.soundSagVs/b.chargeAs)
	}
}

// RaiseOhms takes other evidence that the resistance is at least so much, as far as MostOhms allows.
func (b *Battery) RaiseOhms(ohms float64) {
	ohms = min(ohms, b.MostOhms)
	if b.Ohms == 0 || !(ohms > (1+sagDoubt)*b.Ohms) {
		return
	}
	addedV := b.cellSagV * (ohms/b.Ohms - 1)
	b.cellSagV += addedV
	b.cellV += addedV
	b.Ohms = ohms
}

// CellV is a cell's resting voltage, worked back from the loaded one; 0 until that is known.
func (b *Battery) CellV() float64 { return b.cellV }

// SagW is the load that would explain a voltage, if the pack has gone on falling since CellV as it had been; 0 until that is known.
func (b *Battery) SagW(volts float64) float64 {
	if b.cellV == 0 {
		return 0
	}
	_, capacityJ := b.Estimate()
	faster := b.CapacityJ / capacityJ
	cellV := b.cellV + b.cellVAfter(faster*b.UsedJ) - b.cellVAfter(faster*b.cellUsedJ)
	return volts * (cellV/b.cellShare() - volts) / b.Ohms
}

// LeftJ is the lesser of what counting and the voltage leave.
func (b *Battery) LeftJ() float64 {
	leftJ, _ := b.Estimate()
	return leftJ
}

// Estimate gives the energy left, and what the pack holds when full. Within its doubt the voltage only confirms the count.
// Beyond that it takes over, and is then read on the pessimistic side.
func (b *Battery) Estimate() (leftJ, capacityJ float64) {
	leftJ, capacityJ = b.StartJ-b.UsedJ, b.CapacityJ
	if b.cellV == 0 {
		return max(0, leftJ), capacityJ
	}
	curve, doubtV := cmp.Or(b.OwnCurve, b.Chemistry), typicalDoubtV
	if curve != b.Chemistry {
		doubtV = ownDoubtV
	}
	const leastDoubt, leastFall = 0.01, 0.15
	counted := (b.StartJ - b.cellUsedJ) / b.CapacityJ
	shown := curve.Share(b.cellV)
	doubt := max(leastDoubt, curve.Share(b.cellV+doubtV+sagDoubt*b.cellSagV)-shown)
	belief := min(max((counted-shown)/doubt-1, 0), 1)

	low := curve.Share(b.cellV - doubtV/2)
	shownCapacityJ := capacityJ
	if fallen := b.Chemistry.Share(b.restCellV()) - low; fallen > leastFall {
		shownCapacityJ = min(capacityJ, b.cellUsedJ/fallen)
	}
	shownLeftJ := min(leftJ, low*shownCapacityJ-(b.UsedJ-b.cellUsedJ))
	return max(0, leftJ+belief*(shownLeftJ-leftJ)), capacityJ + belief*(shownCapacityJ-capacityJ)
}
