package tour

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestAWorkersPanicReachesTheCallerOnceTheOthersAreDone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var finished atomic.Int32
		defer func() {
			fault := fmt.Sprint(recover())
			if !strings.Contains(fault, "a broken move, at effort_test.go:") || finished.Load() != fixedWorkers-1 {
				t.Errorf("%d workers finished, and the caller got %q", finished.Load(), fault)
			}
		}()
		Effort{}.Each(func(worker int) {
			if worker == 0 {
				panic("a broken move")
			}
			time.Sleep(time.Second)
			finished.Add(1)
		})
	})
}
