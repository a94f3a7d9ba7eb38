package record

import (
	"petrel/internal/flight/guard"
	"petrel/internal/store"
)

// PackHealth is what is known of a named pack.
type PackHealth struct {
	Name string `json:"name"`
	// Flights counts those that were deep enough to measure it. Without any, the figures are 0.
	Flights   int     `json:"flights"`
	CapacityJ float64 `json:"capacity_j"`
	Ohms      float64 `json:"ohms"`
	Warning   string  `json:"warning,omitempty"`
}

// HealthOf judges a pack whose label promises labelJ, which may be 0.
func HealthOf(pack guard.Pack, labelJ float64) *PackHealth {
	return &PackHealth{Name: pack.Name, Flights: len(pack.Flights), CapacityJ: pack.CapacityJ(), Ohms: pack.Ohms(), Warning: pack.Fading(labelJ)}
}

// packName keeps a simulator's packs apart from the real ones.
func packName(name string, simulated bool) string {
	if simulated {
		return "packs/simulated/" + name
	}
	return "packs/" + name
}

// LoadPack gives what a pack's flights have shown. A pack without a name has none.
func LoadPack(state store.Store, name string, simulated bool) (guard.Pack, error) {
	pack := guard.Pack{Name: name, Simulated: simulated}
	if name == "" {
		return pack, nil
	}
	if _, err := state.Load(packName(name, simulated), &pack); err != nil {
		return guard.Pack{Name: name, Simulated: simulated}, err
	}
	return pack, nil
}

// SavePack keeps what a pack's flights have shown.
func SavePack(state store.Store, pack guard.Pack) error {
	return state.Save(packName(pack.Name, pack.Simulated), pack)
}
