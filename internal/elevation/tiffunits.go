package elevation

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	metresAFoot       = 0.3048
	metresASurveyFoot = 1200.0 / 3937
)

// Without -novshift, whether gdalwarp turns feet into metres depends on the file and on its own version.
const warp = "gdalwarp -t_srs EPSG:4326 -r max -ot Float32 -dstnodata -32768 -novshift -co COMPRESS=DEFLATE IN.tif OUT.tif"

// FeetCure is for a file whose heights are in feet, and that does not say so.
const FeetCure = "mark them so with `gdal_edit.py -units ft FILE.tif`"

// The GeoTIFF keys about units.
const (
	linearUnitsKey   = 3076
	verticalCRSKey   = 4096
	verticalUnitsKey = 4099
)

// unitCodes are EPSG's.
var unitCodes = map[float64]float64{9001: 1, 9002: metresAFoot, 9003: metresASurveyFoot}

// EPSG's vertical systems that count up in feet. GDAL writes only the system, and leaves its unit to be looked up.
var (
	footSystems       = []float64{5754, 6130, 6131, 6132, 8050, 8228}
	surveyFootSystems = []float64{5702, 6360, 8052}
)

var gdalItem = regexp.MustCompile(`role="(scale|offset|unittype)"[^>]*>([^<]*)<`)

var feetWords = regexp.MustCompile(`(?i)\b(ft|ftUS|foot|feet|foot_us)\b`)

// readUnits finds what a sample is in metres, by the vertical system and by GDAL's own notes on the band.
func (g *geoTIFF) readUnits() error {
	items := map[string]string{}
	for _, item := range gdalItem.FindAllStringSubmatch(string(g.byID[tagGDALMetadata].data), -1) {
		// The first band is the heights.
		items[item[1]] = cmp.Or(items[item[1]], strings.TrimSpace(item[2]))
	}
	unitM, err := g.unitM(items["unittype"])
	if err != nil {
		return err
	}
	scale, scaleErr := strconv.ParseFloat(cmp.Or(items["scale"], "1"), 64)
	offset, offsetErr := strconv.ParseFloat(cmp.Or(items["offset"], "0"), 64)
	if scaleErr != nil || offsetErr != nil || scale == 0 {
		return fmt.Errorf("its heights have the scale %q and the offset %q, which cannot be applied", items["scale"], items["offset"])
	}
	g.scale = unitM * scale
	g.offsetM = unitM * offset
	return nil
}

// unitM is the heights' unit. The band's own name for it comes first, as that is what a user can set.
func (g *geoTIFF) unitM(name string) (float64, error) {
	code, system := g.geoKey(verticalUnitsKey), g.geoKey(verticalCRSKey)
	switch lower := strings.ToLower(name); {
	case lower == "m", strings.HasPrefix(lower, "met"):
		return 1, nil
	case lower == "ft", lower == "feet":
		return metresAFoot, nil
	case feetWords.MatchString(name) && code == 0 && system == 0:
		return 0, fmt.Errorf("says that its heights are in %q, which gdalwarp leaves on a file whose heights it has turned into metres; "+
			"look at one with gdalinfo -mm, and state the unit with `gdal_edit.py -units m FILE.tif` or `-units ft`", name)
	case feetWords.MatchString(name) && code == 0:
		return metresASurveyFoot, nil
	case name != "" && !feetWords.MatchString(name):
		return 0, fmt.Errorf("its heights are in %q, and Petrel knows metres and feet; if they are metres, "+
			"say so with `gdal_edit.py -units m FILE.tif`", name)
	case code != 0 && unitCodes[code] == 0:
		return 0, fmt.Errorf("its heights are in the unit EPSG:%.0f, and Petrel knows metres and feet", code)
	case code != 0:
		return unitCodes[code], nil
	case slices.Contains(footSystems, system):
		return metresAFoot, nil
	case slices.Contains(surveyFootSystems, system):
		return metresASurveyFoot, nil
	}
	return 1, nil
}

// convertHint says how to make a file that Petrel reads. The conversion forgets a vertical system, and with it the feet.
func (g *geoTIFF) convertHint() string {
	hint := "convert it with `" + warp + "`"
	const markFeet = "`gdal_edit.py -units ft OUT.tif`"
	unitM, _ := g.unitM("")
	gridUnitM := unitCodes[g.geoKey(linearUnitsKey)]
	gridInFeet := gridUnitM == metresAFoot || gridUnitM == metresASurveyFoot || feetWords.Match(g.byID[tagGeoText].data)
	switch {
	case unitM != 1:
		return hint + ", and then " + markFeet + ", as its heights are in feet"
	case gridInFeet && g.geoKey(verticalCRSKey) == 0:
		return hint + ". Its grid is in feet, so its heights very likely are too: then also run " + markFeet
	}
	return hint
}
