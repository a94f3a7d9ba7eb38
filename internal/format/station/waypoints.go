package station

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"petrel/internal/document"
	"petrel/internal/schema"
	"petrel/mavlink"
	"petrel/planner/geom"
)

const waypointsMagic = "QGC WPL"

var waypointsColumns = [...]string{
	"index", "current", "frame", "command", "param1", "param2", "param3", "param4", "latitude", "longitude", "altitude", "autocontinue",
}

// ParseWaypoints reads a mission, a fence or rally points.
func ParseWaypoints(name, text string) (*Mission, error) {
	m, lineNumber, headed := &Mission{}, 0, false
	// shifted means that the file calls its first real item 0, so that every item moves up by one.
	shifted := false
	for line := range strings.Lines(text) {
		lineNumber++
		words := strings.Fields(line)
		if len(words) == 0 || strings.HasPrefix(words[0], "#") {
			continue
		}
		var err error
		if headed {
			first := len(m.Items) == 0
			err = m.addWaypointsRow(words)
			shifted = shifted || first && len(m.Items) == 2 && strings.Trim(words[0], "0.,") == ""
		} else if headed = true; len(words) != 3 || words[2] != "110" {
			err = fmt.Errorf("the header is %s, but only QGC WPL 110 is supported", document.Quote(strings.TrimSpace(line)))
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, lineNumber, err)
		}
	}
	if len(m.Items) < 2 {
		return nil, fmt.Errorf("%s: holds no mission items after home", name)
	}
	if shifted {
		m.shiftJumps()
	}
	if err := m.separatePlaces(); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return m, nil
}

// separatePlaces reads a file that holds only a fence or rally points, which is how Mission Planner keeps those.
func (m *Mission) separatePlaces() (err error) {
	body := m.Items[1:]
	if slices.ContainsFunc(body, func(it mavlink.Item) bool {
		return !IsFence(it) && it.Command != mavlink.CmdNavRallyPoint && it.Command != mavlink.CmdNavFenceReturnPoint
	}) {
		return nil
	}
	for _, it := range body {
		switch at := geom.FromE7(it.LatE7, it.LonE7); {
		case it.Command == mavlink.CmdNavFenceReturnPoint:
			m.Notes = append(m.Notes, "the fence's return point is left out: a copter does not use it")
		case it.Command != mavlink.CmdNavRallyPoint:
		case it.Datum() != mavlink.FrameGlobalRelativeAlt:
			return fmt.Errorf("rally point %d has frame %d; give its height above home, in frame 3", len(m.Rally)+1, it.Frame)
		default:
			m.Rally = append(m.Rally, [3]float64{at.Lat, at.Lon, *widen(it.AltM)})
		}
	}
	m.Items = m.Items[:1]
	m.Fences, err = FencesOf(body)
	return err
}

func (m *Mission) addWaypointsRow(words []string) error {
	if len(words) != len(waypointsColumns) {
		return fmt.Errorf("has %d columns, but needs %d", len(words), len(waypointsColumns))
	}
	var values [len(waypointsColumns)]float64
	for i, word := range words {
		// Columns are split by white space, so a comma can only be a decimal one.
		value, err := strconv.ParseFloat(strings.Replace(word, ",", ".", 1), 64)
		if err != nil || math.IsInf(value, 0) || i < 4 && !(value >= 0 && value <= math.MaxUint16 && value == math.Trunc(value)) {
			return fmt.Errorf("%s: %s is not a valid number there", waypointsColumns[i], document.Quote(word))
		}
		values[i] = value
	}
	command := int(values[3])
	// Mission Planner writes command 0 for a home that was never set. The autopilot would refuse that.
	if len(m.Items) == 0 && values[0] == 0 && command == 0 {
		command = mavlink.CmdNavWaypoint
	}
	if len(m.Items) == 0 && (values[0] != 0 || command != mavlink.CmdNavWaypoint && command != mavlink.CmdDoSetHome) {
		// The file leaves out home. Without a stand-in, the autopilot would swallow the first real item.
		m.Items = append(m.Items, mavlink.Item{Command: mavlink.CmdNavWaypoint})
	}
	if err := m.addItem(int(values[2]), command, [7]float64(values[4:11])); err != nil {
		return fmt.Errorf("item %.0f: %w", values[0], err)
	}
	return nil
}

