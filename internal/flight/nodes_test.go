package flight_test

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/sensors/groundnode"
)

const gatherHead = jobHead + `kind: gather
vehicle: {max_speed_mps: 10}
radio: {range_m: 60, min_altitude_m: 10, bandwidth_hz: 200000, snr_ref_db: 52, path_loss_exponent: 3}
sites:
`

// crowdedGather has twelve nodes in a square, so that some of their ranges overlap.
func crowdedGather(seed uint64, sideM float64) string {
	rng := rand.New(rand.NewPCG(seed, 0))
	job := strings.Replace(gatherHead, "altitude_m: 20", "altitude_m: 30", 1)
	for i := range 12 {
		eastM, northM := sideM*(rng.Float64()-0.5), sideM*(rng.Float64()-0.5)
		job += fmt.Sprintf("  - {id: s%d, x_m: %.1f, y_m: %.1f, data_bytes: %d}\n", i+1, eastM, northM, 20_000+rng.IntN(280_000))
	}
	return job
}

// passingGather is planned without a hover. Its first node lies beside a straight leg, and is passed only once.
const passingGather = gatherHead + `  - {id: beside, x_m: 300, y_m: 10, data_bytes: 150000}
  - {id: east, x_m: 700, y_m: 0, data_bytes: 2000}
  - {id: north, x_m: 400, y_m: 400, data_bytes: 2000}
`

// slowRadio is the nodes' end of a link that carries all their short messages, but only a share of their data.
type slowRadio struct {
	groundnode.Radio
	share float64
	rng   *rand.Rand
}

func (s slowRadio) Send(data []byte, to netip.AddrPort) {
	const longestControlBytes = 200
	if len(data) <= longestControlBytes || s.rng.Float64() < s.share {
		s.Radio.Send(data, to)
	}
}

func (r *rig) slowLinkTo(share float64) {
	r.setup.Ground = slowRadio{r.setup.Ground, share, rand.New(rand.NewPCG(1, 1))}
}

func TestEveryNodeOfACrowdedGatherIsServed(t *testing.T) {
	testkit.Long(t)
	for _, c := range []struct {
		seed        uint64
		sideM, loss float64
	}{{8, 500, 0}, {20, 300, 0}, {1, 200, 0}, {7, 200, 0.2}} {
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			withRig(t, sim.Config{BatteryWh: 1000}, crowdedGather(c.seed, c.sideM), func(r *rig) {
				r.setup.NodeLoss = c.loss
				result := r.completes(r.start(true))
				r.wantData(result)
				// Hovers end early on a clean link, and nothing should be gone back for.
				if share := result.DurationS / result.PredictedS; c.loss == 0 && (share > 1.01 || share < 0.9) {
					t.Errorf("it took %.0f s on a clean link, and the plan says %.0f s", result.DurationS, result.PredictedS)
				}
			})
		})
	}
}

// untilGoingBack follows a flight without hovers until Petrel selects an item, and gives that item.
func (r *rig) untilGoingBack() (item mavlink.Item) {
	r.Helper()
	takeOff := r.until("take-off", func(t sim.Truth) bool { return t.AltM > 5 })
	r.until("the vehicle go back", func(sim.Truth) bool {
		for _, m := range r.sentSince(takeOff.TimeS) {
			if selection, ok := m.Message.(*mavlink.MissionSetCurrent); ok {
				item = r.autopilot.Mission()[selection.Seq]
				return true
			}
		}
		return false
	})
	return item
}

func TestTheVehicleGoesBackForANodeThatItLeftUnfinished(t *testing.T) {
	withRig(t, sim.Config{}, passingGather, func(r *rig) {
		r.slowLinkTo(0.4)
		a := r.start(true)
		r.untilGoingBack()
		result := r.completes(a)
		r.wantData(result)
	})
}

func TestGoingBackEndsAtTheLimitForANode(t *testing.T) {
	withRig(t, sim.Config{}, passingGather, func(r *rig) {
		const limitS = 25
		r.slowLinkTo(0.2)
		r.setup.Config.Nodes.MaxNodeS = limitS
		r.setup.Config.Nodes.MaxTotalS = limitS
		result, err := r.start(true).wait()
		testkit.OK(t, err)
		// The passes that the plan allows for count toward the limit, and so does turning round; gathering speed again does not.
		if overS := result.DurationS - result.PredictedS; overS < 5 || overS > limitS+10 {
			t.Errorf("%.0f s over the plan", overS)
		}
		if !result.Completed || !strings.Contains(result.Nodes[0].Outcome, "time limit") {
			t.Errorf("%+v", result)
		}
	})
}

