package mavlink

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"
)

// ErrNoAnswer means that the autopilot stayed silent through every retry.
var ErrNoAnswer = errors.New("no answer from the autopilot")

// LinkError is a link that is open, but over which the vehicle cannot be reached.
type LinkError struct {
	Cause, Cure string
	wrapped     error
}

func (e *LinkError) Error() string { return e.Cause + "; " + e.Cure }

// Unwrap gives ErrNoAnswer if the autopilot was heard.
func (e *LinkError) Unwrap() error { return e.wrapped }

// Options tune a Vehicle. The zero value suits a real link.
type Options struct {
	// Tap sees every frame received or sent, from several goroutines. It must not block.
	Tap func(Frame)
	// RetryAfter is how long to wait for an answer before asking again. Default 250 ms.
	RetryAfter time.Duration
	// GiveUpAfter bounds one step of an exchange, and the search for the autopilot. Default 10 s.
	GiveUpAfter time.Duration
	// LostAfter is the silence after which the link counts as lost. Default 3 s.
	LostAfter time.Duration
	// System is the vehicle's MAVLink system id. With 0, the first multicopter heard is taken.
	System uint8
}

// Update is one message from the autopilot with the state that followed it.
type Update struct {
	Message Message
	State   State
}

// Vehicle is a client of one ArduPilot autopilot. It speaks as the vehicle's own
// onboard computer, never as a ground station, whose loss it would otherwise hide.
// It is safe for concurrent use.
type Vehicle struct {
	conn Conn
	opts Options
	stop context.CancelFunc
	// The autopilot runs one mission transfer at a time.
	transfer chan struct{}

	mu    sync.Mutex
	state State
	heard time.Time
	seq   uint8
	// signed is true if the autopilot signs its frames, and answered once it has answered any request.
	signed, answered bool
	// stranger is the MAV_AUTOPILOT of another make of autopilot that was heard.
	stranger *uint8
	// copters holds when each ArduPilot multicopter on the link was last heard, by system id.
	copters   map[uint8]time.Time
	listeners map[chan Update]struct{}
}

// Connect waits for an ArduPilot heartbeat on conn. If that is not a multicopter's, it waits a little longer for one that is.
func Connect(ctx context.Context, conn Conn, opts Options) (*Vehicle, error) {
	for value, standard := range map[*time.Duration]time.Duration{
		&opts.RetryAfter: 250 * time.Millisecond, &opts.GiveUpAfter: 10 * time.Second, &opts.LostAfter: 3 * time.Second,
	} {
		if *value == 0 {
			*value = standard
		}
	}
	life, stop := context.WithCancel(context.Background())
	v := &Vehicle{
		conn: conn, opts: opts, stop: stop, transfer: make(chan struct{}, 1),
		listeners: map[chan Update]struct{}{}, copters: map[uint8]time.Time{},
	}
	updates, unsubscribe := v.Subscribe()
	defer unsubscribe()
	go v.run(life)
	if err := v.awaitHeartbeat(ctx, updates); err != nil {
		stop()
		return nil, err
	}
	return v, nil
}

