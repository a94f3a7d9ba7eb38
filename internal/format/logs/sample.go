package logs

import (
	"math"

	"petrel/energy"
	"petrel/mavlink"
	"petrel/planner/geom"
	"petrel/sensors"
)

// locator turns positions into metres from the first one that it is given.
type locator struct {
	frame *geom.Frame
	last  geom.Point
}

func (l *locator) locate(at geom.LatLon) geom.Point {
	if at != (geom.LatLon{}) && math.Abs(at.Lat) < 90 && math.Abs(at.Lon) <= 180 {
		if l.frame == nil {
			l.frame = new(geom.NewFrame(at))
		}
		l.last = l.frame.Point(at)
	}
	return l.last
}

// SampleOf is the vehicle's newest position report, placed at a point, with the power read beside it.
func SampleOf(s mavlink.State, at geom.Point, reading sensors.Reading) energy.Sample {
	p := s.Position
	sample := energy.Sample{
		TimeS: s.ClockS, EastM: at.X, NorthM: at.Y, AltM: float64(p.RelativeAlt) / 1000,
		EastMps: float64(p.Vy) / 100, NorthMps: float64(p.Vx) / 100, UpMps: -float64(p.Vz) / 100,
		PowerW: reading.PowerW(), Suspect: reading.Suspect, Arming: energy.Disarmed,
	}
	sample.DensityKgM3 = s.AirDensity()
	if s.Armed {
		sample.Arming = energy.Armed
	}
	return sample
}

// faultOverCurrent is MAV_BATTERY_FAULT_OVER_CURRENT, with which a log marks a suspect reading.
const faultOverCurrent = 8

// ReadingFrame is how Petrel's own reading goes into a log: as a BATTERY_STATUS from the onboard computer.
// It is never sent to the vehicle.
func ReadingFrame(system uint8, r sensors.Reading) mavlink.Frame {
	m := &mavlink.BatteryStatus{CurrentConsumed: -1, EnergyConsumed: -1, Temperature: math.MaxInt16, CurrentBattery: -1, BatteryRemaining: -1}
	for i := range m.Voltages {
		m.Voltages[i] = math.MaxUint16
	}
	if !math.IsNaN(r.PowerW()) {
		millivolts := math.Round(r.VoltageV * 1000)
		// One cell's field ends at 65.5 V.
		m.Voltages[0], m.Voltages[1] = uint16(millivolts/2), uint16((millivolts+1)/2)
		if m.CurrentBattery = int16(math.Round(r.CurrentA * 100)); m.CurrentBattery == -1 {
			m.CurrentBattery = 0
		}
	}
	if r.Suspect {
		m.FaultBitmask = faultOverCurrent
	}
	return mavlink.Frame{System: system, Component: mavlink.CompIDOnboardComputer, Message: m}
}

func readingOf(m *mavlink.BatteryStatus) sensors.Reading {
	r := sensors.Reading{VoltageV: float64(m.PackMillivolts()) / 1000, CurrentA: float64(m.CurrentBattery) / 100, Suspect: m.FaultBitmask != 0}
	if m.CurrentBattery == -1 {
		r.CurrentA = math.NaN()
	}
	return r
}

// Fix is a sample of a log, with its place on the earth and the battery's voltage.
type Fix struct {
	energy.Sample
	// At is zero while the vehicle has no position, and in any log but a .tlog.
	At geom.LatLon
	// VoltageV is NaN or 0 without a reading.
	VoltageV float64
}
