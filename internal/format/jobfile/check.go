package jobfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"petrel/energy"
	"petrel/internal/document"
	"petrel/internal/format/zones"
	"petrel/internal/schema"
	"petrel/internal/units"
	"petrel/planner"
	"petrel/planner/geom"
)

// Limits of a job.
const (
	maxVehicles = 100
	maxIDBytes  = 200
	// maxIdealRangeM is for benchmark instances in the ideal world, which have no real scale.
	maxIdealRangeM = 1e8
	maxHoldS       = 65535 // what a mission item can store
)

// checker builds a job from its fields and keeps the first fault.
type checker struct {
	*JobFile
	home    *geom.LatLon
	frame   geom.Frame
	excerpt zones.Excerpt
	// homeIsGuessed means that home only serves to check the job, and no ground is read for it.
	homeIsGuessed bool
	err           error
}

func (c *checker) fault(path, format string, args ...any) {
	entry, field, _ := strings.Cut(path, ".")
	switch origin := c.origins[entry]; {
	case c.err != nil:
	case origin == "":
		c.err = c.doc.Errorf(c.prefix+path, format, args...)
	default:
		c.err = fmt.Errorf("%s: %s: %s", origin, cmp.Or(field, "this entry"), fmt.Sprintf(format, args...))
	}
}

func (c *checker) within(path string, value, low, high float64) float64 {
	if !(value >= low && value <= high) {
		c.fault(path, "is %s, but must be from %s to %s", units.Decimal(value), units.Decimal(low), units.Decimal(high))
	}
	return value
}

// unsetOr lets zero stand for "not given".
func (c *checker) unsetOr(path string, value, low, high float64) {
	if value != 0 {
		c.within(path, value, low, high)
	}
}

func oneOf[T ~string](c *checker, path string, value T, allowed ...T) {
	if !slices.Contains(allowed, value) {
		c.fault(path, "is %s, but must be one of %v", document.Quote(string(value)), allowed)
	}
}

// Job checks the job and places it. vehicleHome, which may be nil, is used if the file names no home.
func (f *JobFile) Job(vehicleHome *geom.LatLon) (*planner.Job, error) {
	c := &checker{JobFile: f, home: vehicleHome}
	return c.job()
}

func (c *checker) job() (*planner.Job, error) {
	in := c.fields
	if in.Home != nil {
		c.home = new(c.latLon("home", in.Home.Lat, in.Home.Lon))
	}
	if c.home != nil {
		c.frame = geom.NewFrame(*c.home)
	}
	job := &planner.Job{Kind: in.Kind, Home: c.home, Vehicles: 1, Vehicle: in.Vehicle, Ideal: in.Ideal}
	oneOf(c, "kind", in.Kind, planner.Kinds()...)
	job.Objective = cmp.Or(in.Objective, planner.Objective(in.Kind.Schema().Objective))
	oneOf(c, "objective", job.Objective, planner.Energy, planner.Time, planner.Distance)
	if in.AltitudeM != nil {
		job.AltitudeM = c.within("altitude_m", *in.AltitudeM, 1, 5000)
	} else if !in.Kind.Schema().AltitudeOptional {
		c.fault("altitude_m", "is missing; give the height above home in metres")
	}
	if in.Vehicles != nil {
		job.Vehicles = int(c.within("vehicles", float64(*in.Vehicles), 1, maxVehicles))
	}
	if in.PayloadKg != nil {
		job.PayloadKg = new(c.within("payload_kg", *in.PayloadKg, 0, energy.MaxPayloadKg))
	}
	c.vehicle(in.Vehicle)
	c.kindFields(job)
	c.sites(job)
	c.band(job)
	c.airspace(job)
	c.groundUnder(job)
	return job, c.err
}

func (c *checker) vehicle(v planner.Vehicle) {
	c.unsetOr("vehicle.max_speed_mps", v.MaxSpeedMps, 0.3, 100)
	c.unsetOr("vehicle.climb_mps", v.ClimbMps, 0.1, 100)
	c.unsetOr("vehicle.accel_mps2", v.AccelMps2, 0.1, 20)
	c.unsetOr("vehicle.battery_wh", v.BatteryWh, 1, 100_000)
	c.unsetOr("vehicle.max_items", float64(v.MaxItems), 20, schema.MaxItems)
	if v.ReservePct != nil {
		c.within("vehicle.reserve_pct", *v.ReservePct, 0, 90)
	}
}

