package control

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"petrel/internal/autopilot"
	"petrel/internal/flight/estimate"
	"petrel/internal/flight/guard"
	"petrel/internal/flight/preflight"
	"petrel/mavlink"
	"petrel/planner/geom"
)

// script turns pairs of bytes into the messages of a vehicle that may do anything.
type script struct {
	*bench
	bootMS   uint32
	position mavlink.GlobalPositionInt
	beat     mavlink.Heartbeat
	battery  mavlink.BatteryStatus
	// beatS is when a heartbeat was last given.
	beatS float64
}

func newScript(t testing.TB, a *preflight.Flight) *script {
	s := &script{bench: newBench(t, a), beat: mavlink.Heartbeat{Type: mavlink.TypeHexarotor, Autopilot: mavlink.AutopilotArdupilotmega}}
	s.place(geom.Point{}, 0)
	s.battery.Voltages[0] = 12600
	s.battery.BatteryRemaining = 100
	s.heartbeat()
	s.say(&mavlink.GPSRawInt{FixType: 3})
	for range estimate.RestReadings {
		s.advance(0.1)
	}
	return s
}

func (s *script) say(m mavlink.Message) { s.feed(mavlink.Frame{System: 1, Component: 1, Message: m}) }

func (s *script) heartbeat() {
	s.beatS = s.received.ClockS
	s.say(new(s.beat))
}

func (s *script) place(at geom.Point, altM float64) {
	place := s.Sortie.frame.LatLon(at)
	s.position.Lat, s.position.Lon = mavlink.DegreesE7(place.Lat), mavlink.DegreesE7(place.Lon)
	s.position.RelativeAlt = int32(1000 * altM)
}

func (s *script) advance(seconds float64) {
	s.bootMS += uint32(1000 * seconds)
	s.position.TimeBootMs = s.bootMS
	s.say(new(s.battery))
	s.say(new(s.position))
}

// takeOff puts the vehicle in AUTO, far out behind the zone, and drawing its usual current.
func (s *script) takeOff() {
	s.beat.BaseMode = mavlink.ModeFlagSafetyArmed
	s.beat.CustomMode = uint32(mavlink.ModeAuto)
	s.beat.SystemStatus = mavlink.StateActive
	s.battery.CurrentBattery = 3000
	s.place(geom.Point{X: 1500}, 30)
	s.say(&mavlink.MissionCurrent{Seq: 4})
	s.heartbeat()
}

func (s *script) step(op, value byte) {
	signed := float64(int8(value))
	switch op % 14 {
	case 0:
		s.heartbeat()
	case 1:
		s.beat.CustomMode = []uint32{3, 3, 5, 6, 9, 27}[value%6]
		s.heartbeat()
	case 2:
		s.beat.BaseMode = min(value%8, 1) * mavlink.ModeFlagSafetyArmed
		s.beat.SystemStatus = value / 8 % 8
		s.heartbeat()
	case 3:
		s.place(geom.Point{X: 15 * signed, Y: float64(op)}, float64(value%64))
	case 4:
		s.position.Vx, s.position.Vy, s.position.Vz = int16(200*signed), int16(op)*10, int16(signed)
	case 5:
		s.battery.Voltages[0] = uint16(value) * 60
	case 6:
		s.battery.CurrentBattery = int16(signed * signed * signed / 64)
	case 7:
		s.say(&mavlink.MissionCurrent{Seq: uint16(value % 80), Total: uint16(op / 240)})
	case 8:
		s.say(&mavlink.MissionItemReached{Seq: uint16(value)})
	case 9:
		s.say(&mavlink.Attitude{TimeBootMs: s.bootMS, Pitch: float32(signed / 80), Roll: float32(math.Log(signed))})
	case 10:
		s.say(&mavlink.GPSRawInt{FixType: value % 7})
	case 11:
		s.bootMS /= 1 + uint32(value/250)
		s.say(&mavlink.CommandAck{Command: mavlink.CmdDoChangeSpeed})
	case 12:
		s.advance(float64(value) / 4)
	default:
		s.heartbeat()
		s.advance(0.5)
	}
}

