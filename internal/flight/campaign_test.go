package flight_test

import (
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"petrel/energy"
	"petrel/internal/sim"
	"petrel/internal/testkit"
)

var (
	campaignFlights = flag.Int("flights", 45, "how many flights the fault campaign flies")
	campaignFirst   = flag.Int("first-seed", 1, "the seed of its first flight")
)

// tally sums up a campaign.
type tally struct {
	mu      sync.Mutex
	endings map[string]int
	doomed  int
	// leastCharge is of the flights that must keep most of their reserve, and leastExcused of the others.
	leastCharge, leastExcused float64
	// turnedBack are the charges with which undisturbed flights came home early.
	turnedBack []float64
}

func (t *tally) add(tr *trial, ending string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.endings[cmp.Or(ending, "completed")]++
	if tr.doomed {
		t.doomed++
	}
	if charge := tr.autopilot.Truth().Charge; tr.worsened() {
		t.leastExcused = min(t.leastExcused, charge)
	} else {
		t.leastCharge = min(t.leastCharge, charge)
		if strings.Contains(ending, "turned back") {
			t.turnedBack = append(t.turnedBack, 100*charge)
		}
	}
}

// No failsafe of the simulator's acts on the battery, so a landing with charge left is Petrel's doing alone.
func TestCampaign(t *testing.T) { campaign(t, *campaignFlights, "") }

// Over the ridge, surveys take the place of ground stations' missions.
func TestCampaignOverHills(t *testing.T) { campaign(t, *campaignFlights/3, ridgeFields(t)) }

func campaign(t *testing.T, flights int, hills string) {
	testkit.Long(t)
	if testing.Short() {
		flights = min(flights, 10)
	}
	model := calibratedModel(t)
	sum := &tally{endings: map[string]int{}, leastCharge: 1, leastExcused: 1}
	t.Cleanup(func() {
		t.Logf("%d flights could not have finished on their pack; endings: %v", sum.doomed, sum.endings)
		t.Logf("least charge on landing %.1f%%, and %.1f%% where things worsened after the turn", 100*sum.leastCharge, 100*sum.leastExcused)
		if left := slices.Sorted(slices.Values(sum.turnedBack)); len(left) > 0 {
			t.Logf("turned back, half landed with over %.0f%%; nine in ten with %.0f to %.0f%%",
				left[len(left)/2], left[len(left)/20], left[len(left)*19/20])
		}
	})
	for i := range flights {
		seed := uint64(*campaignFirst + i)
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			t.Parallel()
			tr := &trial{rng: rand.New(rand.NewPCG(seed, 7)), hills: hills}
			tr.draw(t, seed, model)
			withRig(t, tr.aircraft, tr.jobText, func(r *rig) { sum.add(tr, tr.fly(r).Ending) })
		})
	}
}

var calibrated struct {
	sync.Once
	model *energy.Model
}

// calibratedModel is the simulator's own, from one calibration flight.
func calibratedModel(t *testing.T) *energy.Model {
	calibrated.Do(func() { calibrated.model = calibrate(t, sim.Config{}, func(*rig) {}).Fit.Model })
	return calibrated.model
}
