package report

import (
	"cmp"
	"fmt"
	"slices"

	"petrel/internal/units"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/telemetry"
)

// standing is what became of a site, in the order of the table.
type standing int

const (
	missed standing = iota
	// begun is an area of which this sortie swept its share, and left the rest to another.
	begun
	served
	// unjudged is a site of a flight without a result, and elsewhere one of another vehicle or sortie.
	unjudged
	elsewhere
)

func (s standing) class() markup {
	return [...]markup{"missed", "begun", "served", "unjudged", "elsewhere"}[s]
}

type site struct {
	id       string
	standing standing
	// reach is where it is served from, or nil if its place is not known. The route comes within slackM of that.
	reach  *geom.Zone
	slackM float64
	node   *telemetry.NodeVisit
}

// judgeSites lists the job's sites in the order flown, and any others that the result names.
// A result lists only those that were missed; the rest of the route's were served.
func (f *flightRecords) judgeSites() (sites []site) {
	index := map[string]int{}
	find := func(id string, otherwise standing) *site {
		if _, listed := index[id]; !listed {
			index[id] = len(sites)
			sites = append(sites, site{id: id, standing: otherwise})
		}
		return &sites[index[id]]
	}
	routed := served
	if f.result == nil {
		routed = unjudged
	}
	for _, point := range f.route().Points {
		for _, id := range point.Serves {
			if s := find(id, routed); s.reach == nil {
				s.reach = &geom.Zone{Centre: point.Point}
			}
		}
	}
	job := f.job()
	for _, planned := range job.Sites {
		s, reach := find(planned.ID, elsewhere), job.Reach(planned)
		if s.reach != nil {
			s.slackM = max(0, reach.Clearance(s.reach.Centre))
		}
		s.reach = &reach
		if job.Kind == planner.Survey && f.sweeps(reach) {
			s.standing = routed
		}
		if s.standing == served && slices.Contains(f.planned.Inputs.Unfinished, s.id) {
			s.standing = begun
		}
	}
	if f.result == nil {
		return sites
	}
	for i, node := range f.result.Nodes {
		s := find(node.ID, elsewhere)
		s.node = &f.result.Nodes[i]
		if node.Outcome == telemetry.Served {
			s.standing = served
		}
	}
	for _, id := range f.result.SitesMissed {
		find(id, missed).standing = missed
	}
	return sites
}

func (f *flightRecords) sweeps(area geom.Zone) bool {
	points, besideM := f.route().Points, f.job().SwathM()/2
	for i := 1; i < len(points); i++ {
		if points[i].Sweep && area.Gap(points[i-1].Point, points[i].Point) < besideM {
			return true
		}
	}
	return false
}

// word names a standing as suits the job.
func (f *flightRecords) word(s standing) string {
	words := [...]string{"missed", "swept in part, as planned", "served", "not known", "for another flight"}
	if f.job().Kind == planner.Survey {
		words[missed], words[served] = "not finished", "swept"
	} else if f.result != nil && f.result.NothingCollected {
		words[served] = "reached"
	}
	return words[s]
}

func (p *page) sites(f *flightRecords) {
	const mostRows = 200
	rows := slices.DeleteFunc(slices.Clone(f.sites), func(s site) bool { return s.standing == elsewhere && s.node == nil })
	if len(rows) == 0 {
		return
	}
	slices.SortStableFunc(rows, func(a, b site) int { return cmp.Compare(a.standing, b.standing) })
	title, column := "Sites", "Site"
	if f.job().Kind == planner.Survey {
		title, column = "Areas", "Area"
	}
	defer p.section("sites", title)()
	figures := p.siteFigures(f)
	p.write(`<table><thead><tr><th>%s</th><th>Outcome</th>`, column)
	for _, figure := range figures {
		p.write(`<th class="figure">%s</th>`, figure.heading)
	}
	p.write(`</tr></thead><tbody>`)
	for _, s := range rows[:min(mostRows, len(rows))] {
		const longestName = 80
		outcome := f.word(s.standing)
		if s.node != nil {
			outcome = s.node.Outcome
		}
		p.write(`<tr><td>%s</td><td class="%s">%s</td>`, units.Shorten(s.id, longestName), s.standing.class(), outcome)
		for _, figure := range figures {
			figure.writeCell(s)
		}
		p.write(`</tr>`)
	}
	p.write(`</tbody></table>`)
	p.unlisted(f, rows[min(mostRows, len(rows)):])
	if others := len(f.sites) - len(rows); others > 0 {
		p.aside("Not part of this flight: " + units.Count(others, f.siteNoun()) + " of the job.")
	}
	if f.planned == nil && f.result.SitesTotal > len(rows) {
		p.aside("The flight's records do not name the sites that were served.")
	}
}

// siteFigure is a column of the table of sites, after the name and the outcome.
type siteFigure struct {
	heading   string
	writeCell func(site)
}

func (p *page) siteFigures(f *flightRecords) (figures []siteFigure) {
	if len(f.track.moments) > 0 && f.planned != nil {
		figures = append(figures, siteFigure{"Reached after", func(s site) { p.write(`<td class="figure">%s</td>`, f.reachedText(s)) }})
	}
	if f.result != nil && len(f.result.Nodes) > 0 {
		figures = append(figures, siteFigure{"Received", func(s site) { p.received(s.node) }})
	}
	return figures
}

func (f *flightRecords) reachedText(s site) string {
	// The autopilot cuts its corners, and so does a thinned track.
	const cornerM = 4
	if s.reach == nil || s.standing == missed && s.node == nil && f.job().Kind != planner.Survey {
		return "–"
	}
	timeS, reached := f.track.reachedS(*s.reach, s.slackM+cornerM)
	if !reached {
		return "–"
	}
	return units.Duration(timeS)
}

func (p *page) received(node *telemetry.NodeVisit) {
	switch {
	case node == nil:
		p.write(`<td class="figure">–</td>`)
	case node.RemainingBytes > 0:
		p.write(`<td class="figure">%s<br><small>%s left</small></td>`, units.Bytes(node.ReceivedBytes), units.Bytes(node.RemainingBytes))
	default:
		p.write(`<td class="figure">%s</td>`, units.Bytes(node.ReceivedBytes))
	}
}

func (p *page) unlisted(f *flightRecords, rest []site) {
	var counts [elsewhere + 1]int
	for _, s := range rest {
		counts[s.standing]++
	}
	for s, count := range counts {
		if count > 0 {
			p.aside(fmt.Sprintf("And %d more: %s.", count, f.word(standing(s))))
		}
	}
}
