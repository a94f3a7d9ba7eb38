package mission

import (
	"fmt"

	"petrel/internal/schema"
	"petrel/planner"
	"petrel/planner/geom"
)

// holes checks those of the site at a path.
func (c *checker) holes(path string, kind kindSchema, rings [][]pointFields) (holes []geom.Zone) {
	if len(rings) > 0 && !kind.TakesHoles {
		c.fault(path+".holes", "only a no-fly zone or a survey's area may have a hole; split the polygon, or remove the hole")
		return nil
	}
	if len(rings) > maxZones {
		c.fault(path+".holes", "has %d holes, and the limit is %d", len(rings), maxZones)
		return nil
	}
	for i, ring := range rings {
		holes = append(holes, c.polygon(fmt.Sprintf("%s.holes[%d]", path, i), ring))
	}
	return holes
}

func holesOf(s planner.Site) (rings [][]pointFields) {
	for _, hole := range s.Holes {
		rings = append(rings, schema.Positions(hole.Ring))
	}
	return rings
}
