package elevation

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"petrel/internal/testkit"
	"petrel/planner/geom"
	"petrel/planner/terrain"
)

func around(s *Source, home geom.LatLon, halfM float64) (*terrain.Ground, []string, error) {
	return s.Ground(home, geom.Point{X: -halfM, Y: -halfM}, geom.Point{X: halfM, Y: halfM})
}

func hgt(side int, heightM func(column, row int) int) []byte {
	data := make([]byte, 2*side*side)
	for i := range side * side {
		binary.BigEndian.PutUint16(data[2*i:], uint16(heightM(i%side, i/side)))
	}
	return data
}

func zipped(tb testing.TB, name string, data []byte) []byte {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	entry, err := archive.Create(name)
	testkit.OK(tb, err)
	_, err = entry.Write(data)
	testkit.OK(tb, err)
	testkit.OK(tb, archive.Close())
	return out.Bytes()
}

// datBlock is the first of the square N10E020, and 300 m high.
func datBlock() []byte {
	block := make([]byte, datBlockBytes)
	binary.LittleEndian.PutUint64(block, 1<<56-1)
	block[datVersionAt], block[datSpacingAt], block[datLatAt], block[datLonAt] = 1, 100, 10, 20
	for i := range datRows * datColumns {
		binary.LittleEndian.PutUint16(block[datHeightsAt+2*i:], 300)
	}
	binary.LittleEndian.PutUint16(block[datCRCAt:], datCRC(block))
	return block
}

func exampleTIFF(tb testing.TB) []byte {
	data, err := os.ReadFile(filepath.Join(testkit.Root(), "configs", "terrain.tif"))
	testkit.OK(tb, err)
	return data
}

var exampleHome, datHome = geom.LatLon{Lat: -35.363261, Lon: 149.165230}, geom.LatLon{Lat: 10.01, Lon: 20.01}

func TestReferenceHeights(t *testing.T) {
	table := testkit.Reference(t, "terrain/reference.csv")
	text, err := os.ReadFile(table)
	testkit.OK(t, err)
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	testkit.OK(t, err)
	for _, row := range rows[1:] {
		number := func(column int) float64 {
			value, err := strconv.ParseFloat(row[column], 64)
			testkit.OK(t, err)
			return value
		}
		source, err := Open(filepath.Join(filepath.Dir(table), row[0]))
		testkit.OK(t, err)
		ground, _, err := around(source, geom.LatLon{Lat: number(1), Lon: number(2)}, 200)
		testkit.OK(t, err)
		if math.Abs(ground.HomeM()-number(3)) > 0.01 {
			t.Errorf("%v: read %.2f", row, ground.HomeM())
		}
	}
}

func TestAFolderJoinsTilesAcrossTheDateLine(t *testing.T) {
	dir := t.TempDir()
	testkit.OK(t, os.WriteFile(filepath.Join(dir, "S17E179.hgt"), hgt(1201, func(column, _ int) int { return column }), 0o600))
	east := zipped(t, "s17w180.hgt", hgt(1201, func(column, _ int) int { return 1200 + column }))
	testkit.OK(t, os.WriteFile(filepath.Join(dir, "S17W180.SRTMGL3.hgt.zip"), east, 0o600))
	source, err := Open(dir)
	testkit.OK(t, err)
	home := geom.LatLon{Lat: -16.005, Lon: 179.995}
	ground, _, err := around(source, home, 2000)
	testkit.OK(t, err)
	if heightM, _ := ground.HeightM(geom.NewFrame(home).Point(geom.LatLon{Lat: -16.01, Lon: -179.995})); math.Abs(heightM-12) > 0.01 {
		t.Errorf("the next tile is %v m above home, want 12", heightM)
	}
	if _, known := ground.HeightM(geom.Point{Y: 1000}); known {
		t.Error("a missing tile is known")
	}
}

