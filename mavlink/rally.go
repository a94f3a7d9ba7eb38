package mavlink

import "context"

// DownloadRally reads the stored rally points. Firmware before 4.0 cannot hand them over, which gives ErrNoFenceProtocol.
func (v *Vehicle) DownloadRally(ctx context.Context, firmware Firmware) ([]Item, error) {
	if firmware.Legacy() {
		return nil, ErrNoFenceProtocol
	}
	return v.download(ctx, MissionTypeRally)
}
