package sim

import (
	"slices"

	"petrel/mavlink"
)

// The bits of FENCE_TYPE.
const (
	altitudeFence = 1 << iota
	circleFence
	zoneFence
)

// watchFence takes FENCE_ACTION at each new breach, as ArduCopter does. It does not keep the vehicle inside: in AUTO nothing does.
func (a *Autopilot) watchFence() {
	const reportOnly, land, brake, smartReturnOrLand = 0, 2, 4, 5
	const modeBrake mavlink.Mode = 17
	wasOutside := a.outside
	a.outside = a.params["FENCE_ENABLE"] != 0 && a.nav.powered && a.outsideFence()
	if !a.outside || wasOutside {
		return
	}
	a.breached = true
	a.say(mavlink.SeverityWarning, "Fence Breached")
	switch a.params["FENCE_ACTION"] {
	case reportOnly:
	case land, smartReturnOrLand:
		a.setMode(mavlink.ModeLand)
	case brake:
		a.setMode(modeBrake)
	default:
		a.setMode(mavlink.ModeRTL)
	}
}

func (a *Autopilot) outsideFence() bool {
	kinds, fromHome := int(a.params["FENCE_TYPE"]), a.body.pos.sub(a.home)
	return kinds&altitudeFence != 0 && fromHome.z >= a.params["FENCE_ALT_MAX"] ||
		kinds&circleFence != 0 && fromHome.flat().len() >= a.params["FENCE_RADIUS"] ||
		kinds&zoneFence != 0 && a.outsideZones()
}

func (a *Autopilot) outsideZones() bool {
	for items := a.fence; len(items) > 0; {
		first, count := items[0], 1
		var inside bool
		switch first.Command {
		case mavlink.CmdNavFenceCircleInclusion, mavlink.CmdNavFenceCircleExclusion:
			inside = a.cfg.toLocal(first.LatE7, first.LonE7).sub(a.body.pos).flat().len() < float64(first.Params[0])
		default:
			count = min(max(1, int(first.Params[0])), len(items))
			inside = a.insidePolygon(items[:count])
		}
		inclusion := slices.Contains([]uint16{mavlink.CmdNavFenceCircleInclusion, mavlink.CmdNavFencePolygonVertexInclusion}, first.Command)
		if inside != inclusion {
			return true
		}
		items = items[count:]
	}
	return false
}

// insidePolygon counts the edges that a ray to the east crosses.
func (a *Autopilot) insidePolygon(corners []mavlink.Item) (inside bool) {
	at := a.body.pos
	for i, corner := range corners {
		next := corners[(i+1)%len(corners)]
		from, to := a.cfg.toLocal(corner.LatE7, corner.LonE7), a.cfg.toLocal(next.LatE7, next.LonE7)
		if (from.y > at.y) != (to.y > at.y) && at.x < from.x+(at.y-from.y)/(to.y-from.y)*(to.x-from.x) {
			inside = !inside
		}
	}
	return inside
}
