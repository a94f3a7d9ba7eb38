package flight_test

import (
	"flag"
	"runtime"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"petrel/internal/sim"
	"petrel/internal/testkit"
)

var enduranceHours = flag.Float64("hours", 0.5, "simulated hours for which the daemon flies job after job")

func TestTheDaemonDoesNotGrow(t *testing.T) {
	testkit.Long(t)
	withRig(t, sim.Config{}, slowNode, func(r *rig) {
		r.setup.Log = r.setup.Log.Level(zerolog.ErrorLevel)
		s := r.service()
		s.setup.Config.Job = s.drop("../standing.yaml", slowNode).jobPath("../standing.yaml")
		s.restart()
		var heapMB []float64
		var goroutines []int
		for r.autopilot.Truth().TimeS < *enduranceHours*3600 {
			s.launch()
			if result := s.landing(); !result.Completed {
				t.Fatalf("%+v", result)
			}
			r.autopilot.SwapBattery()
			time.Sleep(time.Minute)
			r.mu.Lock()
			r.sent = nil
			r.mu.Unlock()
			runtime.GC()
			var stats runtime.MemStats
			runtime.ReadMemStats(&stats)
			heapMB, goroutines = append(heapMB, float64(stats.HeapAlloc)/1e6), append(goroutines, runtime.NumGoroutine())
		}
		last := len(heapMB) - 1
		t.Logf("%d flights; after the second and the last: heap %.2f and %.2f MB, %d and %d goroutines",
			last+1, heapMB[1], heapMB[last], goroutines[1], goroutines[last])
		if heapMB[last] > heapMB[1]+2 || goroutines[last] > goroutines[1]+2 {
			t.Error(heapMB, goroutines)
		}
	})
}
