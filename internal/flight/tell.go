package flight

import (
	"maps"
	"time"

	"petrel/mavlink"
)

// warn tells the user and the pilot, once for each text.
func (s *supervisor) warn(text string) {
	const mostKept = 200
	if !s.said[text] && len(s.warnings) < mostKept {
		s.said[text], s.warnings = true, append(s.warnings, text)
		s.Log.Warn().Msg(text)
		s.aircraft.Tell(mavlink.SeverityWarning, text)
	}
}

func (s *supervisor) inform(text string) {
	s.notice = text
	s.Log.Info().Msg(text)
	s.aircraft.Tell(mavlink.SeverityInfo, text)
}

// relay shows the autopilot's warnings, each once.
func (s *supervisor) relay(m *mavlink.Statustext) {
	text := "autopilot: " + printable(m.Text)
	const mostRemembered = 1000
	if m.Severity > mavlink.SeverityWarning || s.said[text] || len(s.said) > mostRemembered {
		s.Log.Debug().Msg(text)
		return
	}
	s.said[text] = true
	s.Log.Warn().Msg(text)
}

// refuse tells the pilot why a job is not ready, once a minute for each reason, as a ground station may connect late.
func (s *supervisor) refuse(err error) {
	const repeatAfter = time.Minute
	maps.DeleteFunc(s.refused, func(_ string, at time.Time) bool { return time.Since(at) > repeatAfter })
	if text := "not ready: " + err.Error(); s.refused[text].IsZero() {
		s.refused[text], s.notice = time.Now(), text
		s.Log.Warn().Msg(text)
		s.aircraft.Tell(mavlink.SeverityCritical, text)
	}
}
