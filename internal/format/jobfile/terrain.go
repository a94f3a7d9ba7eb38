package jobfile

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"sync"

	"petrel/internal/elevation"
	"petrel/internal/schema"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/planner/terrain"
)

const (
	// The default clearance is usualClearanceM, or clearanceShare of a lower job's height.
	usualClearanceM, clearanceShare = 30, 0.75
	// The default ceiling is what most countries allow, or ceilingRoomM above a higher job.
	usualCeilingM, ceilingRoomM = 120, 30
	// leastBandM leaves room for the corners that the autopilot cuts.
	leastBandM = 10
	// More ground is read round a larger job, by a share of its size, for ways round hills.
	groundMarginShare = 0.3
	mostGroundMarginM = 3000
)

type (
	terrainFields struct {
		TerrainFile string   `json:"terrain_file,omitempty"`
		ClearanceM  *float64 `json:"clearance_m,omitempty"`
		CeilingM    *float64 `json:"ceiling_m,omitempty"`
		// Ground stands for TerrainFile in a plan, and in a job that Petrel has stored.
		Ground *groundFields `json:"ground,omitempty"`
	}
	groundFields struct {
		// Home is where the excerpt's metres count from.
		Home geom.LatLon `json:"home"`
		terrain.Excerpt
	}
)

func (f terrainFields) hasTerrain() bool { return f.TerrainFile != "" || f.Ground != nil }

func terrainOf(job *planner.Job) terrainFields {
	if job.Terrain == nil {
		return terrainFields{}
	}
	ground := &groundFields{Excerpt: job.Terrain.Ground.Excerpt()}
	if job.Home != nil {
		ground.Home = *job.Home
	}
	return terrainFields{ClearanceM: &job.Terrain.ClearanceM, CeilingM: &job.Terrain.CeilingM, Ground: ground}
}

// groundSource is a terrain_file. It remembers the ground last read, as a job is placed many times at one home.
type groundSource struct {
	*elevation.Source
	mutex  sync.Mutex
	home   geom.LatLon
	ground *terrain.Ground
	notes  []string
}

func (f *JobFile) openTerrain(open GroundOpener) error {
	if f.fields.TerrainFile == "" {
		return nil
	}
	source, err := open(f.fields.TerrainFile)
	if err != nil {
		return f.doc.Errorf("terrain_file", "%w", err)
	}
	f.ground = &groundSource{Source: source}
	return nil
}

// noteTerrain passes on what was assumed of the ground, and lets other ground make another job.
func (named *Sources) noteTerrain(job *planner.Job) {
	if job.Terrain != nil && job.Terrain.Ground != nil {
		named.notes = append(named.notes, job.Terrain.Notes...)
		_ = json.NewEncoder(named.digest).Encode(job.Terrain.Ground.Excerpt()) // A hash takes every write.
	}
}

// highestM is the most that a job flies above the ground.
func (f terrainFields) highestM(altitudeM float64, vehicles int) float64 {
	switch {
	case !f.hasTerrain():
		return schema.TopLayerM(altitudeM, vehicles)
	case f.CeilingM != nil:
		return *f.CeilingM
	}
	return max(usualCeilingM, schema.TopLayerM(altitudeM, vehicles)+ceilingRoomM)
}

