package flight_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"petrel/configs"
	"petrel/internal/autopilot"
	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/mavlink"
	"petrel/planner"
)

func TestEverySolverServesTheDemoCorridor(t *testing.T) {
	testkit.Long(t)
	for _, solver := range planner.Solvers(planner.Corridor) {
		for _, radio := range []bool{true, false} {
			t.Run(fmt.Sprint(solver, " radio ", radio), func(t *testing.T) {
				withRig(t, sim.Config{BatteryWh: 400}, string(configs.Corridor), func(r *rig) {
					if r.request.Solver = solver; !radio {
						r.setup.Radio, r.setup.Ground = nil, nil
					}
					if solver == "online" && !radio {
						_, err := r.start(true).wait()
						testkit.Fails(t, err, "no radio")
						return
					}
					result := r.completes(r.start(true))
					testkit.Near(t, "predicted", result.PredictedJ, result.MeasuredJ, 0.08*result.MeasuredJ)
				})
			})
		}
	}
}

func randomCorridor(rng *rand.Rand) string {
	var nodes [][3]float64
	for i := range 5 {
		nodes = append(nodes, [3]float64{150 + 130*float64(i) + 100*rng.Float64(), 30 + 30*rng.Float64(), 8 + 22*rng.Float64()})
	}
	return corridorJob(900, nodes...)
}

func TestFilesArriveWholeWithAFifthOfAllPacketsLost(t *testing.T) {
	testkit.Long(t)
	for seed := range uint64(6) {
		withRig(t, sim.Config{Loss: 0.2, Seed: seed}, randomCorridor(rand.New(rand.NewPCG(seed, 0))), func(r *rig) {
			r.setup.NodeLoss, r.setup.Key = 0.2, []byte("a shared secret!")[:16*(seed%2)]
			r.wantData(r.completes(r.start(true)))
		})
	}
}

func TestAwkwardNodesAreServed(t *testing.T) {
	testkit.Long(t)
	winding := jobHead + "kind: corridor\nvehicle: {max_speed_mps: 10}\npath:\n"
	for i := range 16 {
		winding += fmt.Sprintf("  - {x_m: %d, y_m: %d}\n", 40*i, 4*(i%2))
	}
	for name, job := range map[string]string{
		"slower than the floor": corridorJob(500, [3]float64{250, 12, 130}),
		"at both ends":          corridorJob(500, [3]float64{5, 30, 25}, [3]float64{495, 30, 25}),
		"nested":                corridorJob(600, [3]float64{300, 120, 40}, [3]float64{280, 25, 20}, [3]float64{330, 30, 5}),
		"a winding path": winding +
			"sites: [{id: a, x_m: 230, y_m: 0, radius_m: 35, dwell_s: 30}, {id: b, x_m: 420, y_m: 9, radius_m: 30, dwell_s: 15}]",
	} {
		for _, solver := range []string{"online", "best"} {
			t.Run(name+" "+solver, func(t *testing.T) {
				withRig(t, sim.Config{}, job, func(r *rig) {
					r.request.Solver = solver
					r.wantData(r.completes(r.start(true)))
				})
			})
		}
	}
}

func TestNodesCannotClaimMoreThanTheirLimits(t *testing.T) {
	testkit.Long(t)
	withRig(t, sim.Config{BatteryWh: 1000},
		corridorJob(900, [3]float64{200, 40, 500}, [3]float64{450, 40, 500}, [3]float64{700, 40, 500}), func(r *rig) {
			r.setup.Config.Nodes.MaxNodeS, r.setup.Config.Nodes.MaxTotalS = 40, 60
			result, err := r.start(true).wait()
			testkit.OK(t, err)
			for i, wantS := range []float64{40, 20, 8} {
				n := result.Nodes[i]
				if testkit.Near(t, "seconds in range", n.ToS-n.FromS, wantS, 4); !strings.Contains(n.Outcome, "time limit") || n.ReceivedBytes == 0 {
					t.Errorf("%+v", n)
				}
			}
			if !result.Completed || result.SitesServed != 0 {
				t.Errorf("%+v", result)
			}
		})
}

func TestTheFlightGoesOnPastNodesThatAreNeverHeard(t *testing.T) {
	withRig(t, sim.Config{}, slowNode, func(r *rig) {
		r.request.Solver, r.setup.Ground = "best", nil
		result, err := r.start(true).wait()
		testkit.OK(t, err)
		if n := result.Nodes[0]; !result.Completed || n.Outcome != "not heard" || n.ToS-n.FromS > 30 {
			t.Errorf("%+v", result)
		}
	})
}

func TestALostSpeedCommandIsSentAgain(t *testing.T) {
	withRig(t, sim.Config{}, slowNode, func(r *rig) {
		count := 0
		r.wire.Rules(func(f *mavlink.Frame) bool {
			if _, isSpeed := speedOf(f.Message); isSpeed {
				count++
				return count%2 == 0
			}
			return true
		}, nil)
		r.completes(r.start(true))
	})
}

func TestAnIgnoredSpeedIsResentAFewTimesAndReported(t *testing.T) {
	testkit.Long(t)
	withRig(t, sim.Config{}, corridorJob(1500, [3]float64{600, 300, 200}), func(r *rig) {
		r.wire.Rules(func(f *mavlink.Frame) bool {
			if _, isSpeed := speedOf(f.Message); isSpeed {
				f.Message.(*mavlink.CommandLong).Param2 = 10
			}
			return true
		}, nil)
		// The hold needs no speed command, and still saves the node.
		result := r.completes(r.start(true))
		speeds := 0
		for _, m := range r.sentSince(0) {
			if _, isSpeed := speedOf(m.Message); isSpeed {
				speeds++
			}
		}
		if strings.Count(strings.Join(result.Warnings, ""), "although told") != 1 || speeds > 40 {
			t.Errorf("%d speed commands; warnings %q", speeds, result.Warnings)
		}
	})
}

