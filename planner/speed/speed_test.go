package speed

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"petrel/energy"
	"petrel/internal/testkit"
	"petrel/planner/geom"
)

var model = energy.Builtin(energy.DefaultModel)

func straight(lengthM float64, nodes ...Node) Corridor {
	return Corridor{Legs: []Leg{{lengthM, model.LevelW, model.BestRangeMps()}}, Nodes: nodes, Uniform: true}
}

func node(fromM, toM, needS float64) Node { return Node{[]geom.Span{{FromM: fromM, ToM: toM}}, needS} }

func seconds(schedule []Piece, w geom.Span) (total float64) {
	for _, p := range schedule {
		total += max(0, min(p.ToM, w.ToM)-max(p.FromM, w.FromM)) / p.SpeedMps
	}
	return total
}

func joules(c Corridor, schedule []Piece) (total float64) {
	fromM := 0.0
	for _, leg := range c.Legs {
		for _, p := range schedule {
			total += seconds([]Piece{p}, geom.Span{FromM: fromM, ToM: leg.ToM}) * leg.PowerW(p.SpeedMps)
		}
		fromM = leg.ToM
	}
	return total
}

// shortfall is the most by which any set of nodes lacks time in its ranges together: Hall's condition, by brute force.
func shortfall(c Corridor, schedule []Piece) (worst float64) {
	for set := 1; set < 1<<len(c.Nodes); set++ {
		var windows []geom.Span
		lack := 0.0
		for i, n := range c.Nodes {
			if set>>i&1 == 1 {
				windows, lack = append(windows, n.Windows...), lack+n.NeedS
			}
		}
		slices.SortFunc(windows, func(a, b geom.Span) int { return int(math.Copysign(1, a.FromM-b.FromM)) })
		coveredM := 0.0
		for _, w := range windows {
			lack -= seconds(schedule, geom.Span{FromM: max(w.FromM, coveredM), ToM: w.ToM})
			coveredM = max(coveredM, w.ToM)
		}
		worst = max(worst, lack)
	}
	return worst
}

func drawCorridor(t *rapid.T) Corridor {
	c := straight(600)
	if rapid.Bool().Draw(t, "windy") {
		c.Legs, c.Uniform = nil, false
		for i := range 3 {
			track := model.Track(math.Cos(float64(2*i)), math.Sin(float64(2*i)), energy.WindFrom(3, 60))
			c.Legs = append(c.Legs, Leg{float64(200 * (i + 1)), track.PowerW, track.BestMps(12)})
		}
	}
	for range rapid.IntRange(1, 6).Draw(t, "nodes") {
		from := float64(10 * rapid.IntRange(0, 30).Draw(t, "from"))
		n := node(from, from+float64(10*rapid.IntRange(1, 15).Draw(t, "width")), float64(rapid.IntRange(0, 40).Draw(t, "need")))
		if rapid.IntRange(0, 3).Draw(t, "passes") == 0 {
			n.Windows = append(n.Windows, geom.Span{FromM: 460 + from/10, ToM: 560})
		}
		c.Nodes = append(c.Nodes, n)
	}
	return c
}

// The problem is convex, so a schedule that no small exchange of time improves is optimal.
func TestBestIsFeasibleAndNoExchangeOfTimeImprovesIt(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		c := drawCorridor(t)
		best := Best(c)
		if lack := shortfall(c, best); lack > 1e-5 {
			t.Fatalf("%v lacks %g s", best, lack)
		}
		var cells []Piece
		for _, cell := range newSharing(c).cells {
			cells = append(cells, Piece{cell.Span, (cell.ToM - cell.FromM) / seconds(best, cell.Span)})
		}
		for from := range cells {
			for to := -1; to < len(cells); to++ {
				const shiftS = 0.05
				other := slices.Clone(cells)
				other[from].SpeedMps *= other[from].Seconds() / (other[from].Seconds() - shiftS)
				if to >= 0 {
					other[to].SpeedMps *= other[to].Seconds() / (other[to].Seconds() + shiftS)
				}
				allowed := other[from].SpeedMps > 0 && other[from].SpeedMps <= c.Legs[min(int(other[from].FromM/200), len(c.Legs)-1)].CruiseMps
				// In wind the paper's curve is slightly concave where the airspeed passes zero.
				if allowed && joules(c, other) < joules(c, best)-1 && shortfall(c, other) < 1e-5 {
					t.Fatalf("moving time from %v to cell %d saves %g J", cells[from], to, joules(c, best)-joules(c, other))
				}
			}
		}
	})
}

func TestTurnsGiveEachNodeItsTimeInRangeOneAtATime(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		c := drawCorridor(t)
		for _, schedule := range [][]Piece{Best(c), Online(c, 50), Hedged(c, 50), Constant(c, 9)} {
			got, lastS := make([]float64, len(c.Nodes)), 0.0
			for _, turn := range Turns(c, schedule) {
				inRange := slices.ContainsFunc(c.Nodes[turn.Node].Windows,
					func(w geom.Span) bool { return turn.FromM > w.FromM-1e-6 && turn.ToM < w.ToM+1e-6 })
				if !inRange || turn.FromS < lastS-1e-6 {
					t.Fatalf("turn %+v", turn)
				}
				got[turn.Node], lastS = got[turn.Node]+turn.ToS-turn.FromS, turn.ToS
			}
			for i, n := range c.Nodes {
				if math.Abs(got[i]-n.NeedS) > 1e-4 {
					t.Fatalf("node %d got %g of %g s under %v", i, got[i], n.NeedS, schedule)
				}
			}
		}
	})
}

