package terrain

import (
	"fmt"
	"math"

	"petrel/planner/geom"
)

// TileName is the name of the degree square that holds a position, such as N44W072.
func TileName(at geom.LatLon) string {
	lat, lon := hemispheres(at)
	return lat + lon
}

// FileToGet says which published files hold the ground at a position.
func FileToGet(at geom.LatLon) string {
	lat, lon := hemispheres(at)
	return fmt.Sprintf("get %s%s.hgt (SRTM) or, without voids, Copernicus_DSM_COG_10_%[1]s_00_%[2]s_00_DEM.tif, "+
		"and give terrain_file a folder that holds every tile needed", lat, lon)
}

func hemispheres(at geom.LatLon) (lat, lon string) {
	name := func(format string, deg float64, positive, negative rune) string {
		if deg < 0 {
			return fmt.Sprintf(format, negative, -math.Floor(deg))
		}
		return fmt.Sprintf(format, positive, math.Abs(math.Floor(deg)))
	}
	return name("%c%02.0f", at.Lat, 'N', 'S'), name("%c%03.0f", at.Lon, 'E', 'W')
}
