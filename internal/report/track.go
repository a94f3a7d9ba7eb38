package report

import (
	"math"

	"petrel/energy"
	"petrel/internal/format/logs"
	"petrel/planner/geom"
)

// A track keeps a moment every firstStepS, and halves their number whenever it reaches mostMoments.
const (
	firstStepS  = 0.5
	mostMoments = 4096
)

// moment is a point of a track. Its time counts from the arming, and what is not known is NaN.
type moment struct {
	timeS float64
	at    geom.Point
	altM  float64
	// speedMps is over the ground, and powerW the mean since the moment before.
	speedMps, powerW float64
	// afterGap means that the log does not show the way here.
	afterGap bool
}

// track is the armed part of a flight's logs, in bounded memory.
type track struct {
	// frame is the plan's, or else counts from the first position.
	frame   *geom.Frame
	moments []moment
	meter   energy.Meter
	logs    int

	simulated bool
	// joinedAloft and endsArmed mean that the logs lack the start and the end of the flight.
	joinedAloft, endsArmed bool
	// The voltages are 0 without a reading.
	startV, lowestV, endV float64

	stepS, elapsedS float64
	placed          bool
	// last is the sample before, if following, and gap is true if no moment has been kept since one was lost.
	last           energy.Sample
	following, gap bool
	powerSumW      float64
	powerReadings  int
}

func located(at geom.LatLon) bool {
	return at != (geom.LatLon{}) && math.Abs(at.Lat) < 90 && math.Abs(at.Lon) <= 180
}

// hasPosition is false until a log's first position report. Without a GPS there are still heights.
func hasPosition(fix logs.Fix) bool { return located(fix.At) || fix.AltM != 0 }

func (t *track) add(fix logs.Fix) {
	armed := fix.Arming == energy.Armed
	t.addVoltage(fix.VoltageV, armed)
	if !armed && len(t.moments) == 0 {
		return
	}
	if len(t.moments) == 0 {
		t.stepS = firstStepS
	}
	if !t.placed && hasPosition(fix) {
		const aloftM = 3
		t.joinedAloft = math.Abs(fix.AltM) > aloftM
		t.placed = true
	}
	t.advance(fix.Sample)
	disarms := t.endsArmed && !armed
	t.endsArmed = armed
	if !armed && !disarms {
		return
	}
	t.meter.Add(fix.Sample)
	if !math.IsNaN(fix.PowerW) {
		t.powerSumW += fix.PowerW
		t.powerReadings++
	}
	if len(t.moments) == 0 || disarms || t.gap || t.elapsedS-t.moments[len(t.moments)-1].timeS >= t.stepS {
		t.keep(fix)
	}
}

// addVoltage starts from the last reading before the arming, which is of the pack at rest.
func (t *track) addVoltage(volts float64, armed bool) {
	switch {
	case !(volts > 0):
	case t.startV == 0, !armed && len(t.moments) == 0:
		t.startV, t.lowestV, t.endV = volts, volts, volts
	default:
		t.lowestV = min(t.lowestV, volts)
		t.endV = volts
	}
}

// advance runs the track's clock on. The vehicle's starts again with each log.
func (t *track) advance(s energy.Sample) {
	const silentS = 5
	stepS := s.TimeS - t.last.TimeS
	continues := t.following && s.Reboots == t.last.Reboots
	if continues {
		t.elapsedS += max(0, stepS)
	}
	t.gap = t.gap || !continues || stepS > silentS
	t.last = s
	t.following = true
}

func (t *track) endLog() { t.following = false }

func (t *track) keep(fix logs.Fix) {
	m := moment{
		timeS: t.elapsedS, at: geom.Point{X: math.NaN(), Y: math.NaN()}, altM: fix.AltM,
		speedMps: math.Hypot(fix.EastMps, fix.NorthMps), powerW: t.powerSumW / float64(t.powerReadings), afterGap: t.gap,
	}
	if !hasPosition(fix) {
		m.altM, m.speedMps = math.NaN(), math.NaN()
	}
	if located(fix.At) {
		if t.frame == nil {
			t.frame = new(geom.NewFrame(fix.At))
		}
		m.at = t.frame.Point(fix.At)
	}
	t.powerSumW, t.powerReadings = 0, 0
	t.gap = false
	if len(t.moments) == mostMoments {
		t.thin()
	}
	t.moments = append(t.moments, m)
}

func (t *track) thin() {
	for i := range len(t.moments) / 2 {
		m := t.moments[2*i]
		m.afterGap = m.afterGap || i > 0 && t.moments[2*i-1].afterGap
		t.moments[i] = m
	}
	t.moments = t.moments[:len(t.moments)/2]
	t.stepS *= 2
}

func (t *track) durationS() float64 {
	if len(t.moments) == 0 {
		return 0
	}
	return t.moments[len(t.moments)-1].timeS
}

// lines gives a point for each moment, in a line of its own after each gap and each that is NaN.
func (t *track) lines(point func(moment) geom.Point) (lines [][]geom.Point) {
	broken := true
	for _, m := range t.moments {
		p := point(m)
		if math.IsNaN(p.X + p.Y) {
			broken = true
			continue
		}
		if broken || m.afterGap {
			lines = append(lines, nil)
		}
		broken = false
		lines[len(lines)-1] = append(lines[len(lines)-1], p)
	}
	return lines
}

// places are the lines flown.
func (t *track) places() [][]geom.Point { return t.lines(func(m moment) geom.Point { return m.at }) }

// reachedS is when the vehicle first came within slackM of a zone, in the air.
func (t *track) reachedS(zone geom.Zone, slackM float64) (timeS float64, reached bool) {
	const aloftM = 1
	for i, m := range t.moments {
		from := m.at
		if i > 0 && !m.afterGap {
			from = t.moments[i-1].at
		}
		if math.Abs(m.altM) > aloftM && !math.IsNaN(from.X+m.at.X) && (zone.Contains(m.at) || zone.Gap(from, m.at) <= slackM) {
			return m.timeS, true
		}
	}
	return 0, false
}
