package surveil

import (
	"math"
	"slices"

	"petrel/planner/geom"
)

// rimPieces is how finely a rim is tested against other zones.
const rimPieces = 192

// rim is the closed line that a vehicle follows round a zone. Places on it are distances from its start.
type rim struct {
	geom.Path
	zone   geom.Zone
	dwellM float64
	// reachM is the radius of a disc round the zone's centre that holds it.
	reachM float64
	// pace is the cost of a metre along it as really flown.
	pace float64
	// blocked counts, up to each piece, those that another zone or the fence cuts.
	blocked []int
}

func (p *Problem) newRim(z geom.Zone, dwellM float64) *rim {
	stepRad := math.Pi / 3
	if z.Ring == nil {
		radiusM := z.RadiusM + p.OffsetM
		stepRad = min(stepRad, 2*math.Acos(radiusM/(radiusM+p.BulgeM)))
	}
	var points []geom.Point
	for _, c := range z.Around(p.OffsetM, stepRad) {
		points = append(points, c.Point)
	}
	r := &rim{Path: geom.NewPath(append(points, points[0])), zone: z, dwellM: dwellM, blocked: make([]int, rimPieces+1)}
	for _, at := range points {
		r.reachM = max(r.reachM, at.Dist(z.Centre))
	}
	r.pace = 1
	if p.FlownM != nil {
		r.pace = max(1, p.FlownM(r.Points)/r.LengthM())
	}
	pieceM := r.LengthM() / rimPieces
	for i := range rimPieces {
		line, cut := r.forward(float64(i)*pieceM, pieceM), 0
		for j := range line[1:] {
			if !p.Space.Clear(line[j], line[j+1]) {
				cut = 1
			}
		}
		r.blocked[i+1] = r.blocked[i] + cut
	}
	return r
}

func (r *rim) wrap(atM float64) float64 { return atM - r.LengthM()*math.Floor(atM/r.LengthM()) }

// forward is the rim from a place on, for so many metres.
func (r *rim) forward(fromM, metres float64) []geom.Point {
	line, sides := []geom.Point{r.At(fromM)}, len(r.Points)-1
	for i := r.Leg(fromM) + 1; ; i++ {
		atM := r.AtM[i%sides] + float64(i/sides)*r.LengthM()
		if atM >= fromM+metres-1e-6 {
			break
		} else if atM > fromM+1e-6 {
			line = append(line, r.Points[i%sides])
		}
	}
	if metres > 1e-6 {
		line = append(line, r.At(r.wrap(fromM+metres)))
	}
	return line
}

// open is the length of the rim forward from a to b, or +Inf if part of it is blocked.
func (r *rim) open(a, b float64) float64 {
	metres := r.wrap(b - a)
	if all := r.blocked[rimPieces]; all > 0 && metres > 0 {
		first, end := int(a/r.LengthM()*rimPieces), int((a+metres)/r.LengthM()*rimPieces)+1
		if r.blocked[end%rimPieces]+end/rimPieces*all > r.blocked[first] {
			return math.Inf(1)
		}
	}
	return metres
}

// arcM is the shorter open way between two places.
func (r *rim) arcM(a, b float64) float64 { return min(r.open(a, b), r.open(b, a)) }

// arc is that way as a line.
func (r *rim) arc(a, b float64) []geom.Point {
	if r.open(a, b) <= r.open(b, a) {
		return r.forward(a, r.wrap(b-a))
	}
	line := r.forward(b, r.wrap(a-b))
	slices.Reverse(line)
	return line
}

// crossing is where a leg first and last meets a rim: as shares of the leg, and as places on the rim.
type crossing struct {
	rim            *rim
	enter, leave   float64
	enterM, leaveM float64
}

func (r *rim) cross(a, b geom.Point) (c crossing, crosses bool) {
	if r.zone.Centre.SegmentDist(a, b) > r.reachM {
		return c, false
	}
	// The leg is drawn out a little, so that one that starts on the rim is seen to.
	const reach = 1e-9
	a, b = a.Lerp(b, -reach), a.Lerp(b, 1+reach)
	c = crossing{rim: r, enter: math.Inf(1), leave: math.Inf(-1)}
	for i := range r.Points[1:] {
		if t, meets := geom.Crossing(a, b, r.Points[i], r.Points[i+1]); meets {
			atM := r.wrap(r.AtM[i] + r.Points[i].Dist(a.Lerp(b, t)))
			if t < c.enter {
				c.enter, c.enterM = t, atM
			}
			if t > c.leave {
				c.leave, c.leaveM = t, atM
			}
		}
	}
	return c, c.leave > c.enter+1e-7
}
