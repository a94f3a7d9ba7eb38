package autopilot

import (
	"context"
	"errors"

	"petrel/mavlink"
)

// Places are the fence and the rally points that the autopilot stores beside its mission.
type Places struct {
	Fence, Rally []mavlink.Item
	// Unreadable is true on firmware that cannot hand them over.
	Unreadable bool
}

// ReadPlaces downloads the stored fence and rally points.
func (v *Vehicle) ReadPlaces(ctx context.Context) (p Places, err error) {
	p.Fence, err = v.DownloadFence(ctx, v.Firmware)
	if errors.Is(err, mavlink.ErrNoFenceProtocol) {
		return Places{Unreadable: true}, nil
	}
	// A build without rally points has no such parameter, and would not answer the download.
	if _, hasRally := v.Params()["RALLY_INCL_HOME"]; hasRally && err == nil {
		p.Rally, err = v.DownloadRally(ctx, v.Firmware)
	}
	return p, err
}
