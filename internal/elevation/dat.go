package elevation

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"petrel/planner/geom"
	"petrel/planner/terrain"
)

// The layout of ArduPilot's terrain cache, from AP_Terrain. Blocks overlap by four samples.
const (
	datBlockBytes, datCheckedBytes                 = 2048, 1821
	datCRCAt, datVersionAt, datSpacingAt           = 16, 18, 20
	datHeightsAt, datNorthIndexAt, datEastIndexAt  = 22, 1814, 1816
	datLonAt, datLatAt                             = 1818, 1820
	datRows, datColumns, datRowStep, datColumnStep = 28, 32, 24, 28
	datMetresADeg                                  = 111318.84502145034
	maxDATBytes                                    = 256 << 20
)

// datTile holds the blocks of one degree square that lie in a window, by their index east and north.
type datTile struct {
	corner   geom.LatLon
	spacingM float64
	blocks   map[[2]int]*terrain.Grid
}

func readDAT(name string, file *io.SectionReader, w window) (*patch, error) {
	if file.Size() > maxDATBytes {
		return nil, fmt.Errorf("has %d MB, and the limit is %d", file.Size()>>20, maxDATBytes>>20)
	}
	t := &datTile{blocks: map[[2]int]*terrain.Grid{}}
	block := make([]byte, datBlockBytes)
	for at := int64(0); at+datCheckedBytes <= file.Size(); at += datBlockBytes {
		if _, err := file.ReadAt(block[:datCheckedBytes], at); err != nil {
			return nil, err
		}
		if err := t.add(block, w); err != nil {
			return nil, fmt.Errorf("the block at byte %d %w", at, err)
		}
	}
	if _, named := cornerOf(name); t.spacingM == 0 && !named {
		return nil, errors.New("holds no block of ArduPilot's terrain data")
	}
	if len(t.blocks) == 0 {
		return nil, nil
	}
	// The blocks' columns do not run due north, so they are sampled finely.
	const finer = 8
	stepDeg := t.spacingM / finer / datMetresADeg
	return &patch{
		heightM: t.heightM, anchor: w.southWest, step: geom.LatLon{Lat: stepDeg, Lon: stepDeg / math.Cos(w.southWest.Lat*math.Pi/180)},
	}, nil
}

// add keeps a block if it is filled and lies in the window.
func (t *datTile) add(block []byte, w window) error {
	word := func(at int) uint16 { return binary.LittleEndian.Uint16(block[at:]) }
	filled := binary.LittleEndian.Uint64(block)
	if filled == 0 {
		return nil
	}
	if t.spacingM == 0 {
		if err := checkDATBlock(block); err != nil {
			return err
		}
		t.spacingM = float64(word(datSpacingAt))
		t.corner = geom.LatLon{Lat: float64(int8(block[datLatAt])), Lon: w.near(float64(int16(word(datLonAt))))}
	}
	index := [2]int{int(word(datEastIndexAt)), int(word(datNorthIndexAt))}
	grid := &terrain.Grid{Step: geom.Point{X: t.spacingM, Y: t.spacingM}, Columns: datColumns, Rows: datRows}
	grid.SouthWest = geom.Point{X: float64(index[0] * datColumnStep), Y: float64(index[1] * datRowStep)}.Scale(t.spacingM)
	low, high := t.offset(w.southWest), t.offset(w.northEast)
	reachM := 2 * datColumns * t.spacingM
	if grid.SouthWest.X > high.X+reachM || grid.SouthWest.Y > high.Y+reachM ||
		grid.SouthWest.X < low.X-reachM || grid.SouthWest.Y < low.Y-reachM {
		return nil
	}
	if err := checkDATBlock(block); err != nil {
		return err
	}
	if float64(word(datSpacingAt)) != t.spacingM {
		return errors.New("has another spacing than the first; delete the file and fetch it again")
	}
	grid.HeightsM = make([]float32, datRows*datColumns)
	for i := range grid.HeightsM {
		heightM := float32(int16(word(datHeightsAt + 2*i)))
		// Each bit stands for four by four samples.
		bit := i/datColumns/4*(datColumns/4) + i%datColumns/4
		if filled>>bit&1 == 0 || heightM < terrain.LowestM || heightM > terrain.TallestM {
			heightM = float32(math.NaN())
		}
		grid.HeightsM[i] = heightM
	}
	t.blocks[index] = grid
	return nil
}

func checkDATBlock(block []byte) error {
	if binary.LittleEndian.Uint16(block[datCRCAt:]) != datCRC(block) {
		return errors.New("fails its checksum: the file is damaged, or is not ArduPilot's terrain data")
	}
	if binary.LittleEndian.Uint16(block[datVersionAt:]) != 1 || binary.LittleEndian.Uint16(block[datSpacingAt:]) == 0 {
		return errors.New("is not of version 1, or has no spacing")
	}
	return nil
}

// datCRC is CRC-16/XMODEM over a block, with its own field taken as zero.
func datCRC(block []byte) (crc uint16) {
	for i, b := range block[:datCheckedBytes] {
		if i != datCRCAt && i != datCRCAt+1 {
			crc ^= uint16(b) << 8
		}
		for range 8 {
			crc = crc<<1 ^ crc>>15*0x1021
		}
	}
	return crc
}

// offset is from the tile's corner, as the firmware reckons it.
func (t *datTile) offset(at geom.LatLon) geom.Point {
	eastScale := math.Cos((at.Lat + t.corner.Lat) / 2 * math.Pi / 180)
	return geom.Point{X: (at.Lon - t.corner.Lon) * eastScale, Y: at.Lat - t.corner.Lat}.Scale(datMetresADeg)
}

func (t *datTile) heightM(at geom.LatLon) float64 {
	offset := t.offset(at)
	block := t.blocks[[2]int{int(offset.X / t.spacingM / datColumnStep), int(offset.Y / t.spacingM / datRowStep)}]
	if block == nil {
		return math.NaN()
	}
	return block.HeightM(offset)
}
