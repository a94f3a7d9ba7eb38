package zones

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"petrel/internal/document"
	"petrel/internal/format/places"
	"petrel/internal/format/station"
	"petrel/planner/geom"
)

func isQGCPlan(data []byte) bool {
	const largestBytes = 8 << 20
	return len(data) <= largestBytes && bytes.Contains(document.Text(data), []byte(`"fileType"`))
}

// addFences takes the fences of a .waypoints or .plan file.
func (m *Map) addFences(data []byte) error {
	file, err := station.Parse(strings.TrimSuffix(m.name, ".fen"), data)
	if err != nil {
		return err
	}
	if file == nil || len(file.Fences) == 0 {
		return fmt.Errorf("%s: holds no fence", m.name)
	}
	for i, fence := range file.Fences {
		z := mapZone{Shape: places.NewShape(places.AreaShape, fence.Points...), origin: fmt.Sprintf("%s: fence %d", m.name, i+1)}
		if fence.RadiusM > 0 {
			z.Kind = places.CircleShape
			z.RadiusM = fence.RadiusM
		}
		if fence.Inclusion {
			z.side = keepIn
		}
		if err := m.keep(z); err != nil {
			return fmt.Errorf("%s: %w", z.origin, err)
		}
	}
	return nil
}

// isCornerList is true of Mission Planner's .poly and .fen files, whose first row of data is already a position.
func isCornerList(head []byte) bool {
	for line := range strings.Lines(string(head)) {
		if !isRemark(line) {
			_, ok := cornerOf(line)
			return ok || bytes.HasPrefix(head, []byte("#saved by"))
		}
	}
	return false
}

func isRemark(line string) bool {
	line = strings.TrimSpace(line)
	return line == "" || line[0] == '#'
}

func cornerOf(line string) (at geom.LatLon, ok bool) {
	words := strings.Fields(line)
	if len(words) != 2 {
		return at, false
	}
	var numbers [2]float64
	for i, word := range words {
		// Mission Planner has written the decimal mark of the computer's language.
		number, err := strconv.ParseFloat(strings.Replace(strings.TrimSuffix(word, ","), ",", ".", 1), 64)
		if err != nil {
			return at, false
		}
		numbers[i] = number
	}
	at = geom.LatLon{Lat: numbers[0], Lon: numbers[1]}
	return at, places.OnGlobe(at)
}

func (m *Map) addCornerList(text string) error {
	var corners []geom.LatLon
	number := 0
	for line := range strings.Lines(text) {
		number++
		if isRemark(line) {
			continue
		}
		at, ok := cornerOf(line)
		if !ok {
			return fmt.Errorf("%s:%d: %s is not a latitude and a longitude", m.name, number, document.Quote(strings.TrimSpace(line)))
		}
		corners = append(corners, at)
		if len(corners) > maxMapCorners {
			break
		}
	}
	if len(corners) < 3 {
		return fmt.Errorf("%s: has %d corners, but a polygon needs three", m.name, len(corners))
	}
	z := mapZone{origin: m.name}
	// A fence begins with its return point, so it closes on its second row.
	last := corners[len(corners)-1]
	extension := strings.ToLower(filepath.Ext(m.name))
	if extension == ".fen" || extension != ".poly" && last == corners[1] {
		z.side = keepHomeSide
		if last != corners[0] || last == corners[1] {
			corners = corners[1:]
		}
	}
	z.Shape = places.NewShape(places.AreaShape, corners...)
	if err := m.keep(z); err != nil {
		return fmt.Errorf("%s: %w", m.name, err)
	}
	return nil
}
