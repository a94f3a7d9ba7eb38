package mission

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"petrel/internal/document"
)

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

func parseSheet(name string, data []byte, note func(string)) (places []place, err error) {
	t, err := document.NewTable(name, bytes.NewReader(data), sheetColumns)
	if err != nil {
		return nil, err
	}
	if global, local := t.Has("lat") && t.Has("lon"), t.Has("x_m") && t.Has("y_m"); !global && !local {
		return nil, fmt.Errorf("%s: needs the columns lat and lon, or x_m and y_m", name)
	}
	if len(t.Unknown) > 0 {
		note(fmt.Sprintf("%s: these columns are not used: %s", name, document.Quote(strings.Join(t.Unknown, ", "))))
	}
	for {
		if err := t.Next(); errors.Is(err, io.EOF) {
			return places, nil
		} else if err != nil {
			return nil, err
		} else if len(places) == maxSites {
			return nil, t.Errorf("the limit is %d rows", maxSites)
		}
		p := place{origin: fmt.Sprintf("%s:%d", name, t.Line())}
		p.ID = cmp.Or(strings.Join(strings.Fields(t.Text("id")), " "), fmt.Sprint("site ", len(places)+1))
		if err := p.readRow(t); err != nil {
			return nil, err
		}
		places = append(places, p)
	}
}

func (p *place) readRow(t *document.Table) (err error) {
	cell := func(column string) *float64 {
		value, cellErr := t.Number(column)
		if err = cmp.Or(err, cellErr); cellErr != nil || math.IsNaN(value) {
			return nil
		}
		return &value
	}
	number := func(column string) float64 { return *cmp.Or(cell(column), new(0.0)) }
	p.Lat, p.Lon, p.XM, p.YM = cell("lat"), cell("lon"), cell("x_m"), cell("y_m")
	p.RadiusM, p.DwellS, p.RateBps = number("radius_m"), number("dwell_s"), number("rate_bps")
	size := number("data_bytes")
	if p.DataBytes = int64(size); float64(p.DataBytes) != size {
		return t.Errorf("data_bytes: %g is not a whole number of bytes", size)
	}
	return err
}
