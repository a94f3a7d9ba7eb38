package flight_test

import (
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"petrel/internal/autopilot"
	"petrel/internal/flight"
	"petrel/internal/flight/control"
	"petrel/internal/flight/record"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/planner/geom"
)

// witnessed is what the campaign has seen of a flight, by the simulator's truth.
type witnessed struct {
	// takeovers are the spans in which the vehicle was not Petrel's to steer. abandoned means that a failsafe ended the flight.
	takeovers [][2]float64
	abandoned atomic.Bool
	// disturbed means that something kept Petrel from its sites. Until worseUntilS, things were getting worse.
	disturbed   bool
	worseUntilS float64
	// movedHome is where a mission's own return item lands.
	movedHome geom.Point

	trackMu sync.Mutex
	track   []geom.Point
	// turnS is when Petrel turned the flight back, or else when the vehicle was farthest out.
	turnS float64
	// lowM is the most that Petrel's own flying came below a job's clearance.
	lowM float64
}

// noteOutage is for a spell without Petrel, after which it needs some seconds to verify its mission again.
func (tr *trial) noteOutage() {
	const verifyS = 15
	tr.disturbed = true
	tr.worseUntilS = max(tr.worseUntilS, tr.autopilot.Truth().TimeS+verifyS)
}

// noteChange is for a change of wind or a sensor's failure, which takes some seconds to show.
func (tr *trial) noteChange() {
	const showsS = 25
	tr.worseUntilS = max(tr.worseUntilS, tr.autopilot.Truth().TimeS+showsS)
}

// worsened reports whether the conditions worsened after the turn, or so shortly before that they forced it.
func (tr *trial) worsened() bool {
	tr.trackMu.Lock()
	defer tr.trackMu.Unlock()
	return tr.abandoned.Load() || tr.worseUntilS > tr.turnS
}

func (tr *trial) followTrack() {
	farthestM, turned := 0.0, false
	for autopilot.Sleep(tr.Context(), 200*time.Millisecond) == nil && !tr.abandoned.Load() {
		truth := tr.autopilot.Truth()
		at := geom.Point{X: truth.EastM, Y: truth.NorthM}
		phase := tr.latest().Phase
		tr.trackMu.Lock()
		tr.track = append(tr.track, at)
		if tr.hills != "" && truth.SpeedMps > 3 && (phase == control.Flying || phase == control.Returning) && truth.Mode == mavlink.ModeAuto {
			tr.lowM = max(tr.lowM, tr.job.Terrain.ClearanceM-truth.AltM+ridgeM(at.X, at.Y))
		}
		if !turned && (at.Len() > farthestM || phase == control.Returning || phase == control.LandingOut) {
			farthestM = at.Len()
			turned = phase == control.Returning || phase == control.LandingOut
			tr.turnS = truth.TimeS
		}
		tr.trackMu.Unlock()
	}
}

// nearestM is how near the track came to a zone, negative inside it.
func (tr *trial) nearestM(zone geom.Zone) float64 {
	tr.trackMu.Lock()
	defer tr.trackMu.Unlock()
	leastM := math.Inf(1)
	for _, at := range tr.track {
		leastM = min(leastM, zone.Clearance(at))
	}
	return leastM
}

// wantVerifiedMission runs as the pilot, told "ready", starts the flight.
func (tr *trial) wantVerifiedMission() {
	inputs, _, _, err := record.Progress{Store: tr.setup.Store, Aircraft: tr.setup.Config.Aircraft}.Active(0)
	testkit.OK(tr, err)
	a, _, err := inputs.Build()
	testkit.OK(tr, err)
	testkit.OK(tr, mavlink.Compare(a.Mission.Items, tr.autopilot.Mission()))
}

func (tr *trial) judge(result *flight.Result) {
	tr.wantSafeLanding(result)
	tr.wantSitesServed(result)
	tr.wantNothingAgainstThePilot()
	tr.trackMu.Lock()
	lowM := tr.lowM
	tr.trackMu.Unlock()
	// The tile's samples are 75 m apart, and shave the crest.
	if lowM > 5 {
		tr.Errorf("flew %.1f m below the clearance", lowM)
	}
	if strings.Contains(result.Ending, "heights are wrong") {
		tr.Errorf("ended %q", result.Ending)
	}
	if tr.autopilot.Truth().Breached && !tr.abandoned.Load() {
		tr.Error("breached the fence")
	}
	for _, zone := range tr.zones {
		if depthM := -tr.nearestM(zone); depthM > 0 {
			tr.Errorf("flew %.1f m into the zone at %v", depthM, zone.Centre)
		}
	}
}

func (tr *trial) wantSafeLanding(result *flight.Result) {
	const reserve, leastCharge, homeM = 0.2, 0.02, 5
	end := tr.autopilot.Truth()
	switch {
	case tr.abandoned.Load():
		// What a failsafe's own return costs is not Petrel's doing.
	case end.Crashed || end.Charge < leastCharge:
		tr.Errorf("ended %+v", end)
	case tr.worsened():
	case end.Charge < 0.75*reserve:
		tr.Errorf("landed with %.1f%%", 100*end.Charge)
	case math.Hypot(end.EastM, end.NorthM) > homeM && (tr.job != nil || tr.movedHome.Dist(geom.Point{X: end.EastM, Y: end.NorthM}) > homeM):
		tr.Errorf("landed away from home: %+v", end)
	case tr.doomed && !strings.Contains(result.Ending, "turned back") && result.SitesLeft == 0:
		tr.Errorf("the flight was to need a turn back, and ended %q", result.Ending)
	}
}

func (tr *trial) wantSitesServed(result *flight.Result) {
	if tr.job == nil || tr.abandoned.Load() {
		return
	}
	if result.Completed && !tr.disturbed && result.SitesServed != result.SitesTotal {
		tr.Errorf("completed without %v: %+v", result.SitesMissed, result.Nodes)
	}
	// A surveil keeps its margin outside each site, and a track is sampled.
	const slackM = 8
	for _, site := range tr.job.Sites {
		claimed := result.SitesTotal == len(tr.job.Sites) && !slices.Contains(result.SitesMissed, site.ID)
		if nearestM := tr.nearestM(tr.job.Reach(site)); claimed && !tr.hasNodes() && nearestM > slackM {
			tr.Errorf("%s counts as served from %.0f m away", site.ID, nearestM)
		}
	}
}

func (tr *trial) wantNothingAgainstThePilot() {
	leastOwnMps := float32(min(tr.aircraft.Params["RTL_SPEED"], tr.aircraft.Params["WPNAV_SPEED"])/100 - 0.1)
	for _, m := range tr.sentSince(0) {
		mps, isSpeed := speedOf(m.Message)
		if command, is := m.Message.(*mavlink.CommandLong); is && !isSpeed {
			tr.Errorf("sent %+v at %+v", command, m.Truth)
		}
		for _, span := range tr.takeovers {
			// Until a heartbeat gets through Petrel cannot know, and by StaleModeS it stops all the same.
			if undoes := isSpeed && mps >= leastOwnMps; m.TimeS > span[0]+autopilot.StaleModeS && m.TimeS < span[1] && !undoes {
				tr.Errorf("sent %T %+v at %+v, after the takeover at %.1f s", m.Message, m.Message, m.Truth, span[0])
			}
		}
	}
}
