package task

import (
	"cmp"
	"math"
	"slices"

	"petrel/internal/config"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/planner/speed"
	"petrel/sensors/groundnode"
	"petrel/telemetry"
)

// unheardS is how long the vehicle lingers in the range of a site whose beacon has not come.
const unheardS = 4

// node is a ground node as the flight sees it: a site of the job, a beacon, or both.
type node struct {
	groundnode.Status
	heard bool
	// servedEarlier is true if this flight served it before Petrel restarted.
	servedEarlier bool
	// planned is true for the job's sites; expectedS is their airtime, if it may be used before their beacon.
	planned   bool
	expectedS float64
	zone      geom.Zone
	windows   []geom.Span
	// turn is its place in the order of service, where there is no steered path to give one.
	turn int
	// claimedS is the time for which it has been the most urgent node in range.
	claimedS   float64
	fromS, toS float64
}

// nodeLog joins the job's sites with what the collector has heard, and bounds what each may claim.
type nodeLog struct {
	limits config.Nodes
	frame  geom.Frame
	// course is nil unless the flight is steered.
	course *planner.Course

	nodes    []*node
	byID     map[string]*node
	dropped  groundnode.Dropped
	claimedS float64
	lastS    float64
	// blindS is the longest recent time between two positions.
	blindS float64
	urgent *node
	// awaited, if set, is a node that the vehicle is going back to. That time counts as its own.
	awaited *node
}

// newNodeLog expects data from some sites, but for those in served. course is nil unless the flight is steered.
func newNodeLog(spec Spec, sites []planner.Site, course *planner.Course, limits config.Nodes, served []string) *nodeLog {
	l := &nodeLog{limits: limits, frame: geom.NewFrame(spec.Home), course: course, byID: map[string]*node{}}
	for _, site := range sites {
		n := l.add(site.ID)
		n.planned = true
		if course == nil || course.Foreknown {
			l.place(n, spec.Plan.Job.Reach(site))
			n.expectedS = site.AirtimeS()
		}
	}
	for _, id := range served {
		if n := l.byID[id]; n != nil {
			n.servedEarlier = true
			n.expectedS = 0
		}
	}
	return l
}

func (l *nodeLog) add(id string) *node {
	n := &node{turn: len(l.nodes)}
	n.ID = id
	l.byID[id] = n
	l.nodes = append(l.nodes, n)
	return n
}

func (l *nodeLog) place(n *node, zone geom.Zone) {
	n.zone = zone
	if l.course != nil {
		n.windows = l.course.Windows(zone.Centre, zone.RadiusM)
	}
}

// update takes in what the collector has heard.
func (l *nodeLog) update(snapshot *groundnode.Snapshot) {
	l.dropped = snapshot.Dropped
	for _, status := range snapshot.Nodes {
		n := l.byID[status.ID]
		if n == nil {
			n = l.add(status.ID)
		}
		if status.Identity != n.Identity {
			l.place(n, geom.Zone{Centre: l.frame.Point(geom.LatLon{Lat: status.Lat, Lon: status.Lon}), RadiusM: status.RangeM})
		}
		n.Status = status
		n.heard = true
	}
}

// needS is the airtime that the flight will still spend on a node.
func (l *nodeLog) needS(n *node) float64 {
	needS := n.NeedS
	if !n.heard && n.claimedS < unheardS {
		needS = n.expectedS
	}
	return max(0, min(needS, l.limits.MaxNodeS-n.claimedS, l.limits.MaxTotalS-l.claimedS))
}

