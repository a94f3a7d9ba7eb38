package terrain

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"petrel/planner/geom"
)

const (
	excerptVersion = 1
	// maxExcerptSamples is 12 km square of a 1" tile. It keeps an excerpt under 700 kB, and usually under 200.
	maxExcerptSamples = 160_000
	unitsAMetre       = 10
	unknownUnits      = -32768
)

// The bounds of the heights that are believed.
const (
	LowestM  = -1000
	TallestM = 9000
)

// Excerpt is ground in the form in which it travels inside a plan.
type Excerpt struct {
	Version int     `json:"version"`
	HomeM   float64 `json:"home_m"`
	WestM   float64 `json:"west_m"`
	SouthM  float64 `json:"south_m"`
	StepXM  float64 `json:"step_x_m"`
	StepYM  float64 `json:"step_y_m"`
	Columns int     `json:"columns"`
	Rows    int     `json:"rows"`
	// Heights is base64 of zlib of varints: each sample's difference from the one before, in decimetres.
	Heights string `json:"heights"`
}

// Excerpt packs the ground, which only ever raises it: by rounding, and by coarsening if it is large.
func (g *Ground) Excerpt() Excerpt {
	grid := g.grid.coarsened(maxExcerptSamples)
	var plain []byte
	var last int64
	for _, heightM := range grid.HeightsM {
		units := int64(unknownUnits)
		if !math.IsNaN(float64(heightM)) {
			const float32Error = 0.01 // or each packing would raise the ground again
			units = int64(math.Ceil(float64(heightM)*unitsAMetre - float32Error))
		}
		plain = binary.AppendVarint(plain, units-last)
		last = units
	}
	var packed bytes.Buffer
	packer := zlib.NewWriter(&packed)
	_, _ = packer.Write(plain) // A buffer cannot fail.
	_ = packer.Close()
	return Excerpt{
		Version: excerptVersion, HomeM: g.homeM, WestM: grid.SouthWest.X, SouthM: grid.SouthWest.Y, StepXM: grid.Step.X, StepYM: grid.Step.Y,
		Columns: grid.Columns, Rows: grid.Rows, Heights: base64.StdEncoding.EncodeToString(packed.Bytes()),
	}
}

// Ground unpacks an excerpt.
func (e Excerpt) Ground() (*Ground, error) {
	if e.Version != excerptVersion {
		return nil, fmt.Errorf("has version %d, and this Petrel reads version %d", e.Version, excerptVersion)
	}
	if e.Columns < 2 || e.Rows < 2 || e.Columns > maxExcerptSamples/e.Rows {
		return nil, fmt.Errorf("has %d by %d samples, but must have from 2 by 2 to %d in all", e.Columns, e.Rows, maxExcerptSamples)
	}
	errDamaged := errors.New("is damaged; plan the job again")
	packed, err := base64.StdEncoding.DecodeString(e.Heights)
	if err != nil || !(e.HomeM >= LowestM && e.HomeM <= TallestM) {
		return nil, errDamaged
	}
	unpacker, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, errDamaged
	}
	grid := Grid{geom.Point{X: e.WestM, Y: e.SouthM}, geom.Point{X: e.StepXM, Y: e.StepYM},
		e.Columns, e.Rows, make([]float32, e.Columns*e.Rows)}
	plain := bufio.NewReader(unpacker)
	var units int64
	for i := range grid.HeightsM {
		change, err := binary.ReadVarint(plain)
		if err != nil {
			return nil, errDamaged
		}
		units += change
		grid.HeightsM[i] = float32(units) / unitsAMetre
		if units == unknownUnits {
			grid.HeightsM[i] = float32(math.NaN())
		}
	}
	// The checksum is tested at the end.
	if _, err := plain.ReadByte(); !errors.Is(err, io.EOF) {
		return nil, errDamaged
	}
	return New(grid, e.HomeM)
}

// coarsened has at most so many samples. Each is the highest of the cells that it touches, so no ground is lowered.
func (g *Grid) coarsened(most int) *Grid {
	every := 1
	count := func(samples int) int { return max(2, (samples-1)/every+1) }
	for count(g.Columns)*count(g.Rows) > most {
		every++
	}
	if every == 1 {
		return g
	}
	coarse := &Grid{SouthWest: g.SouthWest, Step: g.Step.Scale(float64(every)), Columns: count(g.Columns), Rows: count(g.Rows)}
	coarse.HeightsM = make([]float32, coarse.Columns*coarse.Rows)
	for i := range coarse.HeightsM {
		column, row := i%coarse.Columns*every, i/coarse.Columns*every
		coarse.HeightsM[i] = float32(math.NaN())
		if column >= g.Columns || row >= g.Rows {
			continue
		}
		highestM := float32(math.Inf(-1))
		for r := max(0, row-every+1); r < min(g.Rows, row+every); r++ {
			for c := max(0, column-every+1); c < min(g.Columns, column+every); c++ {
				highestM = max(highestM, g.HeightsM[r*g.Columns+c])
			}
		}
		coarse.HeightsM[i] = highestM
	}
	return coarse
}
