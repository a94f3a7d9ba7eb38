// Package atmosphere holds the gas law and the standard atmosphere's lowest layer.
package atmosphere

import "math"

const (
	seaLevelPa   = 101325
	seaLevelK    = 288.15
	lapseKPerM   = 0.0065
	zeroCelsiusK = 273.15
	gasJPerKgK   = 287.053
	// pressureExponent is gravity over the gas constant and the lapse rate.
	pressureExponent = 9.80665 / (gasJPerKgK * lapseKPerM)
)

// Density is that of dry air, in kg/m³.
func Density(pressurePa, temperatureC float64) float64 {
	return pressurePa / (gasJPerKgK * (temperatureC + zeroCelsiusK))
}

// Standard gives the standard atmosphere at a height above sea level.
func Standard(elevationM float64) (pressurePa, temperatureC float64) {
	kelvin := seaLevelK - lapseKPerM*elevationM
	return seaLevelPa * math.Pow(kelvin/seaLevelK, pressureExponent), kelvin - zeroCelsiusK
}

// BarometerDensity is the air's density by an autopilot's barometer, or 0 if the reading cannot be true.
// The sensor sits on a board that may be 30° warmer than the air, so its temperature is only an upper bound:
// the standard temperature for the pressure is taken, unless the board is colder still.
func BarometerDensity(pressurePa, boardC float64) float64 {
	const lowestPa, highestPa, coldestC = 30_000, 112_000, -50
	if !(pressurePa >= lowestPa && pressurePa <= highestPa) {
		return 0
	}
	airC := seaLevelK*math.Pow(pressurePa/seaLevelPa, 1/pressureExponent) - zeroCelsiusK
	// A sensor without a thermometer reports exactly zero.
	if boardC > coldestC && boardC != 0 {
		airC = min(airC, boardC)
	}
	return Density(pressurePa, airC)
}
