package control

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/rs/zerolog"

	"petrel/internal/autopilot"
	"petrel/internal/units"
	"petrel/mavlink"
)

// A ground station may connect late or lose a message, so what still holds is said again after repeatAfterS.
// An alert is repeated sooner.
const (
	repeatAfterS = 60
	alertAgainS  = 15
)

// notices is all that Petrel tells people: in the log, on the page, and in the pilot's ground station.
type notices struct {
	log  zerolog.Logger
	send func(mavlink.Message)
	// Notice is the last thing that the pilot was told of the flight's state.
	Notice   string
	Warnings []string
	// doubts are the warnings about the guard that hold now.
	doubts, lastDoubts []string
	// saidS holds when each text was last sent, and relayed the autopilot's own that have been shown.
	saidS   map[string]float64
	relayed map[string]bool
	// preArm is the last reason that the autopilot gave for not arming.
	preArm string
	// marksS holds the last mark announced of each countdown.
	marksS map[string]float64
}

// NewNotices has told the pilot nothing yet.
func NewNotices(log zerolog.Logger, send func(mavlink.Message)) *notices {
	return &notices{log: log, send: send, saidS: map[string]float64{}, relayed: map[string]bool{}, marksS: map[string]float64{}}
}

func (n *notices) SendStatusText(severity uint8, text string) {
	for _, m := range autopilot.StatusText(severity, text) {
		n.send(m)
	}
}

// keep adds a warning, and reports whether it is new.
func (n *notices) keep(text string) bool {
	const mostKept = 200
	if slices.Contains(n.Warnings, text) {
		return false
	}
	// The oldest make room. The status shares the list, so it is not changed in place.
	n.Warnings = n.Warnings[max(0, len(n.Warnings)-mostKept+1):]
	n.Warnings = append(n.Warnings, text)
	n.log.Warn().Msg(text)
	return true
}

// Warn says a text once.
func (n *notices) Warn(text string) {
	if n.keep(text) {
		n.SendStatusText(mavlink.SeverityWarning, text)
	}
}

// alert is warn for what the pilot must act on, or see Petrel acting on. Call it for as long as that holds, and it repeats.
func (n *notices) alert(text string, nowS float64) {
	if n.keep(text) {
		n.Notice = text
	}
	if n.due(text, nowS, alertAgainS) {
		n.SendStatusText(mavlink.SeverityCritical, text)
	}
}

func (n *notices) Inform(text string) {
	n.Notice = text
	n.log.Info().Msg(text)
	n.SendStatusText(mavlink.SeverityInfo, text)
}

// due reports whether a text has not been sent lately, and notes that it is being sent now.
func (n *notices) due(text string, nowS, againS float64) bool {
	maps.DeleteFunc(n.saidS, func(_ string, atS float64) bool { return nowS-atS > repeatAfterS })
	if atS, said := n.saidS[text]; said && nowS-atS <= againS {
		return false
	}
	n.saidS[text] = nowS
	return true
}

// Refuse says why the vehicle is not ready.
func (n *notices) Refuse(err error, nowS float64) {
	n.Notice = "not ready: " + err.Error()
	n.RepeatRefusal(err, nowS)
}

// RepeatRefusal is refuse for a job that is passed over, and that leaves the notice to the job in hand.
func (n *notices) RepeatRefusal(err error, nowS float64) {
	if text := "not ready: " + err.Error(); n.due(text, nowS, repeatAfterS) {
		n.log.Warn().Msg(text)
		n.SendStatusText(mavlink.SeverityCritical, text)
	}
}

// ready says that the vehicle is, after which any refusal is news again.
func (n *notices) ready(text string) {
	clear(n.saidS)
	n.Inform(text)
}

// degraded takes the doubts that hold now. One must hold twice in a row: after a gap, the readings come back one by one.
func (n *notices) degraded(doubts []string, nowS float64) {
	n.doubts = slices.DeleteFunc(slices.Clone(doubts), func(text string) bool { return !slices.Contains(n.lastDoubts, text) })
	n.lastDoubts = doubts
	for _, text := range n.doubts {
		n.keep(text)
		if n.due(text, nowS, repeatAfterS) {
			n.SendStatusText(mavlink.SeverityWarning, text)
		}
	}
}

// countDown announces the time left before something, once at each mark.
func (n *notices) countDown(before string, leftS float64) {
	for _, markS := range []float64{20, 60, 120} {
		lastS, begun := n.marksS[before]
		if leftS > markS {
			continue
		}
		if !begun || markS < lastS {
			n.marksS[before] = markS
			// It is not kept as the notice, which would soon contradict the page's own countdown.
			text := fmt.Sprintf("about %s to %s", units.Duration(leftS), before)
			n.log.Info().Msg(text)
			n.SendStatusText(mavlink.SeverityInfo, text)
		}
		return
	}
}

// takeOff drops a notice that was about the wait.
func (n *notices) takeOff() { n.Notice = "" }

// relay shows the autopilot's warnings, each once.
func (n *notices) relay(m *mavlink.Statustext) {
	const mostRemembered = 1000
	text := "autopilot: " + printable(m.Text)
	if reason, is := strings.CutPrefix(printable(m.Text), "PreArm: "); is {
		n.preArm = reason
	}
	if m.Severity > mavlink.SeverityWarning || n.relayed[text] || len(n.relayed) > mostRemembered {
		n.log.Debug().Msg(text)
		return
	}
	n.relayed[text] = true
	n.log.Warn().Msg(text)
}

// printable keeps a peer's text from driving the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return '?'
	}, text)
}
