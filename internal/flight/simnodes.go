package flight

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

// simulatedNodes plays a job's sites as ground nodes.
type simulatedNodes struct {
	*groundnode.Field
	job   *planner.Job
	sites []planner.Site
}

// simulatedFile is the data that a simulated site holds.
func simulatedFile(site planner.Site) groundnode.File {
	return groundnode.SampleFile(site.ID, simulatedBytes(site))
}

func simulatedBytes(site planner.Site) int64 {
	return cmp.Or(site.DataBytes, int64(math.Ceil(site.DwellS*cmp.Or(site.RateBps, simulatedRateBps)/8)))
}

func newSimulatedNodes(a *Assignment, key groundnode.Key, loss float64, seed uint64) (*simulatedNodes, error) {
	s := &simulatedNodes{job: a.Plan.Job, sites: a.sites()}
	frame := geom.NewFrame(a.Home)
	var nodes []*groundnode.Node
	var total int64
	for _, site := range s.sites {
		if total += simulatedBytes(site); total > maxSimulatedBytes {
			return nil, fmt.Errorf("the sites hold more than the %d MB that simulated nodes can", maxSimulatedBytes>>20)
		}
		at := frame.LatLon(site.Centre)
		nodes = append(nodes, &groundnode.Node{
			Identity: groundnode.Identity{ID: site.ID, Lat: at.Lat, Lon: at.Lon, RangeM: s.job.Reach(site).RadiusM, RateBps: s.rateBps(site, site.Centre, s.job.Radio.MinAltitudeM)},
			Key:      key, Store: &groundnode.Memory{Files: []groundnode.File{simulatedFile(site)}},
		})
	}
	s.Field = groundnode.NewField(nodes, loss, seed)
	return s, nil
}

// rateBps is for a vehicle within the site's reach.
func (s *simulatedNodes) rateBps(site planner.Site, at geom.Point, altM float64) float64 {
	if s.job.Kind != planner.Gather {
		return cmp.Or(site.RateBps, simulatedRateBps)
	}
	if distanceM := math.Hypot(at.Dist(site.Centre), max(altM, 1)); distanceM <= s.job.Radio.RangeM {
		return s.job.Radio.RateBps(distanceM)
	}
	return 0
}

func (s *simulatedNodes) tick(timeS float64, at geom.Point, altM float64) {
	receptions := make([]groundnode.Reception, len(s.sites))
	for i, site := range s.sites {
		outsideM := s.job.Reach(site).Clearance(at)
		if receptions[i].Control = outsideM <= s.job.BeaconLeadM; outsideM <= 0 {
			receptions[i].RateBps = s.rateBps(site, at, altM)
		}
	}
	s.Tick(timeS, receptions)
}
