package telemetry

import "petrel/energy"

// maxFlights bounds the list of a log's flights; later ones count only in the totals.
const maxFlights = 1000

// Flight is one stretch in the air.
type Flight struct {
	// StartS counts from the start of the log.
	StartS     float64 `json:"start_s"`
	DurationS  float64 `json:"duration_s"`
	DistanceM  float64 `json:"distance_m"`
	MeasuredJ  float64 `json:"measured_j"`
	PredictedJ float64 `json:"predicted_j"`
}

// flightList splits blocks into flights, on a clock that runs on where the log's restarts.
type flightList struct {
	flights                 []Flight
	started, airborne, full bool
	firstS, offsetS, lastS  float64
}

// add gives the block's time on the list's clock.
func (l *flightList) add(b energy.Block, predictedJ float64) (timeS float64) {
	if !l.started {
		l.started = true
		l.firstS = b.TimeS
	} else if b.AfterBreak {
		l.offsetS = max(l.offsetS, l.lastS-b.TimeS)
	}
	timeS = b.TimeS + l.offsetS
	l.lastS = timeS + b.Seconds
	if b.Airborne && (!l.airborne || b.AfterBreak) {
		l.full = len(l.flights) == maxFlights
		if !l.full {
			l.flights = append(l.flights, Flight{StartS: timeS - l.firstS})
		}
	}
	l.airborne = b.Airborne
	if b.Airborne && !l.full {
		flight := &l.flights[len(l.flights)-1]
		flight.DurationS += b.Seconds
		flight.DistanceM += b.Measured.DistanceM
		flight.MeasuredJ += b.Measured.EnergyJ
		flight.PredictedJ += predictedJ
	}
	return timeS
}

// Flights lists the stretches in the air so far, without hops of a few seconds.
func (r *Review) Flights() []Flight {
	const hopS = 5
	flights := []Flight{}
	for _, flight := range r.list.flights {
		if flight.DurationS >= hopS {
			flights = append(flights, flight)
		}
	}
	return flights
}