func TestTheVehicleLandsPromptlyIfPetrelDiesWhileItGoesBack(t *testing.T) {
	withRig(t, sim.Config{}, passingGather, func(r *rig) {
		r.slowLinkTo(0.4)
		r.start(true)
		item := r.untilGoingBack()
		time.Sleep(time.Second)
		r.wire.Cut()
		died, job := r.autopilot.Truth(), r.job()
		backTo := geom.NewFrame(geom.LatLon{Lat: -35.363261, Lon: 149.165230}).Point(geom.FromE7(item.LatE7, item.LonE7))
		const restOfMissionS = 220
		inRange := slices.ContainsFunc(job.Sites, func(s planner.Site) bool { return job.Reach(s).Contains(backTo) })
		if tookS := r.untilLanded().TimeS - died.TimeS; !inRange || tookS > restOfMissionS {
			t.Errorf("it was sent back to %v, and landed %.0f s later", backTo, tookS)
		}
	})
}

func mentions(texts []string, part string) int {
	return len(slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return !strings.Contains(text, part) }))
}

func TestAFlightWithoutARadioSaysBeforeAndAfterThatItCollectsNothing(t *testing.T) {
	testkit.Long(t)
	for name, c := range map[string]struct {
		job                string
		radio, uncollected bool
	}{
		"gather":          {passingGather, false, true},
		"corridor":        {corridorJob(300, [3]float64{150, 40, 10}), false, true},
		"gather by radio": {passingGather, true, false},
		"visit":           {visitJob, false, false},
	} {
		t.Run(name, func(t *testing.T) {
			withRig(t, sim.Config{}, c.job, func(r *rig) {
				r.request.Solver = ""
				if !c.radio {
					r.setup.Radio, r.setup.Ground = nil, nil
				}
				var told strings.Builder
				r.wire.Rules(func(f *mavlink.Frame) bool {
					if m, isText := f.Message.(*mavlink.Statustext); isText {
						r.mu.Lock()
						defer r.mu.Unlock()
						told.WriteString(m.Text)
					}
					return true
				}, nil)
				a := r.start(true)
				r.until("arming", func(t sim.Truth) bool { return t.Armed })
				before := strings.Contains(r.logged(), "collects nothing")
				result := r.completes(a)
				r.mu.Lock()
				after := strings.Contains(told.String(), "nothing was collected")
				r.mu.Unlock()
				kept := mentions(result.Warnings, "collects nothing") == 1
				if before != c.uncollected || after != c.uncollected || kept != c.uncollected || result.NothingCollected != c.uncollected {
					t.Errorf("warned before: %v; the pilot was told %q; %+v", before, told.String(), result)
				}
			})
		})
	}
}

// realNode puts a node that keeps its own time, as one in the field does, at the far end of the radio.
// It stands for the site of nearGather.
func (r *rig) realNode(key groundnode.Key) {
	node := &groundnode.Node{
		Identity: groundnode.Identity{ID: "near", Lat: -35.363261, Lon: 149.166330, RangeM: 56, RateBps: 200_000},
		Key:      key, Store: &groundnode.Memory{Files: []groundnode.File{groundnode.SampleFile("near", 50_000)}},
	}
	go node.Run(r.Context(), r.setup.Ground)
	r.setup.Ground = nil
}

const nearGather = gatherHead + "  - {id: near, x_m: 100, y_m: 0, data_bytes: 50000}\n"

func TestAKeyThatDiffersIsNamedBeforeTakeOffAndInTheOutcome(t *testing.T) {
	ours, theirs := groundnode.Key("a shared secret!"), groundnode.Key("some other secret")
	for name, keys := range map[string][2]groundnode.Key{"another": {ours, theirs},
		"none on the node": {ours, nil}, "none on the aircraft": {nil, theirs}} {
		t.Run(name, func(t *testing.T) {
			withRig(t, sim.Config{}, nearGather, func(r *rig) {
				r.setup.Key = keys[0]
				r.realNode(keys[1])
				a := r.start(false)
				r.untilLogged("check nodes.key_file")
				time.Sleep(time.Minute)
				r.autopilot.Launch()
				result, err := a.wait()
				testkit.OK(t, err)
				if mentions(result.Warnings, "nodes.key_file") != 1 || result.Nodes[0].Outcome != "not heard, or its key differs" {
					t.Errorf("%+v", result)
				}
			})
		})
	}
}

func TestHonestBeaconsBeforeArmingAreNoFlood(t *testing.T) {
	for _, key := range []groundnode.Key{nil, groundnode.Key("a shared secret!")} {
		withRig(t, sim.Config{}, nearGather, func(r *rig) {
			r.setup.Key = key
			r.realNode(key)
			// The radio is open before there is a job, and then the pilot takes their time.
			time.Sleep(time.Minute)
			a := r.start(false)
			time.Sleep(2 * time.Minute)
			r.autopilot.Launch()
			result := r.completes(a)
			if *result.Dropped != (groundnode.Dropped{}) || mentions(result.Warnings, "key") > 0 {
				t.Errorf("with key %q: dropped %+v; warnings %q", key, *result.Dropped, result.Warnings)
			}
		})
	}
}
