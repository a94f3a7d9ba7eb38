package doctor

import (
	"errors"
	"slices"
	"strings"

	"petrel/internal/config"
	"petrel/internal/flight/record"
	"petrel/internal/store"
	"petrel/internal/units"
)

const fadingCure = "the guard allows for it; balance it and keep it warm, and retire it if it goes on fading"

// LearntPack is the health of a pack that has been measured in flight.
type LearntPack struct {
	*record.PackHealth
	Fading    bool `json:"fading"`
	Simulated bool `json:"simulated"`
}

// LearntPacks lists the real packs, and then a simulator's. One that cannot be read is left out, and named in the error.
func LearntPacks(battery config.Battery, state store.Store) (packs []LearntPack, err error) {
	for _, shelf := range []struct {
		folder    string
		simulated bool
	}{{"packs", false}, {"packs/simulated", true}} {
		names, listErr := state.Names(shelf.folder)
		err = errors.Join(err, listErr)
		for _, name := range names {
			pack, loadErr := record.LoadPack(state, name, shelf.simulated)
			if loadErr != nil {
				err = errors.Join(err, loadErr)
				continue
			}
			battery.Pack = name
			health := record.HealthOf(pack, battery.Fitted().CapacityWh*units.JoulesPerWattHour)
			packs = append(packs, LearntPack{health, health.Warning != "", shelf.simulated})
		}
	}
	return packs, err
}

// packs names the fading packs that the findings so far do not, fitted or not.
func (e Examination) packs(earlier []Finding) (findings []Finding) {
	packs, err := LearntPacks(e.Config.Battery, e.Store)
	if err != nil {
		findings = append(findings, Finding{"packs", Warning, strings.ReplaceAll(err.Error(), "\n", "; "),
			"without its file, a pack is learned again from the start"})
	}
	for _, pack := range packs {
		named := func(f Finding) bool { return f.Cure == fadingCure && pack.Name == e.Config.Battery.Pack }
		if pack.Fading && !pack.Simulated && !slices.ContainsFunc(earlier, named) {
			findings = append(findings, Finding{"packs", Warning, pack.Warning, fadingCure})
		}
	}
	return findings
}
