package station

import (
	"fmt"

	"petrel/mavlink"
	"petrel/planner/geom"
)

// Fence is a zone as autopilots and ground stations hold it: a polygon, or one point with a radius.
type Fence struct {
	// Inclusion is true for a zone to stay inside, false for one to stay out of.
	Inclusion bool
	Points    []geom.LatLon
	RadiusM   float64
}

// Zone is the fence in a frame's metres.
func (f Fence) Zone(frame geom.Frame) geom.Zone {
	var corners []geom.Point
	for _, p := range f.Points {
		corners = append(corners, frame.Point(p))
	}
	if f.RadiusM > 0 {
		return geom.Zone{Centre: corners[0], RadiusM: f.RadiusM}
	}
	return geom.Polygon(corners)
}

// FenceItems are fences as the autopilot stores them.
func FenceItems(fences []Fence) (items []mavlink.Item) {
	for _, f := range fences {
		command, size := uint16(mavlink.CmdNavFencePolygonVertexInclusion), float64(len(f.Points))
		if f.RadiusM > 0 {
			command, size = mavlink.CmdNavFenceCircleInclusion, f.RadiusM
		}
		if !f.Inclusion {
			command++
		}
		for _, p := range f.Points {
			items = append(items, mavlink.Item{
				Command: command, Params: [4]float32{float32(size)}, LatE7: mavlink.DegreesE7(p.Lat), LonE7: mavlink.DegreesE7(p.Lon),
			})
		}
	}
	return items
}

// IsFence is true of a fence's circle or corner.
func IsFence(item mavlink.Item) bool {
	return item.Command >= mavlink.CmdNavFencePolygonVertexInclusion && item.Command <= mavlink.CmdNavFenceCircleExclusion
}

// FencesOf is the inverse of FenceItems. Other items, such as a return point, bound nothing and are passed over.
func FencesOf(items []mavlink.Item) (fences []Fence, err error) {
	for i := 0; i < len(items); i++ {
		item := items[i]
		if !IsFence(item) {
			continue
		}
		f := Fence{Inclusion: item.Command == mavlink.CmdNavFencePolygonVertexInclusion || item.Command == mavlink.CmdNavFenceCircleInclusion}
		corners := 1
		if item.Command >= mavlink.CmdNavFenceCircleInclusion {
			if f.RadiusM = float64(item.Params[0]); !(f.RadiusM > 0) {
				return nil, fmt.Errorf("fence item %d: the circle has no radius", i)
			}
		} else if corners = int(item.Params[0]); corners < 3 || corners > len(items)-i {
			return nil, fmt.Errorf("fence item %d: a polygon of %g corners does not fit the items that follow", i, item.Params[0])
		}
		for _, corner := range items[i : i+corners] {
			if corner.Command != item.Command {
				return nil, fmt.Errorf("fence item %d: the polygon has fewer than its %d corners", i, corners)
			}
			f.Points = append(f.Points, geom.FromE7(corner.LatE7, corner.LonE7))
		}
		fences, i = append(fences, f), i+corners-1
	}
	return fences, nil
}