// band checks the heights above the ground. It comes before the zones, which depend on the ceiling, as the ground does on them.
func (c *checker) band(job *planner.Job) {
	in := c.fields.terrainFields
	switch {
	case in.hasTerrain():
	case in.ClearanceM != nil:
		c.fault("clearance_m", "needs terrain_file")
		return
	case in.CeilingM != nil:
		c.fault("ceiling_m", "needs terrain_file")
		return
	default:
		return
	}
	t := &planner.Terrain{ClearanceM: min(usualClearanceM, clearanceShare*job.AltitudeM), CeilingM: in.highestM(job.AltitudeM, job.Vehicles)}
	job.Terrain = t
	if in.ClearanceM != nil {
		t.ClearanceM = c.within("clearance_m", *in.ClearanceM, 0.5, 5000)
	}
	c.within("ceiling_m", t.CeilingM, leastBandM, 6000)
	switch topM := schema.TopLayerM(job.AltitudeM, job.Vehicles); {
	case job.Ideal:
		c.fault("ideal", "is a flat world; remove it, or terrain_file")
	case in.TerrainFile != "" && in.Ground != nil:
		c.fault("ground", "is what Petrel read from an elevation file; remove it, or terrain_file")
	case t.ClearanceM > job.AltitudeM:
		c.fault("clearance_m", "is %g, above the job's own height of %.4g m", t.ClearanceM, job.AltitudeM)
	case t.CeilingM < topM:
		c.fault("ceiling_m", "is %g, below the %.4g m at which the job's highest vehicle works", t.CeilingM, topM)
	case t.CeilingM < t.ClearanceM+leastBandM:
		c.fault("ceiling_m", "is %g, but must be at least %d m above the clearance of %g m", t.CeilingM, leastBandM, t.ClearanceM)
	}
}

// groundUnder gives a job with terrain its ground.
func (c *checker) groundUnder(job *planner.Job) {
	var err error
	switch stored := c.fields.Ground; {
	case c.err != nil, job.Terrain == nil, c.homeIsGuessed:
	case stored != nil && job.Home != nil && c.frame.Point(stored.Home).Len() > 0.1:
		c.fault("ground", "was read for a home at %.7f, %.7f; plan the job again from its terrain_file", stored.Home.Lat, stored.Home.Lon)
	case stored != nil:
		job.Terrain.Ground, err = stored.Ground()
		if err != nil {
			c.fault("ground", "%v", err)
		}
	case c.ground == nil:
		c.fault("terrain_file", "cannot be read from inside a plan; plan the job again")
	case job.Home == nil:
		c.fault("home", "is missing, and terrain_file needs it; add `home: {lat: ..., lon: ...}`, or let `agent fly` take it from the vehicle")
	default:
		job.Terrain.Ground, job.Terrain.Notes, err = c.ground.under(job)
		if err != nil {
			c.fault("terrain_file", "%v", err)
		}
	}
}

func (s *groundSource) under(job *planner.Job) (ground *terrain.Ground, notes []string, err error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.ground == nil || s.home != *job.Home {
		area := jobArea(job)
		s.home = *job.Home
		s.ground, s.notes, err = s.Ground(s.home, area.SouthWest, area.NorthEast)
	}
	return s.ground, slices.Clone(s.notes), err
}

// jobArea holds wherever a job may be flown: its work, the zones that it may have to go round, and a margin.
func jobArea(job *planner.Job) elevation.Area {
	var work elevation.Area
	for _, site := range job.Sites {
		work = work.With(site.Centre, max(site.RadiusM+job.SwathM(), job.Radio.RangeM))
	}
	for _, at := range job.Path {
		work = work.With(at, 0)
	}
	marginM := min(mostGroundMarginM, elevation.MarginM+groundMarginShare*work.SouthWest.Dist(work.NorthEast))
	all := work.With(work.SouthWest, marginM).With(work.NorthEast, marginM)
	for _, zone := range job.NoFly {
		nearest := geom.Point{
			X: min(max(zone.Centre.X, work.SouthWest.X), work.NorthEast.X), Y: min(max(zone.Centre.Y, work.SouthWest.Y), work.NorthEast.Y),
		}
		// Nobody flies round a zone much larger than that.
		if nearest.Dist(zone.Centre) < zone.RadiusM+elevation.MarginM && zone.RadiusM < mostGroundMarginM {
			all = all.With(zone.Centre, zone.RadiusM+elevation.MarginM)
		}
	}
	return all
}

// highestM is infinite where the altitude is left to the camera, and so not yet known.
func (f *jobFields) highestM() float64 {
	if f.AltitudeM == nil {
		return math.Inf(1)
	}
	return f.terrainFields.highestM(*f.AltitudeM, *cmp.Or(f.Vehicles, new(1)))
}
