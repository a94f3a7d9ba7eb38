package elevation

import (
	"bufio"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/image/tiff/lzw"

	"petrel/planner/geom"
)

const (
	maxTIFFSide = 1 << 20
	// maxUnpackedBytes bounds the work of one read.
	maxUnpackedBytes = 1 << 30

	uncompressed, compressedLZW, compressedDeflate, compressedOldDeflate = 1, 5, 8, 32946
	formatUnsigned, formatSigned, formatFloat                            = 1, 2, 3
	predictorNone, predictorDifference, predictorFloat                   = 1, 2, 3
)

// geoTIFF is an image in chunks: tiles, or strips as wide as itself.
type geoTIFF struct {
	*tiffTags
	file                                        io.ReaderAt
	columns, rows, chunkColumns, chunkRows      int
	offsetsTag, sizesTag                        uint16
	sampleBytes, format, compression, predictor int
	noData                                      float64
	// A sample times scale, plus offsetM, is in metres.
	scale, offsetM float64
	unpackedBytes  int64
}

func readGeoTIFF(file io.ReaderAt, w window, mostSamples int) (*patch, error) {
	tags, err := readTags(file)
	if err != nil {
		return nil, err
	}
	g := &geoTIFF{tiffTags: tags, file: file}
	if err := g.readLayout(); err != nil {
		return nil, err
	}
	northWest, step, err := g.lattice()
	if err != nil {
		return nil, err
	}
	r := newRaster(northWest, step, g.columns, g.rows, w, mostSamples)
	if r == nil {
		return nil, nil
	}
	for down := r.firstRow / g.chunkRows; down <= r.lastRow/g.chunkRows; down++ {
		for across := r.firstColumn / g.chunkColumns; across <= r.lastColumn/g.chunkColumns; across++ {
			if err := g.readChunk(across, down, r); err != nil {
				return nil, fmt.Errorf("at row %d: %w", down*g.chunkRows, err)
			}
		}
	}
	p := r.patch()
	// Zeros are a clip's filling only in a file that has no other way to say so.
	_, marksVoids := g.byID[tagNoData]
	p.filling, p.doubtful = r.findFilling(g.offsetM, !marksVoids)
	return p, nil
}

func (g *geoTIFF) readLayout() error {
	g.columns, g.rows = g.whole(tagWidth, 0), g.whole(tagHeight, 0)
	g.chunkColumns, g.chunkRows = g.whole(tagTileWidth, g.columns), g.whole(tagTileHeight, min(g.rows, g.whole(tagRowsAStrip, g.rows)))
	g.offsetsTag, g.sizesTag = tagStripOffsets, tagStripBytes
	if _, tiled := g.byID[tagTileOffsets]; tiled {
		g.offsetsTag, g.sizesTag = tagTileOffsets, tagTileBytes
	}
	bits := g.whole(tagBits, 1)
	g.sampleBytes = bits / 8
	g.format = g.whole(tagFormat, formatUnsigned)
	g.compression = g.whole(tagCompression, uncompressed)
	g.predictor = g.whole(tagPredictor, predictorNone)
	noData, err := strconv.ParseFloat(strings.Trim(string(g.byID[tagNoData].data), "\x00 "), 64)
	if err != nil {
		noData = math.NaN()
	}
	g.noData = noData
	sides := []int{g.columns, g.rows, g.chunkColumns, g.chunkRows}
	integers := (g.format == formatUnsigned || g.format == formatSigned) && (bits == 16 || bits == 32)
	floats := g.format == formatFloat && (bits == 32 || bits == 64)
	switch {
	case slices.Min(sides) < 1 || slices.Max(sides) > maxTIFFSide ||
		float64(g.columns/g.chunkColumns)*float64(g.rows/g.chunkRows) > maxTagBytes:
		return fmt.Errorf("has %d by %d samples in pieces of %d by %d; a side may have from 1 to %d",
			g.columns, g.rows, g.chunkColumns, g.chunkRows, maxTIFFSide)
	case g.whole(tagBands, 1) != 1 || !integers && !floats:
		return errors.New("is a picture, not heights: those are one band of 16- or 32-bit integers, or of floats")
	case !slices.Contains([]int{uncompressed, compressedLZW, compressedDeflate, compressedOldDeflate}, g.compression),
		g.predictor < predictorNone, g.predictor > predictorFloat:
		return fmt.Errorf("has compression %d with predictor %d, and Petrel reads LZW, deflate or none; %s",
			g.compression, g.predictor, g.convertHint())
	}
	return g.readUnits()
}

