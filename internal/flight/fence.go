package flight

import (
	"context"
	"errors"
	"math"

	"petrel/internal/store"
	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner/geom"
)

// The bits of FENCE_TYPE.
const (
	fenceAltitude = 1 << iota
	fenceCircle
	fencePolygon
)

func (a *Aircraft) fenceEnabled(kind int) bool {
	return a.Params["FENCE_ENABLE"] != 0 && int(a.Params["FENCE_TYPE"])&kind != 0
}

// Room is how far from a place, and how high, the autopilot's own fence lets the vehicle fly.
// known is false if there may be a polygon that this firmware cannot hand over.
func (a *Aircraft) Room(ctx context.Context, at geom.LatLon) (radiusM, ceilingM float64, known bool, err error) {
	const overshootM = 5
	marginM := a.Params["FENCE_MARGIN"] + overshootM
	radiusM, ceilingM = math.Inf(1), math.Inf(1)
	if a.fenceEnabled(fenceAltitude) {
		ceilingM = a.Params["FENCE_ALT_MAX"] - marginM
	}
	if a.fenceEnabled(fenceCircle) {
		radiusM = a.Params["FENCE_RADIUS"] - marginM
	}
	if !a.fenceEnabled(fencePolygon) {
		return radiusM, ceilingM, true, nil
	}
	items, err := a.DownloadFence(ctx, a.Firmware)
	if errors.Is(err, mavlink.ErrNoFenceProtocol) {
		return radiusM, ceilingM, false, nil
	} else if err != nil {
		return 0, 0, false, err
	}
	fences, err := mission.FencesOf(items)
	for _, f := range fences {
		clearanceM := f.Zone(geom.NewFrame(at)).Clearance(geom.Point{})
		if f.Inclusion {
			clearanceM = -clearanceM
		}
		radiusM = min(radiusM, clearanceM-marginM)
	}
	return radiusM, ceilingM, true, err
}

// shareFence gives the autopilot a job's zones, so that they hold in its own failsafes too. It replaces
// only a fence that Petrel put there, and never switches the fence on.
func (a *Aircraft) shareFence(ctx context.Context, state store.Store, aircraft string, fences []mission.Fence) error {
	name, items := "fences/"+aircraft, mission.FenceItems(fences)
	var ours []mavlink.Item
	if _, err := state.Load(name, &ours); err != nil || len(items)+len(ours) == 0 {
		return err
	}
	stored, err := a.DownloadFence(ctx, a.Firmware)
	switch theirs := len(stored) > 0 && !mavlink.SameFence(stored, ours); {
	case err != nil:
		return err
	case mavlink.SameFence(stored, items), theirs && len(items) == 0:
		return nil
	case theirs:
		return errors.New("the vehicle holds a fence of your own, which Petrel leaves alone; clear it to let Petrel upload")
	}
	if err := a.UploadFence(ctx, a.Firmware, items); err != nil {
		// The last job's fence must not stay in force for this one.
		return errors.Join(err, a.UploadFence(ctx, a.Firmware, nil))
	}
	return state.Save(name, items)
}
