package places

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// axis is latitude or longitude.
type axis struct {
	column string
	// positive and negative are the letters of its hemispheres.
	positive, negative string
	// digits is how many its degrees have when they are run together with the minutes.
	digits int
}

var (
	latitude  = axis{"lat", "N", "S", 2}
	longitude = axis{"lon", "E", "W", 3}
)

var errNoAngle = errors.New(`is not a number, nor an angle such as 47°00'03.6"N`)

var (
	// The longer of two spellings that start alike comes first.
	angleMarks = strings.NewReplacer(
		"NORTH", "N", "SOUTH", "S", "EAST", "E", "WEST", "W",
		"DEGREES", "°", "DEG", "°", "D", "°", "º", "°", "˚", "°", "*", "°",
		"SECONDS", `"`, "SEC", `"`, "''", `"`, "′′", `"`, "’’", `"`, "´´", `"`, "″", `"`, "”", `"`, "“", `"`,
		"MINUTES", "'", "MIN", "'", "M", "'", "′", "'", "’", "'", "‘", "'", "´", "'", "`", "'", "ʹ", "'",
		"−", "-", "–", "-", ",", ".",
	)
	// In 47d00m03s the s is seconds, not south.
	letteredSeconds = regexp.MustCompile(`([mM] ?[\d.,]+ ?)s\b|(m ?[\d.,]+)s|(M ?[\d.,]+)S( ?[NSEW])`)
	markInDecimal   = regexp.MustCompile(`(\d)([°'"])(\.\d+)`)
	angleFrame      = regexp.MustCompile(`^([NSEW]?) ?([-+]?) ?([\d.].*?) ?([NSEW]?)$`)
	angleParts      = regexp.MustCompile(`^(\d+(?:\.\d*)?|\.\d+)` +
		`(?:(?: ?[°:-] ?| )(\d\d?(?:\.\d+)?)(?:(?: ?[':-] ?| )(\d\d?(?:\.\d+)?) ?"?| ?')?| ?°)?$`)
	runTogether = regexp.MustCompile(`^(\d{4,7})(\.\d+)?$`)
)

// parse reads decimal degrees, or degrees with minutes and seconds. hemisphere is one given apart from the text, if any.
func (a axis) parse(text, hemisphere string) (float64, error) {
	if value, err := strconv.ParseFloat(text, 64); err == nil && hemisphere == "" && !math.IsNaN(value) {
		return value, nil
	}
	text = strings.Join(strings.Fields(text), " ")
	text = letteredSeconds.ReplaceAllString(text, `$1$2$3"$4`)
	text = angleMarks.Replace(strings.ToUpper(text))
	frame := angleFrame.FindStringSubmatch(markInDecimal.ReplaceAllString(text, "$1$3$2"))
	if frame == nil || frame[1] != "" && frame[4] != "" {
		return 0, errNoAngle
	}
	letter, sign, body := frame[1]+frame[4], frame[2], frame[3]
	hemisphere = angleMarks.Replace(strings.ToUpper(hemisphere))
	switch {
	case letter == "":
		letter = hemisphere
	case hemisphere != "" && hemisphere != letter:
		return 0, fmt.Errorf("is marked both %s and %s", letter, hemisphere)
	}
	switch {
	case letter != "" && letter != a.positive && letter != a.negative:
		return 0, fmt.Errorf("is marked %q, but must be %s or %s; are lat and lon swapped?", letter, a.positive, a.negative)
	case sign == "-" && letter == a.positive, sign == "+" && letter == a.negative:
		return 0, fmt.Errorf("has both %s and %s; keep the one that is right", sign, letter)
	case letter != "":
		body = a.spaceOut(body)
	}
	degrees, err := sexagesimal(body)
	if sign == "-" || letter == a.negative {
		degrees = -degrees
	}
	return degrees, err
}

// spaceOut parts the 470003.6 of aeronautical notices and the 4700.06 of NMEA.
func (a axis) spaceOut(body string) string {
	match := runTogether.FindStringSubmatch(body)
	if match == nil {
		return body
	}
	degrees, rest := match[1][:a.digits], match[1][a.digits:]
	switch len(rest) {
	case 2:
		return degrees + " " + rest + match[2]
	case 4:
		return degrees + " " + rest[:2] + " " + rest[2:] + match[2]
	}
	return body
}

func sexagesimal(body string) (degrees float64, err error) {
	match := angleParts.FindStringSubmatch(body)
	if match == nil {
		return 0, errNoAngle
	}
	parts := match[1:]
	for i, perDegree := range []float64{1, 60, 3600} {
		if parts[i] == "" {
			break
		}
		value, err := strconv.ParseFloat(parts[i], 64)
		switch {
		case err != nil:
			return 0, errNoAngle
		case i > 0 && strings.Contains(parts[i-1], "."):
			return 0, errors.New("has decimals before its last part")
		// Rounding 59.99 seconds gives 60, and programs do write that.
		case i == 1 && value >= 60, i == 2 && value > 60:
			return 0, errors.New("has 60 or more minutes or seconds")
		}
		degrees += value / perDegree
	}
	return degrees, nil
}

// parsePair reads a latitude and then a longitude from one cell, if there is just one way to part them.
func parsePair(text string) (lat, lon float64, err error) {
	const longestBytes = 100
	readings := map[[2]float64]bool{}
	for i, r := range text {
		if len(text) > longestBytes || !strings.ContainsRune(",;/ ", r) {
			continue
		}
		first, latErr := latitude.parse(strings.Trim(text[:i], "(,;/ "), "")
		second, lonErr := longitude.parse(strings.Trim(text[i:], "),;/ "), "")
		if latErr == nil && lonErr == nil {
			readings[[2]float64{first, second}] = true
			lat, lon = first, second
		}
	}
	// A lone 47,001 is one number with a decimal comma.
	if len(readings) != 1 || !strings.ContainsAny(text, ".°NS") {
		return 0, 0, errors.New("is not plainly a latitude and then a longitude; give them a column each")
	}
	return lat, lon, nil
}
