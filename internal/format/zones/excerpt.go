package zones

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"petrel/internal/format/places"
	"petrel/internal/format/zones/outline"
	"petrel/internal/schema"
	"petrel/planner"
	"petrel/planner/geom"
)

const (
	// usualBeyondM is how far past the job zones are kept. On a crowded map that is halved, down to leastBeyondM.
	usualBeyondM = 20e3
	leastBeyondM = 2500
	// rimM of zones are kept outside the fence that bounds an excerpt, so that no way leads round a cut end.
	rimM    = 200
	widestM = schema.MaxRangeM/outline.Overhang - 500
	// An edge moves outwards by leastSlackM at the job, and by slackShare of its distance beyond it.
	leastSlackM = 0.5
	mostSlackM  = 32
	slackShare  = 0.005
	// maxExcerptCorners leaves the planner room, for it rounds a corner with more than one point.
	maxExcerptCorners = 3000
	// headroomM, between the flight and a floor that is passed under, is for falling ground and a failsafe's climb.
	headroomM = 50
)

// Excerpt is the part of a zoneMap that bears on one job.
type Excerpt struct {
	// NoFly has the nearest first.
	NoFly []schema.Zone
	// Fence is set only for a job that has none.
	Fence *schema.Zone
	Notes []string
}

// selection is one try at an excerpt.
type selection struct {
	cutter
	fence   *geom.Zone
	zones   []geom.Zone
	corners int
	far     []*mapZone
	notes   []string
	// These count the zones that are overhead, and the points that lie in a zone.
	above, labels int
}

var errCrowded = fmt.Errorf("has too many zones near this job; the limit is %d, with %d corners once simplified",
	schema.MaxZones, maxExcerptCorners)

// ExcerptFor cuts the map to a job. movable says that the job may later be flown from another home.
func (m *Map) ExcerptFor(job *planner.Job, movable bool) (Excerpt, error) {
	beyondM := usualBeyondM
	slackM := leastSlackM
	for {
		s, err := m.choose(job, beyondM, slackM)
		tooMuch := errors.Is(err, errCrowded) || errors.Is(err, outline.ErrIntricate)
		switch {
		case err == nil:
			return m.finish(s, job, movable || beyondM < usualBeyondM)
		case beyondM > leastBeyondM:
			beyondM /= 2
		case tooMuch && slackM < mostSlackM:
			slackM *= 2
		default:
			return Excerpt{}, err
		}
	}
}

func jobReachM(job *planner.Job) (metres float64) {
	for _, site := range job.Sites {
		metres = max(metres, farthestM(site.Zone), site.Centre.Len()+job.Radio.RangeM)
	}
	for _, p := range job.Path {
		metres = max(metres, p.Len())
	}
	return metres
}

func (z *mapZone) isAbove(highestM float64) bool { return z.FloorM >= highestM+headroomM }

// highestM is the most that a job flies above the ground.
func highestM(job *planner.Job) float64 {
	if job.Terrain != nil {
		return job.Terrain.CeilingM
	}
	return schema.TopLayerM(job.AltitudeM, job.Vehicles)
}

func (m *Map) choose(job *planner.Job, beyondM, slackM float64) (*selection, error) {
	s := &selection{cutter: cutter{home: *job.Home, frame: geom.NewFrame(*job.Home)}, fence: job.Fence}
	reachM := jobReachM(job)
	s.RadiusM = min(reachM+beyondM+rimM, widestM)
	s.SlackM = func(distanceM float64) float64 {
		return slackM + min(slackShare*slackM/leastSlackM, 0.04)*max(0, distanceM-reachM)
	}
	zones := s.takeFence(m.Zones)
	if s.fence != nil {
		// The job's own fence is all that bounds the flight.
		s.RadiusM = max(s.RadiusM, farthestM(*s.fence)+rimM)
	}
	if max(s.RadiusM, reachM+rimM) > widestM {
		return nil, fmt.Errorf("%s: can be used only if the job and its fence lie within %.0f km of home", m.name, (widestM-rimM)/1000)
	}
	var points []*mapZone
	for _, z := range zones {
		if z.isAbove(highestM(job)) {
			s.above++
			continue
		}
		err := s.add(z)
		switch {
		case errors.Is(err, errNoRadius):
			points = append(points, z)
		case err != nil:
			return nil, fmt.Errorf("%s: %w", z.origin, err)
		case len(s.zones)+len(job.NoFly) > schema.MaxZones || s.corners > maxExcerptCorners:
			return nil, fmt.Errorf("%s: %w", m.name, errCrowded)
		}
	}
	for _, z := range points {
		at := s.frame.Point(z.Rings[0][0])
		if z.row || !slices.ContainsFunc(s.zones, func(zone geom.Zone) bool { return zone.Contains(at) }) {
			return nil, fmt.Errorf("%s: %w", z.origin, errNoRadius)
		}
		s.labels++
	}
	if slackM > leastSlackM {
		s.notes = append(s.notes,
			fmt.Sprintf("the zones have so many corners that their edges were moved outwards by up to %g m at the job", slackM))
	}
	return s, nil
}

