package telemetry

import (
	"bufio"
	"math"

	"petrel/energy"
	"petrel/planner/geom"
)

// dataFlashFlight gathers the records of Copter 3.2 to 4.x into samples, one for each battery record.
type dataFlashFlight struct {
	emit   func(energy.Sample)
	sample energy.Sample
	where  locator
	clock  logClock
	// estimator is the record type that supplies velocity; GPS does until one is seen.
	estimator  string
	groundAltM *float64
	batteryS   float64
}

func readDataFlash(in *bufio.Reader, emit func(energy.Sample)) (log Log, err error) {
	flight := dataFlashFlight{emit: emit, batteryS: math.Inf(-1)}
	log.SkippedBytes, err = scanDataFlash(in, func(r record) {
		log.Simulated = log.Simulated || r.showsSimulator()
		flight.add(r)
	})
	return log, err
}

func (f *dataFlashFlight) add(r record) {
	switch r.name {
	case "BAT", "CURR", "GPS", "EKF1", "NKF1", "XKF1", "EV":
	default:
		return
	}
	// Only the first battery, receiver and filter core count. In GPS records of the TimeMS era, that column is GPS time.
	timeS := r.number("TimeUS") / 1e6
	if math.IsNaN(timeS) {
		timeS = r.number("T", "TimeMS") / 1e3
	}
	if r.number("Inst", "Instance", "I", "C") > 0 || r.name != "EV" && !f.clock.accept(timeS) {
		return
	}
	switch f.sample.TimeS = f.clock.nowS; r.name {
	case "BAT", "CURR":
		f.battery(r)
	case "GPS":
		f.gps(r)
	case "EV":
		const armed, disarmed = 10, 11
		if id := r.number("Id"); id == armed {
			f.sample.Arming = energy.Armed
		} else if id == disarmed {
			f.sample.Arming = energy.Disarmed
		}
	default:
		if (f.estimator == "" || f.estimator == r.name) && f.move(r.number("VE"), r.number("VN"), -r.number("VD"), -r.number("PD")) {
			f.estimator = r.name
		}
	}
}

func (f *dataFlashFlight) move(eastMps, northMps, upMps, altM float64) bool {
	const fastestMps, highestM = 150, 20_000
	if !(math.Abs(eastMps)+math.Abs(northMps)+math.Abs(upMps) < fastestMps && math.Abs(altM) < highestM) {
		return false
	}
	f.sample.EastMps, f.sample.NorthMps, f.sample.UpMps, f.sample.AltM = eastMps, northMps, upMps, altM
	return true
}

func (f *dataFlashFlight) battery(r record) {
	scaled := func(name string) float64 {
		// Before 3.4 these were hundredths under a letter that does not say so.
		if r.columns[name].letter == 'h' {
			return r.number(name) / 100
		}
		return r.number(name)
	}
	const highestV, highestA = 200, 1000
	volts, amps := scaled("Volt"), scaled("Curr")
	if f.sample.PowerW = volts * amps; !(volts > 0 && volts < highestV && math.Abs(amps) < highestA) {
		f.sample.PowerW = math.NaN()
	}
	f.batteryS = f.sample.TimeS
	f.emit(f.sample)
}

func (f *dataFlashFlight) gps(r record) {
	if !(r.number("Status") >= 3) {
		return
	}
	at := f.where.locate(geom.LatLon{Lat: r.number("Lat"), Lon: r.number("Lng")})
	f.sample.EastM, f.sample.NorthM = at.X, at.Y
	if f.groundAltM == nil {
		f.groundAltM = new(r.number("Alt"))
	}
	if f.estimator == "" {
		east, north := math.Sincos(r.number("GCrs") * math.Pi / 180)
		f.move(east*r.number("Spd"), north*r.number("Spd"), -r.number("VZ"), r.number("Alt")-*f.groundAltM)
	}
	const withoutBatteryS = 2.5
	if f.sample.TimeS-f.batteryS > withoutBatteryS {
		f.sample.PowerW = math.NaN()
		f.emit(f.sample)
	}
}

// logClock keeps a damaged timestamp from opening a gap: a jump counts only once the next record confirms it.
type logClock struct {
	nowS, offsetS, doubtedS float64
	started                 bool
}

func (c *logClock) accept(timeS float64) bool {
	const nearS, latestS = 2, 1e8
	if !(timeS >= 0 && timeS < latestS) {
		return false
	}
	if c.started && math.Abs(timeS+c.offsetS-c.nowS) > nearS {
		if confirmed := math.Abs(timeS-c.doubtedS) <= nearS; !confirmed {
			c.doubtedS = timeS
			return false
		}
		if timeS+c.offsetS < c.nowS {
			c.offsetS = c.nowS - timeS
		}
	}
	c.nowS, c.started, c.doubtedS = max(c.nowS, timeS+c.offsetS), true, math.Inf(-1)
	return true
}
