package mavlink

import "math"

// Mission commands that Petrel follows but never sends by itself.
const (
	CmdNavVtolTakeoff      = 84
	CmdNavVtolLand         = 85
	CmdNavGuidedEnable     = 92
	CmdDoGuidedLimits      = 222
	CmdJumpTag             = 600
	CmdDoJumpTag           = 601
	CmdNavFenceReturnPoint = 5000
	CmdNavScriptTime       = 42702
	CmdNavAttitudeTime     = 42703

	cmdNavSetYawSpeed = 213
)

// cell is how ArduPilot stores one parameter of a mission item.
type cell uint8

const (
	dropped cell = iota
	f32
	f16
	u8
	i8
	u16
	i16
	// signed16 is 16 bits and a sign.
	signed16
	// side comes back as 1 or -1, and flag as 1 or 0.
	side
	flag
	// centi is hundredths in 16 bits.
	centi
	// turns is a whole number, or below one turn, 256ths.
	turns
	// radius is whole metres with a sign, and above 255 m, tens of metres.
	radius

	// lately marks what older releases drop.
	lately cell = 1 << 7
)

// storage is what ArduPilot keeps of a command. Cells 5 to 7 count only if it has no position.
type storage struct {
	located bool
	cells   [7]cell
}

func plain(cells ...cell) (s storage) {
	copy(s.cells[:], cells)
	return s
}

func placed(cells ...cell) storage { return storage{true, plain(cells...).cells} }

// storages holds every command that Copter 4.6 accepts in a mission; the facts are those of its AP_Mission library.
var storages = map[uint16]storage{
	CmdNavWaypoint:       placed(u16),
	CmdNavLoiterUnlim:    placed(dropped, dropped, signed16|lately),
	CmdNavLoiterTurns:    placed(turns, dropped, radius, flag|lately),
	CmdNavLoiterTime:     placed(u16, dropped, side, flag|lately),
	CmdNavReturnToLaunch: plain(),
	CmdNavLand:           placed(u16, dropped, dropped, side|lately),
	CmdNavTakeoff:        placed(u16),
	CmdNavLoiterToAlt:    placed(dropped, signed16|lately, dropped, flag|lately),
	CmdNavSplineWaypoint: placed(u16),
	CmdNavVtolTakeoff:    placed(),
	CmdNavVtolLand:       placed(u8 | lately),
	CmdNavGuidedEnable:   placed(u16),
	CmdNavDelay:          plain(f32, i8, i8, i8),
	CmdNavPayloadPlace:   placed(centi),
	CmdNavScriptTime:     plain(u8, u8, f16, f16, i16|lately, i16|lately),
	CmdNavAttitudeTime:   plain(u16, i16|lately, i8|lately, i16|lately, i16|lately),
	cmdNavSetYawSpeed:    plain(f32, f32, u8),
	CmdConditionDelay:    plain(f32),
	CmdDoJump:            plain(u16, i16),
	CmdDoJumpTag:         plain(u16, i16),
	CmdJumpTag:           plain(u16),
	CmdDoChangeSpeed:     plain(u8, f32, f32),
	CmdDoSetHome:         placed(u16),
	CmdDoLandStart:       placed(),
	CmdDoPauseContinue:   plain(u16),
	CmdDoSetRoi:          placed(u16),
	CmdDoGuidedLimits:    plain(u16, f32, f32, f32),

	30:    placed(u16),                             // NAV_CONTINUE_AND_CHANGE_ALT
	83:    plain(f32, f32, u8),                     // NAV_ALTITUDE_WAIT
	114:   plain(f32),                              // CONDITION_DISTANCE
	115:   plain(f32, f32, i8, u8),                 // CONDITION_YAW
	181:   plain(u8, u8),                           // DO_SET_RELAY
	182:   plain(u8, i16, f32),                     // DO_REPEAT_RELAY
	183:   plain(u8, u16),                          // DO_SET_SERVO
	184:   plain(u8, u16, i16, f32),                // DO_REPEAT_SERVO
	188:   placed(),                                // DO_RETURN_PATH_START
	191:   placed(),                                // DO_GO_AROUND
	194:   plain(u16),                              // DO_SET_REVERSE
	195:   placed(u16 | lately),                    // DO_SET_ROI_LOCATION
	197:   plain(u16 | lately),                     // DO_SET_ROI_NONE
	202:   plain(u8, u16, u8, u16, u8, u8, f32),    // DO_DIGICAM_CONFIGURE
	203:   plain(u8, u8, i8, u8, u8, u8),           // DO_DIGICAM_CONTROL
	205:   plain(f32, f32, f32),                    // DO_MOUNT_CONTROL
	206:   plain(f32, dropped, u8|lately),          // DO_SET_CAM_TRIGG_DIST
	207:   plain(u16),                              // DO_FENCE_ENABLE
	208:   plain(u16),                              // DO_PARACHUTE
	210:   plain(u16),                              // DO_INVERTED_FLIGHT
	211:   plain(u8, u8),                           // DO_GRIPPER
	212:   plain(u16),                              // DO_AUTOTUNE_ENABLE
	215:   plain(u16),                              // DO_SET_RESUME_REPEAT_DIST
	216:   plain(u16),                              // DO_SPRAYER
	217:   plain(u16, f32, f32, f32),               // DO_SEND_SCRIPT_MESSAGE
	218:   plain(u16, u8),                          // DO_AUX_FUNCTION
	223:   plain(flag, flag, centi, flag|lately),   // DO_ENGINE_CONTROL
	531:   plain(u8, f32),                          // SET_CAMERA_ZOOM
	532:   plain(u8, f32),                          // SET_CAMERA_FOCUS
	534:   plain(u8, u8, u8),                       // SET_CAMERA_SOURCE
	1000:  plain(i8, i16, i8, i8, u8, dropped, u8), // DO_GIMBAL_MANAGER_PITCHYAW
	2000:  plain(u8|lately, f32, u16, u16),         // IMAGE_START_CAPTURE
	2001:  plain(u16 | lately),                     // IMAGE_STOP_CAPTURE
	2500:  plain(u8),                               // VIDEO_START_CAPTURE
	2501:  plain(u8),                               // VIDEO_STOP_CAPTURE
	3000:  plain(u8),                               // DO_VTOL_TRANSITION
	42600: plain(u8, u8, f32, f32),                 // DO_WINCH
}

