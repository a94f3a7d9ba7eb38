package guard

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"petrel/internal/battery"
	"petrel/internal/testkit"
)

// midway has a 1,000 kJ pack with a 200 kJ reserve, hovers at 1 kW, and is 300 kJ from home and 30 kJ above the ground.
func midway(leftKJ float64) Situation {
	none := math.Inf(1)
	return Situation{
		Level:  battery.Level{LeftJ: 1000 * leftKJ, CapacityJ: 1000e3, ReserveJ: 200e3},
		HoverW: 1000, HomeJ: 300e3, GroundJ: 30e3, RallyJ: none, FinishJ: none, MayLandOut: true,
	}
}

func TestDecisions(t *testing.T) {
	same := func(*Situation) {}
	returning := func(s *Situation) { s.Committed = TurnBack }
	rally := func(strandedS float64) func(*Situation) {
		return func(s *Situation) { s.RallyJ, s.StrandedS = 100e3, strandedS }
	}
	untried := func(strandedS float64) func(*Situation) {
		return func(s *Situation) {
			rally(strandedS)(s)
			s.HomeUntried = true
		}
	}
	for _, c := range []struct {
		name   string
		leftKJ float64
		change func(*Situation)
		want   Action
	}{
		// 200 of reserve, 300 home, 12 of margin and 6 to turn.
		{"just over the first threshold", 519, same, GoOn},
		{"just under it", 517, same, TurnBack},
		{"a turn back is not taken back", 900, returning, TurnBack},
		{"on the last leg", 500, func(s *Situation) { s.FinishJ = 309e3 }, GoOn},
		{"with more than the last leg to fly", 500, func(s *Situation) { s.FinishJ = 311e3 }, TurnBack},
		{"a landing elsewhere is nearer than home", 400, func(s *Situation) { s.FinishJ = 100e3 }, GoOn},
		{"it is in reach, and home is not", 125, func(s *Situation) { s.FinishJ = 70e3 }, GoOn},
		{"home out of reach, with time in hand", 300, returning, TurnBack},
		// 90 to land with, 30 down, 3.6 of margin and 5 to begin.
		{"just over the second threshold", 129, returning, TurnBack},
		{"just under it", 128, returning, LandOut},
		{"under it on the last leg", 128, func(s *Situation) { s.FinishJ = 300e3 }, LandOut},
		{"under it, and turned off", 128, func(s *Situation) { s.MayLandOut = false }, TurnBack},
		{"under it, with home in reach", 128, func(s *Situation) { s.HomeJ = 77e3 }, TurnBack},
		{"under it, with home just out of reach", 128, func(s *Situation) { s.HomeJ = 79e3 }, LandOut},
		{"under it, with home in reach but no way there", 128, func(s *Situation) { s.HomeJ, s.HomeBlocked = 77e3, true }, LandOut},
		{"flat, and all but home", 20, func(s *Situation) { s.HomeJ = 39e3 }, TurnBack},
		{"a rally point, in a gust", 300, rally(9), TurnBack},
		{"a rally point, in a gale", 300, rally(10), Divert},
		// 200 of reserve, 100 to the rally point, 12 of margin and 6 to turn.
		{"the way home untried, and the reserve to spare", 319, untried(29), TurnBack},
		{"untried, and none to spare", 317, untried(10), Divert},
		{"untried for too long", 328, untried(30), Divert},
		{"tried, with the reserve to spare", 328, rally(10), Divert},
		{"a rally point, with home in reach", 351, rally(60), TurnBack},
		{"a rally point just in reach", 168, rally(60), Divert},
		{"a rally point just out of reach", 166, rally(60), TurnBack},
		{"a rally point at the last moment", 128, func(s *Situation) { s.RallyJ = 45e3 }, Divert},
		{"diverting, and still in reach", 125, func(s *Situation) { s.Committed, s.RallyJ = Divert, 70e3 }, Divert},
		{"diverting, and no longer", 125, func(s *Situation) { s.Committed, s.RallyJ = Divert, 80e3 }, LandOut},
	} {
		s := midway(c.leftKJ)
		c.change(&s)
		if got := Decide(s); got.Action != c.want {
			t.Errorf("%s: %+v, want action %d", c.name, got, c.want)
		}
	}
}

