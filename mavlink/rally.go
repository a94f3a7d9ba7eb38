package mavlink

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// DownloadRally reads the stored rally points. Firmware before 4.0 cannot hand them over, which gives ErrNoFenceProtocol.
func (v *Vehicle) DownloadRally(ctx context.Context, firmware Firmware) ([]Item, error) {
	if firmware.Legacy() {
		return nil, ErrNoFenceProtocol
	}
	return v.download(ctx, MissionTypeRally)
}

// UploadRally replaces the stored rally points, and reads them back.
func (v *Vehicle) UploadRally(ctx context.Context, firmware Firmware, items []Item) error {
	if firmware.Legacy() {
		return ErrNoFenceProtocol
	}
	if err := v.writeAll(ctx, MissionTypeRally, items); err != nil {
		return fmt.Errorf("rally upload: %w", err)
	}
	stored, err := v.download(ctx, MissionTypeRally)
	if err == nil && !SameRally(stored, items) {
		return errors.New("rally upload: the vehicle holds different rally points afterwards")
	}
	return err
}

// SameRally reports whether stored rally points are those given, whose heights the autopilot cuts to whole metres.
func SameRally(stored, given []Item) bool {
	return slices.EqualFunc(stored, given, func(s, g Item) bool {
		return s.LatE7 == g.LatE7 && s.LonE7 == g.LonE7 && math.Abs(float64(s.AltM-g.AltM)) < 1
	})
}
