package flight

import (
	"context"
	"time"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/flight/control"
	"petrel/internal/flight/estimate"
	"petrel/internal/flight/preflight"
	"petrel/internal/flight/record"
)

// Snapshot waits for a position, and gives the vehicle as it stands.
func (s *Supervisor) Snapshot(ctx context.Context) (preflight.Snapshot, error) {
	if !autopilot.Located(s.aircraft.State()) {
		s.setup.Log.Info().Msg("waiting for a GPS fix")
	}
	if _, err := s.aircraft.Locate(ctx); err != nil {
		return preflight.Snapshot{}, err
	}
	s.awaitCore(ctx, 3*time.Second, func(c *control.Controller) bool { return len(c.Battery.RestV) >= estimate.RestReadings })
	if _, missing := s.aircraft.Limits(); len(missing) > 0 {
		if err := s.aircraft.AskUnanswered(ctx); err != nil {
			return preflight.Snapshot{}, err
		}
	}
	places, err := s.ownersPlaces(ctx)
	if err != nil {
		return preflight.Snapshot{}, err
	}
	return s.snapshotWith(places)
}

// snapshotWith spares the transfer of the stored places.
func (s *Supervisor) snapshotWith(places autopilot.Places) (preflight.Snapshot, error) {
	snapshot, err := ask(s, func(c *control.Controller) preflight.Snapshot {
		config := s.setup.Config
		config.Battery = c.Battery.Settings
		return preflight.Snapshot{Config: config, Rest: c.Battery.Resting}
	})
	if err != nil {
		return snapshot, err
	}
	snapshot.At = autopilot.Position(s.aircraft.State())
	snapshot.AmslM = autopilot.AmslM(s.aircraft.State())
	snapshot.Firmware = s.aircraft.Firmware
	snapshot.Params = s.aircraft.Params()
	snapshot.Limits, snapshot.Missing = autopilot.LimitsOf(snapshot.Firmware, snapshot.Params)
	snapshot.Places = places
	snapshot.OtherCopters = s.aircraft.OtherCopters()
	snapshot.Model = snapshot.Limits.Tune(s.setup.Model).In(energy.Conditions{DensityKgM3: s.aircraft.State().AirDensity()})
	snapshot.Radio = s.setup.Radio != nil
	snapshot.History, err = record.LoadHistory(s.setup.Store, snapshot.Config.Aircraft,
		snapshot.Config.Battery.Pack, snapshot.Limits.Simulated)
	return snapshot, err
}

// FitPack names the pack that is on the vehicle. It has no effect in flight.
func (s *Supervisor) FitPack(name string) error {
	limits, _ := s.aircraft.Limits()
	pack, err := record.LoadPack(s.setup.Store, name, limits.Simulated)
	if err != nil {
		return err
	}
	return s.do(func(c *control.Controller) error {
		if c.Phase == control.Idle || c.Phase == control.Ready {
			c.Battery.Settings.Pack = name
			c.Battery.History.Pack = pack
		}
		return nil
	})
}

// Lookout takes snapshots of a waiting vehicle, one a second. It reads the stored places only now and then, as that takes a transfer.
type Lookout struct {
	Supervisor *Supervisor
	// Err is why the last look failed, if it did.
	Err    error
	places autopilot.Places
	readAt time.Time
}

// Look gives the vehicle as it stands.
// It is false while the vehicle is silent or has no position, and while a ground station's transfer is in the way.
func (l *Lookout) Look(ctx context.Context) (snapshot preflight.Snapshot, seen bool) {
	const placesEvery = 5 * time.Second
	s := l.Supervisor
	if _, silent := s.aircraft.Silence(); silent || !autopilot.Located(s.aircraft.State()) {
		return snapshot, false
	}
	if time.Since(l.readAt) < placesEvery {
		snapshot, l.Err = s.snapshotWith(l.places)
		return snapshot, l.Err == nil
	}
	snapshot, l.Err = s.Snapshot(ctx)
	if l.Err == nil {
		l.places = snapshot.Places
		l.readAt = time.Now()
	}
	return snapshot, l.Err == nil
}
