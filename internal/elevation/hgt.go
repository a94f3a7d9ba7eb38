package elevation

import (
	"archive/zip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"petrel/planner/geom"
)

// readHGT reads an SRTM tile: big-endian 16-bit heights, in rows from the north, with no header.
func readHGT(name string, file io.Reader, size int64, w window, mostSamples int) (*patch, error) {
	corner, named := cornerOf(name)
	if !named {
		return nil, errUnnamed
	}
	const coarseSide, fineSide = 1201, 3601
	side := coarseSide
	if size == 2*fineSide*fineSide {
		side = fineSide
	} else if size != 2*coarseSide*coarseSide {
		return nil, fmt.Errorf("has %d bytes, and an HGT tile has %d (3\") or %d (1\"); fetch it again",
			size, 2*coarseSide*coarseSide, 2*fineSide*fineSide)
	}
	stepDeg := 1 / float64(side-1)
	r := newRaster(geom.LatLon{Lat: corner.Lat + 1, Lon: corner.Lon}, geom.LatLon{Lat: stepDeg, Lon: stepDeg}, side, side, w, mostSamples)
	if r == nil {
		return nil, nil
	}
	line := make([]byte, 2*side)
	if err := skip(file, int64(r.firstRow*len(line))); err != nil {
		return nil, err
	}
	for row := r.firstRow; row <= r.lastRow; row++ {
		if _, err := io.ReadFull(file, line); err != nil {
			return nil, err
		}
		for column := r.firstColumn; column <= r.lastColumn; column++ {
			r.put(column, row, float64(int16(binary.BigEndian.Uint16(line[2*column:]))))
		}
	}
	// A zip's checksum is tested only at its end.
	if _, plain := file.(io.Seeker); !plain {
		if _, err := io.Copy(io.Discard, file); err != nil {
			return nil, err
		}
	}
	return r.patch(), nil
}

func skip(file io.Reader, count int64) error {
	if seeker, ok := file.(io.Seeker); ok {
		_, err := seeker.Seek(count, io.SeekCurrent)
		return err
	}
	_, err := io.CopyN(io.Discard, file, count)
	return err
}

func readZippedHGT(name string, file *io.SectionReader, w window, mostSamples int) (*patch, error) {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return nil, fmt.Errorf("%w; fetch it again", err)
	}
	var tiles []*zip.File
	for _, entry := range archive.File {
		if strings.EqualFold(path.Ext(entry.Name), ".hgt") && !strings.HasPrefix(path.Base(entry.Name), ".") {
			tiles = append(tiles, entry)
		}
	}
	if len(tiles) != 1 {
		return nil, errors.New("must hold exactly one .hgt file; unpack it into a folder, and name that")
	}
	if _, named := cornerOf(tiles[0].Name); named {
		name = tiles[0].Name
	}
	tile, err := tiles[0].Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = tile.Close() }() // It was only read.
	return readHGT(name, tile, int64(tiles[0].UncompressedSize64), w, mostSamples)
}
