// Package jobfile reads, checks and writes Petrel's own documents: jobs, and the plans made of them.
package jobfile

import (
	"cmp"
	"encoding/json"
	"slices"

	"petrel/internal/document"
	"petrel/internal/format/zones"
	"petrel/internal/schema"
	"petrel/planner"
	"petrel/planner/geom"
)

// JobVersion is the version of the job file format.
const JobVersion = 1

// The fields of a job file. Pointers tell a missing value from a zero.
type (
	jobFields struct {
		jobHead
		// byKind holds every kind's own fields, so that one given to the wrong kind can be named.
		byKind map[planner.Kind]schema.Fields[planner.Job]
		jobTail
	}
	// A kind's own fields are written between jobHead and jobTail.
	jobHead struct {
		Version   int               `json:"version"`
		Kind      planner.Kind      `json:"kind"`
		Home      *homeFields       `json:"home,omitempty"`
		AltitudeM *float64          `json:"altitude_m,omitempty"`
		Objective planner.Objective `json:"objective,omitempty"`
		Vehicles  *int              `json:"vehicles,omitempty"`
		Vehicle   planner.Vehicle   `json:"vehicle,omitzero"`
		PayloadKg *float64          `json:"payload_kg,omitempty"`
	}
	jobTail struct {
		Ideal     bool          `json:"ideal,omitempty"`
		Fence     *schema.Zone  `json:"fence,omitempty"`
		NoFly     []schema.Zone `json:"no_fly,omitempty"`
		Sites     []schema.Site `json:"sites"`
		SitesFile string        `json:"sites_file,omitempty"`
		NoFlyFile string        `json:"no_fly_file,omitempty"`
		PathFile  string        `json:"path_file,omitempty"`
		terrainFields
	}
	homeFields struct {
		Lat *float64 `json:"lat"`
		Lon *float64 `json:"lon"`
	}
)

// JobFile is a job as it was written. Its positions become metres from home once home is known.
type JobFile struct {
	doc *document.Document
	// prefix leads every field's path when the job sits inside a plan.
	prefix string
	fields jobFields
	// origins gives, for an entry such as sites[3] that came from another file, its place there.
	origins map[string]string
	// zoneMap is the no_fly_file, or nil. Which of its zones count depends on home.
	zoneMap *zones.Map
	// ground is the terrain_file, or nil.
	ground *groundSource
}

// DecodeJob reads a job, with the files that it names.
func DecodeJob(doc *document.Document, named *Sources) (*JobFile, error) {
	if err := doc.CheckVersion(JobVersion); err != nil {
		return nil, err
	}
	f := &JobFile{doc: doc}
	if err := doc.Decode(&f.fields); err != nil {
		return nil, err
	}
	if err := f.include(named); err != nil {
		return nil, err
	}
	if err := f.openTerrain(named.openGround); err != nil {
		return nil, err
	}
	// Faults must show now, not after the vehicle has been reached; any home near the job serves for that.
	c := &checker{JobFile: f, home: FirstPosition(f), homeIsGuessed: f.fields.Home == nil}
	if f.zoneMap != nil && f.fields.Home == nil {
		// Which zones are near must wait for the real home.
		c.JobFile = &JobFile{doc: doc, fields: f.fields, origins: f.origins}
		named.notes = append(named.notes, f.zoneMap.NotesWithoutHome(f.fields.highestM())...)
	}
	job, err := c.job()
	named.notes = append(named.notes, c.excerpt.Notes...)
	named.noteTerrain(job)
	if err == nil && f.fields.Home != nil {
		// The rest of a country need not stay in memory.
		f.fields = f.fieldsWith(c.excerpt)
		f.zoneMap = nil
	}
	return f, err
}

