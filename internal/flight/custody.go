package flight

import (
	"context"
	"errors"
	"strings"

	"petrel/mavlink"
	"petrel/mission"
	"petrel/planner"
)

// spotCheckS is how often a few items are read back in flight, in case a change went unannounced.
const spotCheckS = 5

// custody keeps track of whether the vehicle still holds Petrel's mission, and makes every change to it.
// Transfers run one at a time on another goroutine; their results come back through done.
type custody struct {
	vehicle *mavlink.Vehicle
	mission *mission.Mission
	// doubted stops steering until a full read-back; lost ends it.
	doubted bool
	lost    error

	done   chan func()
	cancel context.CancelFunc
	// writing is true while a transfer changes the mission, and ownWrites counts the announcements that it will cause.
	writing   bool
	ownWrites int
	checkedS  float64
	rotation  int
}

func newCustody(vehicle *mavlink.Vehicle, m *mission.Mission) *custody {
	return &custody{vehicle: vehicle, mission: m, done: make(chan func(), 1)}
}

func (c *custody) ours() bool { return c.lost == nil && !c.doubted }
func (c *custody) busy() bool { return c.cancel != nil }

// start runs a transfer, and afterwards then on the flight's goroutine.
func (c *custody) start(ctx context.Context, transfer func(context.Context) error, then func(error)) {
	ctx, cancel := context.WithCancel(ctx)
	c.cancel = cancel
	go func() {
		err := transfer(ctx)
		cancel()
		c.done <- func() {
			c.cancel, c.writing = nil, false
			then(err)
		}
	}()
}

// abandonWrite stops a change to the mission that Petrel may no longer make.
func (c *custody) abandonWrite() {
	if c.writing {
		c.cancel()
	}
}

// hear looks for signs that someone else has changed the mission.
func (c *custody) hear(u mavlink.Update) {
	switch m := u.Message.(type) {
	case *mavlink.MissionCurrent:
		const unknown = 0xFFFF
		c.doubted = c.doubted || m.Total != 0 && m.Total != unknown && int(m.Total) != len(c.mission.Items)-1
	case *mavlink.MissionAck:
		c.doubted = c.doubted || m.Type == mavlink.MissionAccepted && m.MissionType == 0 && m.TargetComponent != mavlink.CompIDOnboardComputer
	case *mavlink.Statustext:
		// The wording may change, and then the spot checks still notice.
		if strings.HasPrefix(m.Text, "Flight plan received") {
			c.doubted, c.ownWrites = c.doubted || c.ownWrites == 0, max(0, c.ownWrites-1)
		}
	}
}

// check starts whatever reading back is due.
func (c *custody) check(ctx context.Context, s mavlink.State) {
	switch {
	case c.busy() || c.lost != nil:
	case c.doubted:
		c.start(ctx, func(ctx context.Context) error {
			stored, err := c.vehicle.Download(ctx)
			if err != nil {
				return err
			}
			return c.mission.Matches(stored)
		}, func(err error) {
			if c.doubted = err != nil; isMismatch(err) {
				c.lost = err
			}
		})
	case s.ClockS-c.checkedS >= spotCheckS:
		c.checkedS, c.rotation, c.ownWrites = s.ClockS, c.rotation%(len(c.mission.Items)-1)+1, 0
		spots := map[int]mavlink.Item{}
		for _, seq := range []int{s.MissionSeq, c.rotation} {
			inEscape := c.mission.Escape > 0 && seq >= c.mission.Escape && seq < c.mission.Escape+planner.EscapeItems
			if seq > 0 && seq < len(c.mission.Items) && !inEscape {
				spots[seq] = c.mission.Items[seq]
			}
		}
		count := len(c.mission.Items)
		c.start(ctx, func(ctx context.Context) error { return c.spotCheck(ctx, count, spots) }, c.doubtIfMismatch)
	}
}

func (c *custody) spotCheck(ctx context.Context, count int, spots map[int]mavlink.Item) error {
	if stored, err := c.vehicle.MissionSize(ctx); err != nil {
		return err
	} else if stored != count {
		return &mavlink.MismatchError{}
	}
	for seq, item := range spots {
		if err := c.vehicle.Verify(ctx, seq, item); err != nil {
			return err
		}
	}
	return nil
}

func isMismatch(err error) bool {
	_, mismatch := errors.AsType[*mavlink.MismatchError](err)
	return mismatch
}

func (c *custody) doubtIfMismatch(err error) { c.doubted = c.doubted || isMismatch(err) }

// writeEscape fills escape slots from first on, and calls then once that is verified. It first reads the jump
// before the slots, so that it can never write into a mission that has just become someone else's.
func (c *custody) writeEscape(ctx context.Context, first int, items []mavlink.Item, then func()) {
	if c.busy() {
		return
	}
	jump := c.mission.Escape - 1
	c.writing, c.ownWrites = true, c.ownWrites+2 // A repeated request can make the autopilot announce it twice.
	c.start(ctx, func(ctx context.Context) error {
		if err := c.vehicle.Verify(ctx, jump, c.mission.Items[jump]); err != nil {
			return err
		}
		return c.vehicle.Replace(ctx, first, items...)
	}, func(err error) {
		if c.doubtIfMismatch(err); err == nil {
			then()
		}
	})
}
