package flight

import (
	"petrel/planner"
	"petrel/planner/geom"
)

// pointSiteM is how near counts as reaching a site too small to aim at: WPNAV_RADIUS, and a little for the position's error.
const pointSiteM = 2.5

// siteLog judges from the track itself which sites were served.
type siteLog struct {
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

func newSiteLog(plan *planner.Plan) *siteLog {
	known := map[string]planner.Site{}
	if plan.Job != nil {
		for _, site := range plan.Job.Sites {
			known[site.ID] = site
		}
	}
	log, seen := &siteLog{}, map[string]bool{}
	for _, p := range plan.Routes[0].Points {
		for _, id := range p.Serves {
			if seen[id] {
				continue
			}
			seen[id] = true
			w := siteWatch{id: id, zone: geom.Zone{Centre: p.Point}, leastAltM: p.AltM / 2}
			if site, ok := known[id]; ok {
				w.zone, w.needS = plan.Job.Reach(site), site.AirtimeS()
			}
			w.slackM = max(0, pointSiteM+w.zone.Clearance(p.Point))
			log.sites = append(log.sites, w)
		}
	}
	return log
}

func (l *siteLog) add(timeS float64, at geom.Point, altM float64) {
	if !l.placed {
		l.last, l.lastS, l.placed = at, timeS, true
	}
	for i := range l.sites {
		w := &l.sites[i]
		if w.served {
			continue
		}
		// At speed, the nearest approach falls between two reports.
		nearest := l.last.Lerp(at, w.zone.Centre.Along(l.last, at))
		if altM < w.leastAltM || nearest.Dist(w.zone.Centre) > w.zone.RadiusM+w.slackM || min(w.zone.Clearance(nearest), w.zone.Clearance(at)) > w.slackM {
			w.insideS = 0
			continue
		}
		w.insideS += timeS - l.lastS
		w.served = w.insideS >= w.needS
	}
	l.last, l.lastS = at, timeS
}

// outcome lists the sites, and which were served.
func (l *siteLog) outcome() (served, missed []string) {
	for _, w := range l.sites {
		if w.served {
			served = append(served, w.id)
		} else {
			missed = append(missed, w.id)
		}
	}
	return served, missed
}
