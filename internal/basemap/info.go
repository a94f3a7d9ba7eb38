package basemap

import (
	"cmp"
	"errors"
	"image"
	"math"
	"strings"
	"unicode"

	"golang.org/x/net/html"

	"petrel/planner/geom"
)

const (
	// maxSurveyedTiles bounds the time that opening takes. It is some 5 GB of map.
	maxSurveyedTiles = 250_000
	maxCreditRunes   = 300
)

// describe finds the zooms and bounds from the tiles themselves, because metadata is often missing or stale.
// Only of a file too large for that does it believe the stated bounds.
func describe(a archive) (Info, error) {
	info, err := a.stated()
	if err != nil {
		return Info{}, err
	}
	info.Credit = plainText(info.Credit)
	var extents [maxZoom + 1]image.Rectangle
	var samples []address
	var count, lowest, highest int
	err = a.each(func(at address) bool {
		if count == 0 || at.z < lowest {
			lowest = at.z
		}
		highest = max(highest, at.z)
		extents[at.z] = extents[at.z].Union(image.Rect(at.x, at.y, at.x+1, at.y+1))
		count++
		if count&(count-1) == 0 { // the 1st, 2nd, 4th...
			samples = append(samples, at)
		}
		return count <= maxSurveyedTiles
	})
	if err != nil {
		return Info{}, err
	}
	if err := findPicture(a, samples); err != nil {
		return Info{}, err
	}
	info.MinZoom = lowest
	if count <= maxSurveyedTiles {
		info.MaxZoom = highest
		info.SouthWest, info.NorthEast = corners(highest, extents[highest])
		return info, nil
	}
	info.MaxZoom = min(maxZoom, max(highest, info.MaxZoom))
	if highest == lowest { // No zoom was seen whole.
		extents[lowest] = image.Rect(0, 0, 1<<lowest, 1<<lowest)
	}
	whole := max(lowest, highest-1)
	for extents[whole].Empty() {
		whole--
	}
	southWest, northEast := corners(whole, extents[whole])
	overlaps := max(southWest.Lat, info.SouthWest.Lat) < min(northEast.Lat, info.NorthEast.Lat) &&
		max(southWest.Lon, info.SouthWest.Lon) < min(northEast.Lon, info.NorthEast.Lon)
	if overlaps {
		southWest = geom.LatLon{Lat: max(southWest.Lat, info.SouthWest.Lat), Lon: max(southWest.Lon, info.SouthWest.Lon)}
		northEast = geom.LatLon{Lat: min(northEast.Lat, info.NorthEast.Lat), Lon: min(northEast.Lon, info.NorthEast.Lon)}
	}
	info.SouthWest, info.NorthEast = southWest, northEast
	return info, nil
}

// findPicture tries several tiles, so that one bad download among them does not cost the whole map.
func findPicture(a archive, samples []address) error {
	var first error
	for _, at := range samples {
		_, _, err := picture(a, at)
		if err == nil {
			return nil
		}
		if first == nil && !errors.Is(err, ErrNoTile) {
			first = err
		}
	}
	return cmp.Or(first, errEmpty)
}

// corners bounds a block of Web Mercator tiles.
func corners(z int, tiles image.Rectangle) (southWest, northEast geom.LatLon) {
	corner := func(x, y int) geom.LatLon {
		latRad := math.Atan(math.Sinh(math.Pi * (1 - 2*math.Ldexp(float64(y), -z))))
		return geom.LatLon{Lat: latRad * 180 / math.Pi, Lon: 360*math.Ldexp(float64(x), -z) - 180}
	}
	return corner(tiles.Min.X, tiles.Max.Y), corner(tiles.Max.X, tiles.Min.Y)
}

// plainText is what a browser would show of some HTML, on one line.
func plainText(markup string) string {
	var text strings.Builder
	tokens := html.NewTokenizer(strings.NewReader(markup))
	hidden := false
	for kind := tokens.Next(); kind != html.ErrorToken; kind = tokens.Next() {
		if kind == html.TextToken && !hidden {
			text.Write(tokens.Text())
		}
		name, _ := tokens.TagName()
		switch string(name) {
		case "script", "style":
			hidden = kind == html.StartTagToken
		case "br", "p", "div", "li":
			text.WriteByte(' ')
		}
	}
	words := strings.FieldsFunc(text.String(), func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	runes := []rune(strings.Join(words, " "))
	if len(runes) > maxCreditRunes {
		return string(runes[:maxCreditRunes-1]) + "…"
	}
	return string(runes)
}
