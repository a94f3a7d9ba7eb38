package mission

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"petrel/internal/document"
	"petrel/mavlink"
	"petrel/planner/geom"
)

const (
	waypointsMagic = "QGC WPL"
	// maxItems is far above any autopilot's storage.
	maxItems = 30_000
)

var waypointsColumns = [...]string{
	"index", "current", "frame", "command", "param1", "param2", "param3", "param4", "latitude", "longitude", "altitude", "autocontinue",
}

func parseWaypoints(name, text string) (*Mission, error) {
	m, lineNumber, headed := &Mission{}, 0, false
	for line := range strings.Lines(text) {
		lineNumber++
		words := strings.Fields(line)
		if len(words) == 0 || strings.HasPrefix(words[0], "#") {
			continue
		}
		var err error
		if headed {
			err = m.addWaypointsRow(words)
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
	// Mission Planner keeps a fence in a file of its own.
	if body := m.Items[1:]; !slices.ContainsFunc(body, func(it mavlink.Item) bool { return !isFence(it) }) {
		var err error
		if m.Fences, err = FencesOf(body); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		m.Items = m.Items[:1]
	}
	return m, nil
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
	item, err := newItem(int(values[2]), int(values[3]), [7]float64(values[4:11]))
	if err != nil {
		return fmt.Errorf("item %.0f: %w", values[0], err)
	}
	if len(m.Items) == 0 && (values[0] != 0 || item.Command != mavlink.CmdNavWaypoint && item.Command != mavlink.CmdDoSetHome) {
		// The file leaves out home. Without a stand-in, the autopilot would swallow the first real item.
		m.Items = append(m.Items, mavlink.Item{Command: mavlink.CmdNavWaypoint})
	}
	if len(m.Items) == maxItems {
		return fmt.Errorf("holds more than %d items", maxItems)
	}
	m.Items = append(m.Items, item)
	return nil
}

// newItem takes the seven parameters of a ground station's file; the last three are latitude, longitude and altitude.
func newItem(frame, command int, p [7]float64) (mavlink.Item, error) {
	item := mavlink.Item{Command: uint16(command), Frame: uint8(frame)}
	datum := item.Datum()
	switch {
	case command < 0 || command > math.MaxUint16:
		return item, fmt.Errorf("command %d is out of range", command)
	case frame != int(item.Frame) || datum != mavlink.FrameGlobal && datum != mavlink.FrameGlobalRelativeAlt && datum != mavlink.FrameGlobalTerrainAlt:
		return item, fmt.Errorf("frame %d is not supported; use 0 (above sea level), 3 (above home) or 10 (above terrain)", frame)
	case math.Abs(p[4]) > 90 && item.Located():
		return item, fmt.Errorf("latitude %g is beyond the pole; are latitude and longitude swapped?", p[4])
	case math.Abs(p[4]) > 180 || math.Abs(p[5]) > 180:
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
	item.LatE7, item.LonE7, item.AltM = mavlink.DegreesE7(p[4]), mavlink.DegreesE7(p[5]), float32(p[6])
	return item, nil
}

func short(value float32) string { return strconv.FormatFloat(float64(value), 'f', -1, 32) }

// Waypoints gives the items as a Mission Planner file, which has no place for fences or rally points.
func (m *Mission) Waypoints() []byte { return waypointsFile(m.Items) }

// FenceWaypoints gives the fences as Mission Planner keeps them.
func (m *Mission) FenceWaypoints() []byte { return waypointsFile(FenceItems(m.Fences)) }

// RallyWaypoints gives the rally points as Mission Planner keeps them.
func (m *Mission) RallyWaypoints() []byte {
	const rallyPoint = 5100
	var items []mavlink.Item
	for _, p := range m.Rally {
		items = append(items, located(rallyPoint, geom.LatLon{Lat: p[0], Lon: p[1]}, p[2]))
	}
	return waypointsFile(items)
}

func waypointsFile(items []mavlink.Item) []byte {
	out := bytes.NewBufferString(waypointsMagic + " 110\n")
	for seq, it := range items {
		p := it.Params
		fmt.Fprintf(out, "%d\t%d\t%d\t%d\t%s\t%s\t%s\t%s\t%.7f\t%.7f\t%s\t1\n", seq, 1-min(seq, 1), it.Frame, it.Command,
			short(p[0]), short(p[1]), short(p[2]), short(p[3]), float64(it.LatE7)/1e7, float64(it.LonE7)/1e7, short(it.AltM))
	}
	return out.Bytes()
}
