package geom

import (
	"math"
	"sort"
)

// Path is a polyline measured from its start.
type Path struct {
	Points []Point
	// AtM is each point's distance along the path.
	AtM []float64
}

// NewPath drops repeated points. It needs at least one.
func NewPath(points []Point) Path {
	p := Path{Points: []Point{points[0]}, AtM: []float64{0}}
	for _, q := range points[1:] {
		if step := q.Dist(p.Points[len(p.Points)-1]); step > 1e-6 {
			p.Points, p.AtM = append(p.Points, q), append(p.AtM, p.LengthM()+step)
		}
	}
	return p
}

// LengthM is the whole length.
func (p Path) LengthM() float64 { return p.AtM[len(p.AtM)-1] }

// Leg numbers the leg that holds a distance along the path; leg i starts at point i.
func (p Path) Leg(atM float64) int {
	return max(0, min(sort.SearchFloat64s(p.AtM, atM)-1, len(p.AtM)-2))
}

// At is the point at a distance along the path.
func (p Path) At(atM float64) Point {
	if len(p.Points) == 1 {
		return p.Points[0]
	}
	i := p.Leg(atM)
	return p.Points[i].Lerp(p.Points[i+1], (atM-p.AtM[i])/(p.AtM[i+1]-p.AtM[i]))
}

// Project is the distance along the path of the point nearest q on legs first to last.
func (p Path) Project(q Point, first, last int) float64 {
	atM, least := 0.0, math.Inf(1)
	for i := max(0, first); i <= min(last, len(p.Points)-2); i++ {
		t := q.Along(p.Points[i], p.Points[i+1])
		if d := q.Dist(p.Points[i].Lerp(p.Points[i+1], t)); d <= least {
			atM, least = p.AtM[i]+t*(p.AtM[i+1]-p.AtM[i]), d
		}
	}
	return atM
}

// Span is a stretch of a path.
type Span struct {
	FromM float64 `json:"from_m"`
	ToM   float64 `json:"to_m"`
}

// Within lists, in order, the stretches of the path inside a circle.
func (p Path) Within(centre Point, radiusM float64) []Span {
	var spans []Span
	for i := range len(p.Points) - 1 {
		from, to, ok := Chord(p.Points[i], p.Points[i+1], centre, radiusM)
		if !ok || from >= 1 || to <= 0 || to == from {
			continue
		}
		span := Span{p.AtM[i], p.AtM[i+1]}
		if from > 0 {
			span.FromM += from * (p.AtM[i+1] - p.AtM[i])
		}
		if to < 1 {
			span.ToM = p.AtM[i] + to*(p.AtM[i+1]-p.AtM[i])
		}
		if n := len(spans); n > 0 && spans[n-1].ToM >= span.FromM {
			spans[n-1].ToM = span.ToM
		} else {
			spans = append(spans, span)
		}
	}
	return spans
}
