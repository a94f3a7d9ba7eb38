package tour

import (
	"context"
	"fmt"
	"math/rand/v2"
	"path"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// fixedWorkers does not follow the machine, so that a fixed effort gives the same plan everywhere.
const fixedWorkers = 2

// Effort bounds a search.
type Effort struct {
	Seed uint64
	// Deadline is zero for a fixed number of moves.
	Deadline time.Time
	// Improved, which may be nil, is shown better routes as they are found, one call at a time.
	Improved func(routes [][]Stop)
}

// Part is the effort with only a share of the time that is left.
func (e Effort) Part(share float64) Effort {
	if !e.Deadline.IsZero() {
		e.Deadline = time.Now().Add(time.Duration(share * float64(time.Until(e.Deadline))))
	}
	return e
}

// Over reports whether the time is up or the search was interrupted.
func (e Effort) Over(ctx context.Context) bool {
	return ctx.Err() != nil || !e.Deadline.IsZero() && !time.Now().Before(e.Deadline)
}

// Progress gives a function from moves made to the share done of a phase that starts now. Without
// a deadline the phase has fixedMoves; with one it lasts until then, or for mostMoves if that is sooner.
func (e Effort) Progress(ctx context.Context, fixedMoves, mostMoves int) func(moves int) float64 {
	start := time.Now()
	return func(moves int) float64 {
		switch {
		case e.Over(ctx):
			return 1
		case e.Deadline.IsZero():
			return float64(moves) / float64(fixedMoves)
		}
		return max(float64(moves)/float64(mostMoves), float64(time.Since(start))/float64(e.Deadline.Sub(start)))
	}
}

// Workers is how many searches run side by side.
func (e Effort) Workers() int {
	if e.Deadline.IsZero() {
		return fixedWorkers
	}
	return runtime.GOMAXPROCS(0)
}

// Rand is a worker's own stream of random numbers.
func (e Effort) Rand(worker int) *rand.Rand { return rand.New(rand.NewPCG(e.Seed, uint64(worker))) }

// Each runs work once for every worker, and waits for them all. The first panic among them is then raised again
// on the caller's goroutine: on a worker's own, nobody could recover it, and it would end a flight's guard too.
func (e Effort) Each(work func(worker int)) {
	var all sync.WaitGroup
	var first atomic.Pointer[string]
	for worker := range e.Workers() {
		all.Go(func() {
			defer func() {
				if value := recover(); value != nil {
					first.CompareAndSwap(nil, new(fmt.Sprintf("%v, at %s", value, panicSite())))
				}
			}()
			work(worker)
		})
	}
	all.Wait()
	if fault := first.Load(); fault != nil {
		panic(*fault)
	}
}

// panicSite is the line that panicked, which the caller's stack will not show. It must be called by the function that recovers.
func panicSite() string {
	const throughRecoverer, mostFrames = 3, 16
	callers := make([]uintptr, mostFrames)
	frames := runtime.CallersFrames(callers[:runtime.Callers(throughRecoverer, callers)])
	for {
		frame, more := frames.Next()
		if !more || !strings.HasPrefix(frame.Function, "runtime.") {
			return fmt.Sprintf("%s:%d", path.Base(frame.File), frame.Line)
		}
	}
}
