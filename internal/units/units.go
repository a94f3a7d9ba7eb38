// Package units writes quantities as people read them, so that summaries, plots, reports and errors agree.
// Files and JSON keep SI units.
package units

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// JoulesPerWattHour converts the energy that files hold to the energy that people read.
const JoulesPerWattHour = 3600.0

// unknown stands for a quantity that is not a finite number.
const unknown = "unknown"

// Energy writes joules as watt-hours: "12.3 Wh".
func Energy(joules float64) string {
	return fixed(joules/JoulesPerWattHour, 1, "Wh")
}

// Duration writes seconds as "38 s", "4 min 05 s" or "1 h 02 min".
func Duration(seconds float64) string {
	if !finite(seconds) {
		return unknown
	}
	whole := math.Round(seconds)
	switch {
	case whole < 0:
		return "-" + Duration(-seconds)
	case whole < 60:
		return fixed(whole, 0, "s")
	case whole < 3600:
		return fmt.Sprintf("%.0f min %02.0f s", math.Floor(whole/60), math.Mod(whole, 60))
	}
	minutes := math.Round(seconds / 60)
	return fmt.Sprintf("%.0f h %02.0f min", math.Floor(minutes/60), math.Mod(minutes, 60))
}

// Distance writes metres as "2350 m" below 10 km, and as "12.4 km" from there on.
func Distance(metres float64) string {
	if math.Abs(math.Round(metres)) < 10_000 {
		return fixed(metres, 0, "m")
	}
	return fixed(metres/1000, 1, "km")
}

// Bytes writes a size in steps of 1,000: "512 bytes", "64.0 kB", "1.5 MB".
func Bytes(n int64) string {
	if n > -1000 && n < 1000 {
		return Count(int(n), "byte")
	}
	size := float64(n) / 1000
	for _, unit := range []string{"kB", "MB", "GB"} {
		// From 999.95 on, one decimal would read "1000.0".
		if math.Abs(size) < 999.95 {
			return fixed(size, 1, unit)
		}
		size /= 1000
	}
	return fixed(size, 1, "TB")
}

// Count writes a number of things: "1 site", "2 sites", "3 batteries". The noun is singular, with a regular plural.
func Count(n int, noun string) string {
	if n != 1 {
		noun = plural(noun)
	}
	return strconv.Itoa(n) + " " + noun
}

func plural(noun string) string {
	for _, ending := range []string{"s", "x", "ch", "sh"} {
		if strings.HasSuffix(noun, ending) {
			return noun + "es"
		}
	}
	stem, endsInY := strings.CutSuffix(noun, "y")
	if endsInY && strings.TrimRight(stem, "aeiou") == stem {
		return stem + "ies"
	}
	return noun + "s"
}

// fixed writes a value and its unit, with no minus sign before a value that rounds to zero.
func fixed(value float64, decimals int, unit string) string {
	if !finite(value) {
		return unknown
	}
	text := strconv.FormatFloat(value, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		text = strings.TrimPrefix(text, "-")
	}
	return text + " " + unit
}

func finite(value float64) bool {
	return !math.IsNaN(value) && !math.IsInf(value, 0)
}

// Decimal writes a number in full, without an exponent unless it is huge.
func Decimal(value float64) string {
	if math.Abs(value) > 1e15 {
		return fmt.Sprint(value)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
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

// Shorten cuts a text to a number of characters, and marks the cut.
func Shorten(text string, most int) string {
	count := 0
	for i := range text {
		if count == most {
			return text[:i] + "…"
		}
		count++
	}
	return text
}
