package web

import (
	"fmt"
	"math"
	"net/http"
)

// serveMetrics writes Prometheus's text format, and leaves out what is not known.
func (c *statusCache) serveMetrics(w http.ResponseWriter, _ *http.Request) {
	c.mu.Lock()
	s := c.status
	connected := c.connected()
	landings := c.landings
	c.mu.Unlock()
	flag := map[bool]float64{true: 1}
	w.Header().Set("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
	write := func(name, kind, help string, value float64) {
		if !math.IsNaN(value) {
			fmt.Fprintf(w, "# HELP petrel_%[1]s %[2]s\n# TYPE petrel_%[1]s %[3]s\npetrel_%[1]s %[4]g\n", name, help, kind, value)
		}
	}
	write("flights_total", "counter", "Flights ended since the daemon started.", float64(landings))
	write("connected", "gauge", "1 while the autopilot is heard.", flag[connected])
	if !connected {
		return
	}
	write("armed", "gauge", "1 while the vehicle is armed.", flag[s.Armed])
	write("altitude_meters", "gauge", "Height above home.", s.AltM)
	write("speed_meters_per_second", "gauge", "Ground speed.", s.SpeedMps)
	write("power_watts", "gauge", "Battery power.", s.PowerW)
	write("used_joules", "gauge", "Energy used in this flight.", s.Used.EnergyJ)
	write("battery_joules", "gauge", "Energy left.", s.Guard.LeftJ)
	write("home_joules", "gauge", "Energy needed to get home.", s.Guard.HomeJ)
	write("sites", "gauge", "Sites in this flight.", float64(s.Total))
	write("sites_served", "gauge", "Sites served in this flight.", float64(s.Served))
	write("warnings", "gauge", "Warnings in this flight.", float64(len(s.Warnings)))
}