func TestSpeedIsSetAgainAfterThePilotPauses(t *testing.T) {
	withRig(t, sim.Config{}, slowNode, func(r *rig) {
		a := r.start(true)
		r.untilEast(230)
		r.autopilot.Switch(mavlink.ModeLoiter)
		time.Sleep(5 * time.Second)
		r.autopilot.Switch(mavlink.ModeAuto)
		r.wantData(r.completes(a))
	})
}

func TestAReplacedMissionIsNoLongerSteered(t *testing.T) {
	testkit.Long(t)
	for _, announced := range []bool{true, false} {
		withRig(t, sim.Config{}, slowNode, func(r *rig) {
			r.wire.Rules(nil, func(f *mavlink.Frame) bool {
				_, isText := f.Message.(*mavlink.Statustext)
				return announced || !isText
			})
			a, station := r.start(true), r.groundStation()
			r.untilEast(240)
			theirs := r.autopilot.Mission()
			for i := range theirs {
				if theirs[i].Command == mavlink.CmdNavWaypoint {
					theirs[i].AltM += 5
				}
			}
			testkit.OK(t, station.Upload(r.Context(), theirs))
			noticedS := r.autopilot.Truth().TimeS + autopilot.SpotCheckS + 2
			result, err := a.wait()
			testkit.OK(t, err)
			if late := r.sentSince(noticedS); result.Completed || len(late) > 0 || result.DurationS > 330 {
				t.Errorf("%+v; sent %+v", result, late)
			}
			testkit.OK(t, mavlink.Compare(theirs, r.autopilot.Mission()))
		})
	}
}

func TestNothingSteersAfterATakeover(t *testing.T) {
	testkit.Long(t)
	for _, mode := range []mavlink.Mode{mavlink.ModeLoiter, mavlink.ModeRTL, mavlink.ModeLand} {
		withRig(t, sim.Config{}, slowNode, func(r *rig) {
			a := r.start(true)
			r.untilEast(250)
			r.autopilot.Switch(mode)
			switchedS := r.autopilot.Truth().TimeS
			time.Sleep(20 * time.Second)
			if mode == mavlink.ModeLoiter {
				r.autopilot.Switch(mavlink.ModeLand)
			}
			result, err := a.wait()
			if sent := r.sentSince(switchedS); err != nil || result.Completed || len(sent) > 0 {
				t.Errorf("%v: %+v, %v; sent %+v", mode, result, err, sent)
			}
		})
	}
}

func TestASlowSpeedThatCrossesASwitchToRTLIsUndone(t *testing.T) {
	withRig(t, sim.Config{}, slowNode, func(r *rig) {
		r.wire.Rules(func(f *mavlink.Frame) bool {
			if mps, isSpeed := speedOf(f.Message); isSpeed && mps < 5 {
				r.autopilot.Switch(mavlink.ModeRTL)
			}
			return true
		}, nil)
		a := r.start(true)
		switched := r.until("RTL", func(t sim.Truth) bool { return t.Mode == mavlink.ModeRTL })
		home := r.until("home", func(t sim.Truth) bool { return t.EastM < 2 })
		testkit.Near(t, "seconds home", home.TimeS-switched.TimeS, switched.EastM/10+12, 6)
		_, err := a.wait()
		testkit.OK(t, err)
	})
}

func TestTheVehicleLandsByItselfWheneverPetrelDies(t *testing.T) {
	testkit.Long(t)
	job := corridorJob(700, [3]float64{200, 35, 150}, [3]float64{400, 10, 100})
	for diesS := 30; diesS < 330; diesS += 23 {
		withRig(t, sim.Config{}, job, func(r *rig) {
			r.start(true)
			time.Sleep(time.Duration(diesS) * time.Second)
			r.wire.Cut()
			const restOfMissionS, longestCrawlS = 200, 60
			if tookS := r.untilLanded().TimeS - float64(diesS); tookS > restOfMissionS+longestCrawlS {
				t.Errorf("killed at %d s, it landed %.0f s later", diesS, tookS)
			}
		})
	}
}

func TestTheDemoCorridorsBendIsNoReasonToCrawl(t *testing.T) {
	withRig(t, sim.Config{BatteryWh: 400}, string(configs.Corridor), func(r *rig) {
		r.request.Solver = "best"
		r.completes(r.start(true))
		// The bend is 800 m east, and no node's range lies within 70 m of it.
		for _, m := range r.sentSince(0) {
			if mps, isSpeed := speedOf(m.Message); isSpeed && m.EastM > 730 && m.EastM < 850 && mps < 5 {
				t.Errorf("told %.1f m/s at %.0f m east", mps, m.EastM)
			}
		}
	})
}

func TestLostHeartbeatsDoNotEndACrawl(t *testing.T) {
	withRig(t, sim.Config{}, slowNode, func(r *rig) {
		a := r.start(true)
		crawling := r.until("a crawl", func(t sim.Truth) bool { return t.EastM > 250 && t.SpeedMps < 2 })
		time.Sleep(3 * time.Second)
		r.wire.Rules(nil, func(f *mavlink.Frame) bool {
			_, beat := f.Message.(*mavlink.Heartbeat)
			return !beat
		})
		time.Sleep(4 * time.Second)
		r.wire.Rules(nil, nil)
		time.Sleep(4 * time.Second)
		if now := r.autopilot.Truth(); now.SpeedMps > crawling.SpeedMps+1 {
			t.Errorf("it sped up to %.1f m/s", now.SpeedMps)
		}
		r.wantData(r.completes(a))
	})
}