func (v *Vehicle) awaitHeartbeat(ctx context.Context, updates <-chan Update) error {
	giveUp := time.After(v.opts.GiveUpAfter)
	var settle <-chan time.Time
	for {
		select {
		case u := <-updates:
			if isMulticopter(u.State.Type) {
				return nil
			}
			if settle == nil {
				settle = time.After(v.opts.LostAfter)
			}
		case <-settle:
			return nil
		case <-giveUp:
			return v.explainSilence()
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (v *Vehicle) explainSilence() error {
	if v.State().Found {
		return nil
	}
	if others := v.OtherCopters(); len(others) > 0 {
		return &LinkError{
			Cause: fmt.Sprintf("system %d is not on this link, which carries system %d", v.opts.System, others[0]),
			Cure:  "set system_id to this aircraft's SYSID_THISMAV",
		}
	}
	if other := v.otherAutopilot(); other != "" {
		return fmt.Errorf("the autopilot is %s, and Petrel flies only ArduCopter", other)
	}
	return &LinkError{Cause: fmt.Sprintf("no ArduPilot heartbeat in %v", v.opts.GiveUpAfter), Cure: silenceCure(v.conn)}
}

// explainNoAnswer tells an autopilot that takes nothing from this client from one that has gone quiet.
// Signed frames alone are no fault: with a key set, USB signs what it sends and still takes what is unsigned.
func (v *Vehicle) explainNoAnswer(waited time.Duration) error {
	const unsignedWay = "use the autopilot's USB port, which needs no signature, or turn signing off in the ground station"
	v.mu.Lock()
	defer v.mu.Unlock()
	switch {
	case v.answered || waited < v.opts.GiveUpAfter || time.Since(v.heard) > v.opts.LostAfter:
		return ErrNoAnswer
	case v.signed:
		return &LinkError{"no answer from the autopilot, whose port requires signed MAVLink", "Petrel does not sign: " + unsignedWay, ErrNoAnswer}
	}
	return &LinkError{
		"no answer from the autopilot, though it is heard",
		"if the port requires signed MAVLink, " + unsignedWay +
			"; if not, the link carries only one way, so check the wire to the autopilot's RX",
		ErrNoAnswer,
	}
}

// OtherCopters lists the system ids of the other ArduPilot multicopters that were heard in the last few seconds.
func (v *Vehicle) OtherCopters() (systems []uint8) {
	v.mu.Lock()
	defer v.mu.Unlock()
	for system, heard := range v.copters {
		if system != v.state.System && time.Since(heard) < v.opts.GiveUpAfter {
			systems = append(systems, system)
		}
	}
	slices.Sort(systems)
	return systems
}

func (v *Vehicle) otherAutopilot() string {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.stranger == nil {
		return ""
	}
	return cmp.Or(map[uint8]string{0: "a generic one", 4: "OpenPilot", 9: "Paparazzi", 12: "PX4"}[*v.stranger],
		fmt.Sprintf("of type %d", *v.stranger))
}

// Close stops the client. The Conn stays open.
func (v *Vehicle) Close() { v.stop() }

func (v *Vehicle) run(ctx context.Context) {
	beat := time.NewTicker(time.Second)
	defer beat.Stop()
	// A udpout peer learns where to send only from what it receives, so this starts before the autopilot is found.
	v.heartbeat()
	for {
		select {
		case <-ctx.Done():
			return
		case <-beat.C:
			v.heartbeat()
		case f, open := <-v.conn.Frames():
			if !open {
				return
			}
			v.receive(f)
		}
	}
}

func (v *Vehicle) heartbeat() {
	v.Send(&Heartbeat{Type: TypeOnboardController, Autopilot: AutopilotInvalid, SystemStatus: StateActive, MavlinkVersion: 3})
}

func (v *Vehicle) receive(f Frame) {
	if v.opts.Tap != nil {
		v.opts.Tap(f)
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	if beat, ok := f.Message.(*Heartbeat); ok {
		v.noteSender(f.System, beat)
	}
	if v.opts.System != 0 && f.System != v.opts.System {
		return
	}
	if !v.state.Update(f) || f.Message == nil {
		return
	}
	v.heard = time.Now()
	v.signed = f.signed()
	for listener := range v.listeners {
		select {
		case listener <- Update{f.Message, v.state}:
		default:
		}
	}
}

func (v *Vehicle) noteSender(system uint8, beat *Heartbeat) {
	switch {
	case beat.Autopilot == AutopilotInvalid:
	case beat.Autopilot != AutopilotArdupilotmega:
		v.stranger = &beat.Autopilot
	case isMulticopter(beat.Type):
		v.copters[system] = time.Now()
	}
}

// Subscribe yields the autopilot's messages until cancel is called. A subscriber that falls far behind misses some.
func (v *Vehicle) Subscribe() (updates <-chan Update, cancel func()) { return v.subscribe(2048) }

func (v *Vehicle) subscribe(depth int) (<-chan Update, func()) {
	listener := make(chan Update, depth)
	v.mu.Lock()
	defer v.mu.Unlock()
	v.listeners[listener] = struct{}{}
	return listener, func() {
		v.mu.Lock()
		defer v.mu.Unlock()
		delete(v.listeners, listener)
	}
}

// exchangeDepth holds the telemetry that may arrive while an exchange handles one message.
const exchangeDepth = 256

// State is the newest state.
func (v *Vehicle) State() State {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.state
}

// Silence is how long the autopilot has been quiet on the monotonic clock, and whether that counts as a lost link.
func (v *Vehicle) Silence() (quiet time.Duration, lost bool) {
	v.mu.Lock()
	defer v.mu.Unlock()
	quiet = time.Since(v.heard)
	return quiet, quiet > v.opts.LostAfter
}

// Send transmits a message once. A link that is down loses it, as a radio might.
func (v *Vehicle) Send(m Message) {
	v.mu.Lock()
	f := Frame{Seq: v.seq, System: cmp.Or(v.state.System, v.opts.System, 1), Component: CompIDOnboardComputer, Message: m}
	v.seq++
	v.mu.Unlock()
	f.Raw = f.Bytes()
	if v.conn.Send(f) == nil && v.opts.Tap != nil {
		v.opts.Tap(f)
	}
}

// addressed reports whether a reply is for this client rather than for a ground station.
func (s State) addressed(system, component uint8) bool {
	return (system == 0 || system == s.System) && (component == 0 || component == CompIDOnboardComputer)
}

// ask repeats request until answers accepts a message, or patience runs out.
func (v *Vehicle) ask(ctx context.Context, patience time.Duration, request func() Message, answers func(Update) bool) error {
	updates, unsubscribe := v.subscribe(exchangeDepth)
	defer unsubscribe()
	retry := time.NewTicker(v.opts.RetryAfter)
	defer retry.Stop()
	giveUp := time.After(patience)
	if err := ctx.Err(); err != nil {
		return err
	}
	v.Send(request())
	for {
		select {
		case u := <-updates:
			if answers(u) {
				v.noteAnswer()
				return nil
			}
		case <-retry.C:
			if ctx.Err() == nil {
				v.Send(request())
			}
		case <-giveUp:
			return v.explainNoAnswer(patience)
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (v *Vehicle) noteAnswer() {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.answered = true
}

func (v *Vehicle) startTransfer() (end func()) {
	v.transfer <- struct{}{}
	return func() { <-v.transfer }
}
