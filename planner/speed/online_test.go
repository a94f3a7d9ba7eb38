package speed

import (
	"math"
	"math/rand/v2"
	"testing"

	"petrel/internal/testkit"
	"petrel/planner/geom"
)

func TestHedgedStaysWithin2PercentOnCrowdedNestedRanges(t *testing.T) {
	worst, worstUnhedged := 0.0, 0.0
	for seed := range uint64(20) {
		rng, c := rand.New(rand.NewPCG(seed, 7)), straight(10_000)
		for range 150 {
			atM, radiusM := 200+9600*rng.Float64(), 30+140*rng.Float64()
			c.Nodes = append(c.Nodes, node(atM-radiusM, atM+radiusM, 4+8*rng.Float64()))
		}
		least := joules(c, Best(c))
		worst = max(worst, joules(c, Hedged(c, 50))/least)
		worstUnhedged = max(worstUnhedged, joules(c, Online(c, 50))/least)
	}
	t.Logf("at worst %.4f of the optimum, and %.4f without hedging", worst, worstUnhedged)
	if worst > 1.02 || worstUnhedged < 1.02 {
		t.Fail()
	}
}

func TestHedgedHasNoForesight(t *testing.T) {
	c := straight(1000, node(100, 500, 30), node(150, 450, 20))
	without := Hedged(c, 50)
	c.Nodes = append(c.Nodes, node(400, 480, 200))
	for toM := 50.0; toM <= 350; toM += 50 {
		unheard := geom.Span{ToM: toM}
		testkit.Near(t, "seconds before the beacon", seconds(Hedged(c, 50), unheard), seconds(without, unheard), 1e-9)
	}
}

// Two jobs look alike for 150 m. As power is convex, all that an online schedule can choose there is one speed, and none suits both.
func TestNoOnlineScheduleIsWithin2PercentOfEveryOptimum(t *testing.T) {
	const alikeM, needS = 150, 28
	least := math.Inf(1)
	for mps := 3.0; mps < 18; mps += 0.05 {
		worst := 0.0
		for _, hidden := range [][]Node{nil, {node(200, 400, 30)}} {
			whole := straight(400, append(hidden, node(0, 400, needS))...)
			rest := straight(400, append(hidden, node(alikeM, 400, max(0, needS-alikeM/mps)))...)
			rest.FromM = alikeM
			flown := append([]Piece{{geom.Span{ToM: alikeM}, mps}}, Best(rest)...)
			worst = max(worst, joules(whole, flown)/joules(whole, Best(whole)))
		}
		least = min(least, worst)
	}
	t.Logf("the best speed costs %.4f of one optimum or the other", least)
	if least < 1.025 {
		t.Fail()
	}
}
