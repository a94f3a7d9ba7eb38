package sim

import (
	"slices"

	"petrel/mavlink"
)

// Fence is a copy of the stored fence.
func (a *Autopilot) Fence() []mavlink.Item {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.Clone(a.fence)
}

// SetFence stores polygons and circles, as the owner's ground station would.
func (a *Autopilot) SetFence(items []mavlink.Item) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.store(mavlink.MissionTypeFence, slices.Clone(items))
}

// SetRally stores rally points 15 m above the ground, each as metres east and north of the Config's home.
func (a *Autopilot) SetRally(points ...[2]float64) {
	a.mu.Lock()
	defer a.mu.Unlock()
	items := make([]mavlink.Item, len(points))
	for i, p := range points {
		items[i] = mavlink.Item{Command: mavlink.CmdNavRallyPoint, Frame: mavlink.FrameGlobalRelativeAlt, AltM: 15}
		items[i].LatE7, items[i].LonE7 = a.cfg.toGlobal(vec{p[0], p[1], 0})
	}
	a.store(mavlink.MissionTypeRally, items)
}

// store replaces the fence or the rally points.
func (a *Autopilot) store(list uint8, items []mavlink.Item) {
	if list == mavlink.MissionTypeRally {
		a.rally = items
		a.setParam("RALLY_TOTAL", float64(len(items)))
		return
	}
	a.fence = items
	a.setParam("FENCE_TOTAL", float64(fenceTotal(items)))
}

// fenceTotal counts as the old fence protocol did: corners, a return point and a closing one. Circles alone give 0.
func fenceTotal(items []mavlink.Item) int {
	corners := 0
	for _, item := range items {
		if item.Command == mavlink.CmdNavFencePolygonVertexInclusion || item.Command == mavlink.CmdNavFencePolygonVertexExclusion {
			corners++
		}
	}
	if corners == 0 {
		return 0
	}
	return corners + 2
}
