package config

import (
	"path/filepath"
	"strings"
	"testing"

	"petrel/internal/testkit"
)

func TestTheTileOriginIsTheSchemeAndHost(t *testing.T) {
	for address, want := range map[string]string{
		"": "",
		"https://tiles.example/{z}/{x}/{y}.png?key=a;b":   "https://tiles.example",
		"HTTP://192.0.2.1:8080/{z}/{x}/{-y}":              "http://192.0.2.1:8080",
		"https://{s}.Tiles.example/{z}/{y}/{x}":           "https://*.tiles.example",
		"https://a.mt{s}.tiles.example?x={x}&y={y}&z={z}": "https://*.tiles.example",
	} {
		path := testkit.File(t, "c.yaml", "version: 1\nweb:\n  map_file: a.mbtiles\n  tile_url: '"+address+"'\n")
		c, err := Load(path, []string{"best", "online"})
		if err != nil || c.Web.TileOrigin() != want || c.Web.MapFile != filepath.Join(filepath.Dir(path), "a.mbtiles") {
			t.Error(address, c.Web, c.Web.TileOrigin(), err)
		}
	}
}

func TestABadTileAddressIsRefused(t *testing.T) {
	for address, want := range map[string]string{
		"tiles.example/{z}/{x}/{y}":                 "http or https",
		"file:///{z}/{x}/{y}":                       "http or https",
		"https://tiles.example/{z}/{x}":             "lacks {y}",
		"https://tiles.example/#{z}/{x}/{y}":        "lacks {z}",
		"https://tiles.example/{z}/{x}/{y}{key}":    "{key}",
		"https://me:pw@tiles.example/{z}/{x}/{y}":   "user name",
		"https://tiles.example;sandbox/{z}/{x}/{y}": "as its host",
		"https://{z}.tiles.example/{x}/{y}":         "as its host",
		"https://{s}.example/{z}/{x}/{y}":           "subdomain",
		"https://*.tiles.example/{z}/{x}/{y}":       "as its host",
		"https://tiles.example:70000/{z}/{x}/{y}":   "port",
	} {
		_, err := Load(testkit.File(t, "c.yaml", "version: 1\nweb:\n  tile_url: '"+address+"'\n"), []string{"best", "online"})
		testkit.Fails(t, err, "c.yaml:3", "web.tile_url", want)
		if origin := (Web{TileURL: address}).TileOrigin(); origin != "" {
			t.Error(origin)
		}
	}
}

func FuzzTileOrigin(f *testing.F) {
	f.Add("https://{s}.tiles.example:443/{z}/{x}/{-y}.png?key=1")
	f.Fuzz(func(t *testing.T, address string) {
		origin := Web{TileURL: address}.TileOrigin()
		if strings.Trim(origin, "abcdefghijklmnopqrstuvwxyz0123456789-.:/*") != "" {
			t.Errorf("%q could change a policy", origin)
		}
	})
}
