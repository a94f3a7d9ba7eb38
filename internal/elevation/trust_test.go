package elevation

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"petrel/internal/testkit"
	"petrel/planner/geom"
)

// image is a GeoTIFF to write: side samples square, with its north-west sample at a corner.
type image struct {
	side     int
	corner   geom.LatLon
	stepDeg  float64
	keys     []uint16
	texts    map[uint16]string
	heightAt func(column, row int) float64
}

func (m image) bytes() []byte {
	var body []byte
	var tags [][4]uint32
	const headerBytes = 8
	order := binary.LittleEndian
	add := func(id, kind uint16, count int, values any) {
		data, _ := binary.Append(nil, order, values)
		at := uint32(headerBytes + len(body))
		if len(data) <= 4 {
			at = order.Uint32(append(data, 0, 0, 0, 0))
		}
		body = append(body, data...)
		tags = append(tags, [4]uint32{uint32(id), uint32(kind), uint32(count), at})
	}
	for i := range m.side * m.side {
		body = order.AppendUint32(body, math.Float32bits(float32(m.heightAt(i%m.side, i/m.side))))
	}
	for id, value := range map[uint16]int{
		tagWidth: m.side, tagHeight: m.side, tagBits: 32, tagFormat: formatFloat, tagStripOffsets: headerBytes, tagStripBytes: len(body),
	} {
		add(id, kindLong, 1, uint32(value))
	}
	add(tagPixelScale, kindDouble, 3, []float64{m.stepDeg, m.stepDeg, 0})
	add(tagTiePoint, kindDouble, 6, []float64{0, 0, 0, m.corner.Lon, m.corner.Lat, 0})
	keys := append(append([]uint16{1, 1, 0, 0}, m.keys...), 1024, 0, 1, 2, 1025, 0, 1, 2)
	add(tagGeoKeys, kindShort, len(keys), keys)
	for id, text := range m.texts {
		add(id, kindText, len(text), []byte(text))
	}
	out := order.AppendUint32([]byte("II*\x00"), uint32(headerBytes+len(body)))
	out = order.AppendUint16(append(out, body...), uint16(len(tags)))
	for _, tag := range tags {
		out, _ = binary.Append(out, order, []uint32{tag[0] | tag[1]<<16, tag[2], tag[3]})
	}
	return out
}

var middle = geom.LatLon{Lat: 10, Lon: 20}

// roundMiddle has 61 samples a side, 33 m apart.
func roundMiddle(heightAt func(column, row int) float64) image {
	return image{side: 61, corner: geom.LatLon{Lat: 10.009, Lon: 19.991}, stepDeg: 0.0003, heightAt: heightAt}
}

func TestHeightsAreInTheUnitThatTheFileStates(t *testing.T) {
	item := func(role, value string) map[uint16]string {
		return map[uint16]string{tagGDALMetadata: fmt.Sprintf(`<Item name="X" sample="0" role="%s">%s</Item>`, role, value)}
	}
	for _, c := range []struct {
		keys  []uint16
		texts map[uint16]string
		wantM float64
	}{
		{nil, nil, 1000},
		{[]uint16{verticalCRSKey, 0, 1, 5703}, nil, 1000},
		{[]uint16{verticalCRSKey, 0, 1, 6360}, nil, 304.8},
		{[]uint16{verticalCRSKey, 0, 1, 8228}, nil, 304.8},
		{[]uint16{verticalUnitsKey, 0, 1, 9002}, nil, 304.8},
		{[]uint16{verticalCRSKey, 0, 1, 6360}, item("unittype", "US survey foot"), 304.8},
		{nil, item("unittype", "ft"), 304.8},
		{nil, item("scale", "0.1"), 100},
		{nil, item("offset", "-50"), 950},
	} {
		m := roundMiddle(func(_, _ int) float64 { return 1000 })
		m.keys, m.texts = c.keys, c.texts
		ground, _, err := around(FromBytes("a.tif", m.bytes()), middle, 100)
		testkit.OK(t, err)
		testkit.Near(t, fmt.Sprint(c), ground.HomeM(), c.wantM, 0.01)
	}
}