// Encode gives the job as one JSON file that names no others.
func (f *JobFile) Encode(vehicleHome geom.LatLon) ([]byte, error) {
	c := &checker{JobFile: f, home: &vehicleHome}
	job, err := c.job()
	if err != nil {
		return nil, err
	}
	fields := f.fieldsWith(c.excerpt)
	if job.Terrain != nil {
		// The ground holds for one home only.
		fields.Home = &homeFields{&job.Home.Lat, &job.Home.Lon}
		fields.terrainFields = terrainOf(job)
	}
	fields.SitesFile, fields.NoFlyFile, fields.PathFile = "", "", ""
	return json.MarshalIndent(&fields, "", " ")
}

// SetPayload replaces the job's payload.
func (f *JobFile) SetPayload(kg float64) { f.fields.PayloadKg = &kg }

// Home is false if the job leaves that to the vehicle.
func (f *JobFile) Home() (geom.LatLon, bool) {
	home := f.fields.Home
	if home == nil || home.Lat == nil || home.Lon == nil {
		return geom.LatLon{}, false
	}
	return geom.LatLon{Lat: *home.Lat, Lon: *home.Lon}, true
}

// Kind is the job's kind.
func (f *JobFile) Kind() planner.Kind { return f.fields.Kind }

// Ideal reports whether the job is for comparing solvers only.
func (f *JobFile) Ideal() bool { return f.fields.Ideal }

// FirstPosition is the first latitude and longitude that a job gives, or nil.
func FirstPosition(f *JobFile) *geom.LatLon {
	zones := []schema.Zone{{Polygon: f.fields.kindPositions()}}
	for _, site := range f.fields.Sites {
		zones = append(zones, site.Zone)
	}
	if f.fields.Fence != nil {
		zones = append(zones, *f.fields.Fence)
	}
	for _, z := range append(zones, f.fields.NoFly...) {
		for _, p := range append([]schema.Position{z.Position}, z.Polygon...) {
			if p.Lat != nil && p.Lon != nil {
				return &geom.LatLon{Lat: *p.Lat, Lon: *p.Lon}
			}
		}
	}
	return nil
}

// fieldsOf is the job as it is stored inside a plan.
func fieldsOf(job *planner.Job) *jobFields {
	f := &jobFields{
		jobHead: jobHead{
			Version: JobVersion, Kind: job.Kind, AltitudeM: &job.AltitudeM, Objective: job.Objective,
			Vehicles: &job.Vehicles, Vehicle: job.Vehicle, PayloadKg: job.PayloadKg,
		},
		byKind:  newKindFields(),
		jobTail: jobTail{Ideal: job.Ideal, Sites: []schema.Site{}, terrainFields: terrainOf(job)},
	}
	if job.Home != nil {
		f.Home = &homeFields{&job.Home.Lat, &job.Home.Lon}
	}
	if own := f.byKind[job.Kind]; own != nil {
		own.FromJob(job)
	}
	if job.Fence != nil {
		f.Fence = new(zoneOf("", *job.Fence))
	}
	for _, z := range job.NoFly {
		f.NoFly = append(f.NoFly, zoneOf("", z))
	}
	for _, s := range job.Sites {
		f.Sites = append(f.Sites, schema.Site{
			Zone: zoneOf(s.ID, s.Zone), DwellS: s.DwellS, DataBytes: s.DataBytes, RateBps: s.RateBps, Holes: holesOf(s),
		})
	}
	return f
}

func zoneOf(id string, z geom.Zone) schema.Zone {
	if z.Ring != nil {
		return schema.Zone{ID: id, Polygon: schema.Positions(z.Ring)}
	}
	return schema.Zone{ID: id, Position: schema.Position{XM: &z.Centre.X, YM: &z.Centre.Y}, RadiusM: z.RadiusM}
}

func holesOf(s planner.Site) (rings [][]schema.Position) {
	for _, hole := range s.Holes {
		rings = append(rings, schema.Positions(hole.Ring))
	}
	return rings
}

func (f *JobFile) fieldsWith(e zones.Excerpt) jobFields {
	fields := f.fields
	fields.NoFly = slices.Concat(fields.NoFly, e.NoFly)
	fields.Fence = cmp.Or(fields.Fence, e.Fence)
	return fields
}
