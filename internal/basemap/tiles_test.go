package basemap

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"petrel/internal/testkit"
	"petrel/planner/geom"
)

// sampleTile is what every test map holds: most of the northern half at zooms 1 to 4, as PNG and JPEG by turns.
func sampleTile(at address) (data []byte, contentType string) {
	if !at.valid() || at.z > 4 || at.y >= 1<<at.z/2 || (at.x+at.y)%5 == 4 {
		return nil, ""
	}
	body := strings.Repeat(fmt.Sprintf("%d/%d/%d;", at.z, at.x, at.y), 1+at.x*at.y*3)
	if at.x%2 == 1 {
		return []byte("\xff\xd8\xff" + body), "image/jpeg"
	}
	return []byte("\x89PNG\r\n\x1a\n" + body), "image/png"
}

// everywhere has each address up to a zoom, and some off the globe.
func everywhere(zoom int) (all []address) {
	for z := range zoom + 1 {
		for x := -1; x <= 1<<z; x++ {
			for y := -1; y <= 1<<z; y++ {
				all = append(all, address{z, x, y})
			}
		}
	}
	return append(all, address{-1, 0, 0}, address{31, 0, 0}, address{64, 0, 0})
}

func open(t *testing.T, content []byte) (*Tiles, error) {
	tiles, err := Open(testkit.File(t, "my map?#%20.bin", string(content)))
	if err == nil {
		t.Cleanup(func() { testkit.OK(t, tiles.Close()) })
	}
	return tiles, err
}

func checkSample(t *testing.T, tiles *Tiles, credit string) {
	t.Helper()
	info := tiles.Info()
	testkit.Near(t, "north", info.NorthEast.Lat, 85.0511, 1e-4)
	want := Info{1, 4, geom.LatLon{Lon: -180}, geom.LatLon{Lat: info.NorthEast.Lat, Lon: 180}, credit}
	if info != want {
		t.Errorf("%+v", info)
	}
	var readers sync.WaitGroup
	for range 2 {
		readers.Go(func() {
			for _, at := range everywhere(5) {
				want, wantType := sampleTile(at)
				got, gotType, err := tiles.Tile(at.z, at.x, at.y)
				if !bytes.Equal(got, want) || gotType != wantType || errors.Is(err, ErrNoTile) != (want == nil) {
					t.Errorf("%v: %.20q, %s, %v", at, got, gotType, err)
					return
				}
			}
		})
	}
	readers.Wait()
}

// exercise reads what may be anything, which must end in pictures or errors.
func exercise(tb testing.TB, content []byte) {
	path := filepath.Join(tb.TempDir(), "map")
	testkit.OK(tb, os.WriteFile(path, content, 0o600))
	tiles, err := Open(path)
	if err != nil {
		return
	}
	for _, at := range everywhere(2) {
		_, _, _ = tiles.Tile(at.z, at.x, at.y)
	}
	testkit.OK(tb, tiles.Close())
}

// gapped reads as a file that has gapBytes of zeros put in at an offset.
type gapped struct {
	content      []byte
	at, gapBytes int64
}

func (g gapped) ReadAt(into []byte, offset int64) (int, error) {
	if offset >= g.at+g.gapBytes {
		offset -= g.gapBytes
	} else if offset >= g.at {
		return 0, io.ErrNoProgress
	}
	return bytes.NewReader(g.content).ReadAt(into, offset)
}

func TestOtherFilesAreRefusedWithACure(t *testing.T) {
	for content, want := range map[string]string{
		"":               "is empty",
		"<html>":         "neither MBTiles nor PMTiles",
		"II*\x00":        "gdal_translate",
		"PK\x03\x04":     "unpack",
		"PM\x02\x00":     "version 1 or 2",
		"PMTiles\x03abc": "cut short",
	} {
		_, err := open(t, []byte(content))
		testkit.Fails(t, err, "my map", want)
	}
	_, err := Open(t.TempDir())
	testkit.Fails(t, err, "is not a file")
	_, err = Open(filepath.Join(t.TempDir(), "gone.mbtiles"))
	testkit.Fails(t, err, "gone.mbtiles", "no such file")
}

func TestOnlyPicturesAreServed(t *testing.T) {
	contents := []string{"<svg onload=alert(1)>", "RIFF....WEBPVP8 ", "\x00\x00\x00\x1cftypavif"}
	tiles, err := open(t, writePMTiles(map[address][]byte{
		{1, 0, 0}: []byte(contents[0]), {1, 0, 1}: []byte(contents[1]), {1, 1, 1}: []byte(contents[2]),
	}, layout{}))
	testkit.OK(t, err)
	_, _, err = tiles.Tile(1, 0, 0)
	testkit.Fails(t, err, "my map", "tile 1/0/0", "other than PNG")
	for x, want := range []string{"image/webp", "image/avif"} {
		if _, got, err := tiles.Tile(1, x, 1); got != want {
			t.Error(got, err)
		}
	}
}

func TestTheCreditIsPlainText(t *testing.T) {
	for markup, want := range map[string]string{
		`<a href="a>b">&copy; Open<b>Street</b>Map</a>,<br>ODbL`: "© OpenStreetMap, ODbL",
		"a<script>alert(1)</script>\n\x1b b<img src=x":           "a b",
		"1 < 2 & AT&T":           "1 < 2 & AT&T",
		strings.Repeat("é", 400): strings.Repeat("é", 299) + "…",
	} {
		if got := plainText(markup); got != want {
			t.Errorf("%q gives %q", markup, got)
		}
	}
}
