package web

import (
	"cmp"
	"math"
	"strings"
	"sync"
	"time"

	"petrel/energy"
	"petrel/internal/config"
	"petrel/internal/flight"
	"petrel/internal/flight/control"
	"petrel/planner"
)

// maxTrackPoints bounds the track; a longer flight's is thinned.
const maxTrackPoints = 800

// statusCache holds what the page shows. A flight stays in it after the landing, until another job replaces it.
type statusCache struct {
	mu        sync.Mutex
	status    control.Status
	updatedAt time.Time
	// planSerial changes with the plan, and landings with the list of flights.
	planSerial, landings int
	fit                  *energy.Fit
	track                []trackPoint
	// Of the updates since take-off, every stride-th is in the track.
	stride, updates int
	battery         config.Battery
	// namedPack is the name given here for the next flight's pack, if any has been.
	namedPack *string
}

type trackPoint struct {
	TimeS        float64  `json:"time_s"`
	Lat          float64  `json:"lat"`
	Lon          float64  `json:"lon"`
	SpeedMps     *float64 `json:"speed_mps"`
	ScheduledMps *float64 `json:"scheduled_mps"`
}

// nullable rounds a number, and makes null of one that is not known.
func nullable(value float64) *float64 {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return nil
	}
	return new(math.Round(value*100) / 100)
}

// nullableText makes null of an empty text.
func nullableText(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

func (c *statusCache) update(s control.Status) {
	c.mu.Lock()
	defer c.mu.Unlock()
	last := c.status
	tookOff := s.Armed && !last.Armed
	if s.Plan == nil && !s.Armed {
		s.Plan = last.Plan
		s.Job = last.Job
		s.Nodes = last.Nodes
		s.Served, s.Total = last.Served, last.Total
		s.Used, s.Predicted = last.Used, last.Predicted
		s.Low, s.High = last.Low, last.High
	}
	if s.Plan != last.Plan {
		c.planSerial++
	}
	if tookOff || s.Plan != last.Plan && !s.Armed {
		c.track = nil
		c.stride = 1
		c.updates = 0
	}
	if s.Live != nil && (c.fit == nil || len(s.Live.Samples) > 0) {
		c.fit = s.Live
	}
	c.status = s
	c.updatedAt = time.Now()
	if s.Armed && s.Position != nil {
		c.addToTrack(trackPoint{math.Round(s.Used.DurationS), s.Position.Lat, s.Position.Lon, nullable(s.SpeedMps), nullable(s.ScheduledMps)})
	}
}

func (c *statusCache) addToTrack(point trackPoint) {
	c.updates++
	if c.updates%c.stride != 0 {
		return
	}
	c.track = append(c.track, point)
	if len(c.track) == maxTrackPoints {
		for i := range maxTrackPoints / 2 {
			c.track[i] = c.track[2*i+1]
		}
		c.track = c.track[:maxTrackPoints/2]
		c.stride *= 2
	}
}

// Landed takes a flight's result.
func (c *statusCache) Landed(r *flight.Result) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.landings++
	c.namedPack = nil
	c.fit = cmp.Or(r.Fit, c.fit)
	c.status.Served = r.SitesServed
	c.status.Nodes = r.Nodes
}

func list[T any](items []T) []T { return append([]T{}, items...) }

// present is the status without the claims that hold only while they are being renewed.
func (c *statusCache) present() (s control.Status, phase string) {
	s = c.status
	if c.connected() {
		phase = s.Phase.String()
	} else {
		s.Guard.TurnBackInS, s.Guard.LandOutInS = math.NaN(), math.NaN()
		s.Guard.Doubts = nil
		s.Guard.Reach = nil
	}
	if phase != control.Ready.String() && strings.HasPrefix(s.Notice, "ready") {
		s.Notice = ""
	}
	return s, phase
}

// moment is a copy of the cache, from which replies are made.
// The flight waits for the lock, and must not wait for them, nor for one that panics.
type moment struct {
	status               control.Status
	phase, pack          string
	connected            bool
	packs                []string
	track                []trackPoint
	planSerial, landings int
	fit                  *energy.Fit
}

func (c *statusCache) now() moment {
	c.mu.Lock()
	defer c.mu.Unlock()
	m := moment{
		pack: c.pack(), connected: c.connected(), packs: c.configuredPacks(), track: list(c.track),
		planSerial: c.planSerial, landings: c.landings, fit: c.fit,
	}
	m.status, m.phase = c.present()
	return m
}

func (c *statusCache) connected() bool {
	const stale = 4 * time.Second
	return c.status.Mode != "" && time.Since(c.updatedAt) < stale
}

func (c *statusCache) plan() *planner.Plan {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.status.Plan
}

// fresh is the status, or that of no vehicle if it is stale.
func (c *statusCache) fresh() control.Status {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.connected() {
		return control.Absent("")
	}
	s, _ := c.present()
	return s
}
