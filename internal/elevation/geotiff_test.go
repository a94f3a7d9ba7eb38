package elevation

import (
	"encoding/binary"
	"math"
	"strings"
	"testing"

	"petrel/internal/testkit"
	"petrel/planner/geom"
)

// bigTIFF is big-endian, with one plain strip of 3 by 3 floats. Its middle sample is at 10 N, 20 E.
func bigTIFF(tb testing.TB, model uint16, heightsM [9]float32) []byte {
	const headerBytes, stripBytes = 16, 36
	out := []byte("MM\x00+\x00\x08\x00\x00")
	add := func(values ...any) {
		for _, value := range values {
			var err error
			out, err = binary.Append(out, binary.BigEndian, value)
			testkit.OK(tb, err)
		}
	}
	const scaleAt, tieAt, keysAt, tagsAt = 52, 76, 124, 140
	add(uint64(tagsAt), heightsM, []float64{0.001, 0.001, 0}, []float64{0, 0, 0, 19.9985, 10.0015, 0}, []uint16{1, 1, 0, 1, 1024, 0, 1, model})
	tags := [][4]uint64{
		{tagWidth, kindLong8, 1, 3}, {tagHeight, kindLong8, 1, 3}, {tagBits, kindShort, 1, 32 << 48},
		{tagFormat, kindShort, 1, formatFloat << 48},
		{tagStripOffsets, kindLong8, 1, headerBytes}, {tagStripBytes, kindLong8, 1, stripBytes},
		{tagPixelScale, kindDouble, 3, scaleAt}, {tagTiePoint, kindDouble, 6, tieAt}, {tagGeoKeys, kindShort, 8, keysAt},
		{tagNoData, kindText, 4, binary.BigEndian.Uint64([]byte("-99\x00\x00\x00\x00\x00"))},
	}
	add(uint64(len(tags)))
	for _, tag := range tags {
		add(uint16(tag[0]), uint16(tag[1]), tag[2], tag[3])
	}
	return out
}

func TestABigEndianBigTIFFWithNoData(t *testing.T) {
	const projected, geographic = 1, 2
	home := geom.LatLon{Lat: 10, Lon: 20}
	heightsM := [9]float32{1, 2, 3, 4, 5.5, 6, 7, 8, -99}
	ground, _, err := around(FromBytes("a.tif", bigTIFF(t, geographic, heightsM)), home, 100)
	testkit.OK(t, err)
	northM, _ := ground.HeightM(geom.NewFrame(home).Point(geom.LatLon{Lat: 10.001, Lon: 20}))
	_, known := ground.HeightM(geom.Point{X: 50, Y: -50})
	if ground.HomeM() != 5.5 || math.Abs(northM+3.5) > 1e-3 || known {
		t.Errorf("home is at %v m, the north %v m above it, and the void is known: %v", ground.HomeM(), northM, known)
	}
	_, _, err = around(FromBytes("a.tif", bigTIFF(t, projected, heightsM)), home, 100)
	if err == nil || !strings.Contains(err.Error(), "gdalwarp") {
		t.Errorf("a projected file: %v", err)
	}
}
