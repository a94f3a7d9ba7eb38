package flight

import (
	"context"
	"errors"
	"fmt"

	"petrel/internal/autopilot"
	"petrel/mavlink"
	"petrel/mission"
)

func (s *Supervisor) fenceRecord() string { return "fences/" + s.setup.Config.Aircraft }

// ownFence is the one that Petrel last uploaded. If that cannot be told, any stored fence counts as the owner's.
func (s *Supervisor) ownFence() (items []mavlink.Item) {
	if _, err := s.setup.Store.Load(s.fenceRecord(), &items); err != nil {
		return nil
	}
	return items
}

// ownersPlaces are the stored places without the fence and rally points that the next upload will replace.
func (s *Supervisor) ownersPlaces(ctx context.Context) (autopilot.Places, error) {
	places, err := s.aircraft.ReadPlaces(ctx)
	if err != nil {
		return places, fmt.Errorf("reading the autopilot's fence and rally points: %w", err)
	}
	if s.setup.Config.UploadFence && len(places.Fence) > 0 && mavlink.SameFence(places.Fence, s.ownFence()) {
		places.Fence = nil
	}
	if s.setup.Config.UploadFence && len(places.Rally) > 0 && mavlink.SameRally(places.Rally, s.ownRally()) {
		places.Rally = nil
	}
	return places, nil
}

// shareFence gives the autopilot a job's zones, so that they hold in its own failsafes too. It replaces only a fence that
// Petrel put there, and never switches the fence on. unshared says why the zones are not there; err, that another job's may be.
func (s *Supervisor) shareFence(ctx context.Context, fences []mission.Fence) (unshared, err error) {
	a, items, own := s.aircraft, mission.FenceItems(fences), s.ownFence()
	if len(items)+len(own) == 0 {
		return nil, nil
	}
	stored, err := a.DownloadFence(ctx, a.Firmware)
	theirs := len(stored) > 0 && !mavlink.SameFence(stored, own)
	switch {
	case errors.Is(err, mavlink.ErrNoFenceProtocol):
		return err, nil
	case err != nil:
		return nil, err
	case mavlink.SameFence(stored, items), theirs && len(items) == 0:
		return nil, nil
	case theirs:
		return errors.New("the vehicle holds a fence of your own, which Petrel leaves alone; clear it to let Petrel upload"), nil
	}
	// Unrecorded, the fence would pass for the owner's and stay in force for every later job.
	unshared = a.UploadFence(ctx, a.Firmware, items)
	if unshared == nil {
		unshared = s.setup.Store.Save(s.fenceRecord(), items)
	}
	if unshared == nil {
		return nil, nil
	}
	if err := a.UploadFence(ctx, a.Firmware, nil); err != nil {
		return nil, fmt.Errorf("an earlier job's fence cannot be cleared: %w", err)
	}
	return unshared, nil
}
