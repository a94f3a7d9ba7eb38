package autopilot

import (
	"context"
	"slices"
	"testing"

	"petrel/mavlink"
)

// shelf is a stored mission whose transfers end only when finish is called.
type shelf struct {
	*Verifier
	items   []mavlink.Item
	failure error
	finish  func()
}

func (s *shelf) Download(context.Context) ([]mavlink.Item, error) { return s.items, s.failure }
func (s *shelf) MissionSize(context.Context) (int, error)         { return len(s.items), s.failure }

func (s *shelf) Verify(_ context.Context, first int, items ...mavlink.Item) error {
	if !slices.Equal(s.items[first:first+len(items)], items) {
		return &mavlink.MismatchError{}
	}
	return nil
}

func (s *shelf) Replace(ctx context.Context, first int, items ...mavlink.Item) error {
	if ctx.Err() != nil || s.failure != nil {
		return context.Canceled
	}
	copy(s.items[first:], items)
	return nil
}

const spareSeq = 3

func newShelf() *shelf {
	s := &shelf{}
	for seq := range 5 {
		s.items = append(s.items, mavlink.Item{Command: mavlink.CmdNavWaypoint, AltM: float32(seq)})
	}
	run := func(work func(context.Context) error, then func(error)) func() {
		ctx, cancel := context.WithCancel(context.Background())
		s.finish = func() {
			s.finish = func() {}
			then(work(ctx))
		}
		return cancel
	}
	s.Verifier = NewVerifier(s, run, Expected{Items: slices.Clone(s.items), Spare: func(seq int) bool { return seq == spareSeq }}, 0)
	s.finish = func() {}
	return s
}

// wait lets so many spot checks fall due, on the leg to item 1.
func (s *shelf) wait(checks int) {
	for range checks {
		s.Check(mavlink.State{ClockS: s.checkedS + SpotCheckS, MissionSeq: 1})
		s.finish()
	}
}

func TestEverySignOfAChangeStopsTheSteeringUntilAReadBack(t *testing.T) {
	for _, sign := range []mavlink.Message{
		&mavlink.Statustext{Text: "Flight plan received"}, &mavlink.MissionCurrent{Total: 9}, &mavlink.MissionAck{TargetComponent: 190},
	} {
		s := newShelf()
		if s.Observe(sign); s.Standing() != Doubted {
			t.Errorf("%T raised no doubt", sign)
		}
		s.failure = mavlink.ErrNoAnswer
		if s.wait(1); s.Standing() != Doubted {
			t.Error("a failed read-back settled it")
		}
		s.failure = nil
		if s.wait(1); s.Standing() != Verified {
			t.Error("a good read-back did not settle it")
		}
	}
}

func TestAChangeThatNobodyAnnouncesIsFound(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*shelf)
		checks int
		want   Standing
	}{
		"the item being flown": {func(s *shelf) { s.rotation, s.items[1].AltM = 1, 9 }, 2, Foreign},
		"the last item":        {func(s *shelf) { s.items[4].AltM = 9 }, 5, Foreign},
		"one more item":        {func(s *shelf) { s.items = append(s.items, mavlink.Item{}) }, 2, Foreign},
		"a spare item":         {func(s *shelf) { s.items[spareSeq].AltM = 9; s.Doubt() }, 9, Verified},
	} {
		s := newShelf()
		c.change(s)
		if s.wait(c.checks); s.Standing() != c.want {
			t.Errorf("%s: standing %d", name, s.Standing())
		}
		if s.Doubt(); c.want == Foreign && s.Standing() != Foreign {
			t.Errorf("%s: a foreign mission was given another chance", name)
		}
	}
}

func TestASignDuringAReadBackAsksForAnother(t *testing.T) {
	s := newShelf()
	s.Doubt()
	s.Check(mavlink.State{})
	s.Doubt()
	if s.finish(); s.Standing() != Doubted {
		t.Error("the second sign was lost")
	}
}

func TestAWriteCountsOnlyIfItIsWholeAndIntoPetrelsMission(t *testing.T) {
	way := mavlink.Item{AltM: 50}
	for name, c := range map[string]struct {
		mishap  func(*shelf)
		written bool
		want    Standing
	}{
		"all is well": {func(s *shelf) { s.Observe(&mavlink.Statustext{Text: "Flight plan received"}) }, true, Verified},
		"replaced":    {func(s *shelf) { s.items[spareSeq+1].AltM = 9 }, false, Doubted},
		"abandoned":   {func(s *shelf) { s.AbandonWrite() }, false, Verified},
		"unanswered":  {func(s *shelf) { s.failure = mavlink.ErrNoAnswer }, false, Verified},
	} {
		s, told := newShelf(), false
		s.Write(spareSeq, []mavlink.Item{way}, func() { told = true })
		c.mishap(s)
		if s.finish(); told != c.written || (s.items[spareSeq] == way) != c.written || s.Standing() != c.want {
			t.Errorf("%s: told %v, holds %+v, standing %d", name, told, s.items[spareSeq], s.Standing())
		}
	}
}
