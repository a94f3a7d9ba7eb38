package record

import (
	"fmt"
	"time"

	"petrel/energy"
	"petrel/internal/store"
	"petrel/planner/geom"
)

// A wind is taken to hold for windLasts, within windReachM of where it was measured.
const (
	windLasts  = 30 * time.Minute
	windReachM = 2000
)

// MeasuredWind is the wind at the end of a flight.
type MeasuredWind struct {
	Wind energy.Wind `json:"wind"`
	At   geom.LatLon `json:"at"`
	Time time.Time   `json:"time"`
}

func windRecord(simulated bool) string {
	if simulated {
		return "wind/simulated"
	}
	return "wind/last"
}

// SaveWind keeps a wind for the next plan. A simulator's never reaches a real flight.
func SaveWind(s store.Store, simulated bool, w MeasuredWind) error {
	return s.Save(windRecord(simulated), w)
}

// RecentWind is the wind to plan in, lately measured near a place, with a note that says so. It is calm if there is none to go by.
func RecentWind(s store.Store, simulated bool, at geom.LatLon, model *energy.Model) (wind energy.Wind, note string) {
	// A wind near the top speed would have every job refused until it is forgotten.
	const calmMps, mostShare = 1, 0.8
	var last MeasuredWind
	found, err := s.Load(windRecord(simulated), &last)
	age := time.Since(last.Time)
	switch {
	case err != nil:
		return wind, err.Error()
	case !found || age < 0 || age > windLasts || geom.NewFrame(last.At).Point(at).Len() > windReachM || last.Wind.SpeedMps() < calmMps:
		return wind, ""
	}
	measured := fmt.Sprintf("the wind measured here %.0f min ago, %v", age.Minutes(), last.Wind)
	if mostMps := mostShare * model.Motion.TopSpeedMps; last.Wind.SpeedMps() > mostMps {
		wind = energy.WindFrom(mostMps, last.Wind.FromDeg())
		return wind, fmt.Sprintf("%s, is more than the aircraft can safely fly in; planning for %v", measured, wind)
	}
	return last.Wind, "planning for " + measured
}
