package record

import (
	"errors"

	"petrel/internal/battery"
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
func HealthOf(pack battery.Pack, labelJ float64) *PackHealth {
	return &PackHealth{
		Name: pack.Name, Flights: len(pack.Flights), CapacityJ: pack.CapacityJ(), Ohms: pack.Ohms(), Warning: pack.Fading(labelJ),
	}
}

// packName keeps a simulator's packs apart from the real ones.
func packName(name string, simulated bool) string {
	if simulated {
		return "packs/simulated/" + name
	}
	return "packs/" + name
}

// LoadPack gives what a pack's flights have shown. A pack without a name has none.
func LoadPack(state store.Store, name string, simulated bool) (battery.Pack, error) {
	pack := battery.Pack{Name: name, Simulated: simulated}
	if name == "" {
		return pack, nil
	}
	if _, err := state.Load(packName(name, simulated), &pack); err != nil {
		return battery.Pack{Name: name, Simulated: simulated}, err
	}
	return pack, nil
}

// usualName keeps a simulator's flights apart from the real ones.
func usualName(aircraft string, simulated bool) string {
	if simulated {
		return "usual-packs/simulated/" + aircraft
	}
	return "usual-packs/" + aircraft
}

// LoadHistory gives what flights have shown of a pack, which may have no name, and of an aircraft's packs at large.
// What cannot be read is left out, and named in the error.
func LoadHistory(state store.Store, aircraft, pack string, simulated bool) (history battery.History, err error) {
	history.Pack, err = LoadPack(state, pack, simulated)
	if _, usualErr := state.Load(usualName(aircraft, simulated), &history.Usual); usualErr != nil {
		history.Usual = battery.Usual{}
		err = errors.Join(err, usualErr)
	}
	return history, err
}

// SaveHistory keeps both. A pack without a name is not kept.
func SaveHistory(state store.Store, aircraft string, history battery.History) error {
	err := state.Save(usualName(aircraft, history.Pack.Simulated), history.Usual)
	if history.Pack.Name == "" {
		return err
	}
	return errors.Join(err, SavePack(state, history.Pack))
}

// SavePack keeps what a pack's flights have shown.
func SavePack(state store.Store, pack battery.Pack) error {
	return state.Save(packName(pack.Name, pack.Simulated), pack)
}
