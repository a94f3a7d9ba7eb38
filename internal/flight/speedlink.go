package flight

import "petrel/mavlink"

const (
	resendAfterS = 0.4
	maxSends     = 8
)

// speedLink sends speed commands and repeats them until they are acknowledged. It also knows whether
// the last one may have arrived after a change of mode, which no acknowledgement says.
type speedLink struct {
	// mps is the last speed sent, or 0.
	mps   float64
	sentS float64
	sends int
	acked bool
	// settled means that a heartbeat still showed AUTO after the acknowledgement.
	settled bool
}

func (l *speedLink) set(s mavlink.State, mps float64) mavlink.Message {
	*l = speedLink{mps: mps}
	return l.send(s)
}

func (l *speedLink) send(s mavlink.State) mavlink.Message {
	const groundSpeed, sameThrottle = 1, -1
	l.sentS, l.sends = s.ClockS, l.sends+1
	return s.NewCommand(mavlink.CmdDoChangeSpeed, groundSpeed, float32(l.mps), sameThrottle)
}

func (l *speedLink) hear(u mavlink.Update) {
	switch m := u.Message.(type) {
	case *mavlink.CommandAck:
		l.acked = l.acked || m.Command == mavlink.CmdDoChangeSpeed
	case *mavlink.Heartbeat:
		l.settled = l.settled || l.acked && u.State.Mode == mavlink.ModeAuto
	}
}

// due reports whether the last command should be sent again.
func (l *speedLink) due(s mavlink.State) bool {
	return l.mps > 0 && !l.acked && l.sends < maxSends && s.ClockS-l.sentS >= resendAfterS
}
