package flight

import (
	"context"
	"errors"
	"fmt"

	"petrel/energy"
	"petrel/internal/autopilot"
	"petrel/internal/flight/control"
	"petrel/internal/flight/preflight"
	"petrel/internal/flight/record"
	"petrel/internal/units"
	"petrel/mission"
)

// ErrAlreadyFlown means that a job was finished by a flight whose end Petrel did not see.
var ErrAlreadyFlown = errors.New("the job has been flown")

// Uploading is the notice while a mission is on its way to the vehicle.
const Uploading = "uploading"

// Propose plans a request for a snapshot, and sends the vehicle nothing. A job that has been flown is planned afresh.
func (s *Supervisor) Propose(ctx context.Context, snapshot preflight.Snapshot, r Request) (p *preflight.CheckedFlight, err error) {
	served, err := s.servedEarlier(snapshot, r)
	if err != nil && !errors.Is(err, ErrAlreadyFlown) {
		return nil, err
	}
	windNote := ""
	if !r.WindGiven && r.Wind == (energy.Wind{}) {
		r.Wind, windNote = record.RecentWind(s.setup.Store, snapshot.Limits.Simulated, snapshot.At, snapshot.Model)
	}
	err = s.survive(func() error {
		p, err = preflight.Propose(ctx, snapshot, r, served)
		return err
	})
	if err == nil && windNote != "" {
		p.Notes = append(p.Notes, windNote)
	}
	return p, err
}

func (s *Supervisor) servedEarlier(snapshot preflight.Snapshot, r Request) ([]string, error) {
	if !r.Sorties {
		return nil, nil
	}
	served, err := s.progress.Served(r.File.Digest)
	if err == nil && (preflight.AllServed(snapshot, r, served) || s.progress.Done(r.Vehicle, r.File.Digest)) {
		return nil, ErrAlreadyFlown
	}
	return served, err
}

// ForgetFlown makes a job that has been flown start afresh.
func (s *Supervisor) ForgetFlown(r Request) error { return s.progress.Forget(r.Vehicle, r.File.Digest) }

// UploadedFlight is a mission on the vehicle, with what it was prepared for.
type UploadedFlight struct {
	*preflight.CheckedFlight
	snapshot preflight.Snapshot
}

// Load prepares a request for a snapshot, uploads and verifies it, and makes it the flight to supervise.
func (s *Supervisor) Load(ctx context.Context, snapshot preflight.Snapshot, r Request) (*UploadedFlight, error) {
	if _, err := s.servedEarlier(snapshot, r); err != nil {
		return nil, err
	}
	p, err := s.Propose(ctx, snapshot, r)
	if err != nil {
		return nil, err
	}
	s.describe(p)
	if err := p.Affordable(p.Supply); err != nil {
		if r.File.Job != nil && !r.Sorties {
			err = fmt.Errorf("%w, or split the job with --sorties", err)
		}
		return nil, fmt.Errorf("%s: %w", r.Name, err)
	}
	if err := s.upload(ctx, p); err != nil {
		return nil, err
	}
	if err := s.progress.Begin(p.Inputs); err != nil {
		p.Warnings = append(p.Warnings, "Petrel could not carry on after a restart: "+err.Error())
	}
	s.setup.Log.Info().Msgf("mission uploaded and verified: %d items", len(p.Mission.Items))
	return &UploadedFlight{p, snapshot}, s.do(func(c *control.Controller) error { return c.Adopt(p, snapshot) })
}

func (s *Supervisor) describe(p *preflight.CheckedFlight) {
	log, cost := s.setup.Log, p.Predicted()
	for _, note := range p.Notes {
		log.Warn().Msg(note)
	}
	if job := p.Job(); job != nil && len(job.Sites) < p.Inputs.Pending {
		log.Info().Msgf("this flight serves %s of the %d left", units.Count(len(job.Sites), "site"), p.Inputs.Pending)
	}
	log.Info().Msgf("predicted: %s, %s, %s", units.Distance(cost.DistanceM), units.Duration(cost.DurationS), units.Energy(cost.EnergyJ))
}