// takeFence makes the first zone to stay inside the job's fence, unless it has one. It gives the other zones.
func (s *selection) takeFence(all []mapZone) (others []*mapZone) {
	others = make([]*mapZone, 0, len(all))
	for i := range all {
		z := &all[i]
		if z.side == keepHomeSide {
			z = new(*z)
			z.side = keepIn
			if !slices.ContainsFunc(s.project(z.Rings[0]), func(ring outline.Ring) bool { return geom.Polygon(ring).Contains(geom.Point{}) }) {
				z.side = keepOut
				s.notes = append(s.notes, "home lies outside this fence, so it is taken for a zone to stay out of")
			}
		}
		if z.side == keepIn {
			s.notes = append(s.notes, "holds a fence to stay inside, and the flight keeps within it")
			if zone, ok := s.whole(z.Shape); ok && s.fence == nil {
				s.fence = &zone
				continue
			}
		}
		others = append(others, z)
	}
	return others
}

func (s *selection) add(z *mapZone) error {
	cut := s.cut
	if z.side == keepIn {
		cut = s.cutOutside
	}
	parts, err := cut(z.Shape)
	if err != nil {
		return err
	}
	if len(parts) == 0 {
		s.far = append(s.far, z)
	} else if z.MaybeFeet && z.Kind == places.CircleShape {
		s.notes = append(s.notes, "the radius of a circle whose heights are in feet is taken as metres, the larger reading")
	}
	for _, part := range parts {
		s.corners += max(len(part.Ring), 1)
	}
	s.zones = append(s.zones, parts...)
	return nil
}

// finish bounds the flight with a fence if it could otherwise get to where zones were left out.
func (m *Map) finish(s *selection, job *planner.Job, mayStray bool) (e Excerpt, err error) {
	if z := s.swapped(); z != nil {
		return e, fmt.Errorf("%s: is far from the job, but near it the other way round; lat and lon look swapped", z.origin)
	}
	boundM := s.RadiusM - rimM
	leadsOut := slices.ContainsFunc(slices.Concat(s.zones, job.NoFly), func(z geom.Zone) bool { return farthestM(z) > boundM })
	if s.fence == nil && (leadsOut || mayStray && len(s.far) > 0) {
		s.fence = &geom.Zone{RadiusM: boundM}
		s.notes = append(s.notes, fmt.Sprintf("zones are kept to %.1f km from home, so the flight is fenced to that", boundM/1000))
	}
	if s.fence != job.Fence {
		e.Fence = new(s.fieldsOf(*s.fence))
	}
	slices.SortStableFunc(s.zones, func(a, b geom.Zone) int { return cmp.Compare(a.Clearance(geom.Point{}), b.Clearance(geom.Point{})) })
	for _, z := range s.zones {
		e.NoFly = append(e.NoFly, s.fieldsOf(z))
	}
	e.Notes = m.LeftOut(len(s.far), boundM, s.above, s.labels)
	slices.Sort(s.notes)
	for _, note := range slices.Compact(s.notes) {
		e.Notes = append(e.Notes, m.name+": "+note)
	}
	return e, nil
}

// swapped is one of the far zones, if most of them would be near with latitude and longitude exchanged.
// Where the two are alike, a few of a country's zones mirror onto the job by chance.
func (s *selection) swapped() (first *mapZone) {
	count := 0
	for _, z := range s.far {
		at := z.Rings[0][0]
		mirrored := s.frame.Point(geom.LatLon{Lat: at.Lon, Lon: at.Lat})
		low, high := degreeBounds(z.Rings[0])
		holdsHome := low.Lat <= s.home.Lon && s.home.Lon <= high.Lat && low.Lon <= s.home.Lat && s.home.Lat <= high.Lon
		// A mask whose hole holds the job is not far.
		holdsHome = holdsHome && s.project(z.Rings[0]) == nil
		if holdsHome || mirrored.Len() <= s.RadiusM+z.RadiusM {
			first = cmp.Or(first, z)
			count++
		}
	}
	if 2*count <= len(s.far) {
		return nil
	}
	return first
}

// LeftOut is the note, if any, that counts what was passed over.
func (m *Map) LeftOut(far int, boundM float64, above, labels int) []string {
	var counts []string
	count := func(n int, one, many, why string) {
		if n == 1 {
			counts = append(counts, "1 "+one+why)
		} else if n > 1 {
			counts = append(counts, fmt.Sprint(n, " ", many, why))
		}
	}
	count(far, "shape", "shapes", fmt.Sprintf(" over %.1f km from home", boundM/1000))
	count(above, "zone", "zones", fmt.Sprintf(" above the flight, unless the ground lies over %d m below home", headroomM))
	count(m.unrestricted, "zone", "zones", " with no restriction")
	count(m.pins+labels, "pin", "pins", " without a radius")
	count(m.blanks, "entry", "entries", " without a shape")
	count(m.pictures, "picture", "pictures", "")
	if counts == nil {
		return nil
	}
	return []string{m.name + ": left out: " + strings.Join(counts, "; ")}
}

// NotesWithoutHome say what can be said before the vehicle's position is known.
func (m *Map) NotesWithoutHome(highestM float64) []string {
	above := 0
	for i := range m.Zones {
		if m.Zones[i].isAbove(highestM) {
			above++
		}
	}
	notes := m.LeftOut(0, 0, above, 0)
	if n := len(m.Zones) - above; n > 0 {
		notes = append(notes, fmt.Sprintf("%s: of its shapes (%d), those far from the vehicle are left out, "+
			"and the flight is then fenced short of them", m.name, n))
	}
	return notes
}
