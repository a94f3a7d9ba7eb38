package control

import (
	"context"
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/rs/zerolog"

	"petrel/internal/flight/estimate"
	"petrel/internal/flight/preflight"
	"petrel/internal/flight/record"
	"petrel/internal/flight/task"
	"petrel/internal/store"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/sensors"
)

var replayDir = flag.String("replay", "", "a flight's folder, whose decisions TestReplay prints")

// bench is a controller without a vehicle. Its transfers succeed at once, and slow work is done between messages.
type bench struct {
	*Controller
	received mavlink.State
	waiting  []func()
	backlog  bool
	// sent holds what steers, and changes each new phase.
	sent    []sent
	changes []change
	latest  Status
}

type sent struct {
	mavlink.Message
	state mavlink.State
}

type change struct {
	to     Phase
	clockS float64
}

func (b *bench) Download(context.Context) ([]mavlink.Item, error)   { return b.Sortie.items, nil }
func (b *bench) MissionSize(context.Context) (int, error)           { return len(b.Sortie.items), nil }
func (b *bench) Verify(context.Context, int, ...mavlink.Item) error { return nil }

func (b *bench) Replace(_ context.Context, first int, _ ...mavlink.Item) error {
	b.note(&mavlink.MissionWritePartialList{StartIndex: int16(first)})
	return nil
}

func (b *bench) note(m mavlink.Message) {
	if _, isText := m.(*mavlink.Statustext); !isText {
		b.sent = append(b.sent, sent{m, b.State})
	}
}

func loadAssignment(t testing.TB, dir string) *preflight.Flight {
	var inputs preflight.FlightInputs
	if found, err := (store.Store{Dir: dir}).Load(record.InputsName, &inputs); !found {
		t.Fatalf("%s holds no assignment: %v", dir, err)
	}
	a, _, err := inputs.Build()
	testkit.OK(t, err)
	// A log does not hold the nodes' packets.
	if inputs.Radio && !a.Imported {
		a.Start = task.Watch(a.Mission).Start
	}
	return a
}

func newBench(t testing.TB, a *preflight.Flight) *bench {
	b := &bench{}
	p := Ports{
		Send: b.note, Missions: b, Checkpoint: func(preflight.FlightInputs, record.Checkpoint) {},
		Watch:   func(s Status) { b.latest = s },
		Entered: func(_, to Phase) { b.changes = append(b.changes, change{to, b.State.ClockS}) },
		Run: func(work func(context.Context) error, then func(error)) func() {
			err := work(context.Background())
			b.waiting = append(b.waiting, func() { then(err) })
			return func() {}
		},
	}
	r := a.Inputs
	notices := NewNotices(zerolog.Nop(), b.note)
	meter := estimate.NewMeter(r.Model, sensors.Power{Warn: notices.Warn}, func(mavlink.Frame) {})
	b.Controller = NewController(p, r.Limits, meter, estimate.NewBattery(r.Battery, r.Model.Evidence != nil), notices)
	testkit.OK(t, b.assign(a, record.Checkpoint{}))
	return b
}

func (b *bench) feed(f mavlink.Frame) {
	if !b.received.Update(f) || f.Message == nil {
		return
	}
	b.Handle(mavlink.Update{Message: f.Message, State: b.received}, !b.backlog)
	for len(b.waiting) > 0 {
		then := b.waiting[0]
		b.waiting = b.waiting[1:]
		then()
	}
}

// replay runs a flight's log through the decisions. The vehicle does what it did then, whatever is sent now.
func replay(t *testing.T, dir string) *bench {
	b := newBench(t, loadAssignment(t, dir))
	logs, _ := filepath.Glob(filepath.Join(dir, "flight.tlog*"))
	if len(logs) == 0 {
		t.Fatalf("%s holds no log", dir)
	}
	for _, f := range testkit.Frames(t, logs[0]) {
		b.feed(f)
	}
	return b
}

func (b *bench) phases() (phases []Phase) {
	for _, c := range b.changes {
		phases = append(phases, c.to)
	}
	return phases
}

func TestReplay(t *testing.T) {
	if *replayDir == "" {
		t.Skip("needs a flight's folder; give it with -replay")
	}
	b := replay(t, *replayDir)
	if !slices.Contains(b.phases(), PilotInControl) {
		t.Error("the vehicle never armed")
	}
	for _, c := range b.changes {
		t.Logf("%7.1f s  %v", c.clockS, c.to)
	}
	for _, m := range b.sent {
		t.Logf("%7.1f s  sent %T %+[2]v", m.state.ClockS, m.Message)
	}
	for _, text := range b.Notices.Warnings {
		t.Log(text)
	}
}

// On ArduCopter 4.5.7 SITL, a wind of 4 m/s against the way home rises to 9.5 m/s a kilometre out.
func TestAGaleOnSITLEndsInALandingShortOfHome(t *testing.T) {
	b := replay(t, "../testdata/sitl-gale")
	if got := b.phases(); !slices.Equal(got, []Phase{Ready, PilotInControl, Flying, Returning, LandingOut}) {
		t.Fatalf("phases %v", got)
	}
	last := b.sent[len(b.sent)-1]
	selected, ok := last.Message.(*mavlink.MissionSetCurrent)
	if !ok || int(selected.Seq) != b.Sortie.Mission.WayOut.Landing {
		t.Fatalf("last sent %+v", last.Message)
	}
	// SITL's three cells have 15 to 25% left at this voltage under load.
	testkit.Near(t, "volts when the landing was ordered", last.state.VoltageV, 9.9, 0.35)
}

// On ArduCopter 4.5.7 SITL, a tailwind blows a ground station's mission out behind an exclusion zone.
func TestAMissionBehindAZoneOnSITLIsGivenAWayRound(t *testing.T) {
	b := replay(t, "../testdata/sitl-behind-zone")
	var kinds []string
	for _, m := range b.sent {
		kinds = append(kinds, fmt.Sprintf("%T", m.Message))
	}
	if !slices.Contains(b.phases(), Returning) ||
		!slices.Equal(slices.Compact(kinds)[:2], []string{"*mavlink.MissionWritePartialList", "*mavlink.MissionSetCurrent"}) {
		t.Errorf("phases %v; sent %v", b.phases(), kinds)
	}
}