func (m *Mission) addItem(frame, command int, p [7]float64) error {
	if len(m.Items) >= schema.MaxItems {
		return fmt.Errorf("the mission holds more than %d items", schema.MaxItems)
	}
	item, err := newItem(frame, command, p)
	if err != nil {
		return err
	}
	if given := [2]float64{p[4], p[5]}; !item.Located() && given != [2]float64{float64(item.LatE7), float64(item.LonE7)} {
		if m.Written == nil {
			m.Written = map[int][2]float64{}
		}
		m.Written[len(m.Items)] = given
	}
	m.Items = append(m.Items, item)
	return nil
}

// fifthAndSixth are those parameters of an item, as a file gives them.
func fifthAndSixth(it mavlink.Item, written [2]float64) [2]float64 {
	if it.Located() {
		return [2]float64{float64(it.LatE7) / 1e7, float64(it.LonE7) / 1e7}
	}
	p := [2]float64{float64(it.LatE7), float64(it.LonE7)}
	for i := range p {
		if math.Trunc(written[i]) == p[i] {
			p[i] = written[i]
		}
	}
	return p
}

// newItem takes the seven parameters of a ground station's file; in a command with a position, the last three are
// latitude, longitude and altitude.
func newItem(frame, command int, p [7]float64) (mavlink.Item, error) {
	item := mavlink.Item{Command: uint16(command), Frame: uint8(frame)}
	datum := item.Datum()
	switch {
	case command < 0 || command > math.MaxUint16:
		return item, fmt.Errorf("command %d is out of range", command)
	case frame != int(item.Frame) || item.Located() && datum != mavlink.FrameGlobal &&
		datum != mavlink.FrameGlobalRelativeAlt && datum != mavlink.FrameGlobalTerrainAlt:
		return item, fmt.Errorf("frame %d is not supported; use 0 (above sea level), 3 (above home) or 10 (above terrain)", frame)
	case math.Abs(p[4]) > 90 && item.Located():
		return item, fmt.Errorf("latitude %g is beyond the pole; are latitude and longitude swapped?", p[4])
	case math.Abs(p[4]) > math.MaxInt32 || math.Abs(p[5]) > math.MaxInt32:
		return item, fmt.Errorf("%s: param5 or param6 is too large", mavlink.CommandName(item.Command))
	case math.Abs(p[5]) > 180 && item.Located():
		return item, fmt.Errorf("%s: %g, %g does not fit a latitude and longitude", mavlink.CommandName(item.Command), p[4], p[5])
	}
	for i, value := range p {
		switch {
		case math.Abs(value) > math.MaxFloat32:
			return item, fmt.Errorf("param%d is too large", i+1)
		case i < len(item.Params):
			item.Params[i] = float32(value)
		case math.IsNaN(value):
			p[i] = 0
		}
	}
	item.AltM = float32(p[6])
	item.LatE7, item.LonE7 = int32(p[4]), int32(p[5])
	if item.Located() {
		item.LatE7, item.LonE7 = mavlink.DegreesE7(p[4]), mavlink.DegreesE7(p[5])
	}
	return item, nil
}

func short(value float32) string { return strconv.FormatFloat(float64(value), 'f', -1, 32) }

// Waypoints gives the items as a Mission Planner file, which has no place for fences or rally points.
func (m *Mission) Waypoints() []byte { return waypointsFile(m.Items, m.Written) }

// FenceWaypoints gives the fences as Mission Planner keeps them.
// With nothing to fly this is the mission's only file, so the rally points follow.
func (m *Mission) FenceWaypoints() []byte {
	items := FenceItems(m.Fences)
	if len(m.Items) == 1 {
		items = append(items, m.RallyItems()...)
	}
	return waypointsFile(items, nil)
}

// RallyWaypoints gives the rally points as Mission Planner keeps them.
func (m *Mission) RallyWaypoints() []byte { return waypointsFile(m.RallyItems(), nil) }

func waypointsFile(items []mavlink.Item, written map[int][2]float64) []byte {
	out := bytes.NewBufferString(waypointsMagic + " 110\n")
	for seq, it := range items {
		p, xy := it.Params, fifthAndSixth(it, written[seq])
		fmt.Fprintf(out, "%d\t%d\t%d\t%d\t%s\t%s\t%s\t%s\t%.7f\t%.7f\t%s\t1\n", seq, 1-min(seq, 1), it.Frame, it.Command,
			short(p[0]), short(p[1]), short(p[2]), short(p[3]), xy[0], xy[1], short(it.AltM))
	}
	return out.Bytes()
}