func (s *Supervisor) upload(ctx context.Context, p *preflight.CheckedFlight) error {
	// From the first item on, the vehicle no longer holds the mission before.
	err := s.do(func(c *control.Controller) error {
		if c.Phase != control.Idle && c.Phase != control.Ready || s.aircraft.State().Armed {
			return autopilot.ErrArmed
		}
		c.Unassign()
		c.Notices.Notice = Uploading
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	if err := s.aircraft.Load(ctx, p.Mission.Items); err != nil {
		return err
	}
	if !s.setup.Config.UploadFence {
		return nil
	}
	warning, err := s.shareFence(ctx, p.Fences)
	if warning != nil {
		p.Warnings = append(p.Warnings, "the job's zones are not in the autopilot's fence: "+warning.Error())
	}
	if err != nil {
		return err
	}
	warning, err = s.shareRally(ctx, p)
	if warning != nil {
		p.Warnings = append(p.Warnings, "the mission's rally points are not uploaded: "+warning.Error())
	}
	return err
}

// Withdraw stops calling the loaded mission ready. If the pilot starts it all the same, it is still supervised.
func (s *Supervisor) Withdraw(why error) {
	s.post(func() {
		s.core.Sortie.Outdated = why
		if !s.core.State.Armed {
			s.core.FollowReadiness()
		}
	})
}

// Unload takes the mission that Petrel last uploaded off the vehicle, unless it is the loaded one of the file with the digest wanted.
// It asks the vehicle what it holds, so that no restart or lost link can leave a mission aboard. Anyone else's stays.
func (s *Supervisor) Unload(ctx context.Context, wanted string) error {
	var ours *mission.Mission
	keep := false
	err := s.do(func(c *control.Controller) error {
		if s.aircraft.State().Armed || c.Phase.Armed() {
			return autopilot.ErrArmed
		}
		if sortie := c.Sortie; sortie.Planned() {
			ours = sortie.Mission
			keep = sortie.Inputs.Digest == wanted
		}
		if ours != nil && !keep {
			c.Unassign()
			c.Notices.Warnings = nil
		}
		return nil
	})
	if err != nil || keep {
		return err
	}
	stored, err := s.aircraft.Download(ctx)
	if err != nil || len(stored) <= 1 {
		return err
	}
	if ours == nil {
		ours = s.lastUploaded()
	}
	if foreign := ours == nil || ours.Matches(stored) != nil; foreign {
		return nil
	}
	return s.aircraft.Load(ctx, ours.Items[:1])
}

// lastUploaded is nil if there is no record of it that can be read.
func (s *Supervisor) lastUploaded() *mission.Mission {
	inputs, _, found, _ := s.progress.Active(s.setup.Config.Vehicle)
	if !found || inputs.Model == nil {
		return nil
	}
	a, _, err := inputs.Build()
	if err != nil {
		return nil
	}
	return a.Mission
}

// Replaced reports whether someone has put another mission in place of the loaded one.
func (s *Supervisor) Replaced() bool {
	replaced, _ := ask(s, func(c *control.Controller) bool {
		return c.Sortie.Planned() && errors.Is(c.Hindrance(), control.ErrReplaced)
	})
	return replaced
}

// Outdates says why a loaded mission no longer suits the vehicle, or gives nil.
func (l *UploadedFlight) Outdates(now preflight.Snapshot) error {
	if err := now.Outdates(l.snapshot); err != nil {
		return err
	}
	// A plan that only just fitted must not come and go with the last digit of the voltage.
	const noiseShare = 0.01
	supply := now.Supply(l.Job())
	supply.StartJ += noiseShare * supply.CapacityJ
	return l.Affordable(supply)
}