func aligned(count int, rng *rand.Rand) Corridor {
	c, fromM, toM := straight(0), 0.0, 0.0
	for range count {
		fromM += 80 * rng.Float64()
		toM = max(toM+1, fromM+30+80*rng.Float64())
		c.Nodes = append(c.Nodes, node(fromM, toM, 20*rng.Float64()))
	}
	c.Legs[0].ToM = toM + 10
	return c
}

func TestLookBeforeCrossingAgreesWithTheGeneralSolver(t *testing.T) {
	for seed := range uint64(200) {
		c := aligned(30, rand.New(rand.NewPCG(seed, 0)))
		lbc, err := LookBeforeCrossing(c)
		testkit.OK(t, err)
		testkit.Near(t, fmt.Sprint("joules of seed ", seed), joules(c, lbc), joules(c, decompose(c)), 1e-3)
	}
	_, err := LookBeforeCrossing(straight(200, node(0, 100, 5), node(20, 60, 5)))
	if nested, ok := errors.AsType[*NotAlignedError](err); !ok || nested.Inner != 1 {
		t.Errorf("got %v", err)
	}
}

func TestOnlineHasNoForesight(t *testing.T) {
	c := straight(1000, node(100, 400, 60))
	without := Online(c, 50)
	c.Nodes = append(c.Nodes, node(300, 380, 200))
	unheard := geom.Span{ToM: 250}
	testkit.Near(t, "seconds before the beacon", seconds(Online(c, 50), unheard), seconds(without, unheard), 1e-9)
	if seconds(Best(c), unheard) <= seconds(without, unheard) {
		t.Error("the case does not reward foresight")
	}
}

func governor(points ...geom.Point) Governor {
	g := Governor{Autopilot: Autopilot{model.Motion, geom.NewPath(points)}}
	for _, atM := range g.Path.AtM[1:] {
		g.Legs = append(g.Legs, Leg{atM, model.LevelW, 10})
	}
	return g
}

func TestGovernorServesEveryNodeNearTheIdealTime(t *testing.T) {
	totalS, idealS := 0.0, 0.0
	for seed := range uint64(30) {
		rng, c := rand.New(rand.NewPCG(seed, 0)), straight(1500)
		c.Legs[0].CruiseMps = 10
		for i := range 8 {
			centre, radius := 200+140*float64(i)+100*rng.Float64(), 25+40*rng.Float64()
			c.Nodes = append(c.Nodes, node(centre-radius, centre+radius, 5+30*rng.Float64()))
		}
		extra, unfinished := governor(geom.Point{}, geom.Point{X: 1500}).Rehearse(c.Nodes, 50)
		if unfinished > 0 {
			t.Errorf("seed %d: %d nodes unfinished", seed, unfinished)
		}
		totalS, idealS = totalS+150+extra.DurationS, idealS+seconds(Best(c), geom.Span{ToM: 1500})
	}
	testkit.Near(t, "time over ideal", totalS/idealS, 1.03, 0.03)
}

func TestGovernorHoldsForANodeThatNeedsLessThanTheFloor(t *testing.T) {
	extra, unfinished := governor(geom.Point{}, geom.Point{X: 600}).Rehearse([]Node{node(300, 320, 150)}, 50)
	testkit.Near(t, "unfinished", float64(unfinished), 0, 0)
	testkit.Near(t, "extra seconds", extra.DurationS, 155, 8)
}

func TestABendBeforeANodeCostsLittleTime(t *testing.T) {
	for fromM := 920.0; fromM < 1050; fromM += 30 {
		nodes := []Node{node(fromM, fromM+100, 40)}
		want, _ := governor(geom.Point{}, geom.Point{X: 1600}).Rehearse(nodes, math.Inf(1))
		got, unfinished := governor(geom.Point{}, geom.Point{X: 800}, geom.Point{X: 800, Y: 800}).Rehearse(nodes, math.Inf(1))
		if unfinished > 0 || got.DurationS > want.DurationS+1.5 {
			t.Errorf("a node %.0f m past the bend costs %.1f s, and %.1f s without it; %d unfinished",
				fromM-800, got.DurationS, want.DurationS, unfinished)
		}
	}
}

func TestSafeCruiseCanStopWithinTheLead(t *testing.T) {
	a := Autopilot{Motion: model.Motion}
	v := a.SafeCruiseMps(18, 50)
	testkit.Near(t, "stopping distance", a.Motion.RampM(v, 0)+hearingS*v, 50, 0.01)
	testkit.Near(t, "with room to spare", a.SafeCruiseMps(8, 500), 8, 0)
}

func BenchmarkSchedule(b *testing.B) {
	for _, count := range []int{10_000, 100_000} {
		c := aligned(count, rand.New(rand.NewPCG(1, 0)))
		rand.New(rand.NewPCG(2, 0)).Shuffle(count, func(i, j int) { c.Nodes[i], c.Nodes[j] = c.Nodes[j], c.Nodes[i] })
		b.Run(fmt.Sprint("aligned/", count), func(b *testing.B) {
			for b.Loop() {
				Best(c)
			}
		})
		b.Run(fmt.Sprint("general/", count), func(b *testing.B) {
			for b.Loop() {
				decompose(c)
			}
		})
	}
}
