// Package chart lays out what the plots and the flight report both draw: an axis's ticks, a route's arrows, and names that do not overlap.
package chart

import (
	"fmt"
	"math"
	"strconv"
)

// Tick is a labelled value on an axis.
type Tick struct {
	Value float64
	Label string
}

// RoundStep is the least of 1, 2 or 5 times a power of ten that is not below a length.
func RoundStep(least float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if decade*factor >= least {
			return decade * factor
		}
	}
	return decade * 10
}

// Ticks divides an axis at round values, into no more than a number of parts.
func Ticks(low, high float64, parts int) []Tick {
	step := RoundStep((high - low) / float64(parts))
	return ticksEvery(step, low, high, parts, func(value float64) string { return strconv.FormatFloat(value, 'g', 8, 64) })
}

// TimeTicks is Ticks for seconds. It labels them all in one unit, which is minutes unless the axis is short.
func TimeTicks(lowS, highS float64, parts int) []Tick {
	leastS := (highS - lowS) / float64(parts)
	unit, unitS := "min", 60.0
	if leastS <= 20 {
		unit, unitS = "s", 1
	}
	stepS := unitS * RoundStep(max(1, leastS/unitS))
	return ticksEvery(stepS, lowS, highS, parts, func(s float64) string { return fmt.Sprintf("%.0f %s", s/unitS, unit) })
}

func ticksEvery(step, low, high float64, parts int, label func(float64) string) (ticks []Tick) {
	if !(high > low) {
		return nil
	}
	for i := math.Ceil(low / step); i*step <= high && len(ticks) <= parts; i++ {
		// Adding zero turns a negative zero positive.
		value := i*step + 0
		ticks = append(ticks, Tick{value, label(value)})
	}
	return ticks
}
