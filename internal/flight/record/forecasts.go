package record

import "petrel/internal/store"

// Forecasts say, oldest first, whether each of an aircraft's last flights fell inside its predicted interval.
type Forecasts []bool

func forecastsRecord(aircraft string, simulated bool) string {
	if simulated {
		return "forecasts/simulated/" + aircraft
	}
	return "forecasts/" + aircraft
}

// LoadForecasts is empty for an aircraft that has not flown since its calibration.
func LoadForecasts(s store.Store, aircraft string, simulated bool) (f Forecasts, err error) {
	_, err = s.Load(forecastsRecord(aircraft, simulated), &f)
	return f, err
}

// AddForecast notes one more flight.
func AddForecast(s store.Store, aircraft string, simulated, inside bool) error {
	const kept = 5
	f, err := LoadForecasts(s, aircraft, simulated)
	if err != nil {
		return err
	}
	return s.Save(forecastsRecord(aircraft, simulated), append(f[max(0, len(f)-kept+1):], inside))
}

// ForgetForecasts is for a model that starts afresh.
func ForgetForecasts(s store.Store, aircraft string, simulated bool) error {
	return s.Forget(forecastsRecord(aircraft, simulated))
}

// Misses counts the flights outside their interval.
func (f Forecasts) Misses() (misses int) {
	for _, inside := range f {
		if !inside {
			misses++
		}
	}
	return misses
}

// KeepMissing is true of more misses than a sound 90% interval has in one run of five in a hundred.
func (f Forecasts) KeepMissing() bool { return f.Misses() >= 3 }
