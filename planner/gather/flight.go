package gather

import (
	"math"
	"slices"

	"petrel/energy"
	"petrel/planner/geom"
)

const (
	// LeastHoverS is the shortest real hover: a shorter one could not be renewed.
	LeastHoverS = 3
	// passShare of the rate is counted on for a sensor that is served in passing, as only a hover can be stretched.
	passShare = 0.88
	// greetingS is the airtime that the protocol spends on a node beside its data: asking, offering and acknowledging.
	greetingS = 0.4
)

// Stop is a waypoint of a real flight. One without sensors leads round a zone, or slows the vehicle by making a leg short.
// ArduCopter brakes in time for a short leg, whereas it reads a lower speed only once the leg has begun.
type Stop struct {
	At   geom.Point
	AltM float64
	// Sensors have their turn here, in this order.
	Sensors []int
	// HoldS is 0 where the vehicle flies through.
	HoldS float64
}

// Flight is one real vehicle's share of a problem.
type Flight struct {
	*Problem
	Model *energy.Model
	Wind  energy.Wind
	// Price is what the objective makes of a cost, and SpeedMps the ground speed in a direction.
	Price    func(energy.Cost) float64
	SpeedMps func(direction geom.Point) float64
	// Allows reports whether a leg keeps clear of zones and of other vehicles.
	Allows func(from, to Stop) bool
	// Stops start and end above the vehicle's pad, at its cruising height.
	Stops []Stop
	// SparePoints is how many more waypoints the autopilot can store.
	SparePoints int
}

func (f *Flight) cruiseAltM() float64 { return f.Stops[0].AltM }

// Reverse turns the flight round.
func (f *Flight) Reverse() {
	f.Stops = slices.Clone(f.Stops)
	slices.Reverse(f.Stops)
}

// withClimbs keeps the vehicle low only within radio range of a sensor: the job's altitude is what the pilot chose for
// the ground in between.
func (f *Flight) withClimbs(stops []Stop) []Stop {
	altM := f.cruiseAltM()
	points := append(make([]Stop, 0, len(stops)+4), stops[0])
	for i, to := range stops[1:] {
		from := stops[i]
		out, in := f.shareInRange(from, to), f.shareInRange(to, from)
		// A leg that ends at such a climb is in range but for rounding.
		leaves := out+in < 1-1e-6
		if leaves && from.AltM < altM {
			points = append(points, Stop{At: from.At.Lerp(to.At, out), AltM: altM})
		}
		if leaves && to.AltM < altM {
			points = append(points, Stop{At: to.At.Lerp(from.At, in), AltM: altM})
		}
		points = append(points, to)
	}
	return points
}

// shareInRange is how much of the leg from a stop lies, over the ground, within radio range of that stop's sensors.
func (f *Flight) shareInRange(from, to Stop) (share float64) {
	if from.At == to.At {
		return 1
	}
	for _, sensor := range from.Sensors {
		enters, leaves, crosses := geom.Chord(from.At, to.At, f.Sensors[sensor].Area.Centre, math.Hypot(f.ReachM, f.AltM))
		if crosses && enters <= 0 {
			share = max(share, leaves)
		}
	}
	return share
}

// outcome is what flying some points comes to.
type outcome struct {
	cost float64
	// holdS is, by point, the hover that finishes its sensors; shortS is that which is lacking where there is none.
	holdS, shortS []float64
}

// fly follows the vehicle from rest to rest as the predictor has it, and gives the radio to one sensor at a time,
// as the flight does.
func (f *Flight) fly(points []Stop, radio radio) outcome {
	waypoints, pointOf := f.mission(points)
	progress := f.Model.Progress(waypoints, f.Wind)
	o := outcome{holdS: make([]float64, len(points)), shortS: make([]float64, len(points))}
	var before leg
	waitedS := 0.0
	for i := 1; i < len(waypoints); i++ {
		to, point := waypoints[i], pointOf[i]
		current := f.newLeg(waypoints[i-1], to, progress[i-1].DurationS)
		radio.approach(point)
		for timeS, endS := progress[i-1].DurationS, progress[i].DurationS; timeS < endS; {
			const sampleS = 0.5
			stepS := min(sampleS, endS-timeS)
			at, altM := position(to, &before, &current, timeS+stepS/2)
			quietM := radio.listen(at, altM, stepS)
			timeS += max(sampleS, quietM/(before.peakMps+current.peakMps+1))
		}
		if to.HoldS > 0 {
			longerS := radio.finish(point, points[point])
			o.holdS[point] = to.HoldS + longerS
			waitedS += longerS
		}
		before = current
	}
	for _, t := range radio.turns {
		if t.bytes > 0 {
			o.shortS[t.point] += t.bytes / radio.rate(&t, points[t.point].At, points[t.point].AltM)
		}
	}
	o.cost = f.Price(progress[len(progress)-1].Plus(f.Model.Hover(waitedS, f.Wind)))
	return o
}

// mission gives the waypoints that are uploaded, with the shortest of hovers, and the point that each stands for.
func (f *Flight) mission(points []Stop) (waypoints []energy.Waypoint, pointOf []int) {
	const straightM = 0.02
	waypoints, pointOf = make([]energy.Waypoint, 0, len(points)), make([]int, 0, len(points))
	from := points[0]
	for i, p := range points {
		if i > 0 && i+1 < len(points) && len(p.Sensors) == 0 {
			to := points[i+1]
			level := min(from.AltM, p.AltM, to.AltM) == max(from.AltM, p.AltM, to.AltM)
			if level && p.At.SegmentDist(from.At, to.At) < straightM {
				continue
			}
		}
		waypoints = append(waypoints, energy.Waypoint{
			EastM: p.At.X, NorthM: p.At.Y, AltM: p.AltM, SpeedMps: f.SpeedMps(p.At.Sub(from.At)), HoldS: min(p.HoldS, LeastHoverS),
		})
		pointOf = append(pointOf, i)
		from = p
	}
	return waypoints, pointOf
}

// Trim drops the hovers that the whole flight turns out not to need, and gives its cost. The search sees only a few stops
// at a time, and not what a sensor gives early, as the vehicle climbs or passes on its way to another.
func (f *Flight) Trim(stop func() bool) float64 {
	const mostStops = 100
	cost := f.Settle()
	if len(f.Stops) > mostStops {
		return cost
	}
	for i := 0; i < len(f.Stops) && !stop(); i++ {
		if f.Stops[i].HoldS != LeastHoverS {
			continue
		}
		other := *f
		other.Stops = slices.Clone(f.Stops)
		other.Stops[i].HoldS = 0
		if otherCost := other.Settle(); otherCost < cost {
			f.Stops, cost = other.Stops, otherCost
		}
	}
	return cost
}

// Settle gives a hover to every stop that needs one, and sets their lengths. Every sensor is then served. It gives the flight's cost.
func (f *Flight) Settle() float64 {
	f.Stops = f.withClimbs(f.Stops)
	for {
		o := f.fly(f.Stops, f.wholeRadio(f.Stops))
		settled := true
		for i := range f.Stops {
			f.Stops[i].HoldS = math.Ceil(o.holdS[i])
			if o.shortS[i] > 0 {
				f.Stops[i].HoldS = LeastHoverS
				settled = false
			}
		}
		if settled {
			return o.cost
		}
	}
}
