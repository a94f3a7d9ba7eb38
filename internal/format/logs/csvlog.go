package logs

import (
	"errors"
	"fmt"
	"io"
	"math"

	"petrel/energy"
	"petrel/internal/document"
	"petrel/internal/units"
	"petrel/planner/geom"
)

// logColumns are in the order of csvRow's values.
var logColumns = [...]string{"time_s", "lat", "lon", "alt_m", "east_mps", "north_mps", "up_mps", "voltage_v", "current_a"}

var logHeadings = document.Columns{
	"time_s": {"seconds", "timesec", "timeseconds", "timestamps"}, unitlessTime: {"timestamp"},
	"time_ms": {"timemillisecond", "timemilliseconds", "timemsec", "timestampms", "timebootms", "milliseconds", "millis", "ms"},
	"time_us": {"timeµs", "timeμs", "timeusec", "timemicroseconds", "timestampus", "microseconds", "micros"},
	"time_ns": {"timestampns", "nanoseconds"}, "time_min": {"timeminutes", "minutes"},
	"alt_ft": {"altitudeft", "altitudefeet", "altfeet"}, "alt_cm": {"altitudecm"},
	"alt_mm": {"altitudemm"}, "voltage_mv": {"millivolts"}, "current_ma": {"milliamps"},
	"lat": {"latitude", "latdeg"}, "lon": {"lng", "long", "longitude", "londeg"},
	"alt_m": {"alt", "altitude", "altitudem"}, "east_mps": {"eastms"}, "north_mps": {"northms"}, "up_mps": {"upms"},
	"voltage_v": {"voltage", "volts"}, "current_a": {"current", "amps"},
	"payload_kg": {"payload"}, "payload_g": {"payloadgrams"},
}

// readCSVLog passes over the log twice: to check the unit of its time, and for the samples.
func readCSVLog(from source, emit func(energy.Sample)) (log Log, err error) {
	table, err := openTable(from)
	if err != nil {
		return log, err
	}
	scales, err := unitsOf(from.name, table, from.batteryOnly)
	if err != nil {
		return log, err
	}
	var steps pace
	log.Damage, err = readRows(from.name, table, scales, func(s energy.Sample, _ float64) { steps.add(s) })
	if err != nil {
		return log, err
	}
	if seems, other := steps.unit(); other {
		if scales[0].column != unitlessTime {
			return log, fmt.Errorf("%s: its rows are too far apart for the unit of %s; likely the time is in a smaller one, "+
				"so head it time_ms, time_us or time_ns", from.name, scales[0].column)
		}
		scales[0].scale = seems.scale
		log.note("the time has no unit, and is read as %s by its steps; head the column so, or time_s, to be sure", seems.column)
	}
	table, err = openTable(from)
	if err != nil {
		return log, err
	}
	log.Damage, err = readRows(from.name, table, scales, func(s energy.Sample, volts float64) {
		emit(s)
		from.emitVoltage(s, volts)
	})
	return log, err
}

func openTable(from source) (*document.Table, error) {
	in, err := from.rewind()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", from.name, err)
	}
	return document.NewTable(from.name, in, logHeadings)
}

func readRows(name string, table *document.Table, scales csvUnits, emit func(s energy.Sample, volts float64)) (damage Damage, err error) {
	var where locator
	var payloadKg *float64
	rows, backward, lastS := 0, 0, math.Inf(-1)
	for {
		v, err := csvRow(table, scales)
		if err == nil {
			payloadKg, err = csvPayload(table, payloadKg)
		}
		if errors.Is(err, io.EOF) {
			break
		}
		if _, inRow := errors.AsType[*document.RowError](err); inRow {
			damage.skipRow(err.Error())
			continue
		} else if err != nil {
			return damage, err
		}
		if rows++; v[0] < lastS {
			backward++
		}
		lastS = v[0]
		at := where.locate(geom.LatLon{Lat: v[1], Lon: v[2]})
		emit(energy.Sample{
			TimeS: v[0], EastM: at.X, NorthM: at.Y, AltM: v[3], EastMps: v[4], NorthMps: v[5], UpMps: v[6], PowerW: v[7] * v[8],
			Conditions: energy.Conditions{PayloadKg: payloadKg},
		}, v[7])
	}
	// A few bad rows are damage. Many mean that the file is being misread, and a total would mislead.
	const fewRows, fewShare = 2, 0.05
	switch few := fewRows + int(fewShare*float64(rows)); {
	case damage.SkippedRows > few || rows == 0 && damage.SkippedRows > 0:
		return damage, fmt.Errorf("%s (%s cannot be read)", damage.First, units.Count(damage.SkippedRows, "row"))
	case backward > few:
		return damage, fmt.Errorf("%s: time_s runs backward in %s; sort the rows by time", name, units.Count(backward, "row"))
	}
	return damage, nil
}

// csvPayload gives the row's payload. An empty cell keeps the last, so that it need be written only where it changes.
func csvPayload(table *document.Table, lastKg *float64) (*float64, error) {
	unit := csvUnit{"payload_kg", 1}
	if !table.Has(unit.column) {
		unit = csvUnit{"payload_g", 1e-3}
	}
	if !table.Has(unit.column) {
		return nil, nil
	}
	kg, err := table.Number(unit.column)
	kg *= unit.scale
	switch {
	case err != nil, math.IsNaN(kg), lastKg != nil && kg == *lastKg:
		return lastKg, err
	case kg < 0 || kg > energy.MaxPayloadKg:
		return lastKg, table.Errorf("%s: %s is not from 0 to %d kg; if it is in grams, head it payload_g",
			unit.column, document.Quote(table.Text(unit.column)), energy.MaxPayloadKg)
	}
	return new(kg), nil
}

func csvRow(table *document.Table, scales csvUnits) (values [len(logColumns)]float64, err error) {
	if err := table.Next(); err != nil {
		return values, err
	}
	if table.Short() {
		return values, table.Errorf("is cut short")
	}
	limits := [len(logColumns)]float64{1e19, 90, 180, 1e5, 200, 200, 200, 1000, 5000}
	for i, unit := range scales {
		column := unit.column
		if column == "" {
			continue
		}
		if values[i], err = table.Number(column); err != nil {
			return values, err
		}
		values[i] *= unit.scale
		// Position and power may be missing from a row; time and motion may not.
		optional := i == 1 || i == 2 || i >= 7
		if math.Abs(values[i]) > limits[i] || math.IsNaN(values[i]) && !optional {
			return values, table.Errorf("%s: %s is missing or out of range; is it in another unit?", column, document.Quote(table.Text(column)))
		}
	}
	return values, nil
}
