package plot

import (
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/plot"

	"petrel/internal/units"
)

// evenTicks divides an axis at round values, into no more than a number of parts.
func evenTicks(low, high float64, parts int) []plot.Tick {
	step := units.RoundStep((high - low) / float64(parts))
	return ticksEvery(step, low, high, parts, func(value float64) string { return strconv.FormatFloat(value, 'g', 8, 64) })
}

// secondsTicks is evenTicks for seconds. It labels them all in one unit, which is minutes unless the axis is short.
func secondsTicks(lowS, highS float64, parts int) []plot.Tick {
	leastS := (highS - lowS) / float64(parts)
	unit, unitS := "min", 60.0
	if leastS <= 20 {
		unit, unitS = "s", 1
	}
	stepS := unitS * units.RoundStep(max(1, leastS/unitS))
	return ticksEvery(stepS, lowS, highS, parts, func(s float64) string { return fmt.Sprintf("%.0f %s", s/unitS, unit) })
}

func ticksEvery(step, low, high float64, parts int, label func(float64) string) (ticks []plot.Tick) {
	if !(high > low) {
		return nil
	}
	for i := math.Ceil(low / step); i*step <= high && len(ticks) <= parts; i++ {
		// Adding zero turns a negative zero positive.
		value := i*step + 0
		ticks = append(ticks, plot.Tick{Value: value, Label: label(value)})
	}
	return ticks
}
