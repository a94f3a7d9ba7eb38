package record

import (
	"cmp"

	"petrel/energy"
	"petrel/internal/battery"
)

// savedCheckpoint is a checkpoint with the fields in which releases up to 0.2 counted the battery.
type savedCheckpoint struct {
	Checkpoint
	Battery *struct {
		Cells     int     `json:"cells"`
		CapacityJ float64 `json:"capacity_j"`
		StartJ    float64 `json:"start_j"`
		UsedJ     float64 `json:"used_j"`
		RestV     float64 `json:"rest_v"`
	} `json:"battery"`
	// Chemistry is zero in the first release's records.
	Chemistry energy.Chemistry `json:"chemistry"`
	ReserveJ  float64          `json:"reserve_j"`
	Scales    struct {
		Lately float64 `json:"lately"`
	} `json:"scales"`
}

// migrated takes the chemistry that the flight was configured with, for a record that has none.
func (s savedCheckpoint) migrated(configured string) Checkpoint {
	point, b := s.Checkpoint, s.Battery
	if b == nil || b.CapacityJ == 0 {
		return point
	}
	start := battery.Start{
		Chemistry: cmp.Or(battery.ChemistryOf(s.Chemistry), configured), Cells: b.Cells, LabelJ: b.CapacityJ, VoltageV: b.RestV,
	}
	if start.Curve() == (energy.Chemistry{}) {
		start.Chemistry = ""
		start.Cells = 0
	}
	point.Gauge = battery.Counted(start, b.StartJ, b.UsedJ, s.ReserveJ/b.CapacityJ)
	point.Gauge.Scale = s.Scales.Lately
	return point
}
