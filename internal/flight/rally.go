package flight

import (
	"context"
	"fmt"

	"petrel/internal/flight/preflight"
	"petrel/mavlink"
)

func (s *Supervisor) rallyRecord() string { return "rally/" + s.setup.Config.Aircraft }

// ownRally are the rally points that Petrel last uploaded. If that cannot be told, any stored ones count as the owner's.
func (s *Supervisor) ownRally() (items []mavlink.Item) {
	if _, err := s.setup.Store.Load(s.rallyRecord(), &items); err != nil {
		return nil
	}
	return items
}

// shareRally gives the autopilot a mission's rally points, or takes away those of an earlier one. It never replaces the owner's.
// unshared says why the points are not there; err, that a return might not go where it was priced to.
func (s *Supervisor) shareRally(ctx context.Context, p *preflight.CheckedFlight) (unshared, err error) {
	a, own := s.aircraft, s.ownRally()
	var items []mavlink.Item
	if p.Inputs.SharesRally {
		items = p.Mission.RallyItems()
	}
	if len(items)+len(own) == 0 {
		return nil, nil
	}
	places, err := a.ReadPlaces(ctx)
	stored := places.Rally
	theirs := len(stored) > 0 && !mavlink.SameRally(stored, own)
	switch {
	case err != nil:
		return nil, err
	case mavlink.SameRally(stored, items), theirs && len(items) == 0:
		return nil, nil
	case theirs:
		return nil, fmt.Errorf("%s: the vehicle's rally points changed while the mission was being prepared", p.Inputs.Name)
	}
	// Unrecorded, the points would pass for the owner's and draw every later return.
	unshared = a.UploadRally(ctx, a.Firmware, items)
	if unshared == nil {
		unshared = s.setup.Store.Save(s.rallyRecord(), items)
	}
	if unshared == nil {
		return nil, nil
	}
	if err := a.UploadRally(ctx, a.Firmware, nil); err != nil {
		return nil, fmt.Errorf("an earlier mission's rally points cannot be cleared: %w", err)
	}
	if len(items) > 0 && p.Return() != 0 {
		return nil, fmt.Errorf("the return at item %d was estimated with the mission's rally points, which cannot be stored: %w",
			p.Return(), unshared)
	}
	return unshared, nil
}
