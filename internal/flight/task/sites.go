package task

import (
	"slices"

	"petrel/internal/autopilot"
	"petrel/mavlink"
	"petrel/planner"
	"petrel/planner/geom"
)

// pointSiteM is how near counts as reaching a site too small to aim at: WPNAV_RADIUS, and a little for the position's error.
const pointSiteM = 2.5

// siteLog judges from the track itself which sites were served.
type siteLog struct {
	passive
	sites  []siteWatch
	last   geom.Point
	lastS  float64
	placed bool
}

type siteWatch struct {
	id   string
	zone geom.Zone
	// The vehicle must be no further than slackM outside the zone, at leastAltM or above, for needS at a stretch.
	slackM, leastAltM, needS float64
	insideS                  float64
	served                   bool
}

func newSiteLog(plan *planner.Plan, served []string) *siteLog {
	known := map[string]planner.Site{}
	if plan.Job != nil {
		for _, site := range plan.Job.Sites {
			known[site.ID] = site
		}
	}
	log := &siteLog{}
	seen := map[string]bool{}
	for _, p := range plan.Routes[0].Points {
		for _, id := range p.Serves {
			if seen[id] {
				continue
			}
			seen[id] = true
			w := siteWatch{id: id, zone: geom.Zone{Centre: p.Point}, leastAltM: p.AltM / 2, served: slices.Contains(served, id)}
			if site, ok := known[id]; ok {
				w.zone = plan.Job.Reach(site)
				w.needS = site.AirtimeS()
			}
			if job := plan.Job; job != nil && job.Terrain != nil {
				w.leastAltM = p.AltM - job.AltitudeM/2
			}
			w.slackM = max(0, pointSiteM+w.zone.Clearance(p.Point))
			log.sites = append(log.sites, w)
		}
	}
	return log
}

func (l *siteLog) Observe(s mavlink.State, at geom.Point) {
	if !s.Armed || !autopilot.Located(s) {
		return
	}
	timeS, altM := s.ClockS, autopilot.AltM(s)
	if !l.placed {
		l.last = at
		l.lastS = timeS
		l.placed = true
	}
	for i := range l.sites {
		w := &l.sites[i]
		if w.served {
			continue
		}
		// At speed, the nearest approach falls between two reports.
		nearest := l.last.Lerp(at, w.zone.Centre.Along(l.last, at))
		if altM < w.leastAltM || nearest.Dist(w.zone.Centre) > w.zone.RadiusM+w.slackM ||
			min(w.zone.Clearance(nearest), w.zone.Clearance(at)) > w.slackM {
			w.insideS = 0
			continue
		}
		w.insideS += timeS - l.lastS
		w.served = w.insideS >= w.needS
	}
	l.last = at
	l.lastS = timeS
}

func (l *siteLog) Report() (r Report) {
	for _, w := range l.sites {
		if w.served {
			r.Served = append(r.Served, w.id)
		} else {
			r.Missed = append(r.Missed, w.id)
		}
	}
	return r
}

func (l *siteLog) News() <-chan struct{} { return nil }
func (l *siteLog) Close()                {}
