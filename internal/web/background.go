package web

import (
	"errors"
	"net/http"
	"os"
	"strconv"
	"sync"

	"petrel/internal/basemap"
	"petrel/internal/config"
)

// background is what lies under the map.
// Its file is opened when it is first wanted, and again whenever it has changed: it may be on a stick, or be overwritten.
type background struct {
	settings config.Web
	mu       sync.Mutex
	tiles    *basemap.Tiles
	// opened is the file as it was then.
	opened os.FileInfo
}

// open gives nil and no error if no file is configured.
func (b *background) open() (tiles *basemap.Tiles, err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.settings.MapFile == "" {
		return nil, nil
	}
	now, _ := os.Stat(b.settings.MapFile) // Opening it names the fault.
	if b.tiles != nil && !sameContent(b.opened, now) {
		_ = b.tiles.Close() // It was only read.
		b.tiles = nil
	}
	if b.tiles == nil {
		b.opened = now
		b.tiles, err = basemap.Open(b.settings.MapFile)
	}
	return b.tiles, err
}

func sameContent(a, b os.FileInfo) bool {
	return a != nil && b != nil && os.SameFile(a, b) && a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
}

type (
	backgroundReply struct {
		File   *mapFile   `json:"file"`
		Online *mapServer `json:"online"`
		Fault  string     `json:"fault"`
	}
	mapFile struct {
		MinZoom int           `json:"min_zoom"`
		MaxZoom int           `json:"max_zoom"`
		Bounds  [2][2]float64 `json:"bounds"`
		Credit  string        `json:"credit"`
	}
	mapServer struct {
		URL    string `json:"url"`
		Credit string `json:"credit"`
	}
)

func (b *background) describe(w http.ResponseWriter, _ *http.Request) {
	var body backgroundReply
	if url := b.settings.TileURL; url != "" {
		body.Online = &mapServer{url, b.settings.TileCredit}
	}
	tiles, err := b.open()
	if err != nil {
		body.Fault = err.Error()
	}
	if tiles != nil {
		info := tiles.Info()
		bounds := [2][2]float64{latLon(info.SouthWest), latLon(info.NorthEast)}
		body.File = &mapFile{info.MinZoom, info.MaxZoom, bounds, info.Credit}
	}
	reply(w, http.StatusOK, body)
}

func (b *background) serveTile(w http.ResponseWriter, r *http.Request) {
	data, contentType, err := b.tile(r)
	switch {
	case errors.Is(err, basemap.ErrNoTile):
		fail(w, http.StatusNotFound, err.Error())
	case err != nil:
		fail(w, http.StatusInternalServerError, err.Error())
	default:
		w.Header().Set("Content-Type", contentType)
		w.Header().Set("Cache-Control", "private, max-age=3600")
		_, _ = w.Write(data) // A client that has gone needs no answer.
	}
}

func (b *background) tile(r *http.Request) (data []byte, contentType string, err error) {
	tiles, err := b.open()
	if err != nil {
		return nil, "", err
	}
	z, zErr := strconv.Atoi(r.PathValue("z"))
	x, xErr := strconv.Atoi(r.PathValue("x"))
	y, yErr := strconv.Atoi(r.PathValue("y"))
	if tiles == nil || errors.Join(zErr, xErr, yErr) != nil {
		return nil, "", basemap.ErrNoTile
	}
	return tiles.Tile(z, x, y)
}
