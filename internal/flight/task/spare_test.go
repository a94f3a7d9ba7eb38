package task

import (
	"testing"

	"petrel/internal/config"
	"petrel/planner/geom"
)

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
