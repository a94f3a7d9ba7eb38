package sim

import "petrel/mavlink"

// coastS is how long the estimator keeps its position with no receiver.
const coastS = 7

func (a *Autopilot) anyGPS() bool { return !a.faults.FirstGPSDead || a.cfg.SecondGPS }

func (a *Autopilot) estimating() bool { return a.ready() && a.timeS-a.lastFixS < coastS }

// receiver is what a working GPS receiver reports.
func (a *Autopilot) receiver() *mavlink.GPSRawInt {
	if !a.ready() {
		return &mavlink.GPSRawInt{FixType: 1}
	}
	m := &mavlink.GPSRawInt{FixType: 3, SatellitesVisible: 12, Alt: int32((a.cfg.ElevationM + a.body.pos.z) * 1000)}
	m.Lat, m.Lon = a.cfg.toGlobal(a.body.pos)
	return m
}

func (a *Autopilot) firstGPS() mavlink.Message {
	if a.faults.FirstGPSDead {
		return &mavlink.GPSRawInt{}
	}
	return a.receiver()
}

func (a *Autopilot) sendSecondGPS(p *port) {
	if a.cfg.SecondGPS {
		m := a.receiver()
		a.send(p, &mavlink.GPS2Raw{FixType: m.FixType, SatellitesVisible: m.SatellitesVisible, Lat: m.Lat, Lon: m.Lon, Alt: m.Alt})
	}
}

func (a *Autopilot) estimatorStatus() mavlink.Message {
	const (
		withoutGPS = 1 | 4 | 32        // attitude, climb rate and height
		withGPS    = 2 | 8 | 256 | 512 // level speed, relative position and the two predictions
	)
	if a.estimating() {
		return &mavlink.EKFStatusReport{Flags: withoutGPS | withGPS | mavlink.EKFPosHorizAbs}
	}
	return &mavlink.EKFStatusReport{Flags: withoutGPS | mavlink.EKFConstPosMode}
}
