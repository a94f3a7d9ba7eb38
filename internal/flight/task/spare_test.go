package task

import (
	"testing"

	"petrel/internal/config"
	"petrel/planner/geom"
)

func TestALongTransferLeavesMoreTimeInHand(t *testing.T) {
	l := &nodeLog{limits: config.Default().Nodes, byID: map[string]*node{}}
	n := l.add("large")
	n.heard, n.NeedS, n.claimedS = true, 2, 35
	n.windows = []geom.Span{{ToM: 100}}
	if needS := l.needs(80)[0].Seconds; needS < 2.3 {
		t.Errorf("it needs %g s", needS)
	}
}

func TestLostPositionsLeaveMoreTimeInHandForANode(t *testing.T) {
	needS := func(stepsS ...float64) float64 {
		l := &nodeLog{limits: config.Default().Nodes, byID: map[string]*node{}}
		n := l.add("far")
		n.expectedS = 10
		n.windows = []geom.Span{{FromM: 100, ToM: 200}}
		timeS := 50.0
		for _, stepS := range stepsS {
			timeS += stepS
			l.pass(timeS, geom.Point{}, geom.Point{X: 1}, 0)
		}
		return l.needs(0)[0].Seconds
	}
	if clean, lossy := needS(0.1, 0.1, 0.1), needS(0.1, 0.4, 0.1); clean != 10 || lossy < 10.7 {
		t.Errorf("%g s on a clean link, and %g s on one that loses positions", clean, lossy)
	}
}