func TestOnlySmallVoidsAreFilled(t *testing.T) {
	source := FromBytes("N10E020.hgt", hgt(1201, func(column, row int) int {
		if row == 600 && column == 605 || row > 605 && row < 611 && column > 597 && column < 603 {
			return -32768
		}
		return column
	}))
	home := geom.LatLon{Lat: 10.5, Lon: 20.5}
	ground, notes, err := around(source, home, 2000)
	testkit.OK(t, err)
	small, large := geom.LatLon{Lat: 10.5, Lon: 20.5 + 5.0/1200}, geom.LatLon{Lat: 10.5 - 8.0/1200, Lon: 20.5}
	if heightM, _ := ground.HeightM(geom.NewFrame(home).Point(small)); math.Abs(heightM-6) > 0.01 || len(notes) != 1 {
		t.Errorf("the small void is %v m above home, want 6; notes %q", heightM, notes)
	}
	if _, known := ground.HeightM(geom.NewFrame(home).Point(large)); known {
		t.Error("the large void is known")
	}
	if _, _, err := around(source, small, 100); err == nil || !strings.Contains(err.Error(), "Copernicus_DSM_COG_10_N10_00_E020_00_DEM.tif") {
		t.Errorf("home in a void: %v", err)
	}
}

func TestAWholeFineTileIsThinnedUpwardsInLittleMemory(t *testing.T) {
	source := FromBytes("N10E020.hgt", hgt(3601, func(column, row int) int {
		if column == 1901 && row == 1801 {
			return 900
		}
		return 100
	}))
	home := geom.LatLon{Lat: 10.5, Lon: 20.5}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	ground, _, err := around(source, home, 54e3)
	runtime.ReadMemStats(&after)
	testkit.OK(t, err)
	peakM, _ := ground.HeightM(geom.NewFrame(home).Point(geom.LatLon{Lat: 11 - 1801.0/3600, Lon: 20 + 1901.0/3600}))
	if used := after.TotalAlloc - before.TotalAlloc; peakM < 799.9 || used > 30<<20 {
		t.Errorf("the peak is %v m, and reading took %d MB", peakM, used>>20)
	}
}

func TestDamagedFilesAreRefused(t *testing.T) {
	flipped := func(data []byte, at int) []byte {
		data[at] ^= 1
		return data
	}
	ground, _, err := around(FromBytes("N10E020.DAT", datBlock()), datHome, 100)
	if err != nil || ground.HomeM() != 300 {
		t.Fatalf("a sound block: %v", err)
	}
	for _, c := range []struct {
		name, want string
		data       []byte
	}{
		{"S36E149.hgt", "an HGT tile has", make([]byte, 1000)},
		{"hills.hgt", "only its name", nil},
		{"S36E149.hgt.zip", "exactly one", zipped(t, "readme.txt", nil)},
		{"S36E149.DAT", "checksum", flipped(datBlock(), 500)},
		{"hills.tif", "cut short", exampleTIFF(t)[:900]},
		{"hills.tif", "at row 0", flipped(exampleTIFF(t), 900)},
		{"hills.tif", "not a TIFF", []byte("<html>Not found</html>")},
		{"hills.asc", "not an elevation file", nil},
	} {
		_, _, err := around(FromBytes(c.name, c.data), exampleHome, 100)
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), c.name) {
			t.Errorf("%s: %v, want %q", c.name, err, c.want)
		}
	}
}

func fuzzFile(f *testing.F, name string, home geom.LatLon, seed []byte) {
	f.Add(seed)
	f.Fuzz(func(t *testing.T, data []byte) {
		ground, _, err := around(FromBytes(name, data), home, 100)
		if err == nil && !(ground.HomeM() >= terrain.LowestM && ground.HomeM() <= terrain.TallestM) {
			t.Errorf("home is at %v m", ground.HomeM())
		}
	})
}

func FuzzGeoTIFF(f *testing.F) { fuzzFile(f, "hills.tif", exampleHome, exampleTIFF(f)) }

func FuzzDAT(f *testing.F) { fuzzFile(f, "N10E020.DAT", datHome, datBlock()) }

func FuzzZippedHGT(f *testing.F) {
	fuzzFile(f, "N10E020.hgt.zip", datHome, zipped(f, "N10E020.hgt", make([]byte, 2*1201*1201)))
}