func TestFeetThatAConversionMayHaveLeftBehindAreNotGuessedAt(t *testing.T) {
	m := roundMiddle(func(_, _ int) float64 { return 1000 })
	m.texts = map[uint16]string{tagGDALMetadata: `<Item name="UNITTYPE" sample="0" role="unittype">US survey foot</Item>`}
	_, _, err := around(FromBytes("a.tif", m.bytes()), middle, 100)
	testkit.Fails(t, err, "-units m", "-units ft")
}

func TestTheAdviceForAGridInFeetKeepsTheFeetAndTheVoids(t *testing.T) {
	m := roundMiddle(func(_, _ int) float64 { return 1000 })
	m.keys = []uint16{1024, 0, 1, 1}
	m.texts = map[uint16]string{tagGeoText: "NAD83 / New York Long Island (ftUS)|"}
	_, _, err := around(FromBytes("a.tif", m.bytes()), middle, 100)
	testkit.Fails(t, err, "-dstnodata", "-units ft")
}

func TestAClipsFillingIsAVoidAndASeaIsNot(t *testing.T) {
	for name, c := range map[string]struct {
		landM func(fromEdge int) float64
		sea   bool
	}{
		"a plateau, clipped":  {func(int) float64 { return 70 }, false},
		"a hillside, clipped": {func(fromEdge int) float64 { return 400 + 12*float64(fromEdge) }, false},
		"a beach":             {func(fromEdge int) float64 { return 0.8 * float64(fromEdge) }, true},
		"a fjord":             {func(fromEdge int) float64 { return 30 * float64(fromEdge) }, true},
	} {
		m := roundMiddle(func(column, _ int) float64 {
			if column > 40 {
				return 0
			}
			return c.landM(41 - column)
		})
		ground, notes, err := around(FromBytes("a.tif", m.bytes()), middle, 800)
		testkit.OK(t, err)
		if _, known := ground.HeightM(geom.Point{X: 600}); known != c.sea || strings.Contains(fmt.Sprint(notes), "filling") == c.sea {
			t.Errorf("%s: known is %v; %q", name, known, notes)
		}
		if _, _, err := around(FromBytes("a.tif", m.bytes()), geom.LatLon{Lat: 10, Lon: 20.006}, 800); (err == nil) != c.sea {
			t.Errorf("%s: with home on the zeros, %v", name, err)
		}
	}
}

func folderOf(t *testing.T, images ...image) *Source {
	dir := t.TempDir()
	for i, m := range images {
		testkit.OK(t, os.WriteFile(filepath.Join(dir, fmt.Sprint(i, ".tif")), m.bytes(), 0o644))
	}
	source, err := Open(dir)
	testkit.OK(t, err)
	return source
}

func TestOneTilesFillingDoesNotHideTheNext(t *testing.T) {
	west := roundMiddle(func(column, _ int) float64 { return 70 * float64(1-column/40) })
	east := roundMiddle(func(_, _ int) float64 { return 70 })
	east.stepDeg *= 1.1
	ground, _, err := around(folderOf(t, west, east), middle, 800)
	testkit.OK(t, err)
	if heightM, known := ground.HeightM(geom.Point{X: 600}); !known || heightM != 0 {
		t.Errorf("%g m, known %v", heightM, known)
	}
}

func TestJoiningThinnedTilesNeverLowersAPeak(t *testing.T) {
	const side, stepDeg = 301, 0.00001
	for peak := 1; peak < 12; peak++ {
		west := image{
			side: side, corner: geom.LatLon{Lat: 10.0015, Lon: 19.9985}, stepDeg: stepDeg, heightAt: func(_, _ int) float64 { return 100 },
		}
		east := west
		east.corner = geom.LatLon{Lat: west.corner.Lat - stepDeg, Lon: west.corner.Lon + side*stepDeg}
		east.heightAt = func(column, row int) float64 {
			if column == peak && row == 140+peak {
				return 140
			}
			return 100
		}
		ground, _, err := around(folderOf(t, west, east), middle, 1700)
		testkit.OK(t, err)
		at := geom.NewFrame(middle).Point(geom.LatLon{
			Lat: east.corner.Lat - float64(140+peak)*stepDeg, Lon: east.corner.Lon + float64(peak)*stepDeg,
		})
		if heightM, known := ground.HeightM(at); !known || heightM < 39.9 {
			t.Errorf("a peak of 40 m in column %d reads %.1f m", peak, heightM)
		}
	}
}
