package trace

import (
	"fmt"
	"math"

	"petrel/energy"
	"petrel/internal/elevation"
	"petrel/mavlink"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/planner/terrain"
)

// overGround traces again over an elevation file. The first trace says which part of it is needed.
func (t *tracer) overGround(options Options) (*tracer, error) {
	var area elevation.Area
	for _, w := range t.Waypoints {
		area = area.With(pointOf(w), elevation.MarginM)
	}
	source, err := elevation.Open(options.TerrainPath)
	if err != nil {
		return nil, err
	}
	ground, notes, err := source.Ground(t.Home, area.SouthWest, area.NorthEast)
	if err != nil {
		return nil, err
	}
	over, err := traceOver(t.mission, ground, t.motion, options)
	if err != nil {
		return nil, err
	}
	over.Notes = append(over.Notes, notes...)
	over.terrain = &planner.Terrain{Ground: ground, ClearanceM: options.ClearanceM, CeilingM: math.Inf(1)}
	return over, over.checkClearance()
}

func unknownGround(home geom.LatLon, at geom.Point) error {
	position := geom.NewFrame(home).LatLon(at)
	return fmt.Errorf("the ground is unknown at %.6f, %.6f, where the elevation file has a void or ends; %s",
		position.Lat, position.Lon, terrain.FileToGet(position))
}

// groundM is the ground above home for an item in the terrain frame.
func (t *tracer) groundM(at geom.Point) (float64, error) {
	if t.ground == nil {
		t.note("altitudes above terrain are estimated as if the ground were level with home")
		return 0, nil
	}
	heightM, known := t.ground.HeightM(at)
	if !known {
		return 0, unknownGround(t.Home, at)
	}
	return heightM, nil
}

// followGround is the leg to a waypoint. In the terrain frame ArduCopter adds the ground under it all the way, so that is a curve.
func (t *tracer) followGround(s step, to energy.Waypoint) []energy.Waypoint {
	const chordM, levelM = 30, 1
	ground, from := t.ground, t.here()
	straight := []energy.Waypoint{to}
	if ground == nil || s.Frame != mavlink.FrameGlobalTerrainAlt {
		return straight
	}
	// Unknown ground is refused once the track is whole.
	fromM, _ := ground.HeightM(pointOf(from))
	toM, _ := ground.HeightM(pointOf(to))
	chords := math.Ceil(pointOf(from).Dist(pointOf(to)) / chordM)
	var curve []energy.Waypoint
	bends := false
	for i := 1.0; i < chords; i++ {
		share := i / chords
		at := pointOf(from).Lerp(pointOf(to), share)
		groundM, _ := ground.HeightM(at)
		riseM := groundM - (fromM + share*(toM-fromM))
		bends = bends || math.Abs(riseM) > levelM
		w := from
		w.EastM, w.NorthM = at.X, at.Y
		w.AltM += share*(to.AltM-from.AltM) + riseM
		w.Curved = true
		curve = append(curve, w)
	}
	if !bends {
		return straight
	}
	to.Curved = true
	return append(curve, to)
}

// checkClearance notes the lowest place of a track that goes too low. What goes straight up or down is meant to meet the ground.
func (k *Track) checkClearance() error {
	const stepM = 5
	var lowest struct {
		at  geom.Point
		seq int
	}
	lowestM := math.Inf(1)
	for i := 1; i < len(k.Waypoints); i++ {
		from, to := k.Waypoints[i-1], k.Waypoints[i]
		steps := math.Round(pointOf(from).Dist(pointOf(to)) / stepM)
		for step := 0.0; step <= steps && steps > 0; step++ {
			at := pointOf(from).Lerp(pointOf(to), step/steps)
			groundM, known := k.terrain.Ground.HeightM(at)
			if !known {
				return fmt.Errorf("on the way to item %d %w", k.Seqs[i], unknownGround(k.Home, at))
			}
			if aboveM := from.AltM + (to.AltM-from.AltM)*step/steps - groundM; aboveM < lowestM {
				lowestM = aboveM
				lowest.at = at
				lowest.seq = k.Seqs[i]
			}
		}
	}
	if lowestM >= k.terrain.ClearanceM {
		return nil
	}
	fault := fmt.Sprintf("goes too low: %.0f m above the ground, where %g m are required,", lowestM, k.terrain.ClearanceM)
	if lowestM < 0 {
		fault = fmt.Sprintf("meets the ground: it is %.0f m under it", -lowestM)
	}
	position := geom.NewFrame(k.Home).LatLon(lowest.at)
	k.Notes = append(k.Notes, fmt.Sprintf("the mission %s on the way to item %d, at %.6f, %.6f",
		fault, lowest.seq, position.Lat, position.Lon))
	return nil
}
