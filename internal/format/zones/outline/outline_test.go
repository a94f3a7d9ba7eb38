package outline

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"petrel/internal/testkit"
	"petrel/planner/geom"
)

func winds(ring Ring, p geom.Point) bool {
	angle := 0.0
	for a, b := range (geom.Zone{Ring: ring}).Edges() {
		angle += math.Atan2(a.Sub(p).Cross(b.Sub(p)), a.Sub(p).Dot(b.Sub(p)))
	}
	return math.Abs(angle) > 1
}

// randomRing is a ragged shore, a scribble, or a scribble on a grid, whose sides meet exactly.
func randomRing(random *rand.Rand, style int, sizeM float64) Ring {
	ring := make(Ring, 3+random.IntN([]int{500, 25, 12}[style]))
	centre := geom.Polar(random.Float64()*60, random.Float64()*7)
	for i := range ring {
		angle := 2 * math.Pi * float64(i) / float64(len(ring))
		ring[i] = []geom.Point{
			centre.Add(geom.Polar(sizeM*(1+0.3*math.Sin(5*angle))+3*random.Float64(), angle)),
			centre.Add(geom.Polar(sizeM*random.Float64(), 7*random.Float64())),
			{X: float64(random.IntN(7)-3) * sizeM / 3, Y: float64(random.IntN(7)-3) * sizeM / 3},
		}[style]
	}
	return ring
}

func TestPartsAreSimpleAndCoverTheAreaAndLittleElse(t *testing.T) {
	const slackM = 2
	random := rand.New(rand.NewPCG(1, 2))
	window := Window{RadiusM: 100, SlackM: func(float64) float64 { return slackM }}
	for trial := range 240 {
		edge := randomRing(random, trial%3, 120)
		var holes []Ring
		for range random.IntN(3) {
			holes = append(holes, randomRing(random, 0, 25))
		}
		parts, err := window.Cover(edge, holes)
		testkit.OK(t, err)
		var zones []geom.Zone
		for _, part := range parts {
			zone := geom.Polygon(part)
			if zone.SelfCrossing() || zone.AreaM2() < 1e-6 {
				t.Fatalf("trial %d: %v is not simple", trial, part)
			}
			zones = append(zones, zone)
		}
		for range 150 {
			p := geom.Polar(100*math.Sqrt(random.Float64()), 7*random.Float64())
			want := winds(edge, p) && !slices.ContainsFunc(holes, func(hole Ring) bool { return winds(hole, p) })
			got := slices.ContainsFunc(zones, func(z geom.Zone) bool { return z.Clearance(p) < 0.002 })
			byEdge := slices.ContainsFunc(append(holes, edge),
				func(ring Ring) bool { return p.Dist(geom.Zone{Ring: ring}.Nearest(p)) < slackM+0.05 })
			if want && !got || got && !want && !byEdge {
				t.Fatalf("trial %d: %v is covered: %v", trial, p, got)
			}
		}
	}
}
