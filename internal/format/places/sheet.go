package places

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"petrel/internal/document"
	"petrel/internal/schema"
)

// sheet reads a table's rows as places.
type sheet struct {
	*document.Table
	// lat and lon are the columns that hold them, which for a GIS are y and x.
	lat, lon string
	// factors turn each quantity into its column's own unit.
	factors map[string]float64
}

var errNoPosition = errors.New("needs the columns lat and lon, or x_m and y_m")

var secondsMark = regexp.MustCompile(`(\d ?['′’] ?\d[\d.,]* ?)"`)

// markSeconds turns the " of angles that were typed without CSV's quoting into ″, on lines that have no other quotes.
func markSeconds(data []byte) (text []byte) {
	for line := range bytes.Lines(document.Text(data)) {
		if bytes.ContainsRune(line, '"') {
			marked := secondsMark.ReplaceAll(line, []byte("$1″"))
			if !bytes.ContainsRune(marked, '"') {
				line = marked
			}
		}
		text = append(text, line...)
	}
	return text
}

// openSheet reads the header.
func openSheet(name string, data []byte) (*sheet, error) {
	t, err := document.NewMatchedTable(name, bytes.NewReader(markSeconds(data)), sheetColumns, matchHeading)
	if err != nil {
		return nil, err
	}
	s := &sheet{Table: t, lat: "lat", lon: "lon", factors: map[string]float64{}}
	if err := cmp.Or(s.choosePosition(), s.readUnits()); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return s, nil
}

func parseSheet(name string, data []byte, note func(string)) (places []Place, err error) {
	t, err := openSheet(name, data)
	if err != nil {
		return nil, err
	}
	if len(t.Unknown) > 0 {
		note(fmt.Sprintf("%s: these columns are not used: %s", name, document.Quote(strings.Join(t.Unknown, ", "))))
	}
	if t.Has("position") {
		note(fmt.Sprintf("%s: %s is read as latitude, then longitude", name, document.Quote(t.Heading("position"))))
	}
	unheaded := false
	for {
		if err := t.Next(); errors.Is(err, io.EOF) {
			return places, nil
		} else if err != nil {
			return nil, err
		} else if len(places) == schema.MaxSites {
			return nil, t.Errorf("the limit is %d rows", schema.MaxSites)
		}
		p := Place{Origin: fmt.Sprintf("%s:%d", name, t.Line())}
		if !unheaded && t.Unheaded() {
			unheaded = true
			note(p.Origin + ": values under no heading are not used")
		}
		p.ID = cmp.Or(strings.Join(strings.Fields(t.Text("id")), " "), fmt.Sprint("site ", len(places)+1))
		if err := cmp.Or(t.readPosition(&p), t.readQuantities(&p)); err != nil {
			return nil, err
		}
		places = append(places, p)
	}
}

// choosePosition picks the columns that give the position, since a GIS often writes it in several ways.
func (s *sheet) choosePosition() error {
	switch {
	case s.Has("lat") && s.Has("lon"):
		s.Ignore("x", "y", "position")
		// Without a unit of their own name, they are the same position on a grid.
		if column, _ := sheetColumns.Match(s.Heading("x_m")); column == "" {
			s.Ignore("x_m", "y_m")
		}
	case s.Has("x_m") && s.Has("y_m"):
		s.Ignore("x", "y", "position")
	case s.Has("x") && s.Has("y"):
		s.lat, s.lon = "y", "x"
		s.Ignore("lat", "lon", "position")
	case s.Has("easting") && s.Has("northing"):
		return fmt.Errorf("%s and %s are projected coordinates; %s",
			document.Quote(s.Heading("easting")), document.Quote(s.Heading("northing")), cureProjected)
	case !s.Has("position"):
		return errNoPosition
	}
	s.Ignore("easting", "northing")
	return cmp.Or(checkDatum(s.Heading(s.lat)), checkDatum(s.Heading(s.lon)), checkDatum(s.Heading("position")))
}

func (s *sheet) readUnits() (err error) {
	for _, q := range quantities {
		s.factors[q.column], err = q.unitOf(s.Heading(q.column))
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *sheet) readPosition(p *Place) (err error) {
	if text := s.Text("position"); text != "" {
		lat, lon, err := parsePair(text)
		if err != nil {
			return s.Errorf("%s %v", document.Quote(text), err)
		}
		p.Lat, p.Lon = &lat, &lon
		return nil
	}
	p.Lat, err = s.angle(latitude, s.lat)
	if err != nil {
		return err
	}
	p.Lon, err = s.angle(longitude, s.lon)
	return err
}

// angle is nil for an empty cell.
func (s *sheet) angle(a axis, column string) (*float64, error) {
	if s.Empty(column) {
		return nil, nil
	}
	heading := s.Heading(column)
	text := strings.TrimSpace(s.Text(column) + " " + s.Text(a.column+" minutes") + " " + s.Text(a.column+" seconds"))
	hemisphere := s.Text(a.column + " hemisphere")
	// "Latitude (N/S)" names both, and so neither.
	if match := headedSouthing.FindStringSubmatch(heading); match != nil &&
		!slices.Contains(headingWords(heading), strings.ToLower(a.positive)) {
		hemisphere = cmp.Or(hemisphere, match[1])
	}
	degrees, err := a.parse(text, hemisphere)
	switch {
	case err != nil:
		return nil, s.Errorf("%s: %s %v", a.column, document.Quote(text), err)
	case inMinutes.MatchString(heading) && strings.Trim(text, "+-0123456789.,") == "":
		return nil, s.Errorf("%s: %s under %s could be degrees or hold minutes; put spaces between its parts",
			a.column, document.Quote(text), document.Quote(heading))
	case math.Abs(degrees) > 180 && column != a.column, math.Abs(degrees) > 360:
		return nil, s.Errorf("%s: %s is not in degrees; if these are projected coordinates, %s; metres from home go under x_m and y_m",
			heading, document.Quote(text), cureProjected)
	}
	return &degrees, nil
}

func (s *sheet) readQuantities(p *Place) error {
	values := map[string]*float64{}
	for _, q := range quantities {
		value, err := s.Number(q.column)
		if err != nil {
			return err
		}
		if !math.IsNaN(value) {
			values[q.column] = new(value * s.factors[q.column])
		}
	}
	number := func(column string) float64 { return *cmp.Or(values[column], new(0.0)) }
	p.XM, p.YM = values["x_m"], values["y_m"]
	if offM := max(math.Abs(number("x_m")), math.Abs(number("y_m"))); offM > schema.MaxRangeM && s.Heading("x_m") != "x_m" {
		return s.Errorf("lies %.0f km from home; if these are projected coordinates, %s", offM/1000, cureProjected)
	}
	p.RadiusM = number("radius_m")
	p.DwellS = number("dwell_s")
	p.RateBps = number("rate_bps")
	size := number("data_bytes")
	if s.factors["data_bytes"] != 1 {
		size = math.Round(size)
	}
	p.DataBytes = int64(size)
	if float64(p.DataBytes) != size {
		return s.Errorf("data_bytes: %g is not a whole number of bytes", size)
	}
	return nil
}