// wantLawful checks what was sent in answer to one step.
func (s *script) wantLawful(t *testing.T) {
	for _, m := range s.sent {
		switch message := m.Message.(type) {
		case *mavlink.CommandLong:
			if message.Command != mavlink.CmdDoChangeSpeed || !m.state.Armed || !(message.Param2 > 0) {
				t.Fatalf("sent %+v in %+v", message, m.state)
			}
		case *mavlink.MissionSetCurrent, *mavlink.MissionWritePartialList:
			if !m.state.Armed || m.state.Mode != mavlink.ModeAuto || m.state.ClockS-s.beatS > autopilot.StaleModeS {
				t.Fatalf("sent %T in %+v, with the mode heard at %.1f s", message, m.state, s.beatS)
			}
			if selected, is := message.(*mavlink.MissionSetCurrent); is && (int(selected.Seq) < s.Sortie.Mission.Homeward ||
				int(selected.Seq) >= len(s.Sortie.items)) {
				t.Fatalf("selected item %d, which is no way out", selected.Seq)
			}
		default:
			t.Fatalf("sent %T", message)
		}
	}
	s.sent = nil
	if s.Phase.Armed() != s.State.Armed || s.Phase != PilotInControl && s.State.Armed && s.State.Mode != mavlink.ModeAuto {
		t.Fatalf("phase %v in %+v", s.Phase, s.State)
	}
	if level := s.Battery.Gauge.Level(); math.IsNaN(level.LeftJ + level.ReserveJ) {
		t.Fatalf("level %+v", level)
	}
}

func FuzzTheLoop(f *testing.F) {
	a := loadAssignment(f, "../testdata/sitl-behind-zone")
	for seed := range uint64(30) {
		steps := make([]byte, 1200)
		rng := rand.New(rand.NewPCG(seed, 0))
		for i := range steps {
			steps[i] = byte(rng.IntN(256))
		}
		f.Add(steps)
	}
	f.Fuzz(func(t *testing.T, steps []byte) {
		s := newScript(t, a)
		s.takeOff()
		for ; len(steps) >= 2; steps = steps[2:] {
			s.step(steps[0], steps[1])
			s.wantLawful(t)
		}
	})
}

func TestNothingIsSentOnAStaleMode(t *testing.T) {
	s := newScript(t, loadAssignment(t, "../testdata/sitl-behind-zone"))
	s.takeOff()
	for range 600 {
		s.advance(1)
	}
	if len(s.sent) > 0 || len(s.latest.Guard.Doubts) == 0 {
		t.Fatalf("sent %+v with no heartbeat for minutes; doubts %q", s.sent, s.latest.Guard.Doubts)
	}
	s.heartbeat()
	s.advance(1)
	if len(s.sent) == 0 {
		t.Error("with a fresh heartbeat and a flat battery, nothing was sent")
	}
}

func TestUnderABacklogNothingIsSentUnlessTheLatestStateAgrees(t *testing.T) {
	s := newScript(t, loadAssignment(t, "../testdata/sitl-behind-zone"))
	s.takeOff()
	s.backlog = true
	for range 600 {
		s.heartbeat()
		s.advance(1)
	}
	if len(s.sent) > 0 {
		t.Errorf("sent %+v", s.sent)
	}
}

func TestOnTheGroundTheGuardSelectsNothing(t *testing.T) {
	s := newScript(t, loadAssignment(t, "../testdata/sitl-behind-zone"))
	s.takeOff()
	s.beat.SystemStatus = mavlink.StateStandby
	for range 600 {
		s.heartbeat()
		s.advance(1)
	}
	if len(s.sent) > 0 || s.latest.Guard.LeftJ > s.latest.Guard.ReserveJ {
		t.Errorf("sent %+v with %+v", s.sent, s.latest.Guard)
	}
}

func TestATurnBackThatWasOrderedSelectsNothingOnceOnTheGround(t *testing.T) {
	s := newScript(t, loadAssignment(t, "../testdata/sitl-behind-zone"))
	s.takeOff()
	s.beat.SystemStatus = mavlink.StateStandby
	s.heartbeat()
	s.advance(1)
	s.commit(guard.TurnBack)
	for range 20 {
		s.heartbeat()
		s.advance(1)
	}
	if len(s.sent) > 0 {
		t.Errorf("sent %+v", s.sent)
	}
}

func TestWhileNoWayLeadsRoundTheZonesNoneIsTakenThroughThem(t *testing.T) {
	s := newScript(t, loadAssignment(t, "../testdata/sitl-behind-zone"))
	s.Sortie.Map.HomeWaypoints = 0
	s.takeOff()
	s.advance(1)
	s.commit(guard.TurnBack)
	for range 3 * writePatienceS {
		s.heartbeat()
		s.advance(1)
	}
	warned := slices.ContainsFunc(s.latest.Warnings, func(w string) bool { return strings.Contains(w, "no return path") })
	if len(s.sent) > 0 || !warned {
		t.Errorf("sent %+v, and warned %q", s.sent, s.latest.Warnings)
	}
}
