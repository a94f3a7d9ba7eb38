package drape

import (
	"math"

	"petrel/internal/schema"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
)

// meetingM is how near two routes' stations can be where the routes come within a layer's gap, seen from above.
const meetingM = schema.LayerGapM + StationM

// meetings finds the stations of other vehicles near a place.
type meetings map[[2]int][]meeting

type meeting struct {
	vehicle, station int
	at               geom.Point
}

func meetingCell(at geom.Point) [2]int {
	return [2]int{int(math.Floor(at.X / meetingM)), int(math.Floor(at.Y / meetingM))}
}

func newMeetings(fleet []*Profile) meetings {
	if len(fleet) == 1 {
		return nil
	}
	m := meetings{}
	for vehicle, d := range fleet {
		for i, s := range d.stations {
			cell := meetingCell(s.at)
			m[cell] = append(m[cell], meeting{vehicle, i, s.at})
		}
	}
	return m
}

func (m meetings) near(at geom.Point) (found []meeting) {
	centre := meetingCell(at)
	for i := range 9 {
		for _, other := range m[[2]int{centre[0] + i%3 - 1, centre[1] + i/3 - 1}] {
			if other.at.Dist(at) < meetingM {
				found = append(found, other)
			}
		}
	}
	return found
}

// keepLayers holds a vehicle to its layer where a higher one passes, and a gap above the lower ones, whose heights are settled.
func (m meetings) keepLayers(d *Profile, vehicle int, lowerM [][]float64, strayM float64) {
	for i := 0; i < len(d.stations) && m != nil; i++ {
		for _, other := range m.near(d.stations[i].at) {
			// Both ends of the pieces on either side count.
			for j := max(0, i-1); j <= min(i+1, len(d.stations)-1); j++ {
				own := &d.stations[j]
				if other.vehicle > vehicle {
					own.strayM = min(own.strayM, strayM)
				} else if other.vehicle < vehicle {
					heightsM := lowerM[other.vehicle]
					topM := max(heightsM[max(0, other.station-1)], heightsM[other.station], heightsM[min(other.station+1, len(heightsM)-1)])
					own.gate.LowM = max(own.gate.LowM, topM+schema.LayerGapM)
				}
			}
		}
	}
}

// Fleet gives routes their heights above home, the lowest vehicle's first.
// works tells which legs of a route do the job's work, and so keep within strayM of their height above the ground.
func (s Surface) Fleet(flat [][]core.Point, works func([]core.Point) []bool, strayM float64) (routes [][]core.Point, err error) {
	fleet := make([]*Profile, len(flat))
	for k, points := range flat {
		fleet[k], err = s.Measure(points, works(points), StationM, strayM)
		if err != nil {
			return nil, err
		}
	}
	others := newMeetings(fleet)
	routes = make([][]core.Point, len(fleet))
	heightsM := make([][]float64, len(fleet))
	for k, d := range fleet {
		others.keepLayers(d, k, heightsM, strayM)
		routes[k], heightsM[k], err = d.Heights()
		if err != nil {
			return nil, err
		}
	}
	return routes, nil
}
