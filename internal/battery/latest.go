package battery

import "slices"

// RestKept is how many of the latest voltages on the ground give the resting voltage.
const RestKept = 30

// Latest holds the last few readings of one quantity, so that a glitch among them can be passed over.
type Latest []float64

// Add takes a reading, and forgets all but the last kept.
func (l *Latest) Add(reading float64, kept int) {
	*l = append((*l)[max(0, len(*l)-kept+1):], reading)
}

// Median is the middle reading, or the higher of the middle two. There must be one.
func (l *Latest) Median() float64 {
	return slices.Sorted(slices.Values(*l))[len(*l)/2]
}
