// Package elevation reads the ground round a job from SRTM HGT, zipped HGT, GeoTIFF and ArduPilot DAT files.
package elevation

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"petrel/planner/geom"
)

// maxFiles is more than the world has degree squares of land.
const maxFiles = 30_000

// Source is an elevation file, or a folder of them.
type Source struct {
	name  string
	paths []string
	// data is the content of the only file, if that is not on the disk.
	data     []byte
	inMemory bool
}

// Open finds the files at a path, and reads none yet.
func Open(path string) (*Source, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if info.Mode().IsRegular() {
		return &Source{name: path, paths: []string{path}}, nil
	}
	if !info.IsDir() {
		return nil, fmt.Errorf("%s: is neither a file nor a folder", path)
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	s := &Source{name: path}
	for _, entry := range entries {
		if !entry.IsDir() && IsFile(entry.Name()) && !strings.HasPrefix(entry.Name(), ".") {
			s.paths = append(s.paths, filepath.Join(path, entry.Name()))
		}
	}
	if len(s.paths) == 0 || len(s.paths) > maxFiles {
		return nil, fmt.Errorf("%s: holds %d elevation files (.hgt, .hgt.zip, .tif or .DAT), but must hold from 1 to %d",
			path, len(s.paths), maxFiles)
	}
	return s, nil
}

// FromBytes is Open for a file that has been read already.
func FromBytes(name string, data []byte) *Source {
	return &Source{name: name, paths: []string{name}, data: data, inMemory: true}
}

// IsFile reports whether a name is that of an elevation file.
func IsFile(name string) bool {
	extension := strings.ToLower(filepath.Ext(name))
	_, named := cornerOf(name)
	return slices.Contains([]string{".hgt", ".tif", ".tiff"}, extension) || named && (extension == ".zip" || extension == ".dat")
}

// Paths are the files that may be read.
func (s *Source) Paths() []string { return s.paths }

// Check reads a little of each file, to refuse early one that no job could use.
func (s *Source) Check() error {
	const sideDeg, mostSamples = 0.001, 1000
	for _, path := range s.paths {
		corner, _ := cornerOf(path) // A GeoTIFF's header is read wherever the window lies.
		one := *s
		one.paths = []string{path}
		if _, err := one.patches(window{corner, geom.LatLon{Lat: corner.Lat + sideDeg, Lon: corner.Lon + sideDeg}}, mostSamples); err != nil {
			return err
		}
	}
	return nil
}

// window is a rectangle on the globe. Its longitudes run on past 180 degrees.
type window struct{ southWest, northEast geom.LatLon }

// near gives a longitude as the window counts it.
func (w window) near(lon float64) float64 {
	return w.southWest.Lon + math.Remainder(lon-w.southWest.Lon, 360)
}

// patch is the part of one file that lies in a window.
type patch struct {
	// heightM is NaN where the file does not know.
	heightM func(geom.LatLon) float64
	// anchor and step give the lattice on which the patch is best sampled.
	anchor, step geom.LatLon
	// filling is a place in zeros that were taken for a void, and doubtful one in zeros that were taken for the sea. Either may be nil.
	filling, doubtful *geom.LatLon
}

// patches reads what each file has in a window, with at most so many samples in any.
func (s *Source) patches(w window, mostSamples int) (patches []*patch, err error) {
	for _, path := range s.paths {
		corner, named := cornerOf(path)
		west := w.near(corner.Lon)
		apart := corner.Lat > w.northEast.Lat || corner.Lat+1 < w.southWest.Lat || west > w.northEast.Lon || west+1 < w.southWest.Lon
		if named && apart && !strings.HasPrefix(strings.ToLower(filepath.Ext(path)), ".tif") {
			continue
		}
		p, err := s.readFile(path, w, mostSamples)
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			err = errors.New("is cut short; fetch it again")
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		if p != nil {
			patches = append(patches, p)
		}
	}
	return patches, nil
}

// readFile gives nil for a file that lies outside the window.
func (s *Source) readFile(path string, w window, mostSamples int) (*patch, error) {
	file := io.NewSectionReader(bytes.NewReader(s.data), 0, int64(len(s.data)))
	if !s.inMemory {
		info, err := os.Stat(path)
		if err != nil {
			return nil, err
		}
		if !info.Mode().IsRegular() {
			return nil, errors.New("is not a plain file")
		}
		opened, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = opened.Close() }() // It was only read.
		file = io.NewSectionReader(opened, 0, info.Size())
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".hgt":
		return readHGT(path, file, file.Size(), w, mostSamples)
	case ".zip":
		return readZippedHGT(path, file, w, mostSamples)
	case ".tif", ".tiff":
		return readGeoTIFF(file, w, mostSamples)
	case ".dat":
		return readDAT(path, file, w)
	}
	return nil, errors.New("is not an elevation file that Petrel reads: .hgt, .hgt.zip, .tif or ArduPilot's .DAT")
}

var tileName = regexp.MustCompile(`(?i)([NS])(\d\d)([EW])(\d\d\d)`)

// cornerOf is the south-west corner that a name such as N44W072 gives.
func cornerOf(path string) (corner geom.LatLon, named bool) {
	match := tileName.FindStringSubmatch(filepath.Base(path))
	if match == nil {
		return corner, false
	}
	degrees := func(side, digits string) float64 {
		value, _ := strconv.ParseFloat(digits, 64) // The pattern admits only digits.
		if strings.ContainsAny(side, "SsWw") {
			return -value
		}
		return value
	}
	return geom.LatLon{Lat: degrees(match[1], match[2]), Lon: degrees(match[3], match[4])}, true
}

var errUnnamed = errors.New("only its name can say where it lies; give it back a name such as N44W072")
