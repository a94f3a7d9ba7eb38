package mavlink

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// ErrNoFenceProtocol means that the firmware takes a fence transfer for a mission transfer, and would cut the mission.
var ErrNoFenceProtocol = errors.New("firmware before 4.0 cannot transfer a fence this way")

// DownloadFence reads the stored polygons and circles.
func (v *Vehicle) DownloadFence(ctx context.Context, firmware Firmware) ([]Item, error) {
	if firmware.Legacy() {
		return nil, ErrNoFenceProtocol
	}
	return v.download(ctx, MissionTypeFence)
}

// UploadFence replaces the stored polygons and circles, and reads them back.
// An autopilot that cuts radii to whole metres, as Copter 4.0 does, is given them rounded to the safe side.
func (v *Vehicle) UploadFence(ctx context.Context, firmware Firmware, items []Item) error {
	if firmware.Legacy() {
		return ErrNoFenceProtocol
	}
	stored, err := v.replaceFence(ctx, items)
	if whole := withWholeRadii(items); err == nil && !SameFence(stored, items) && !slices.Equal(whole, items) {
		stored, err = v.replaceFence(ctx, whole)
	}
	if err == nil && !SameFence(stored, items) {
		err = errors.New("fence upload: the vehicle holds a different fence afterwards; it may be too large for its storage")
	}
	return err
}

func (v *Vehicle) replaceFence(ctx context.Context, items []Item) (stored []Item, err error) {
	if err := v.writeAll(ctx, MissionTypeFence, items); err != nil {
		return nil, fmt.Errorf("fence upload: %w", err)
	}
	return v.download(ctx, MissionTypeFence)
}

// SameFence reports whether a stored fence is the one that was given to UploadFence, which may have rounded its radii.
func SameFence(stored, given []Item) bool {
	return slices.EqualFunc(stored, given, func(s, g Item) bool {
		sameSize := s.Params[0] == g.Params[0] || s.Params[0] == g.withWholeRadius().Params[0]
		return s.Command == g.Command && s.LatE7 == g.LatE7 && s.LonE7 == g.LonE7 && sameSize
	})
}

func withWholeRadii(items []Item) (whole []Item) {
	for _, it := range items {
		whole = append(whole, it.withWholeRadius())
	}
	return whole
}

// withWholeRadius never lets the vehicle go where the item did not.
func (it Item) withWholeRadius() Item {
	switch radiusM := float64(it.Params[0]); it.Command {
	case CmdNavFenceCircleExclusion:
		it.Params[0] = float32(math.Ceil(radiusM))
	case CmdNavFenceCircleInclusion:
		it.Params[0] = float32(math.Floor(radiusM))
	}
	return it
}
