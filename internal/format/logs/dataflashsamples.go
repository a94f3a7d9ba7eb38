package logs

import (
	"errors"
	"math"
	"slices"

	"petrel/energy"
	"petrel/internal/atmosphere"
	"petrel/mavlink"
	"petrel/planner/geom"
)

// role is what a type of record is read for.
type role uint8

const (
	unused role = iota
	batteryRole
	gpsRole
	estimatorRole
	eventRole
	barometerRole
	setupRole
)

func roleOf(name string) role {
	switch name {
	case "BAT", "CURR", "CUR2", "BAT2", "BAT3", "BAT4", "BAT5", "BAT6", "BAT7", "BAT8", "BAT9":
		return batteryRole
	case "GPS":
		return gpsRole
	case "EKF1", "NKF1", "XKF1":
		return estimatorRole
	case "BARO":
		return barometerRole
	case "EV":
		return eventRole
	case "PARM", "SIM", "SIM2":
		return setupRole
	}
	return unused
}

// dataFlashFlight gathers the records of Copter 3.0 to 4.x into samples, one for each battery record.
type dataFlashFlight struct {
	emit   func(energy.Sample, float64)
	sample energy.Sample
	where  locator
	clock  logClock
	// estimator is the record type that supplies velocity; GPS does until one is seen.
	estimator      string
	groundAltM     *float64
	batteryS, gpsS float64
	// freshEvent means that an event came after the last timed record, and so outlives a reboot that the next one shows.
	freshEvent bool
	battery    *flightBattery
	// monitors holds each one's newest record, and heardS their times.
	monitors []mavlink.Monitor
	heardS   [maxInstances]float64
}

// maxInstances is how many battery monitors ArduPilot can have.
const maxInstances = 16

// readDataFlash passes over the log twice: to choose the batteries, and for the samples.
func readDataFlash(from source, records func(source, func(record)) (Damage, error), emit func(energy.Sample)) (log Log, err error) {
	var survey monitorSurvey
	log.Damage, err = records(from, func(r record) {
		log.Simulated = log.Simulated || r.showsSimulator()
		if r.name == "PARM" {
			survey.addParameter(r.text("Name"), r.number("Value"))
		} else if m, ok := r.monitor(); ok {
			survey.add(m)
		}
	})
	if err != nil {
		return log, err
	}
	flight := dataFlashFlight{batteryS: math.Inf(-1), battery: survey.choose(&log)}
	flight.emit = func(s energy.Sample, volts float64) {
		emit(s)
		from.emitVoltage(s, volts)
	}
	_, err = records(from, flight.add)
	flight.battery.noteSilence(&log)
	if err == nil && len(survey.histories) > 0 && !flight.clock.started {
		return log, errors.New("its battery records have no time, as before Copter 3.1, and it has no GPS records to time them by")
	}
	return log, err
}

// monitor reads a battery record. Before 4.1 the record's name numbers the monitor.
func (r record) monitor() (m mavlink.Monitor, ok bool) {
	if roleOf(r.name) != batteryRole {
		return m, false
	}
	instance := r.number("Inst", "Instance")
	if last := r.name[len(r.name)-1]; last <= '9' {
		m.ID = int(last - '1')
	} else if instance >= maxInstances {
		return m, false
	} else if instance > 0 {
		m.ID = int(instance)
	}
	scaled := func(name string) float64 {
		// Before 3.4 these were hundredths under a letter that does not say so.
		if letter := r.columns[name].letter; letter == 'h' || letter == 'H' {
			return r.number(name) / 100
		}
		return r.number(name)
	}
	const highestV, highestA = 200, 1000
	m.VoltageV, m.CurrentA = scaled("Volt"), scaled("Curr")
	if !(m.VoltageV > 0 && m.VoltageV < highestV) {
		m.VoltageV = math.NaN()
	}
	if math.Abs(m.CurrentA) >= highestA {
		m.CurrentA = math.NaN()
	}
	return m, true
}

