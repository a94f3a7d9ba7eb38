package jobfile

import (
	"crypto/sha256"
	"fmt"
	"hash"

	"petrel/internal/document"
	"petrel/internal/elevation"
	"petrel/internal/format/places"
	"petrel/internal/format/zones"
	"petrel/internal/schema"
)

// Sources reads the files that a job names.
type Sources struct {
	open       Opener
	digest     hash.Hash
	notes      []string
	openGround GroundOpener
}

// NewSources starts from the content of the job itself.
func NewSources(job []byte, open Opener, openGround GroundOpener) *Sources {
	named := &Sources{open: open, openGround: openGround, digest: sha256.New()}
	named.digest.Write(job)
	return named
}

// Summary identifies all that was read, and says what was passed over.
func (named *Sources) Summary() (digest string, notes []string) {
	return fmt.Sprintf("%.12x", named.digest.Sum(nil)), named.notes
}

// include adds the places of the files that the job names to its own.
func (f *JobFile) include(named *Sources) error {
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
			f.zoneMap, err = zones.Parse(name, data, note)
			if err != nil {
				return err
			}
			for _, p := range f.zoneMap.Local {
				f.origins[fmt.Sprintf("no_fly[%d]", len(in.NoFly))] = p.Origin
				in.NoFly = append(in.NoFly, p.Zone)
			}
			continue
		}
		found, err := places.Parse(name, data, note)
		if err != nil {
			return err
		}
		if places.XMLRoot(document.Text(data)) == "gpx" {
			found = places.ChooseFromGPX(name, found, source[0] == "path_file", note)
		}
		for _, p := range found {
			if err := f.add(source[0], p); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *JobFile) add(field string, p places.Place) error {
	in := &f.fields
	if field == "path_file" {
		return f.addToPath(p)
	}
	if p.Line != nil && p.Polygon == nil {
		return fmt.Errorf("%s: is a line, but %s needs points or polygons; a corridor takes a line as its path_file", p.Origin, field)
	}
	f.origins[fmt.Sprintf("sites[%d]", len(in.Sites))] = p.Origin
	in.Sites = append(in.Sites, p.Site)
	return nil
}

func (f *JobFile) addToPath(p places.Place) error {
	path := f.fields.path()
	if p.Line == nil && p.Polygon != nil || p.Holes != nil || p.Line != nil && *path != nil {
		return fmt.Errorf("%s: a corridor's path is one line, or a list of points", p.Origin)
	}
	if p.Line == nil {
		p.Line = []schema.Position{p.Position}
	}
	for _, point := range p.Line {
		f.origins[fmt.Sprintf("path[%d]", len(*path))] = p.Origin
		*path = append(*path, point)
	}
	return nil
}

// Opener gives the content of a file that a job names, and the name by which errors should call it.
type Opener func(named string) (name string, data []byte, err error)

// GroundOpener finds a terrain_file, which may be a folder, or too large to read whole.
type GroundOpener func(named string) (*elevation.Source, error)
