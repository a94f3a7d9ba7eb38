package mavlink

import (
	"fmt"
	"math"
)

// Item is one mission item. Item 0 of a mission is home, which is never flown.
// Unless it is Located, LatE7, LonE7 and AltM are parameters 5 to 7, unscaled.
type Item struct {
	Command      uint16
	Frame        uint8
	Params       [4]float32
	LatE7, LonE7 int32
	AltM         float32
}

// Item drops the addressing from a transferred item.
func (m *MissionItemInt) Item() Item {
	return Item{m.Command, m.Frame, [4]float32{m.Param1, m.Param2, m.Param3, m.Param4}, m.X, m.Y, m.Z}
}

// Message addresses the item for transfer. NaN, which ground stations write for
// "unset", goes as 0: ArduPilot refuses it almost everywhere.
func (it Item) Message(seq int, system, component uint8) *MissionItemInt {
	p := it.Params
	for i := range p {
		if math.IsNaN(float64(p[i])) {
			p[i] = 0
		}
	}
	return &MissionItemInt{
		TargetSystem: system, TargetComponent: component, Seq: uint16(seq), Command: it.Command, Frame: it.Datum(), Autocontinue: 1,
		Param1: p[0], Param2: p[1], Param3: p[2], Param4: p[3], X: it.LatE7, Y: it.LonE7, Z: it.AltM,
	}
}

// Datum is the item's frame without the _INT variants, which mean the same and which Copter 3.6 refuses.
func (it Item) Datum() uint8 {
	switch it.Frame {
	case FrameGlobalInt, FrameMission:
		return FrameGlobal
	case FrameGlobalRelativeAltInt:
		return FrameGlobalRelativeAlt
	case FrameGlobalTerrainAltInt:
		return FrameGlobalTerrainAlt
	}
	return it.Frame
}

const centimetreCutM = 0.011

// differs says how the item read back differs from it, or "" if only by what the autopilot rounds or drops.
func (it Item) differs(stored Item) string {
	if it.Command != stored.Command {
		return fmt.Sprintf("it is %s, not %s", CommandName(stored.Command), CommandName(it.Command))
	}
	// Copter 3.6 drops the position of this one, which no release uses.
	if it.Located() && it.Command != CmdNavGuidedEnable {
		switch {
		case it.LatE7 != stored.LatE7 || it.LonE7 != stored.LonE7:
			return fmt.Sprintf("it is at %.7f, %.7f, not %.7f, %.7f",
				float64(stored.LatE7)/1e7, float64(stored.LonE7)/1e7, float64(it.LatE7)/1e7, float64(it.LonE7)/1e7)
		case !(math.Abs(float64(it.AltM-stored.AltM)) <= centimetreCutM):
			return fmt.Sprintf("its altitude is %g m, not %g m", stored.AltM, it.AltM)
		case it.Datum() != stored.Datum():
			return fmt.Sprintf("its frame is %d, not %d", stored.Frame, it.Frame)
		}
	}
	sent, kept := it.values(), stored.values()
	for i, c := range storages[it.Command].cells {
		if !c.holds(sent[i], kept[i]) {
			return fmt.Sprintf("its param%d is %g, not %g", i+1, float32(kept[i]), float32(sent[i]))
		}
	}
	return ""
}

// MismatchError means that the vehicle does not hold the expected mission.
type MismatchError struct{ Detail string }

func (e *MismatchError) Error() string { return "the vehicle holds a different mission: " + e.Detail }

// Compare checks a mission that was read back. Home is left out: it reads back as the live home position.
func Compare(sent, stored []Item) error {
	if len(sent) != len(stored) {
		return &MismatchError{fmt.Sprintf("%d items, not %d", len(stored), len(sent))}
	}
	for seq := 1; seq < len(sent); seq++ {
		if err := sent[seq].check(seq, stored[seq]); err != nil {
			return err
		}
	}
	return nil
}

func (it Item) check(seq int, stored Item) error {
	if how := it.differs(stored); how != "" {
		return &MismatchError{fmt.Sprintf("item %d: %s", seq, how)}
	}
	return nil
}
