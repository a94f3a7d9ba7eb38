package places

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"petrel/internal/document"
)

// sheetColumns are the headings that need no closer look.
var sheetColumns = document.Columns{
	"id":         {"name", "site", "sitename", "siteid", "label", "node"},
	"lat":        {"latitude", "latdeg", "latitudedeg"},
	"lon":        {"longitude", "lng", "long", "londeg", "longitudedeg"},
	"x_m":        {"eastm"},
	"y_m":        {"northm"},
	"radius_m":   {"radius", "range", "rangem"},
	"dwell_s":    {"dwell", "hold", "holds", "dwelltime"},
	"data_bytes": {"bytes"},
	"rate_bps":   {"bps"},
}

// quantity is a column whose heading may give a unit.
type quantity struct {
	column string
	// name matches the heading's first words, and then the unit.
	name *regexp.Regexp
	// units gives how many of the column's own unit each is.
	units map[string]float64
}

func headed(names string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(` + names + `)[\s_,/-]*(?:in )?([(\[]?)\s*(?:in )?(.*?)[\s.)\]]*$`)
}

var lengthUnits = spelt(map[string]float64{
	"m metre metres meter meters": 1, "km kilometres kilometers": 1000, "cm": 0.01, "ft foot feet": 0.3048,
	"yd yds yards": 0.9144, "mi miles": 1609.344, "nm nmi": 1852,
})

var quantities = []quantity{
	{"radius_m", headed(`radius|range`), lengthUnits},
	{"x_m", headed(`x|east`), lengthUnits},
	{"y_m", headed(`y|north`), lengthUnits},
	{"dwell_s", headed(`(?:dwell|hold)(?:[ _]?time)?`), spelt(map[string]float64{
		"s sec secs second seconds": 1, "ms": 0.001, "min mins minute minutes": 60, "h hr hrs hour hours": 3600,
	})},
	{"data_bytes", headed(`data(?:[ _]?size|[ _]?volume)?`), spelt(map[string]float64{
		"b byte bytes": 1, "kb kilobytes": 1e3, "mb megabytes": 1e6, "gb gigabytes": 1e9, "kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30,
		"kbit": 1e3 / 8, "mbit": 1e6 / 8,
	})},
	{"rate_bps", headed(`(?:data[ _]?|bit[ _]?)?rate`), spelt(map[string]float64{
		"bps bit/s b/s": 1, "kbps kbit/s kb/s": 1e3, "mbps mbit/s mb/s": 1e6,
	})},
}

// unitsByCase are those in which a capital tells bytes from bits. One that is 0 is written for either, and so is refused.
var unitsByCase = map[string]map[string]float64{
	"data_bytes": {"Kb": 0, "Mb": 0, "Gb": 0},
	"rate_bps":   {"B/s": 8, "Bps": 0, "kB/s": 8e3, "KB/s": 8e3, "kBps": 8e3, "KBps": 8e3, "MB/s": 8e6, "MBps": 8e6},
}

func spelt(spellings map[string]float64) map[string]float64 {
	units := map[string]float64{}
	for names, factor := range spellings {
		for name := range strings.FieldsSeq(names) {
			units[name] = factor
		}
	}
	return units
}

// factor is 0 for a unit that is not known.
func (q quantity) factor(unit string) float64 {
	unit = strings.TrimFunc(unit, unicode.IsPunct)
	if factor, has := unitsByCase[q.column][unit]; has {
		return factor
	}
	return q.units[strings.ToLower(unit)]
}

// unitOf gives what turns the values under a heading into the column's own unit.
func (q quantity) unitOf(heading string) (float64, error) {
	match := q.name.FindStringSubmatch(heading)
	if match == nil || match[3] == "" {
		return 1, nil
	}
	factor := q.factor(match[3])
	if factor != 0 {
		return factor, nil
	}
	known := slices.DeleteFunc(slices.Sorted(maps.Keys(q.units)), func(unit string) bool { return len(unit) > 4 })
	list := strings.NewReplacer("gib", "GiB", "mib", "MiB", "kib", "KiB", "gb ", "GB ",
		"mb ", "MB ", "kb ", "kB ").Replace(strings.Join(known, " "))
	return 0, fmt.Errorf("the unit %s of %s is not known; use one of: %s", document.Quote(match[3]), document.Quote(heading), list)
}

var (
	remark = regexp.MustCompile(`[(\[].*[)\]]`)
	// padding is what GIS programs and people put round the name of a coordinate.
	padding = `(?:gps|gnss|site|point|geo|decimal|dec|dd|dms|ddm|degrees?|deg|` +
		`wgs(?:19)?84|wgs|etrs89|nad\d\d|gda\d+|osgb36|ed50|epsg\d+|coord(?:inate)?s?)*`
	latitudeName   = `(?:lat|latitude|latitud|latitudine|breite|breitengrad)`
	longitudeName  = `(?:lon|long|lng|longitude|longitud|longitudine|längengrad)`
	hemisphereName = `(?:ref|hem|hemi|hemisphere|dir|direction)`
)

type positionHeading struct {
	column string
	name   *regexp.Regexp
}

// positionHeadings are compiled when first needed, as they are large and a daemon may never read a list.
var positionHeadings = sync.OnceValue(func() []positionHeading {
	return []positionHeading{
		{"lat", padded(`y?` + latitudeName + `[yns]?`)},
		{"lon", padded(`x?` + longitudeName + `[xew]?`)},
		{"lat minutes", padded(latitudeName + `(?:m|mins?|minutes)`)},
		{"lon minutes", padded(longitudeName + `(?:m|mins?|minutes)`)},
		{"lat seconds", padded(latitudeName + `(?:secs?|seconds)`)},
		{"lon seconds", padded(longitudeName + `(?:secs?|seconds)`)},
		{"lat hemisphere", padded(latitudeName + hemisphereName + `|ns`)},
		{"lon hemisphere", padded(longitudeName + hemisphereName + `|ew`)},
		{"x", padded(`x`)},
		{"y", padded(`y`)},
		{"easting", padded(`(?:utm|grid)?(?:eastings?|east|rechtswert)m?|utm[xe]|[xe]utm|e`)},
		{"northing", padded(`(?:utm|grid)?(?:northings?|north|hochwert)m?|utm[yn]|[yn]utm|n`)},
		{"position", regexp.MustCompile(`^(?:gps)?(?:coordinates|coords|position|` + latitudeName + longitudeName + `)$`)},
	}
})

func padded(name string) *regexp.Regexp {
	return regexp.MustCompile(`^` + padding + `(?:` + name + `)` + padding + `$`)
}

// headingWords splits a heading at all but letters and digits.
func headingWords(heading string) []string {
	return strings.FieldsFunc(strings.ToLower(heading), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// matchHeading finds a heading's column. Of two headings for one column, the plainer has the higher rank.
func matchHeading(heading string) (column string, rank int) {
	const longestBytes = 200
	column, rank = sheetColumns.Match(heading)
	if column != "" || len(heading) > longestBytes {
		return column, rank
	}
	heading = strings.TrimSpace(heading)
	for _, q := range quantities {
		match := q.name.FindStringSubmatch(heading)
		if match != nil && q.factor(match[3]) != 0 {
			return q.column, -1
		}
	}
	for _, text := range []string{heading, remark.ReplaceAllString(heading, "")} {
		plain := strings.Join(headingWords(text), "")
		for _, p := range positionHeadings() {
			switch {
			case !p.name.MatchString(plain):
			case inMinutes.MatchString(heading):
				return p.column, -2
			default:
				return p.column, -1
			}
		}
	}
	return matchUnknownUnit(heading), -2
}

// matchUnknownUnit takes a heading such as "Radius (chains)" for its column, so that it is refused rather than passed over.
func matchUnknownUnit(heading string) string {
	words := headingWords(heading)
	for _, q := range quantities {
		match := q.name.FindStringSubmatch(heading)
		if match == nil {
			continue
		}
		bracketed := match[2] != ""
		unmistakable := len(words) == 2 && (words[0] == "radius" || words[0] == "dwell")
		if bracketed || unmistakable {
			return q.column
		}
	}
	return ""
}

var (
	inMinutes  = regexp.MustCompile(`(?i)dms|ddm|dd[. °]*mm`)
	otherDatum = regexp.MustCompile(`(?i)nad[ _]?(19)?27|osgb|ed[ _]?(19)?50|agd[ _]?(66|84)|nzgd[ _]?(19)?49|` +
		`tokyo|pulkovo|dhdn|ch[ _]?1903|gcj|bd[ _-]?09|\b(rad|radians|gon|grads)\b`)
	projection     = regexp.MustCompile(`(?i)utm|mgrs|lv[ _]?(95|03)|mercator|lambert|state ?plane`)
	epsgCode       = regexp.MustCompile(`(?i)epsg\W*(\d+)`)
	headedSouthing = regexp.MustCompile(`(?i)[\s_(\[°](s|south|w|west)[)\]]?$`)
	// likeWGS84 are the codes of WGS 84, and of the datums that lie within about two metres of it.
	likeWGS84 = []string{"4326", "4979", "4258", "4269", "4283", "7844", "4167", "4674", "4617", "6668"}
)

const cureProjected = "export the list as latitude and longitude in WGS 84 (EPSG:4326)"

// checkDatum refuses a heading which says that its values are not degrees on WGS 84.
func checkDatum(heading string) error {
	code := epsgCode.FindStringSubmatch(heading)
	switch {
	case projection.MatchString(heading):
		return fmt.Errorf("%s holds projected coordinates; %s", document.Quote(heading), cureProjected)
	case otherDatum.MatchString(heading), code != nil && !slices.Contains(likeWGS84, code[1]):
		return fmt.Errorf("%s names a projected system, or another datum or unit; %s", document.Quote(heading), cureProjected)
	}
	return nil
}
