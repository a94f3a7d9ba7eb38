package web

import (
	"fmt"
	"math"
	"net/http"
	"strings"
)

// serveMetrics writes Prometheus's text format, and leaves out what is not known.
func (c *statusCache) serveMetrics(w http.ResponseWriter, _ *http.Request) {
	m := c.now()
	s, phase, connected, landings := m.status, m.phase, m.connected, m.landings
	flag := map[bool]float64{true: 1}
	w.Header().Set("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
	write := func(series, kind, help string, value float64) {
		name, _, _ := strings.Cut(series, "{")
		if !math.IsNaN(value) && !math.IsInf(value, 0) {
			fmt.Fprintf(w, "# HELP petrel_%[1]s %[2]s\n# TYPE petrel_%[1]s %[3]s\npetrel_%[4]s %[5]g\n", name, help, kind, series, value)
		}
	}
	write("flights_total", "counter", "Flights ended since the daemon started.", float64(landings))
	write("connected", "gauge", "1 while the autopilot is heard.", flag[connected])
	if !connected {
		return
	}
	write("armed", "gauge", "1 while the vehicle is armed.", flag[s.Armed])
	write(fmt.Sprintf("phase{phase=%q}", phase), "gauge", "1 for the phase that the flight is in.", 1)
	if s.Guard.Pack != "" {
		write(fmt.Sprintf("pack_info{name=%q}", s.Guard.Pack), "gauge", "1 for the pack that is fitted.", 1)
	}
	write("altitude_meters", "gauge", "Height above home.", s.AltM)
	write("speed_meters_per_second", "gauge", "Ground speed.", s.SpeedMps)
	write("power_watts", "gauge", "Battery power.", s.PowerW)
	write("used_joules", "gauge", "Energy used in this flight.", s.Used.EnergyJ)
	write("battery_joules", "gauge", "Energy left.", s.Guard.LeftJ)
	write("home_joules", "gauge", "Energy needed to get home.", s.Guard.HomeJ)
	write("capacity_joules", "gauge", "Energy of the pack when full.", s.Guard.CapacityJ)
	write("turn_back_in_seconds", "gauge", "Time left before the guard turns the flight back.", s.Guard.TurnBackInS)
	write("land_out_in_seconds", "gauge", "Time left before the guard lands, if home is then out of reach.", s.Guard.LandOutInS)
	write("guard_doubts", "gauge", "Reasons why the guard now knows or can do less than it should.", float64(len(s.Guard.Doubts)))
	write("sites", "gauge", "Sites in this flight.", float64(s.Total))
	write("sites_served", "gauge", "Sites served in this flight.", float64(s.Served))
	write("warnings", "gauge", "Warnings in this flight.", float64(len(s.Warnings)))
}
