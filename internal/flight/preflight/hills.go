package preflight

import (
	"cmp"
	"fmt"
	"math"

	"petrel/internal/elevation"
	"petrel/planner/geom"
	"petrel/planner/terrain"
)

// padGround is a job's ground as the autopilot counts heights: from where the vehicle is, which may be uphill of the job's home.
type padGround struct {
	*terrain.Ground
	padM float64
}

func (g padGround) HeightM(at geom.Point) (float64, bool) {
	heightM, known := g.Ground.HeightM(at)
	return heightM - g.padM, known
}

func (g padGround) HighestM(a, b geom.Point, besideM float64) (float64, bool) {
	heightM, known := g.Ground.HighestM(a, b, besideM)
	return heightM - g.padM, known
}

// mapGround gives the guard the job's terrain, and makes the route's heights count from the pad. It says by how much they moved.
func (a *Flight) mapGround() (padM float64, err error) {
	job := a.Plan.Job
	if job == nil || job.Terrain == nil {
		return 0, nil
	}
	padM, known := job.Terrain.Ground.HeightM(a.Map.Pad)
	if !known {
		return 0, fmt.Errorf("the ground is unknown where the vehicle is, %.0f m from the job's home", a.Map.Pad.Len())
	}
	// A large job's ground has been coarsened upwards, at home too, so only the slope is taken from it.
	homeM, _ := job.Terrain.Ground.HeightM(geom.Point{})
	padM -= homeM
	a.Map.Terrain = padGround{job.Terrain.Ground, padM}
	a.Map.ClearanceM = job.Terrain.ClearanceM
	for i := range a.Plan.Routes[0].Points {
		a.Plan.Routes[0].Points[i].AltM -= padM
	}
	return padM, nil
}

// checkSteeredPad refuses a slope that a steered flight, which is laid out afresh from its job, would not allow for.
func (a *Flight) checkSteeredPad(padM float64) error {
	const levelM = 1
	if a.Course != nil && math.Abs(padM) > levelM {
		return fmt.Errorf("the ground here is %+.0f m from that at the job's home; move the vehicle there, or leave `home` out of the job", padM)
	}
	return nil
}

// reviewGround compares the elevation file with the vehicle's own height above sea level.
func (s Snapshot) reviewGround(a *Flight) (warnings []string, err error) {
	// A GPS height and a file's may each be off by half of agreedM. Sea level and the ellipsoid are up to datumM apart,
	// which does no harm, as every height counts from home.
	const agreedM, datumM = 30, 130
	const metresAFoot = 0.3048
	ground, hasGround := a.Map.Terrain.(padGround)
	if !hasGround {
		return nil, nil
	}
	fileM := ground.HomeM() + ground.padM
	offM := math.Abs(fileM - s.AmslM)
	found := fmt.Sprintf("the elevation file has the ground here at %.0f m above sea level, and the vehicle says %.0f m", fileM, s.AmslM)
	switch {
	case offM <= agreedM:
		return nil, nil
	case math.Abs(fileM*metresAFoot-s.AmslM) <= agreedM/2:
		return nil, fmt.Errorf("%s, so its heights are likely in feet; %s", found, elevation.FeetCure)
	case offM > datumM && s.Limits.Simulated:
		return nil, fmt.Errorf("%s; start the simulator at that height, for agent sim with --elevation-m %.0f", found, fileM)
	case offM > datumM:
		return nil, fmt.Errorf("%s, so it is of another place or in another unit; check terrain_file and home", found)
	}
	return []string{found + "; that is harmless if its heights are above the ellipsoid, and otherwise check terrain_file and home"}, nil
}

// returnWarnings say if the autopilot's own return, which is straight and level, would meet the ground from any point of the route.
func (a *Flight) returnWarnings() []string {
	const besideM, graceM, mostPlaces = 10, 5, 2000
	if a.Map.Terrain == nil {
		return nil
	}
	rtl := a.Inputs.rtl()
	first, neededM := 0, math.Inf(-1)
	for seq, fix := range a.places(mostPlaces) {
		groundM, known := a.Map.Terrain.HighestM(fix.At, a.Map.Pad, besideM)
		if !known || rtl.HeightM(fix.AltM, fix.At.Dist(a.Map.Pad)) >= groundM+min(graceM, a.Map.ClearanceM/2) {
			continue
		}
		first = cmp.Or(first, seq)
		neededM = max(neededM, groundM+a.Map.ClearanceM)
	}
	if first == 0 {
		return nil
	}
	warning := fmt.Sprintf("the autopilot's own RTL would meet the ground, first from the leg to item %d; "+
		"set RTL_ALT to %.0f (cm), or on 4.7 RTL_ALT_M to %.0f",
		first, 100*math.Ceil(neededM), math.Ceil(neededM))
	if rtl.CeilingM > 0 && rtl.CeilingM < neededM {
		warning += ", and raise FENCE_ALT_MAX above that"
	}
	if rtl.AltM >= neededM {
		warning += ", and RTL_CONE_SLOPE to 0"
	}
	return []string{warning}
}
