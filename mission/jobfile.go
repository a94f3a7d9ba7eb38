// Package mission reads and writes jobs, plans and ground stations' files, and turns plans into mission items.
package mission

import (
	"encoding/json"

	"petrel/internal/document"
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
		Ideal     bool              `json:"ideal,omitempty"`
		Fence     *namedZoneFields  `json:"fence,omitempty"`
		NoFly     []namedZoneFields `json:"no_fly,omitempty"`
		Sites     []siteFields      `json:"sites"`
		SitesFile string            `json:"sites_file,omitempty"`
		NoFlyFile string            `json:"no_fly_file,omitempty"`
		PathFile  string            `json:"path_file,omitempty"`
		terrainFields
	}
	homeFields struct {
		Lat *float64 `json:"lat"`
		Lon *float64 `json:"lon"`
	}
	pointFields     = schema.Position
	namedZoneFields struct {
		ID string `json:"id,omitempty"`
		pointFields
		RadiusM float64       `json:"radius_m,omitempty"`
		Polygon []pointFields `json:"polygon,omitempty"`
	}
	siteFields struct {
		namedZoneFields
		DwellS    float64         `json:"dwell_s,omitempty"`
		DataBytes int64           `json:"data_bytes,omitempty"`
		RateBps   float64         `json:"rate_bps,omitempty"`
		Holes     [][]pointFields `json:"holes,omitempty"`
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
	zoneMap *zoneMap
	// ground is the terrain_file, or nil.
	ground *groundSource
}

func decodeJob(doc *document.Document, named *namedFiles, openGround groundOpener) (*JobFile, error) {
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
	if err := f.openTerrain(openGround); err != nil {
		return nil, err
	}
	// Faults must show now, not after the vehicle has been reached; any home near the job serves for that.
	c := &checker{JobFile: f, home: f.firstPosition(), homeIsGuessed: f.fields.Home == nil}
	if f.zoneMap != nil && f.fields.Home == nil {
		// Which zones are near must wait for the real home.
		c.JobFile = &JobFile{doc: doc, fields: f.fields, origins: f.origins}
		named.notes = append(named.notes, f.zoneMap.notesWithoutHome(f.fields)...)
	}
	job, err := c.job()
	named.notes = append(named.notes, c.excerpt.notes...)
	named.noteTerrain(job)
	if err == nil && f.fields.Home != nil {
		// The rest of a country need not stay in memory.
		f.fields = c.excerpt.addedTo(f.fields)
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
	fields := c.excerpt.addedTo(f.fields)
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

func (f *JobFile) firstPosition() *geom.LatLon {
	zones := []namedZoneFields{{Polygon: f.fields.kindPositions()}}
	for _, site := range f.fields.Sites {
		zones = append(zones, site.namedZoneFields)
	}
	if f.fields.Fence != nil {
		zones = append(zones, *f.fields.Fence)
	}
	for _, z := range append(zones, f.fields.NoFly...) {
		for _, p := range append([]pointFields{z.pointFields}, z.Polygon...) {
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
		jobHead: jobHead{Version: JobVersion, Kind: job.Kind, AltitudeM: &job.AltitudeM, Objective: job.Objective, Vehicles: &job.Vehicles, Vehicle: job.Vehicle, PayloadKg: job.PayloadKg},
		byKind:  newKindFields(),
		jobTail: jobTail{Ideal: job.Ideal, Sites: []siteFields{}, terrainFields: terrainOf(job)},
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
		f.Sites = append(f.Sites, siteFields{zoneOf(s.ID, s.Zone), s.DwellS, s.DataBytes, s.RateBps, holesOf(s)})
	}
	return f
}

func zoneOf(id string, z geom.Zone) namedZoneFields {
	if z.Ring != nil {
		return namedZoneFields{ID: id, Polygon: schema.Positions(z.Ring)}
	}
	return namedZoneFields{ID: id, pointFields: pointFields{XM: &z.Centre.X, YM: &z.Centre.Y}, RadiusM: z.RadiusM}
}