// keep is what comes back of a value. It is not sure of one that overflows the cell, where processors differ.
func (c cell) keep(value float64) (kept float64, sure bool) {
	whole := math.Trunc(value)
	within := func(least, most float64) (float64, bool) {
		return min(max(whole, least), most), whole >= least && whole <= most
	}
	switch c &^ lately {
	case f32:
		return value, true
	case f16:
		const largest = 65504
		return value, math.Abs(value) <= largest
	case u8:
		return within(0, math.MaxUint8)
	case i8:
		return within(math.MinInt8, math.MaxInt8)
	case u16:
		return within(0, math.MaxUint16)
	case i16:
		return within(math.MinInt16, math.MaxInt16)
	case signed16:
		return within(-math.MaxUint16, math.MaxUint16)
	case side:
		if value < 0 {
			return -1, true
		}
		return 1, true
	case flag:
		if value > 0 {
			return 1, true
		}
		return 0, true
	case centi:
		kept, sure = u16.keep(float64(float32(value) * 100))
		return kept / 100, sure
	case turns:
		if value > 0 && value < 1 {
			return math.Trunc(value*256) / 256, true
		}
		return within(0, math.MaxUint8)
	case radius:
		if math.Abs(value) > math.MaxUint8 {
			return math.Copysign(10*min(math.MaxUint8, math.Trunc(math.Abs(value)/10)), value), true
		}
		return whole, true
	}
	return 0, false
}

// holds reports whether some release of ArduCopter gives back stored for sent.
func (c cell) holds(sent, stored float64) bool {
	kept, sure := c.keep(sent)
	switch {
	case !sure, kept == stored, stored == 0 && c&lately != 0:
		return true
	case c == f16:
		return math.Abs(stored-kept) <= 1e-3*math.Abs(kept)+1e-4
	case c == centi:
		return math.Abs(stored-kept) <= centimetreCutM
	}
	// Older releases know only whole turns.
	return c == turns && stored == math.Trunc(kept)
}

// values are the item's seven parameters as they are sent.
func (it Item) values() [7]float64 {
	m := it.Message(0, 0, 0)
	return [7]float64{float64(m.Param1), float64(m.Param2), float64(m.Param3), float64(m.Param4), float64(m.X), float64(m.Y), float64(m.Z)}
}

// Stored is what ArduCopter 4.6 keeps of the item, and so what it flies. For a command that it refuses, that is the item itself and false.
func (it Item) Stored() (stored Item, accepted bool) {
	s, accepted := storages[it.Command]
	if !accepted {
		return it, false
	}
	var kept [7]float64
	for i, value := range it.values() {
		kept[i], _ = s.cells[i].keep(value)
	}
	stored = Item{Command: it.Command, LatE7: int32(kept[4]), LonE7: int32(kept[5]), AltM: float32(kept[6])}
	for i := range stored.Params {
		stored.Params[i] = float32(kept[i])
	}
	if s.located {
		stored.Frame = it.Datum()
		stored.LatE7, stored.LonE7 = it.LatE7, it.LonE7
		stored.AltM = float32(math.Trunc(float64(it.AltM*100))) / 100
	}
	return stored, true
}

// Located reports whether the item has a position.
// Only then are LatE7 and LonE7 degrees; otherwise they are parameters 5 and 6 as plain numbers.
func (it Item) Located() bool {
	const follow, orbit, roi, pathPlanning, reposition = 25, 34, 80, 81, 192
	switch it.Command {
	case follow, orbit, roi, pathPlanning, reposition, CmdNavRallyPoint:
		return true
	}
	return storages[it.Command].located || it.Command >= CmdNavFenceReturnPoint && it.Command <= CmdNavFenceCircleExclusion
}

// Navigates reports whether the mission waits for the item to finish. Other items run beside the leg that follows them.
func (it Item) Navigates() bool {
	return it.Command <= CmdNavLast || it.Command == cmdNavSetYawSpeed || it.Command == CmdNavScriptTime || it.Command == CmdNavAttitudeTime
}

// TakesOff reports whether the item is a take-off, under either of its names.
func (it Item) TakesOff() bool { return it.Command == CmdNavTakeoff || it.Command == CmdNavVtolTakeoff }

// Lands reports whether the item is a landing, under either of its names.
func (it Item) Lands() bool { return it.Command == CmdNavLand || it.Command == CmdNavVtolLand }

// The kinds of speed that DO_CHANGE_SPEED sets, beside those in level flight.
const (
	SpeedClimb   = 2
	SpeedDescent = 3
)

// LevelMps is the speed in level flight that the item sets, or 0.
func (it Item) LevelMps() float64 {
	if it.Command != CmdDoChangeSpeed || it.Params[0] >= SpeedClimb || !(it.Params[1] > 0) {
		return 0
	}
	return float64(it.Params[1])
}
