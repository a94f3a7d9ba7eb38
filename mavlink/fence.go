package mavlink

import (
	"context"
	"errors"
	"fmt"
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
func (v *Vehicle) UploadFence(ctx context.Context, firmware Firmware, items []Item) error {
	if firmware.Legacy() {
		return ErrNoFenceProtocol
	}
	if err := v.writeAll(ctx, MissionTypeFence, items); err != nil {
		return fmt.Errorf("fence upload: %w", err)
	}
	stored, err := v.DownloadFence(ctx, firmware)
	if err == nil && !SameFence(items, stored) {
		err = errors.New("fence upload: the vehicle holds a different fence afterwards; it may be too large for its storage")
	}
	return err
}

// SameFence compares two fences as the autopilot stores them.
func SameFence(a, b []Item) bool {
	return slices.EqualFunc(a, b, func(a, b Item) bool {
		return a.Command == b.Command && a.LatE7 == b.LatE7 && a.LonE7 == b.LonE7 && a.Params[0] == b.Params[0]
	})
}