// pass notes where the vehicle is, and lists the nodes in range with the most urgent in front: on a steered path the one that
// it will leave first, and otherwise the one whose turn comes first, as a hovering vehicle leaves none.
// atM is its place on the steered path, and heading its direction.
func (l *nodeLog) pass(timeS float64, at, heading geom.Point, atM float64) (inRange []string) {
	if claimant := cmp.Or(l.awaited, l.urgent); claimant != nil {
		seconds := min(1, timeS-l.lastS)
		claimant.claimedS += seconds
		l.claimedS += seconds
	}
	l.noteReport(timeS)
	l.urgent = nil
	type candidate struct {
		*node
		leftM float64
	}
	var near []candidate
	for _, n := range l.nodes {
		if !n.zone.Contains(at) || n.zone.RadiusM == 0 {
			continue
		}
		if n.toS == 0 {
			n.fromS = timeS
		}
		// The window shown is the first pass.
		const samePassS = 5
		if timeS-n.toS < samePassS || n.toS == 0 {
			n.toS = timeS
		}
		_, leftM, _ := geom.Chord(at, at.Add(heading.Unit()), n.zone.Centre, n.zone.RadiusM)
		if need, ahead := (speed.Node{Windows: n.windows}).NeedAt(atM); ahead {
			leftM = need.ToM - atM
		}
		near = append(near, candidate{n, leftM})
	}
	// A node past its limit still gets the radio when no other wants it; it only stops slowing the flight.
	spent := func(c candidate) int {
		if l.needS(c.node) > 0 {
			return 0
		}
		return 1
	}
	slices.SortFunc(near, func(a, b candidate) int {
		if l.course == nil {
			return cmp.Or(spent(a)-spent(b), a.turn-b.turn)
		}
		return cmp.Or(spent(a)-spent(b), cmp.Compare(a.leftM, b.leftM))
	})
	if len(near) > 0 && spent(near[0]) == 0 {
		l.urgent = near[0].node
	}
	for _, c := range near {
		inRange = append(inRange, c.ID)
	}
	return inRange
}

func (l *nodeLog) noteReport(timeS float64) {
	const memoryS, outageS = 120, 0.6
	if sinceS := timeS - l.lastS; l.lastS > 0 && sinceS > 0 {
		l.blindS = max(l.blindS*math.Exp(-sinceS/memoryS), min(sinceS, outageS))
	}
	l.lastS = timeS
}

// needs are what the governor must fit in from a point of the path on.
func (l *nodeLog) needs(atM float64) (needs []speed.Need) {
	// The radio is given out at each position, so a link that loses those wastes the last moments in range.
	const usualS, wastedReports = 0.12, 3
	// A long transfer ends in the longest ramp, from a crawl, which the vehicle flies a little faster than its model.
	const crawlShare, mostCrawlS = 0.012, 0.4
	spareS := wastedReports * max(0, l.blindS-usualS)
	for _, n := range l.nodes {
		if need, ahead := (speed.Node{Windows: n.windows, NeedS: l.needS(n)}).NeedAt(atM); ahead && need.Seconds > 0 {
			need.Seconds += spareS + min(mostCrawlS, crawlShare*n.claimedS)
			needs = append(needs, need)
		}
	}
	return needs
}

func (n *node) served() bool { return n.servedEarlier || n.heard && n.RemainingBytes == 0 }

func (l *nodeLog) outcome(n *node) string {
	switch {
	case n.served():
		return telemetry.Served
	case !n.heard && l.dropped.Unauthenticated > 0:
		return "not heard, or its key differs"
	case !n.heard:
		return "not heard"
	case n.Stalled:
		return "partly served: its transfer stalled"
	case n.claimedS >= l.limits.MaxNodeS || l.claimedS >= l.limits.MaxTotalS:
		return "partly served: the time limit for nodes was reached"
	case n.toS == 0:
		return "heard, but not reached"
	}
	return "partly served: the vehicle left its range first"
}

func (l *nodeLog) visits() (visits []telemetry.NodeVisit) {
	for _, n := range l.nodes {
		visits = append(visits, telemetry.NodeVisit{
			ID: n.ID, FromS: n.fromS, ToS: n.toS, ReceivedBytes: n.ReceivedBytes, RemainingBytes: n.RemainingBytes, Outcome: l.outcome(n),
		})
	}
	return visits
}

// tally counts the job's sites, and any other node that the route passes.
func (l *nodeLog) tally() (served, missed []string) {
	for _, n := range l.nodes {
		switch {
		case !n.planned && len(n.windows) == 0:
		case n.served():
			served = append(served, n.ID)
		default:
			missed = append(missed, n.ID)
		}
	}
	return served, missed
}