func (c *checker) airspace(job *planner.Job) {
	if len(c.fields.NoFly) > schema.MaxZones {
		c.fault("no_fly", "has %d zones, and the limit is %d", len(c.fields.NoFly), schema.MaxZones)
		return
	}
	for i, z := range c.fields.NoFly {
		job.NoFly = append(job.NoFly, c.zone(fmt.Sprintf("no_fly[%d]", i), z, true))
	}
	if c.fields.Fence != nil {
		job.Fence = new(c.zone("fence", *c.fields.Fence, true))
	}
	if c.err == nil && c.zoneMap != nil {
		c.mappedZones(job)
	}
}

// mappedZones adds the part of the no_fly_file that bears on the job.
func (c *checker) mappedZones(job *planner.Job) {
	if len(c.zoneMap.Zones) == 0 {
		c.excerpt.Notes = c.zoneMap.LeftOut(0, 0, 0, 0)
		return
	}
	if c.home == nil {
		c.fault("home", "is missing, and no_fly_file gives lat and lon; add `home: {lat: ..., lon: ...}`, "+
			"or let `agent fly` take it from the vehicle")
		return
	}
	c.excerpt, c.err = c.zoneMap.ExcerptFor(job, c.fields.Home == nil)
	for _, z := range c.excerpt.NoFly {
		job.NoFly = append(job.NoFly, c.zone("no_fly_file", z, true))
	}
	if c.excerpt.Fence != nil {
		job.Fence = new(c.zone("no_fly_file", *c.excerpt.Fence, true))
	}
}

func (c *checker) sites(job *planner.Job) {
	kind := job.Kind.Schema()
	inPlan := c.prefix != ""
	if n := len(c.fields.Sites); n > schema.MaxSites {
		c.fault("sites", "has %d sites, and the limit is %d", n, schema.MaxSites)
	} else if n == 0 && !kind.SitesOptional && !inPlan { // A calibration's plan has no sites.
		c.fault("sites", "is empty; a %s job needs at least one", job.Kind)
	}
	seen := make(map[string]bool, len(c.fields.Sites))
	for i, s := range c.fields.Sites {
		path := fmt.Sprintf("sites[%d]", i)
		switch {
		case c.err != nil:
			return
		case s.ID == "":
			c.fault(path+".id", "is missing")
		case len(s.ID) > maxIDBytes || strings.ContainsFunc(s.ID, unicode.IsControl):
			c.fault(path+".id", "must be one line of at most %d bytes, without control characters", maxIDBytes)
		case seen[s.ID]:
			c.fault(path+".id", "%s is used twice", document.Quote(s.ID))
		}
		seen[s.ID] = true
		zone := c.zone(path, s.Zone, kind.SitesNeedArea)
		c.within(path+".dwell_s", s.DwellS, 0, maxHoldS)
		c.within(path+".data_bytes", float64(s.DataBytes), 0, 1e12)
		c.unsetOr(path+".rate_bps", s.RateBps, 1, 1e10)
		site := planner.Site{ID: s.ID, Zone: zone, DwellS: s.DwellS, DataBytes: s.DataBytes, RateBps: s.RateBps}
		site.Holes = c.holes(path, kind, s.Holes)
		c.siteForKind(path, kind, site)
		job.Sites = append(job.Sites, site)
	}
}

// siteForKind refuses what a kind of job would otherwise ignore.
func (c *checker) siteForKind(path string, kind kindSchema, s planner.Site) {
	if kind.SitesAreNodes && s.Ring != nil {
		c.fault(path+".polygon", "a ground node is a point, not a polygon")
	}
	if s.DataBytes > 0 && !kind.TakesDataBytes {
		c.fault(path+".data_bytes", "belongs to a %s job; use dwell_s",
			kindsWhere(func(k planner.Kind) bool { return k.Schema().TakesDataBytes }))
	}
	if s.RateBps > 0 && !kind.TakesRateBps {
		c.fault(path+".rate_bps", "belongs to a %s job", kindsWhere(func(k planner.Kind) bool { return k.Schema().TakesRateBps }))
	}
	if kind.CheckSite != nil {
		if err := kind.CheckSite(s); err != nil {
			c.fault(path, "%v", err)
		}
	}
	if s.AirtimeS() > maxHoldS {
		c.fault(path, "needs %s of airtime, and the limit is %s", units.Duration(s.AirtimeS()), units.Duration(maxHoldS))
	}
}

