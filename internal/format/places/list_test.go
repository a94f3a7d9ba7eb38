package places

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"petrel/internal/testkit"
)

func readList(data string) (places []Place, notes string, err error) {
	places, err = Parse("list", []byte(data), func(note string) { notes += note + "\n" })
	return places, notes, err
}

func wantListed(t *testing.T, data string, lat, lon float64) (first Place, notes string) {
	t.Helper()
	places, notes, err := readList(data)
	if err != nil || places[0].Lat == nil || places[0].Lon == nil {
		t.Fatalf("%.200q: %v, %v", data, places, err)
	}
	if p := places[0]; math.Abs(*p.Lat-lat) > 1e-9 || math.Abs(*p.Lon-lon) > 1e-9 {
		t.Errorf("%.200q is read as %v, %v", data, *p.Lat, *p.Lon)
	}
	return places[0], notes
}

func TestAnglesAsPeopleWriteThem(t *testing.T) {
	for _, row := range []string{
		`12°30'36"S;45°15'18"W`, `"12°30'36""S";"45°15'18""W"`, `S 12° 30.6';W 45° 15.3'`, `-12° 30′ 36″;−45° 15′ 18″`, `12 30 36 s;45 15 18 w`,
		`12.510° S;-45.255°`, `-12,51;-45,255`, `-12:30:36;-45:15:18`, `12-30-36.0S;045-15-18.0W`, `12d30m36sS;-45d15m18s`, `123036S;0451518W`,
		`1230.600S;04515.300W`, `12º30’36” South;45º15'18'' West`, `12 deg 30' 36.00" S;45 deg 15 min 18 sec W`,
		`12°30'.6S;45°15,3'W`, `12.51S;45.255W`,
	} {
		wantListed(t, "lat;lon\n"+row, -12.51, -45.255)
	}
	wantListed(t, "lat,lon\n12d30m36s,-0°30'", 12.51, -0.5)
	wantListed(t, "lat,lon\n46.998°,8.001° E", 46.998, 8.001)
}

func TestAnyAngleSurvivesItsMinutesAndSeconds(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		tenths := rapid.IntRange(0, 180*36000-1).Draw(t, "tenths of a second")
		form := rapid.SampledFrom([]string{`%d°%02d'%04.1f"W`, "W %d %d %.1f", "-%d:%d:%.1f", "%03d%02d%04.1fW"}).Draw(t, "form")
		text := fmt.Sprintf(form, tenths/36000, tenths/600%60, float64(tenths%600)/10)
		got, err := longitude.parse(text, "")
		if err != nil || math.Abs(got+float64(tenths)/36000) > 1e-9 {
			t.Fatalf("%s: %v, %v", text, got, err)
		}
	})
}

func TestHeadingsOfPositions(t *testing.T) {
	for _, sheet := range []string{
		"X,Y,Name\n-45.255,-12.51,a", "fid,Name,Y,X\n1,a,-12.51,-45.255", "POINT_X,POINT_Y\n-45.255,-12.51",
		"Latitude (WGS84),Longitude (WGS84)\n-12.51,-45.255", "Latitude [decimal degrees],Longitude [EPSG:4326]\n-12.51,-45.255",
		"GPS Latitude,GPS Longitude\n-12.51,-45.255", "Lat_DD,Long_DD\n-12.51,-45.255", "Latitude (°S),Longitude (W)\n12.51,45.255",
		"Latitude (N/S),Longitude (E/W)\n-12.51,-45.255", "X,Y,Easting,Northing,lat,lon\n5e5,8e6,5e5,8e6,-12.51,-45.255",
		"Lat (DMS),Lon (DMS),Lat (DD),Lon (DD)\n1,2,-12.51,-45.255", "Lat,N/S,Lon,E/W\n12.51,S,45.255,W",
		"Lat Deg,Lat Min,Lat Sec,Lon Deg,Lon Min,Lon Sec\n-12,30,36,-45,15,18", "Name,Coordinates\na,\"-12.51, -45.255\"",
		"Name;Position\na;12°30'36\"S 45°15'18\"W",
	} {
		wantListed(t, sheet, -12.51, -45.255)
	}
}

func TestUnitsInHeadings(t *testing.T) {
	p, _ := wantListed(t, "lat,lon,Radius（ft）,Dwell (min),Data (MB),Rate [kB/s]\n1,2,100,1.5,1.1,2", 1, 2)
	q, _ := wantListed(t, "lat,lon,radius_km,Hold time in seconds,DataKiB,Bit rate (kbps),Data,Ranger\n1,2,0.5,7,2,9.6,x,y", 1, 2)
	got := fmt.Sprintf("%.2f %v %v %v; %v %v %v %v", p.RadiusM, p.DwellS, p.DataBytes, p.RateBps, q.RadiusM, q.DwellS, q.DataBytes, q.RateBps)
	if got != "30.48 90 1100000 16000; 500 7 2048 9600" {
		t.Error(got)
	}
}

func zipOfOne(t *testing.T, name string, content []byte) string {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	_, err := archive.Create("[Content_Types].xml")
	testkit.OK(t, err)
	part, err := archive.Create(name)
	testkit.OK(t, err)
	_, err = part.Write(content)
	testkit.OK(t, err)
	testkit.OK(t, archive.Close())
	return data.String()
}

