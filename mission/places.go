package mission

import (
	"fmt"
	"hash"
	"slices"
	"strings"

	"petrel/internal/document"
	"petrel/planner/geom"
)

// setShape takes a map's list of corners. A line that closes on itself is an area.
func (p *place) setShape(corners []geom.LatLon, area bool) {
	var points []pointFields
	for _, c := range slices.Compact(corners) {
		points = append(points, pointFields{Lat: &c.Lat, Lon: &c.Lon})
	}
	switch last := len(points) - 1; {
	case area || last > 2 && corners[0] == corners[last]:
		p.Polygon = append([]pointFields{}, points...)
		if !area {
			p.line = points
		}
	case last == 0:
		p.pointFields = points[0]
	default:
		p.line = points
	}
}

// uniqueIDs numbers the shapes that share a name, as a map's often do.
func uniqueIDs(places []place) []place {
	taken, next := map[string]bool{}, map[string]int{}
	for i := range places {
		name := strings.Join(strings.Fields(places[i].ID), " ")
		if name == "" {
			name = fmt.Sprint("site ", i+1)
		}
		id := name
		for ; taken[id]; next[name]++ {
			id = fmt.Sprintf("%s (%d)", name, next[name]+2)
		}
		places[i].ID = id
		taken[id] = true
	}
	return places
}

// namedFiles reads the files that a job names.
type namedFiles struct {
	open   Opener
	digest hash.Hash
	notes  []string
}

// include adds the places of the files that the job names to its own.
func (f *JobFile) include(named *namedFiles) error {
	in := &f.fields
	f.origins = map[string]string{}
	for _, source := range [][2]string{{"sites_file", in.SitesFile}, {"no_fly_file", in.NoFlyFile}, {"path_file", in.PathFile}} {
		if source[1] == "" {
			continue
		}
		name, data, err := named.open(source[1])
		if err != nil {
			return f.doc.Errorf(source[0], "%w", err)
		}
		named.digest.Write(data)
		note := func(note string) { named.notes = append(named.notes, note) }
		if source[0] == "no_fly_file" {
			f.zoneMap, err = parseZoneMap(name, data, note)
			if err != nil {
				return err
			}
			for _, p := range f.zoneMap.local {
				f.origins[fmt.Sprintf("no_fly[%d]", len(in.NoFly))] = p.origin
				in.NoFly = append(in.NoFly, p.namedZoneFields)
			}
			continue
		}
		places, err := parsePlaces(name, data, note)
		if err != nil {
			return err
		}
		if xmlRoot(document.Text(data)) == "gpx" {
			places = chooseFromGPX(name, places, source[0] == "path_file", note)
		}
		for _, p := range places {
			if err := f.add(source[0], p); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *JobFile) add(field string, p place) error {
	in := &f.fields
	if field == "path_file" {
		return f.addToPath(p)
	}
	if p.line != nil && p.Polygon == nil {
		return fmt.Errorf("%s: is a line, but %s needs points or polygons; a corridor takes a line as its path_file", p.origin, field)
	}
	f.origins[fmt.Sprintf("sites[%d]", len(in.Sites))] = p.origin
	in.Sites = append(in.Sites, p.siteFields)
	return nil
}

func (f *JobFile) addToPath(p place) error {
	path := f.fields.path()
	if p.line == nil && p.Polygon != nil || p.Holes != nil || p.line != nil && *path != nil {
		return fmt.Errorf("%s: a corridor's path is one line, or a list of points", p.origin)
	}
	if p.line == nil {
		p.line = []pointFields{p.pointFields}
	}
	for _, point := range p.line {
		f.origins[fmt.Sprintf("path[%d]", len(*path))] = p.origin
		*path = append(*path, point)
	}
	return nil
}