func TestTheTimesLeftCountTheWayOut(t *testing.T) {
	s := midway(618)
	if v := Decide(s); math.Round(v.TurnBackInS) != 100 || math.Round(v.LandOutInS) != 489 {
		t.Errorf("hovering: %+v", v)
	}
	s.OutwardW = 1000 / homeMargin
	if v := Decide(s); math.Round(v.TurnBackInS) != 50 {
		t.Errorf("flying out: %+v", v)
	}
	s.FinishJ = 350e3
	if v := Decide(s); !math.IsInf(v.TurnBackInS, 1) {
		t.Errorf("with enough to finish: %+v", v)
	}
}

func TestTheGuardNeverRelentsAndNeverFliesToAFlatPack(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		s := midway(rapid.Float64Range(0, 1000).Draw(t, "left"))
		s.HomeJ = rapid.Float64Range(50e3, 2000e3).Draw(t, "home")
		s.Committed = Action(rapid.IntRange(0, int(LandOut)).Draw(t, "committed"))
		v := Decide(s)
		if v.Action < s.Committed || s.LeftJ < min(s.HomeJ, 120e3) && v.Action != LandOut {
			t.Fatalf("%+v", v)
		}
	})
}

// Each row is a situation in which its input decides, and what the guard does when that input is lost.
func TestALostInputMakesTheGuardMoreCarefulAndNeverSwitchesItOff(t *testing.T) {
	type loss struct {
		leftKJ float64
		set    func(*Situation)
		want   Action
	}
	none := func(*Situation) {}
	losses := map[string][]loss{
		// Without the charge, the pack counts as down to its reserve.
		"LeftJ": {{900, none, TurnBack}},
		// The capacity and the reserve stand in for each other.
		"CapacityJ": {{500, none, TurnBack}, {128, none, LandOut}},
		"ReserveJ":  {{500, none, TurnBack}, {128, none, LandOut}},
		// The aircraft is taken to hover its pack away in ten minutes.
		"HoverW": {{520, none, TurnBack}, {130, none, LandOut}},
		// A way without a price does not exist.
		"HomeJ":   {{900, none, TurnBack}, {128, none, LandOut}, {400, func(s *Situation) { s.FinishJ = 390e3 }, TurnBack}},
		"RallyJ":  {{128, func(s *Situation) { s.RallyJ = 45e3 }, LandOut}, {125, func(s *Situation) { s.Committed = Divert }, LandOut}},
		"FinishJ": {{500, func(s *Situation) { s.FinishJ = 100e3 }, TurnBack}},
		// The way down counts as a minute of hover.
		"GroundJ": {{150, none, LandOut}},
		// This only times the countdown.
		"OutwardW": {{500, none, TurnBack}, {900, none, GoOn}},
		// A diversion does not wait.
		"StrandedS": {{300, func(s *Situation) { s.RallyJ = 100e3 }, Divert}},
	}
	// These are Petrel's own, and cannot be lost.
	own := []string{"Level", "HomeBlocked", "HomeUntried", "Committed", "MayLandOut"}
	for _, field := range reflect.VisibleFields(reflect.TypeFor[Situation]()) {
		if len(losses[field.Name]) == 0 && !slices.Contains(own, field.Name) {
			t.Errorf("nothing says what happens without %s", field.Name)
		}
		for _, c := range losses[field.Name] {
			for _, lost := range []float64{math.NaN(), math.Inf(1), -1} {
				s := midway(c.leftKJ)
				c.set(&s)
				reflect.ValueOf(&s).Elem().FieldByName(field.Name).SetFloat(lost)
				if v := Decide(s); v.Action != c.want || math.IsNaN(v.TurnBackInS+v.LandOutInS) {
					t.Errorf("%s is %g with %g kJ left: %+v, want action %d", field.Name, lost, c.leftKJ, v, c.want)
				}
			}
		}
	}
}
