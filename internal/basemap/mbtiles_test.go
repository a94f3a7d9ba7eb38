package basemap

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"petrel/internal/testkit"
)

// layouts are the maps that testdata/make.py makes.
var layouts = []string{"flat", "unindexed-wal", "odd-indexes", "constraints",
	"without-rowid", "map-images", "mixed-ids", "shallow", "flipped", "utf16"}

func readMBTiles(tb testing.TB, name string) []byte {
	file, err := os.Open(filepath.Join("testdata", name+".mbtiles.gz"))
	testkit.OK(tb, err)
	defer file.Close()
	unpacker, err := gzip.NewReader(file)
	testkit.OK(tb, err)
	content, err := io.ReadAll(unpacker)
	testkit.OK(tb, err)
	return content
}

func TestEveryLayoutOfMBTilesGivesTheSameMapWhateverItsMetadataSays(t *testing.T) {
	for _, name := range layouts {
		t.Run(name, func(t *testing.T) {
			tiles, err := open(t, readMBTiles(t, name))
			testkit.OK(t, err)
			credit := "© Us"
			if name == "unindexed-wal" {
				credit = ""
			}
			checkSample(t, tiles, credit)
			beside, err := os.ReadDir(filepath.Dir(tiles.file.Name()))
			if len(beside) != 1 {
				t.Error(beside, err)
			}
		})
	}
}

func TestMBTilesThatCannotBeShownAreRefused(t *testing.T) {
	defer func(usual time.Duration) { queryTimeout = usual }(queryTimeout)
	queryTimeout = time.Second
	for name, want := range map[string]string{
		"endless":  "to search; turn it into PMTiles",
		"vector":   "vector tiles",
		"empty":    "holds no tiles",
		"other":    "not MBTiles",
		"big-tile": "over 2 MB",
	} {
		_, err := open(t, readMBTiles(t, "refused-"+name))
		testkit.Fails(t, err, "my map", want)
	}
	whole := readMBTiles(t, "flat")
	for _, sizeBytes := range []int{16, 100, 512, len(whole) - 1} {
		_, err := open(t, whole[:sizeBytes])
		testkit.Fails(t, err, "my map", "cut short")
	}
}

func TestChangesLeftInAJournalAreNotDropped(t *testing.T) {
	path := testkit.File(t, "a.mbtiles", string(readMBTiles(t, "unindexed-wal")))
	for _, suffix := range []string{"-wal", "-journal"} {
		testkit.OK(t, os.WriteFile(path+suffix, slices.Repeat([]byte{0x37}, 600), 0o600))
		_, err := Open(path)
		testkit.Fails(t, err, "unfinished changes in a.mbtiles"+suffix)
		for _, spent := range [][]byte{nil, make([]byte, 600)} {
			testkit.OK(t, os.WriteFile(path+suffix, spent, 0o600))
			tiles, err := Open(path)
			testkit.OK(t, err)
			testkit.OK(t, tiles.Close())
		}
	}
}

func TestStatedBoundsAreWestSouthEastNorth(t *testing.T) {
	southWest, northEast := parseBounds("1, 2,3 ,4.5")
	if southWest.Lon != 1 || southWest.Lat != 2 || northEast.Lon != 3 || northEast.Lat != 4.5 {
		t.Error(southWest, northEast)
	}
}

func TestDamageEndsInAnErrorAndNoPanic(t *testing.T) {
	files := [][]byte{writePMTiles(sampleTiles(), layout{leafEntries: 5, levels: 2})}
	for _, name := range []string{"flat", "map-images", "shallow", "without-rowid"} {
		files = append(files, readMBTiles(t, name))
	}
	outer := t
	testkit.Property(t, func(t *rapid.T) {
		content := slices.Clone(files[rapid.IntRange(0, len(files)-1).Draw(t, "file")])
		for range 8 {
			content[rapid.IntRange(16, len(content)-1).Draw(t, "at")] = rapid.Byte().Draw(t, "byte")
		}
		exercise(outer, content)
	})
}

func FuzzMBTiles(f *testing.F) {
	for _, name := range []string{"refused-vector", "flipped", "shallow", "map-images"} {
		f.Add(readMBTiles(f, name))
	}
	f.Fuzz(func(t *testing.T, content []byte) { exercise(t, content) })
}
