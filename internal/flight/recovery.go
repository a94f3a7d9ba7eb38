package flight

import (
	"context"
	"math"
	"time"

	"petrel/internal/autopilot"
	"petrel/internal/battery"
	"petrel/internal/flight/control"
	"petrel/internal/flight/record"
	"petrel/internal/store"
	"petrel/mavlink"
)

// recoveryS is how long after disarming a pack's voltage is followed. Its quick polarisations have gone by then.
const recoveryS = 15

// Recovery is the pack of a flight that has landed. Its voltage goes on rising, which shows more of what it holds.
// It outlives the flight's supervisor, so that neither the result nor the next job waits for it.
type Recovery struct {
	gauge *battery.Gauge
	// history is without this flight.
	history  battery.History
	store    store.Store
	aircraft string
	// These are times since the autopilot's boot.
	countedS, untilS float64
}

// add takes the vehicle's state, and reports whether the pack has shown all that it will.
func (r *Recovery) add(s mavlink.State, pack autopilot.Battery) (over bool) {
	seconds := s.BootS() - r.countedS
	if s.Armed || seconds < 0 || seconds > 2*recoveryS {
		return true
	}
	r.countedS = s.BootS()
	r.gauge.Add(battery.Reading{
		Seconds: seconds, Stage: battery.Resting, VoltageV: pack.VoltageV, WeakestV: pack.WeakestV, SmartCharge: math.NaN(),
	})
	return r.countedS >= r.untilS
}

// save keeps what the flight has shown so far, if that is enough to learn from.
func (r *Recovery) save() (history battery.History, learnt bool, err error) {
	discharge, learnt := r.gauge.Discharge()
	if !learnt {
		return r.history, false, nil
	}
	history = r.history.With(discharge)
	return history, true, record.SaveHistory(r.store, r.aircraft, history)
}

// learnPack saves the flight's pack at once, as the battery may be pulled. Its recovery then corrects that.
func (s *Supervisor) learnPack(result *Result) error {
	c := s.core
	if c.Phase != control.Landed {
		return nil
	}
	b, nowS := &c.Battery, c.State.BootS()
	r := &Recovery{
		gauge: b.Gauge, history: b.History, store: s.setup.Store, aircraft: s.setup.Config.Aircraft, countedS: nowS, untilS: nowS + recoveryS,
	}
	history, learnt, err := r.save()
	if learnt {
		s.left = r
	}
	if b.Settings.Pack != "" {
		result.Pack = record.HealthOf(history.Pack, b.Supply.Start.LabelJ)
	}
	if learnt && result.Pack != nil && result.Pack.Warning != "" {
		c.Notices.Warn(result.Pack.Warning)
	}
	return err
}

// Recovery is for the next supervisor's Setup, after Conclude. It is nil if the flight taught nothing of its pack.
func (s *Supervisor) Recovery() *Recovery { return s.left }

// followRecovery gives the last flight's pack a reading.
func (s *Supervisor) followRecovery(u mavlink.Update) {
	r := s.setup.Recovery
	if _, isPosition := u.Message.(*mavlink.GlobalPositionInt); r == nil || !isPosition {
		return
	}
	// A new connection has not heard every monitor yet.
	pack := s.core.Limits.Battery(u.State)
	if len(u.State.Monitors()) == 0 || !r.add(u.State, pack) {
		return
	}
	s.setup.Recovery = nil
	var history battery.History
	s.runBeside(func(context.Context) (err error) {
		history, _, err = r.save()
		return err
	}, func(err error) {
		s.warnOf(err)
		b := &s.core.Battery
		b.History.Usual = history.Usual
		if b.History.Pack.Name == history.Pack.Name {
			b.History.Pack = history.Pack
		}
	})
}

// awaitRecovery is followRecovery for a flight that no other follows. It ends early if the vehicle falls silent.
func (s *Supervisor) awaitRecovery(ctx context.Context, result *Result) error {
	r := s.left
	if r == nil {
		return nil
	}
	s.setup.Log.Info().Msgf("watching the pack recover for %d s", recoveryS)
	ctx, stop := context.WithTimeout(ctx, recoveryS*time.Second)
	defer stop()
	for autopilot.Sleep(ctx, 50*time.Millisecond) == nil {
		state := s.aircraft.State()
		if quiet, _ := s.aircraft.Silence(); quiet > stalePosition || r.add(state, s.core.Limits.Battery(state)) {
			break
		}
	}
	history, _, err := r.save()
	if result.Pack != nil {
		result.Pack = record.HealthOf(history.Pack, s.core.Battery.Supply.Start.LabelJ)
	}
	return err
}
