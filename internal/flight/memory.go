package flight

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"petrel/energy"
	"petrel/internal/store"
)

// checkpointEveryS bounds how stale the saved battery count can be.
const checkpointEveryS = 10

// checkpoint is how far the active flight has got.
type checkpoint struct {
	Served     []string        `json:"served"`
	TurnedBack bool            `json:"turned_back"`
	Battery    *energy.Battery `json:"battery"`
	ReserveJ   float64         `json:"reserve_j"`
	BootS      float64         `json:"boot_s"`
}

func (s *supervisor) activeRecord(vehicle int) string {
	return fmt.Sprintf("active/%s-%d", s.Config.Aircraft, vehicle)
}

func checkpointOf(active string) string   { return active + "-checkpoint" }
func progressRecord(digest string) string { return "progress/" + digest }

// memory writes records on a goroutine of its own, so that a slow disk never delays the flight. Only the newest waits.
type memory struct {
	store   store.Store
	pending chan func() error
	done    chan struct{}
	// savedS and served describe the last checkpoint.
	savedS float64
	served int
}

func newMemory(state store.Store, warn func(error)) memory {
	m := memory{store: state, pending: make(chan func() error, 1), done: make(chan struct{})}
	go func() {
		defer close(m.done)
		warned := false
		for write := range m.pending {
			if err := write(); err != nil && !warned {
				warned = true
				warn(fmt.Errorf("the flight's progress cannot be saved: %w", err))
			}
		}
	}()
	return m
}

func (m *memory) begin(active string, r recipe) error {
	return errors.Join(m.store.Forget(checkpointOf(active)), m.store.Save(active, r))
}

func (m *memory) later(write func() error) {
	select {
	case <-m.pending:
	default:
	}
	m.pending <- write
}

func (m *memory) close() {
	close(m.pending)
	select {
	case <-m.done:
	case <-time.After(3 * time.Second):
	}
}

// remember saves a checkpoint when a site has been served, and every few seconds.
func (s *supervisor) remember(now bool) {
	c, m := s.control, &s.memory
	if c == nil || !s.state.Armed {
		return
	}
	served, _ := s.tally()
	more := len(served) != m.served
	if !now && !more && s.state.ClockS-m.savedS < checkpointEveryS {
		return
	}
	m.savedS, m.served = s.state.ClockS, len(served)
	point := checkpoint{Served: served, TurnedBack: c.retreat.wanted, ReserveJ: s.guard.reserveJ, BootS: s.state.BootS()}
	if s.guard.battery != nil {
		point.Battery = new(*s.guard.battery)
	}
	active := s.activeRecord(c.recipe.Vehicle)
	m.later(func() error {
		return errors.Join(addProgress(m.store, c.recipe, served), m.store.Save(checkpointOf(active), point))
	})
}

// addProgress records sites as served, for a job that is flown in sorties.
func addProgress(state store.Store, r recipe, served []string) error {
	var all []string
	if r.Pending == 0 || len(served) == 0 {
		return nil
	} else if _, err := state.Load(progressRecord(r.Digest), &all); err != nil {
		return err
	}
	before := len(all)
	if all = slices.Compact(slices.Sorted(slices.Values(append(all, served...)))); len(all) == before {
		return nil
	}
	return state.Save(progressRecord(r.Digest), all)
}

// settleProgress counts what later sorties must do, and forgets a job that is finished.
func (s *supervisor) settleProgress(r *Result) {
	c := s.control
	if c == nil {
		return
	}
	served, _ := s.tally()
	err := addProgress(s.Store, c.recipe, served)
	if c.recipe.Pending > 0 {
		r.SitesLeft = c.recipe.Pending
		for _, site := range c.Plan.Job.Sites {
			if slices.Contains(served, site.ID) {
				r.SitesLeft--
			}
		}
	}
	if !s.state.Armed {
		err = errors.Join(err, s.Store.Forget(checkpointOf(s.activeRecord(c.recipe.Vehicle))))
		if c.recipe.Pending > 0 && r.SitesLeft == 0 {
			err = errors.Join(err, s.Store.Forget(progressRecord(c.recipe.Digest)))
		}
	}
	if err != nil {
		s.warn(err.Error())
	}
}

var errNotOurs = errors.New("the vehicle is armed, and not flying this mission; Petrel uploads one only while it is disarmed")

// resume carries on with the flight in progress if it is the one last uploaded, and of the file with this digest unless that is empty.
func (s *supervisor) resume(ctx context.Context, vehicle int, digest string) error {
	var r recipe
	var point checkpoint
	active := s.activeRecord(vehicle)
	if found, err := s.Store.Load(active, &r); err != nil {
		return err
	} else if !found || digest != "" && digest != r.Digest || r.Model == nil || r.Steer && s.Radio == nil {
		return errNotOurs
	}
	a, err := r.assign(func(string) {})
	if err != nil {
		return err
	}
	stored, err := s.aircraft.Download(ctx)
	if err != nil {
		return err
	} else if a.Mission.Matches(stored) != nil {
		return errNotOurs
	}
	// Without a checkpoint the flight can still be steered, though not guarded.
	_, _ = s.Store.Load(checkpointOf(active), &point)
	err = s.adopt(ctx, a, func() { s.inform("carrying on with " + r.Name) })
	s.post(func() { s.restore(point) })
	return err
}

func (s *supervisor) restore(point checkpoint) {
	s.servedEarlier, s.control.retreat.wanted = point.Served, point.TurnedBack
	if s.control.nodes != nil {
		s.control.nodes.forget(point.Served)
	}
	b := point.Battery
	if b == nil {
		if s.guard.battery == nil {
			s.warn("the energy guard is off: the battery's charge at take-off is not known")
		}
		return
	}
	// What was drawn meanwhile is not known, so it is taken high. After a reboot even the time is not.
	const dearer, longestAwayS = 1.2, 60
	awayS := s.state.BootS() - point.BootS
	if awayS < 0 {
		awayS = s.state.BootS() + longestAwayS
	}
	b.Chemistry, b.UsedJ = energy.Chemistries()[s.Config.Battery.Chemistry], b.UsedJ+dearer*awayS*s.Model.LevelW(0)
	s.guard.battery, s.guard.reserveJ = b, point.ReserveJ
}
