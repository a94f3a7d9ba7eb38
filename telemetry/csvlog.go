package telemetry

import (
	"errors"
	"fmt"
	"io"
	"math"

	"petrel/energy"
	"petrel/internal/document"
	"petrel/planner/geom"
)

// logColumns are in the order of csvRow's values.
var logColumns = [...]string{"time_s", "lat", "lon", "alt_m", "east_mps", "north_mps", "up_mps", "voltage_v", "current_a"}

var logHeadings = document.Columns{
	"time_s": {"time", "seconds"}, "lat": {"latitude", "latdeg"}, "lon": {"lng", "long", "longitude", "londeg"},
	"alt_m": {"alt", "altitude", "altitudem"}, "east_mps": {"eastms"}, "north_mps": {"northms"}, "up_mps": {"upms"},
	"voltage_v": {"voltage", "volts"}, "current_a": {"current", "amps"},
}

func readCSVLog(name string, r io.Reader, emit func(energy.Sample)) (damage Damage, err error) {
	table, err := document.NewTable(name, r, logHeadings)
	if err != nil {
		return damage, err
	}
	for _, column := range logColumns {
		if !table.Has(column) {
			return damage, fmt.Errorf("%s: has no column %s", name, column)
		}
	}
	var where locator
	rows, backward, lastS := 0, 0, math.Inf(-1)
	for {
		v, err := csvRow(table)
		if errors.Is(err, io.EOF) {
			break
		}
		if _, inRow := errors.AsType[*document.RowError](err); inRow {
			if damage.SkippedRows++; damage.SkippedRows == 1 {
				damage.First = err.Error()
			}
			continue
		} else if err != nil {
			return damage, err
		}
		if rows++; v[0] < lastS {
			backward++
		}
		lastS = v[0]
		at := where.locate(geom.LatLon{Lat: v[1], Lon: v[2]})
		emit(energy.Sample{TimeS: v[0], EastM: at.X, NorthM: at.Y, AltM: v[3], EastMps: v[4], NorthMps: v[5], UpMps: v[6], PowerW: v[7] * v[8]})
	}
	// A few bad rows are damage. Many mean that the file is being misread, and a total would mislead.
	const fewRows, fewShare = 2, 0.05
	switch few := fewRows + int(fewShare*float64(rows)); {
	case damage.SkippedRows > few || rows == 0 && damage.SkippedRows > 0:
		return damage, fmt.Errorf("%s (%d rows are unreadable)", damage.First, damage.SkippedRows)
	case backward > few:
		return damage, fmt.Errorf("%s: time_s runs backward in %d rows; sort the rows by time", name, backward)
	}
	return damage, nil
}

func csvRow(table *document.Table) (values [len(logColumns)]float64, err error) {
	if err := table.Next(); err != nil {
		return values, err
	}
	if table.Short() {
		return values, table.Errorf("is cut short")
	}
	limits := [len(logColumns)]float64{1e11, 90, 180, 1e5, 200, 200, 200, 1000, 5000}
	for i, column := range logColumns {
		if values[i], err = table.Number(column); err != nil {
			return values, err
		}
		// Position and power may be missing from a row; time and motion may not.
		optional := i == 1 || i == 2 || i >= 7
		if math.Abs(values[i]) > limits[i] || math.IsNaN(values[i]) && !optional {
			return values, table.Errorf("%s: %s is missing or out of range", column, document.Quote(table.Text(column)))
		}
	}
	return values, nil
}
