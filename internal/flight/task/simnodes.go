package task

import (
	"cmp"
	"fmt"
	"math"

	"petrel/planner"
	"petrel/planner/geom"
	"petrel/sensors/groundnode"
)

const (
	// simulatedRateBps is for sites that give only a dwell time.
	simulatedRateBps  = 16_000
	maxSimulatedBytes = 1 << 30
)

// SimulatedNodes plays a job's sites as ground nodes.
type SimulatedNodes struct {
	*groundnode.Field
	job   *planner.Job
	sites []planner.Site
}

// SimulatedFile is the data that a simulated site holds.
func SimulatedFile(site planner.Site) groundnode.File {
	return groundnode.SampleFile(site.ID, simulatedBytes(site))
}

func simulatedBytes(site planner.Site) int64 {
	return cmp.Or(site.DataBytes, int64(math.Ceil(site.DwellS*cmp.Or(site.RateBps, simulatedRateBps)/8)))
}

// Simulate makes nodes of some of a job's sites. wrap, which may be nil, is given each node's store.
func Simulate(
	job *planner.Job, home geom.LatLon, sites []planner.Site, key groundnode.Key,
	loss float64, wrap func(planner.Site, groundnode.Store) groundnode.Store,
) (*SimulatedNodes, error) {
	s := &SimulatedNodes{job: job, sites: sites}
	frame := geom.NewFrame(home)
	var nodes []*groundnode.Node
	var total int64
	for _, site := range s.sites {
		total += simulatedBytes(site)
		if total > maxSimulatedBytes {
			return nil, fmt.Errorf("the sites hold more than the %d MB that simulated nodes can", maxSimulatedBytes>>20)
		}
		at := frame.LatLon(site.Centre)
		var store groundnode.Store = &groundnode.Memory{Files: []groundnode.File{SimulatedFile(site)}}
		if wrap != nil {
			store = wrap(site, store)
		}
		nodes = append(nodes, &groundnode.Node{
			Identity: groundnode.Identity{
				ID: site.ID, Lat: at.Lat, Lon: at.Lon, RangeM: s.job.Reach(site).RadiusM,
				RateBps: s.rateBps(site, site.Centre, s.job.Radio.MinAltitudeM),
			},
			Key: key, Store: store,
		})
	}
	s.Field = groundnode.NewField(nodes, loss, 1)
	return s, nil
}

// rateBps is for a vehicle within the site's reach.
func (s *SimulatedNodes) rateBps(site planner.Site, at geom.Point, altM float64) float64 {
	if s.job.Radio == (planner.Radio{}) {
		return cmp.Or(site.RateBps, simulatedRateBps)
	}
	if distanceM := math.Hypot(at.Dist(site.Centre), max(altM, 1)); distanceM <= s.job.Radio.RangeM {
		return s.job.Radio.RateBps(distanceM)
	}
	return 0
}

// Fly tells the nodes where the vehicle is.
func (s *SimulatedNodes) Fly(timeS float64, at geom.Point, altM float64) {
	receptions := make([]groundnode.Reception, len(s.sites))
	for i, site := range s.sites {
		outsideM := s.job.Reach(site).Clearance(at)
		receptions[i].Control = outsideM <= s.job.BeaconLeadM
		if outsideM <= 0 {
			receptions[i].RateBps = s.rateBps(site, at, altM-s.groundM(site))
		}
	}
	s.Tick(timeS, receptions)
}

// groundM is the height above home at which a site's node stands.
func (s *SimulatedNodes) groundM(site planner.Site) float64 {
	if s.job.Terrain == nil {
		return 0
	}
	heightM, _ := s.job.Terrain.Ground.HeightM(site.Centre) // The plan has passed over it.
	return heightM
}