// lattice gives the position of the first sample, and the step to the next.
func (g *geoTIFF) lattice() (northWest, step geom.LatLon, err error) {
	const modelKey = 1024
	const geographic = 2
	const rasterKey = 1025
	const pixelIsPoint = 2
	const systemKey, userDefined = 2048, 32767
	if g.geoKey(modelKey) != geographic {
		return northWest, step, errors.New("is not in latitude and longitude; " + g.convertHint())
	}
	// WGS 84, and the datums within two metres of it: ETRS89, NAD83, GDA, NZGD2000 and JGD.
	if system := g.geoKey(systemKey); !slices.Contains([]float64{0, userDefined, 4326,
		4979, 4258, 4269, 4617, 6318, 4283, 7844, 4167, 4612, 6668}, system) {
		return northWest, step, fmt.Errorf("is on the datum EPSG:%.0f, not WGS 84; %s", system, g.convertHint())
	}
	step = geom.LatLon{Lat: g.number(tagPixelScale, 1), Lon: g.number(tagPixelScale, 0)}
	toCentre := 0.5
	if g.geoKey(rasterKey) == pixelIsPoint {
		toCentre = 0
	}
	northWest.Lon = g.number(tagTiePoint, 3) + (toCentre-g.number(tagTiePoint, 0))*step.Lon
	northWest.Lat = g.number(tagTiePoint, 4) - (toCentre-g.number(tagTiePoint, 1))*step.Lat
	const finestDeg, coarsestDeg = 1e-6, 0.01
	if !(min(step.Lat, step.Lon) >= finestDeg && max(step.Lat, step.Lon) <= coarsestDeg &&
		math.Abs(northWest.Lat) <= 91 && math.Abs(northWest.Lon) <= 361) {
		return northWest, step, fmt.Errorf("needs a tie point, north at the top, and samples from %g to %g degrees apart; %s",
			finestDeg, coarsestDeg, g.convertHint())
	}
	return northWest, step, nil
}

// readChunk unpacks a row at a time, so that memory does not grow with the chunk.
func (g *geoTIFF) readChunk(across, down int, r *raster) error {
	index := down*((g.columns+g.chunkColumns-1)/g.chunkColumns) + across
	offset, size := g.number(g.offsetsTag, index), g.number(g.sizesTag, index)
	if !(offset >= 0 && size >= 0 && offset+size < 1<<53) {
		return errors.New("the table of strips or tiles is damaged")
	}
	// A sparse file leaves out the chunks that are all void.
	sparse := size == 0
	var stream io.Reader = bufio.NewReader(io.NewSectionReader(g.file, int64(offset), int64(size)))
	switch {
	case sparse, g.compression == uncompressed:
	case g.compression == compressedLZW:
		stream = lzw.NewReader(stream, lzw.MSB, 8)
	default:
		inflated, err := zlib.NewReader(stream)
		if err != nil {
			return err
		}
		stream = inflated
	}
	line := make([]byte, g.chunkColumns*g.sampleBytes)
	samples := make([]uint64, g.chunkColumns)
	west := across * g.chunkColumns
	for row := down * g.chunkRows; row < min(g.rows, (down+1)*g.chunkRows); row++ {
		g.unpackedBytes += int64(len(line))
		if g.unpackedBytes > maxUnpackedBytes {
			return fmt.Errorf("more than %d MB would have to be unpacked; save the file in tiles, or at a coarser step", maxUnpackedBytes>>20)
		}
		if !sparse {
			if _, err := io.ReadFull(stream, line); err != nil {
				return err
			}
		}
		if row < r.firstRow || row > r.lastRow {
			continue
		}
		g.undoPredictor(line, samples)
		for column := max(west, r.firstColumn); column <= min(west+g.chunkColumns-1, r.lastColumn); column++ {
			heightM := g.value(samples[column-west])
			if sparse || float32(heightM) == float32(g.noData) {
				heightM = math.NaN()
			}
			r.put(column, row, heightM*g.scale+g.offsetM)
		}
	}
	// Deflate's checksum is tested only at the end, which a padded tile has not reached yet.
	_, err := io.CopyN(io.Discard, stream, int64(len(line))*int64(g.chunkRows)+1)
	if errors.Is(err, zlib.ErrChecksum) {
		return err
	}
	return nil
}

// undoPredictor turns a row's bytes into each sample's bits.
func (g *geoTIFF) undoPredictor(line []byte, samples []uint64) {
	if g.predictor == predictorFloat {
		// The row is a plane for each byte of a sample, the most significant first, and then differenced.
		for i := 1; i < len(line); i++ {
			line[i] += line[i-1]
		}
		for i := range samples {
			var bytes [8]byte
			for plane := range g.sampleBytes {
				bytes[len(bytes)-g.sampleBytes+plane] = line[plane*len(samples)+i]
			}
			samples[i] = binary.BigEndian.Uint64(bytes[:])
		}
		return
	}
	for i := range samples {
		samples[i] = g.unsigned(line[i*g.sampleBytes:][:g.sampleBytes])
		if g.predictor == predictorDifference && i > 0 {
			samples[i] += samples[i-1]
		}
	}
}

func (g *geoTIFF) value(bits uint64) float64 {
	spare := 64 - 8*g.sampleBytes
	switch {
	case g.format == formatSigned:
		return float64(int64(bits<<spare) >> spare)
	case g.format == formatUnsigned:
		return float64(bits << spare >> spare)
	case g.sampleBytes == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}