func (c *checker) zone(path string, z schema.Zone, needsArea bool) geom.Zone {
	if z.Polygon == nil {
		if needsArea && z.RadiusM == 0 {
			c.fault(path+".radius_m", "is missing or 0")
		}
		return geom.Zone{Centre: c.point(path, z.Position), RadiusM: c.within(path+".radius_m", z.RadiusM, 0, c.rangeM())}
	}
	if z.Position != (schema.Position{}) || z.RadiusM != 0 {
		c.fault(path, "give either a polygon, or a point with radius_m")
	}
	return c.polygon(path+".polygon", z.Polygon)
}

func (c *checker) polygon(path string, corners []schema.Position) geom.Zone {
	zone := geom.Polygon(c.points(path, corners))
	if c.err == nil && zone.SelfCrossing() {
		c.fault(path, "crosses itself; list its corners in order round the edge")
	} else if len(zone.Ring) < 3 || zone.AreaM2() < 1e-6 {
		c.fault(path, "needs three corners that are not in a line")
	}
	return zone
}

func (c *checker) points(path string, fields []schema.Position) (points []geom.Point) {
	if len(fields) > schema.MaxVertices {
		c.fault(path, "has %d points, and the limit is %d", len(fields), schema.MaxVertices)
		return nil
	}
	for i, p := range fields {
		points = append(points, c.point(fmt.Sprintf("%s[%d]", path, i), p))
	}
	return points
}

func (c *checker) rangeM() float64 {
	if c.fields.Ideal {
		return maxIdealRangeM
	}
	return schema.MaxRangeM
}

func (c *checker) point(path string, p schema.Position) geom.Point {
	global, local := p.Lat != nil || p.Lon != nil, p.XM != nil || p.YM != nil
	switch {
	case global == local || local && (p.XM == nil || p.YM == nil):
		c.fault(path, "needs either lat and lon, or x_m and y_m")
	case local:
		return geom.Point{X: c.within(path+".x_m", *p.XM, -c.rangeM(), c.rangeM()), Y: c.within(path+".y_m", *p.YM, -c.rangeM(), c.rangeM())}
	case c.home == nil && p.Lat != nil && p.Lon != nil:
		c.fault("home", "is missing, and %s gives lat and lon; add `home: {lat: ..., lon: ...}`, or let `agent fly` take it from the vehicle",
			path)
	default:
		at := c.latLon(path, p.Lat, p.Lon)
		point := c.frame.Point(at)
		if point.Len() > schema.MaxRangeM {
			hint := fmt.Sprintf("the limit is %.0f km", schema.MaxRangeM/1000)
			if c.frame.Point(geom.LatLon{Lat: at.Lon, Lon: at.Lat}).Len() <= schema.MaxRangeM {
				hint = "lat and lon look swapped"
			}
			c.fault(path, "is %.0f km from home; %s", point.Len()/1000, hint)
		}
		return point
	}
	return geom.Point{}
}

func (c *checker) latLon(path string, lat, lon *float64) geom.LatLon {
	if lat == nil || lon == nil {
		c.fault(path, "needs both lat and lon")
		return geom.LatLon{}
	}
	if math.Abs(*lat) > 90 && math.Abs(*lat) <= 180 && math.Abs(*lon) <= 90 {
		c.fault(path+".lat", "is %g, beyond the pole; lat and lon look swapped", *lat)
	}
	return geom.LatLon{Lat: c.within(path+".lat", *lat, -schema.MaxLatitude, schema.MaxLatitude), Lon: c.within(path+".lon", *lon, -180, 180)}
}

// holes checks those of the site at a path.
func (c *checker) holes(path string, kind kindSchema, rings [][]schema.Position) (holes []geom.Zone) {
	if len(rings) > 0 && !kind.TakesHoles {
		c.fault(path+".holes", "only a no-fly zone or a survey's area may have a hole; split the polygon, or remove the hole")
		return nil
	}
	if len(rings) > schema.MaxZones {
		c.fault(path+".holes", "has %d holes, and the limit is %d", len(rings), schema.MaxZones)
		return nil
	}
	for i, ring := range rings {
		holes = append(holes, c.polygon(fmt.Sprintf("%s.holes[%d]", path, i), ring))
	}
	return holes
}
