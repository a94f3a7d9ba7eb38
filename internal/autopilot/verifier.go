package autopilot

import (
	"context"
	"errors"
	"strings"

	"petrel/mavlink"
)

// SpotCheckS is how often a few items are read back, in case a change went unannounced.
const SpotCheckS = 5

// Standing is whether the vehicle holds Petrel's mission.
type Standing uint8

// The standings.
const (
	// Foreign is someone else's mission. It is final.
	Foreign Standing = iota
	// Doubted lasts until the whole mission has been read back.
	Doubted
	Verified
)

// MissionStore is the autopilot's stored mission.
type MissionStore interface {
	Download(context.Context) ([]mavlink.Item, error)
	MissionSize(context.Context) (int, error)
	Verify(ctx context.Context, first int, items ...mavlink.Item) error
	Replace(ctx context.Context, first int, items ...mavlink.Item) error
}

// Runner does slow work beside its caller's goroutine, and afterwards calls then on that goroutine.
type Runner func(work func(context.Context) error, then func(error)) (cancel func())

// Expected is a mission as it was uploaded.
type Expected struct {
	Items []mavlink.Item
	// Spare reports whether an item is one of those that Petrel writes in flight.
	Spare func(seq int) bool
}

// Compare checks a mission that was read back, whatever has been written into its spare items.
func (e Expected) Compare(stored []mavlink.Item) error {
	want := make([]mavlink.Item, len(e.Items))
	for seq, item := range e.Items {
		want[seq] = item
		if seq < len(stored) && e.Spare(seq) {
			want[seq] = stored[seq]
		}
	}
	return mavlink.Compare(want, stored)
}

type transferKind uint8

const (
	noTransfer transferKind = iota
	spotCheck
	readBack
	write
)

// Verifier keeps track of whether the vehicle still holds Petrel's mission, and makes every change to it, one transfer at a time.
// The zero value is for a mission that is Foreign.
type Verifier struct {
	store    MissionStore
	run      Runner
	expected Expected

	standing Standing
	mismatch error
	// doubts counts the signs of a change, so that one which comes during a read-back is not lost.
	doubts int

	transfer transferKind
	cancel   func()
	// ownWrites counts the announcements of a new mission that Petrel's own writing will cause.
	ownWrites int
	checkedS  float64
	rotation  int
}

// NewVerifier is for a mission that was read back at nowS.
func NewVerifier(store MissionStore, run Runner, expected Expected, nowS float64) *Verifier {
	return &Verifier{store: store, run: run, expected: expected, standing: Verified, checkedS: nowS}
}

// Standing is the present one.
func (v *Verifier) Standing() Standing { return v.standing }

// Mismatch says how a Foreign mission differs.
func (v *Verifier) Mismatch() error { return v.mismatch }

// Doubt asks for the whole mission to be read back.
func (v *Verifier) Doubt() {
	if v.standing != Foreign {
		v.standing = Doubted
		v.doubts++
	}
}

// Observe looks for signs that someone else has changed the mission.
func (v *Verifier) Observe(message mavlink.Message) {
	switch m := message.(type) {
	case *mavlink.MissionCurrent:
		const unknown = 0xFFFF
		if m.Total != 0 && m.Total != unknown && int(m.Total) != len(v.expected.Items)-1 {
			v.Doubt()
		}
	case *mavlink.MissionAck:
		if m.Type == mavlink.MissionAccepted && m.MissionType == mavlink.MissionTypeMission &&
			m.TargetComponent != mavlink.CompIDOnboardComputer {
			v.Doubt()
		}
	case *mavlink.Statustext:
		// The wording may change, and then the spot checks still notice.
		if !strings.HasPrefix(m.Text, "Flight plan received") {
			return
		}
		if v.ownWrites == 0 {
			v.Doubt()
		}
		v.ownWrites = max(0, v.ownWrites-1)
	}
}

func (v *Verifier) start(kind transferKind, work func(context.Context) error, then func(error)) {
	v.transfer = kind
	v.cancel = v.run(work, func(err error) {
		v.transfer = noTransfer
		then(err)
	})
}

// Check starts whatever reading back is due.
func (v *Verifier) Check(s mavlink.State) {
	switch {
	case v.transfer != noTransfer:
	case v.standing == Doubted:
		v.readAll()
	case v.standing == Verified && s.ClockS-v.checkedS >= SpotCheckS:
		v.checkedS = s.ClockS
		v.ownWrites = 0
		v.rotation = v.rotation%(len(v.expected.Items)-1) + 1
		v.readSome(s.MissionSeq, v.rotation)
	}
}

func (v *Verifier) readAll() {
	doubts := v.doubts
	v.start(readBack, func(ctx context.Context) error {
		stored, err := v.store.Download(ctx)
		if err != nil {
			return err
		}
		return v.expected.Compare(stored)
	}, func(err error) {
		if isMismatch(err) {
			v.standing = Foreign
			v.mismatch = err
		} else if err == nil && doubts == v.doubts {
			v.standing = Verified
		}
	})
}

func (v *Verifier) readSome(seqs ...int) {
	items := v.expected.Items
	v.start(spotCheck, func(ctx context.Context) error {
		count, err := v.store.MissionSize(ctx)
		if err == nil && count != len(items) {
			return &mavlink.MismatchError{}
		}
		for _, seq := range seqs {
			if err == nil && seq > 0 && seq < len(items) && !v.expected.Spare(seq) {
				err = v.store.Verify(ctx, seq, items[seq])
			}
		}
		return err
	}, v.doubtIfMismatch)
}

func isMismatch(err error) bool {
	_, mismatch := errors.AsType[*mavlink.MismatchError](err)
	return mismatch
}

func (v *Verifier) doubtIfMismatch(err error) {
	if isMismatch(err) {
		v.Doubt()
	}
}

// Write fills spare items from first on, and calls then once they have been read back. If another transfer is
// running, it does nothing but hurry that; call it again. It first reads the item that follows them, so that it never writes
// into a mission that has just become someone else's.
func (v *Verifier) Write(first int, items []mavlink.Item, then func()) {
	if v.transfer == spotCheck {
		v.cancel()
	}
	if v.transfer != noTransfer {
		return
	}
	// A repeated request can make the autopilot announce the write twice.
	v.ownWrites += 2
	next := first + len(items)
	v.start(write, func(ctx context.Context) error {
		if err := v.store.Verify(ctx, next, v.expected.Items[next]); err != nil {
			return err
		}
		return v.store.Replace(ctx, first, items...)
	}, func(err error) {
		v.doubtIfMismatch(err)
		if err == nil {
			then()
		}
	})
}

// AbandonWrite stops a change to the mission that Petrel may no longer make.
func (v *Verifier) AbandonWrite() {
	if v.transfer == write {
		v.cancel()
	}
}

// Close stops any transfer.
func (v *Verifier) Close() {
	if v.transfer != noTransfer {
		v.cancel()
	}
}
