package task

import (
	"slices"

	"petrel/internal/autopilot"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

const (
	// The autopilot cuts its corners, so a sweep counts to its end from endSlackM before it.
	endSlackM = 8
	// An area is served once wholeShare of its sweeps have been flown.
	wholeShare = 0.99
	mostPhotos = 50_000
)

// Photographer is a task that wants to know of the photographs which the autopilot confirms.
type Photographer interface {
	Photographed(*mavlink.CameraFeedback)
}

// survey notes what has been swept. The mission works the camera, so nothing is steered.
type survey struct {
	passive
	job   *planner.Job
	frame geom.Frame
	// sweeps are in the order of the route.
	sweeps []*sweep
	// earlier is the progress from before a restart.
	earlier []string
	// swept is that and the names of every sweep, in order and with any repeats.
	swept []string
	// confirming means that the autopilot reports each photograph, so that a stretch without any does not count.
	confirming bool
	photos     []mavlink.CameraFeedback
	photoAt    geom.Point
}

type sweep struct {
	// seq is the item that flies it, and next the one after.
	seq, next int
	from, to  geom.Point
	photoM    float64
	areas     []string
	flown     []geom.Span
	// names are those of flown, unless it has grown since.
	names []string
	grown bool
}

func laySurvey(spec Spec) (*Layout, error) {
	m := mission.FromRoute(spec.Plan.Routes[0], spec.Home, spec.Pad, spec.Ending)
	return &Layout{Mission: m, Start: func(_ Equipment, served []string) (Task, error) {
		s := &survey{job: spec.Plan.Job, frame: geom.NewFrame(spec.Home), earlier: served, confirming: spec.Camera}
		s.swept = slices.Sorted(slices.Values(served))
		s.learnRoute(spec.Plan.Routes[0], m)
		return s, nil
	}}, nil
}

func (s *survey) learnRoute(route planner.Route, m *mission.Mission) {
	for i := 1; i < len(route.Points); i++ {
		from, to := route.Points[i-1], route.Points[i]
		if !to.Sweep || from.Point == to.Point {
			continue
		}
		w := &sweep{seq: m.Arrivals[i], next: m.Arrivals[i], from: from.Point, to: to.Point, photoM: to.PhotoM}
		if later := slices.IndexFunc(m.Arrivals[i:], func(seq int) bool { return seq > w.seq }); later >= 0 {
			w.next = m.Arrivals[i+later]
		}
		for _, area := range s.job.Sites {
			if area.Gap(w.from, w.to) < s.job.SwathM()/2 {
				w.areas = append(w.areas, area.ID)
			}
		}
		if slices.Contains(s.earlier, s.nameOf(w.from, w.to)) {
			w.flown = []geom.Span{{ToM: w.from.Dist(w.to)}}
			w.grown = true
		}
		s.sweeps = append(s.sweeps, w)
	}
}

func (s *survey) nameOf(from, to geom.Point) string {
	return planner.SweptID(s.frame.LatLon(from), s.frame.LatLon(to))
}

func (s *survey) Photographed(m *mavlink.CameraFeedback) {
	if n := len(s.photos); n == mostPhotos || n > 0 && s.photos[n-1] == *m {
		return
	}
	s.confirming = true
	s.photos = append(s.photos, *m)
	s.photoAt = s.frame.Point(geom.FromE7(m.Lat, m.Lng))
}

func (s *survey) Observe(state mavlink.State, at geom.Point) {
	if !state.Armed || state.Landed || !autopilot.Located(state) || state.Mode != mavlink.ModeAuto {
		return
	}
	// One confirmation may be lost on the link.
	const photosApart, leastBesideM = 2.2, 3
	for _, w := range s.sweeps {
		current := state.MissionSeq == w.seq || state.MissionSeq == w.next && at.Dist(w.to) < endSlackM
		shooting := w.photoM == 0 || !s.confirming || len(s.photos) > 0 && at.Dist(s.photoAt) < photosApart*w.photoM
		if current && shooting && at.SegmentDist(w.from, w.to) < max(leastBesideM, s.job.SwathM()/4) {
			w.add(at.Along(w.from, w.to) * w.from.Dist(w.to))
		}
	}
}

func (w *sweep) add(atM float64) {
	w.grown = true
	lengthM := w.from.Dist(w.to)
	span := geom.Span{FromM: atM, ToM: atM}
	if atM < endSlackM {
		span.FromM = 0
	}
	if atM > lengthM-endSlackM {
		span.ToM = lengthM
	}
	// Reports that are lost between two photographs leave no gap.
	joinM := max(2*endSlackM, 2*w.photoM)
	if n := len(w.flown); n > 0 && span.FromM < w.flown[n-1].ToM+joinM && span.ToM >= w.flown[n-1].FromM {
		last := &w.flown[n-1]
		last.FromM, last.ToM = min(last.FromM, span.FromM), max(last.ToM, span.ToM)
		return
	}
	w.flown = append(w.flown, span)
}

func (w *sweep) ends(span geom.Span) (from, to geom.Point) {
	lengthM := w.from.Dist(w.to)
	return w.from.Lerp(w.to, span.FromM/lengthM), w.from.Lerp(w.to, span.ToM/lengthM)
}

// rename brings a sweep's names up to date. A report is made every second, and few sweeps have grown since the last.
func (s *survey) rename(w *sweep) {
	for _, name := range w.names {
		i, _ := slices.BinarySearch(s.swept, name)
		s.swept = slices.Delete(s.swept, i, i+1)
	}
	w.names = nil
	for _, span := range w.flown {
		name := s.nameOf(w.ends(span))
		i, _ := slices.BinarySearch(s.swept, name)
		s.swept = slices.Insert(s.swept, i, name)
		w.names = append(w.names, name)
	}
	w.grown = false
}

func (s *survey) Report() Report {
	r := Report{Survey: &Coverage{Photos: slices.Clip(s.photos)}}
	plannedM, flownM := map[string]float64{}, map[string]float64{}
	for _, w := range s.sweeps {
		if w.grown {
			s.rename(w)
		}
		lengthM, sweptM := w.from.Dist(w.to), 0.0
		for _, span := range w.flown {
			from, to := w.ends(span)
			r.Survey.Stretches = append(r.Survey.Stretches, [2]geom.Point{from, to})
			sweptM += span.ToM - span.FromM
		}
		for _, id := range w.areas {
			plannedM[id] += lengthM
			flownM[id] += min(sweptM, lengthM)
		}
	}
	r.Swept = slices.Compact(slices.Clone(s.swept))
	for _, area := range s.job.Sites {
		switch {
		case plannedM[area.ID] == 0:
		case flownM[area.ID] >= wholeShare*plannedM[area.ID]:
			r.Served = append(r.Served, area.ID)
		default:
			r.Missed = append(r.Missed, area.ID)
		}
	}
	return r
}

func (s *survey) News() <-chan struct{} { return nil }
func (s *survey) Close()                {}