func (f *dataFlashFlight) add(r record) {
	switch role := roleOf(r.name); {
	case role == unused || role == setupRole:
	case role == eventRole:
		f.event(r)
	case role == barometerRole:
		f.barometer(r)
	case role == batteryRole:
		if m, ok := r.monitor(); ok && f.tick(r) {
			f.readBattery(m)
		}
	case r.number("I", "C") > 0 || !f.tick(r): // Only the first receiver and filter core count.
	case role == gpsRole:
		f.gps(r)
	case (f.estimator == "" || f.estimator == r.name) && f.move(r.number("VE"), r.number("VN"), -r.number("VD"), -r.number("PD")):
		f.estimator = r.name
	}
}

// tick moves the clock to the record's time, and reports whether that is credible. A record without one is of the present.
func (f *dataFlashFlight) tick(r record) bool {
	timeS := r.number("TimeUS") / 1e6
	if math.IsNaN(timeS) {
		// In GPS records that have T, TimeMS is GPS time.
		timeS = r.number("T", "TimeMS", "Time") / 1e3
	}
	if math.IsNaN(timeS) {
		return f.clock.started
	}
	if !f.clock.accept(timeS) {
		return false
	}
	if f.clock.restarts != f.sample.Reboots {
		f.sample.Reboots = f.clock.restarts
		if !f.freshEvent {
			f.sample.Arming, f.sample.Footing = energy.ArmingUnknown, energy.FootingUnknown
		}
		f.estimator, f.groundAltM = "", nil
	}
	f.sample.TimeS = f.clock.nowS
	f.freshEvent = false
	return true
}

// barometer reads the first one. Its records do not move the clock.
func (f *dataFlashFlight) barometer(r record) {
	density := atmosphere.BarometerDensity(r.number("Press"), r.number("Temp"))
	if density > 0 && !(r.number("I") > 0) {
		f.sample.DensityKgM3 = density
	}
}

func (f *dataFlashFlight) event(r record) {
	const armed, disarmed, landComplete, notLanded = 10, 11, 18, 28
	f.freshEvent = true
	switch r.number("Id") {
	case armed:
		f.sample.Arming, f.sample.Footing = energy.Armed, energy.FootingUnknown
	case disarmed:
		f.sample.Arming, f.sample.Footing = energy.Disarmed, energy.FootingUnknown
	case landComplete:
		f.sample.Footing = energy.Landed
	case notLanded:
		f.sample.Footing = energy.Flying
		if f.sample.Arming == energy.Disarmed {
			f.sample.Arming = energy.Armed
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

func (f *dataFlashFlight) readBattery(m mavlink.Monitor) {
	const silentS = 5
	nowS := f.sample.TimeS
	f.monitors = slices.DeleteFunc(f.monitors, func(old mavlink.Monitor) bool { return old.ID == m.ID || nowS-f.heardS[old.ID] > silentS })
	f.monitors = append(f.monitors, m)
	f.heardS[m.ID] = nowS
	if len(f.battery.packs) > 0 && !slices.Contains(f.battery.packs, m.ID) {
		return
	}
	reading := f.battery.read(nowS, f.monitors)
	f.sample.PowerW, f.sample.Suspect = reading.PowerW(), reading.Suspect
	f.batteryS = nowS
	f.emit(f.sample, reading.VoltageV)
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
		altM := r.number("Alt") - *f.groundAltM
		upMps := -r.number("VZ")
		if math.IsNaN(upMps) {
			upMps = (altM - f.sample.AltM) / (f.sample.TimeS - f.gpsS)
		}
		f.move(east*r.number("Spd"), north*r.number("Spd"), upMps, altM)
	}
	f.gpsS = f.sample.TimeS
	const withoutBatteryS = 2.5
	if f.sample.TimeS-f.batteryS > withoutBatteryS {
		f.sample.PowerW = math.NaN()
		f.emit(f.sample, math.NaN())
	}
}

// logClock keeps a damaged timestamp from opening a gap: a jump counts only once the next record confirms it.
type logClock struct {
	nowS, offsetS, doubtedS float64
	started                 bool
	restarts                int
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
			c.restarts++
		}
	}
	c.nowS, c.started, c.doubtedS = max(c.nowS, timeS+c.offsetS), true, math.Inf(-1)
	return true
}