func TestListsThatCouldBeMisreadAreRefused(t *testing.T) {
	for data, cause := range map[string]string{
		"X,Y\n465000,5205000": "projected", "Easting,Northing\n465,520": "projected", "X (m),Y (m)\n465000,5205000": "projected",
		"X (EPSG:2056),Y (EPSG:2056)\n1,2": "projected", "lat,lon\n5205000,465000": "projected", "Lat (NAD27),Lon (NAD27)\n1,2": "datum",
		"lat,lon,Radius (chains)\n1,2,3": `"chains"`, "lat,lon,Dwell (m)\n1,2,3": "not known", "lat,lon,Data (Mb)\n1,2,3": "not known",
		"lat,lon\n8°E,47°N": "swapped", "lat,lon\n-47N,8": "both", "lat,lon\n47°61',8": "60 or more", "lat,lon\n47.5°10',8": "decimals",
		"lat,lon\n47.001.234,8": "list:2: lat", "Lat (DMS),Lon (DMS)\n47.0003,8.0007": "minutes", "Name;Position\na;47,001": "a column each",
		`<gpx><wpt lat="1"/></gpx>`: "no lon", `<gpx><wpt lat="1" lon="NaN"/></gpx>`: "decimal degrees", `<gpx><wpt lat="1" lon="2">`: "EOF",
		zipOfOne(t, "xl/worksheets/sheet1.xml", []byte("<worksheet><row>")): "can be read",
		compoundMagic + "\x00": ".xls", zipOfOne(t, "content.xml", nil): ".ods", zipOfOne(t, "xl/a.xml", make([]byte, 33<<20)): "unzips to 33 MB",
	} {
		_, _, err := readList(data)
		testkit.Fails(t, err, cause)
	}
}

const receiverGPX = `<gpx version="1.0" xmlns="http://www.topografix.com/GPX/1/0"><name>trip</name>
<wpt lat="1.5" lon="2.5"><name>weir</name><link><name>no</name></link></wpt>
<trk><trkseg><trkpt lat="1" lon="2"/><trkpt lat="1" lon="2"/></trkseg><trkseg><trkpt lat="1.1" lon="2"/></trkseg></trk></gpx>`

func TestGPXGivesWaypointsAsSitesAndATrackAsAPath(t *testing.T) {
	first, notes := wantListed(t, receiverGPX, 1.5, 2.5)
	places, _, _ := readList(receiverGPX)
	note := func(text string) { notes += text }
	sites := ChooseFromGPX("list", places, false, note)
	path := ChooseFromGPX("list", places, true, note)
	if first.ID != "weir" || len(sites) != 1 || len(path) != 1 || len(path[0].Line) != 2 ||
		strings.Count(notes, "1 left out") != 2 || !strings.Contains(notes, "2 segments") {
		t.Errorf("%v, %v\n%s", sites, path, notes)
	}
}

func TestAWorkbookIsReadAsStoredAndWhatIsOutOfSightIsNamed(t *testing.T) {
	book := excelize.NewFile()
	saved := func() string {
		data, err := book.WriteToBuffer()
		testkit.OK(t, err)
		// excelize misplaces edits to a book that it has saved.
		book, err = excelize.OpenReader(bytes.NewReader(data.Bytes()))
		testkit.OK(t, err)
		return data.String()
	}
	format := func(cell string, builtin int) {
		style, err := book.NewStyle(&excelize.Style{NumFmt: builtin})
		testkit.OK(t, err)
		testkit.OK(t, book.SetCellStyle("Sites", cell, cell, style))
	}
	testkit.OK(t, book.SetCellValue("Sheet1", "A1", "Read me"))
	for _, name := range []string{"Sites", "Old"} {
		_, err := book.NewSheet(name)
		testkit.OK(t, err)
		testkit.OK(t, book.SetSheetRow(name, "B3", &[]any{"Name", "Latitude", "Longitude", "Dwell"}))
		testkit.OK(t, book.SetSheetRow(name, "B4", &[]any{"weir,\nupper", 47.123456, `8°30'36"E`, 0.5, "a remark"}))
		testkit.OK(t, book.SetSheetRow(name, "B7", &[]any{"ford", 47.2, 8.6}))
	}
	const twoDecimals, hoursAndMinutes = 2, 20
	format("C4", twoDecimals)
	testkit.OK(t, book.SetRowVisible("Sites", 7, false))
	testkit.OK(t, book.SetCellFormula("Sites", "E7", "2*3"))
	_, _, err := readList(saved())
	testkit.Fails(t, err, `"Sites" and "Old"`)

	testkit.OK(t, book.SetSheetVisible("Old", false))
	first, notes := wantListed(t, saved(), 47.123456, 8.51)
	for _, want := range []string{"[Sheet1]", "[Old]", `want: "7"`, "[Sites]:4: values under no heading", "formula"} {
		if !strings.Contains(notes, want) || first.ID != "weir, upper" {
			t.Errorf("no %q in %s, or %q is wrong", want, notes, first.ID)
		}
	}
	format("E4", hoursAndMinutes)
	_, _, err = readList(saved())
	testkit.Fails(t, err, "[Sites]:4: dwell_s", "time or date")
}

func FuzzList(f *testing.F) {
	book := excelize.NewFile()
	testkit.OK(f, book.SetSheetRow("Sheet1", "A1", &[]any{"lat", "lon"}))
	data, err := book.WriteToBuffer()
	testkit.OK(f, err)
	for _, seed := range []string{receiverGPX, "Y,X,Radius (ft)\n47°00'03.6\"N,0080007E,3", "name;position\na;1.5 2.5", data.String()} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		_, err := parseList("list", data, func(string) {})
		if err != nil && !strings.HasPrefix(err.Error(), "list") {
			t.Errorf("the file is not named: %v", err)
		}
	})
}
