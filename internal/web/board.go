package web

import (
	"cmp"
	"fmt"
	"math"
	"net/http"
	"slices"
	"sync"
	"time"

	"petrel/energy"
	"petrel/internal/flight"
	"petrel/mission"
	"petrel/planner/geom"
)

// mostMoments bounds the track; a longer flight's is thinned.
const mostMoments = 800

// board holds what the page shows. A flight stays on it after the landing, until another job replaces it.
type board struct {
	mu      sync.Mutex
	status  flight.Status
	heardAt time.Time
	// planSerial changes with the plan, and landings with the list of flights.
	planSerial, landings int
	fit                  *energy.Fit
	at                   *geom.LatLon
	track                []moment
	stride, seconds      int
}

type moment struct {
	TimeS        float64  `json:"time_s"`
	Lat          float64  `json:"lat"`
	Lon          float64  `json:"lon"`
	SpeedMps     *float64 `json:"speed_mps"`
	ScheduledMps *float64 `json:"scheduled_mps"`
}

// known rounds a number, and makes null of one that is not known.
func known(value float64) *float64 {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return nil
	}
	return new(math.Round(value*100) / 100)
}

// Watch takes the daemon's status.
func (b *board) Watch(s flight.Status) {
	b.mu.Lock()
	defer b.mu.Unlock()
	last, tookOff := b.status, s.Armed && !b.status.Armed
	if s.Plan == nil && !s.Armed {
		s.Plan, s.Job, s.Nodes, s.Served, s.Total = last.Plan, last.Job, last.Nodes, last.Served, last.Total
		s.Used, s.Predicted = last.Used, last.Predicted
	}
	if s.Plan != last.Plan {
		b.planSerial++
	}
	if tookOff || s.Plan != last.Plan && !s.Armed {
		b.track, b.stride, b.seconds = nil, 1, 0
	}
	if s.Live != nil && (b.fit == nil || len(s.Live.Samples) > 0) {
		b.fit = s.Live
	}
	if b.status, b.heardAt, b.at = s, time.Now(), s.Position; s.Armed && b.at != nil {
		b.follow(moment{math.Round(s.Used.DurationS), b.at.Lat, b.at.Lon, known(s.SpeedMps), known(s.ScheduledMps)})
	}
}

func (b *board) follow(m moment) {
	if b.seconds++; b.seconds%b.stride != 0 {
		return
	}
	if b.track = append(b.track, m); len(b.track) == mostMoments {
		for i := range mostMoments / 2 {
			b.track[i] = b.track[2*i+1]
		}
		b.track, b.stride = b.track[:mostMoments/2], 2*b.stride
	}
}

// Landed takes a flight's result.
func (b *board) Landed(r *flight.Result) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.landings++
	b.fit, b.status.Served, b.status.Nodes = cmp.Or(r.Fit, b.fit), r.SitesServed, r.Nodes
}

func list[T any](items []T) []T { return append([]T{}, items...) }

func (b *board) serveStatus(w http.ResponseWriter, _ *http.Request) {
	b.mu.Lock()
	s := b.status
	body := object{
		"connected": b.connected(), "armed": s.Armed, "mode": s.Mode, "job": s.Job, "notice": s.Notice, "warnings": list(s.Warnings),
		"alt_m": known(s.AltM), "speed_mps": known(s.SpeedMps), "scheduled_mps": known(s.ScheduledMps), "power_w": known(s.PowerW),
		"used_j": known(s.Used.EnergyJ), "predicted_j": known(s.Predicted.EnergyJ), "left_j": known(s.LeftJ), "home_j": known(s.HomeJ), "reserve_j": known(s.ReserveJ),
		"sites_served": s.Served, "sites_total": s.Total, "nodes": list(s.Nodes), "track": list(b.track),
		"plan_serial": b.planSerial, "landings": b.landings, "position": nil,
	}
	if b.at != nil {
		body["position"] = object{"lat": b.at.Lat, "lon": b.at.Lon}
	}
	body["curve"], body["samples"] = curveOf(b.fit)
	b.mu.Unlock()
	reply(w, http.StatusOK, body)
}

func (b *board) connected() bool {
	const stale = 4 * time.Second
	return b.status.Mode != "" && time.Since(b.heardAt) < stale
}

func curveOf(fit *energy.Fit) (curve, samples []energy.CurvePoint) {
	const steps, mostSamples = 30, 300
	curve, samples = []energy.CurvePoint{}, []energy.CurvePoint{}
	if fit == nil {
		return curve, samples
	}
	for i := range steps + 1 {
		mps := fit.Model.Motion.TopSpeedMps * float64(i) / steps
		curve = append(curve, energy.CurvePoint{SpeedMps: mps, PowerW: fit.Model.LevelW(mps)})
	}
	for chunk := range slices.Chunk(fit.Samples, len(fit.Samples)/mostSamples+1) {
		samples = append(samples, chunk[0])
	}
	return curve, samples
}

func (b *board) servePlan(w http.ResponseWriter, _ *http.Request) {
	b.mu.Lock()
	plan := b.status.Plan
	b.mu.Unlock()
	if plan == nil {
		fail(w, http.StatusNotFound, "no job has been uploaded")
		return
	}
	data, err := mission.GeoJSON(plan)
	if err != nil {
		fail(w, http.StatusInternalServerError, err.Error())
		return
	}
	w.Header().Set("Content-Type", "application/geo+json")
	_, _ = w.Write(data) // A client that has gone needs no answer.
}

// serveMetrics writes Prometheus's text format, and leaves out what is not known.
func (b *board) serveMetrics(w http.ResponseWriter, _ *http.Request) {
	b.mu.Lock()
	s, connected, landings := b.status, b.connected(), b.landings
	b.mu.Unlock()
	flag := map[bool]float64{true: 1}
	w.Header().Set("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
	write := func(name, kind, help string, value float64) {
		if !math.IsNaN(value) {
			fmt.Fprintf(w, "# HELP petrel_%[1]s %[2]s\n# TYPE petrel_%[1]s %[3]s\npetrel_%[1]s %[4]g\n", name, help, kind, value)
		}
	}
	write("flights_total", "counter", "Flights ended since the daemon started.", float64(landings))
	if write("connected", "gauge", "1 while the autopilot is heard.", flag[connected]); !connected {
		return
	}
	write("armed", "gauge", "1 while the vehicle is armed.", flag[s.Armed])
	write("altitude_meters", "gauge", "Height above home.", s.AltM)
	write("speed_meters_per_second", "gauge", "Ground speed.", s.SpeedMps)
	write("power_watts", "gauge", "Battery power.", s.PowerW)
	write("used_joules", "gauge", "Energy used in this flight.", s.Used.EnergyJ)
	write("battery_joules", "gauge", "Energy left.", s.LeftJ)
	write("home_joules", "gauge", "Energy needed to get home.", s.HomeJ)
	write("sites", "gauge", "Sites in this flight.", float64(s.Total))
	write("sites_served", "gauge", "Sites served in this flight.", float64(s.Served))
	write("warnings", "gauge", "Warnings in this flight.", float64(len(s.Warnings)))
}
