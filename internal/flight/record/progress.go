package record

import (
	"errors"
	"fmt"
	"slices"

	"petrel/energy"
	"petrel/internal/battery"
	"petrel/internal/flight/guard"
	"petrel/internal/flight/preflight"
	"petrel/internal/store"
)

// Checkpoint is how far the active flight has got.
type Checkpoint struct {
	Served     []string `json:"served"`
	TurnedBack bool     `json:"turned_back"`
	// Action is what the guard has ordered. The first release knew only TurnedBack.
	Action guard.Action `json:"action,omitempty"`
	// Done means that nothing of the job is left to fly.
	Done bool `json:"done,omitempty"`
	// Gauge is nil if the guard is off.
	Gauge *battery.Memory `json:"gauge,omitempty"`
	BootS float64         `json:"boot_s"`
	// Drag lets the wind be read from the lean at once.
	Drag energy.Drag `json:"drag,omitzero"`
}

// For gives the checkpoint as it applies to a vehicle in flight. One whose autopilot has rebooted, and whose pack shows under load more
// than was left, is on a new pack and in a later flight: Petrel missed a landing.
func (c Checkpoint) For(bootS, loadedV float64) Checkpoint {
	if c.Gauge == nil || bootS >= c.BootS {
		return c
	}
	if fresh := c.Gauge.Swapped(loadedV); fresh != nil {
		return Checkpoint{Gauge: fresh, BootS: bootS}
	}
	return c
}

// Progress is an aircraft's records of the flight that it has been given, and of the jobs that it flies in sorties.
type Progress struct {
	Store    store.Store
	Aircraft string
}

func (p Progress) activeName(vehicle int) string {
	return fmt.Sprintf("active/%s-%d", p.Aircraft, vehicle)
}

func (p Progress) checkpointName(vehicle int) string { return p.activeName(vehicle) + "-checkpoint" }

func servedName(digest string) string { return "progress/" + digest }

// Begin records the flight that has just been uploaded.
func (p Progress) Begin(r preflight.FlightInputs) error {
	return errors.Join(p.Store.Forget(p.checkpointName(r.Vehicle)), p.Store.Save(p.activeName(r.Vehicle), r))
}

// Active is the flight last uploaded, and how far it has got. Without a checkpoint it can still be steered, though not guarded.
func (p Progress) Active(vehicle int) (r preflight.FlightInputs, point Checkpoint, found bool, err error) {
	found, err = p.Store.Load(p.activeName(vehicle), &r)
	if !found || r.Model == nil {
		return r, point, false, err
	}
	var saved savedCheckpoint
	if _, err := p.Store.Load(p.checkpointName(vehicle), &saved); err == nil {
		point = saved.migrated(r.Battery.Fitted().Chemistry)
	}
	if point.TurnedBack {
		point.Action = max(point.Action, guard.TurnBack)
	}
	return r, point, true, nil
}

// Save records a checkpoint, and its sites among those that the job's sorties have served.
func (p Progress) Save(r preflight.FlightInputs, point Checkpoint) error {
	return errors.Join(p.addServed(r, point.Served), p.Store.Save(p.checkpointName(r.Vehicle), point))
}

// Served lists the sites that earlier sorties of a job have served.
func (p Progress) Served(digest string) (served []string, err error) {
	_, err = p.Store.Load(servedName(digest), &served)
	return served, err
}

func (p Progress) addServed(r preflight.FlightInputs, served []string) error {
	if r.Pending == 0 || len(served) == 0 {
		return nil
	}
	before, err := p.Served(r.Digest)
	if err != nil {
		return err
	}
	all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(before, served))))
	if len(all) == len(before) {
		return nil
	}
	return p.Store.Save(servedName(r.Digest), all)
}

// Done reports whether the last flight finished a job, and Petrel was stopped before it could Forget it.
func (p Progress) Done(vehicle int, digest string) bool {
	r, point, found, _ := p.Active(vehicle) // A record that cannot be read is replaced by the next upload.
	return found && r.Digest == digest && point.Done
}

// End forgets the checkpoint of a flight that has landed.
func (p Progress) End(vehicle int) error { return p.Store.Forget(p.checkpointName(vehicle)) }

// Forget makes a finished job start afresh the next time. Call it only once the job has been put away.
func (p Progress) Forget(vehicle int, digest string) error {
	return errors.Join(p.ForgetSorties(digest), p.End(vehicle))
}

// ForgetSorties makes a job start afresh, and leaves the record of the flight that may be under way.
func (p Progress) ForgetSorties(digest string) error { return p.Store.Forget(servedName(digest)) }
