package autopilot

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"petrel/internal/autopilot/settings"
	"petrel/mavlink"
)

// paramTable holds the newest value of every parameter that Petrel cares about. The autopilot announces
// each change on all its ports, so the table follows what a ground station sets.
type paramTable struct {
	mu                sync.Mutex
	system, component uint8
	names             []string
	values            map[string]float64
	polled            int
}

func (t *paramTable) note(f mavlink.Frame) {
	m, ok := f.Message.(*mavlink.ParamValue)
	if !ok {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if f.System == t.system && f.Component == t.component && slices.Contains(t.names, m.ParamID) {
		t.values[m.ParamID] = float64(m.ParamValue)
	}
}

func (t *paramTable) want(s mavlink.State, names []string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.system, t.component = s.System, s.Component
	t.names = slices.Compact(slices.Sorted(slices.Values(names)))
	t.values = map[string]float64{}
}

func (t *paramTable) unanswered() []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(t.names), func(name string) bool {
		_, answered := t.values[name]
		return answered
	})
}

func (t *paramTable) nextToPoll() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.polled++
	return t.names[t.polled%len(t.names)]
}

// Params are the answers so far, under the firmware's own names and units.
func (v *Vehicle) Params() map[string]float64 {
	v.params.mu.Lock()
	defer v.params.mu.Unlock()
	return maps.Clone(v.params.values)
}

// Limits are the vehicle's limits as it last gave them. missing names the parameters without which they cannot be relied on.
func (v *Vehicle) Limits() (limits Limits, missing []string) { return LimitsOf(v.Firmware, v.Params()) }

func (v *Vehicle) askParam(name string) {
	s := v.State()
	v.Send(&mavlink.ParamRequestRead{TargetSystem: s.System, TargetComponent: s.Component, ParamID: name, ParamIndex: -1})
}

// readParams asks until every name is answered. The autopilot is silent about a name that it lacks, but also, for
// some seconds after it boots, about one that it has. So silence counts only once all that must be there has come.
func (v *Vehicle) readParams(ctx context.Context) error {
	const asksOfAbsent, patience = 8, 15 * time.Second
	v.params.want(v.State(), append(limitNames(v.Firmware), settings.Names(v.Firmware)...))
	deadline := time.Now().Add(patience)
	for asks := 0; asks < asksOfAbsent && time.Now().Before(deadline) && len(v.params.unanswered()) > 0; asks++ {
		if err := v.AskUnanswered(ctx); err != nil {
			return err
		}
		if _, missing := v.Limits(); len(missing) > 0 {
			asks = 0
		}
	}
	return nil
}

// AskUnanswered asks once more for each parameter that has not been answered, slowly enough for the autopilot's short queue.
func (v *Vehicle) AskUnanswered(ctx context.Context) error {
	const batch, between, lastWait = 5, 40 * time.Millisecond, 150 * time.Millisecond
	for names := range slices.Chunk(v.params.unanswered(), batch) {
		for _, name := range names {
			v.askParam(name)
		}
		if err := Sleep(ctx, between); err != nil {
			return err
		}
	}
	return Sleep(ctx, lastWait)
}

// PollParam asks for the next parameter in turn, in case the announcement of a change was lost.
func (v *Vehicle) PollParam() { v.askParam(v.params.nextToPoll()) }
