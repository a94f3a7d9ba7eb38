package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"petrel/internal/doctor"
	"petrel/internal/flight/record"
	"petrel/internal/units"
)

func packsCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "packs",
		Short: "List each learned battery pack: its flights, capacity and resistance, and whether it is fading",
		Example: `  agent packs
  agent packs --config /etc/petrel/petrel.yaml --json`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			packs, unreadable := doctor.LearntPacks(a.config.Battery, a.store)
			type packList struct {
				Packs []doctor.LearntPack `json:"packs"`
			}
			err := a.show(packList{append([]doctor.LearntPack{}, packs...)}, func() {
				if len(packs) == 0 && unreadable == nil {
					fmt.Fprintln(a.stdout, "No pack has been learned yet. Name one with --pack, or on the page, and fly it.")
				}
				for _, pack := range packs {
					a.printPack(pack.PackHealth, pack.Simulated)
				}
			})
			return errors.Join(err, unreadable)
		},
	}
}

func (a *app) printPack(pack *record.PackHealth, simulated bool) {
	name := pack.Name
	if simulated {
		name += " (simulated)"
	}
	if pack.Flights == 0 {
		a.row("pack", "%s: not measured yet; that takes a flight on about a third of its charge or more", name)
		return
	}
	a.row("pack", "%s: %s and %.0f milliohms, from %s",
		name, units.Energy(pack.CapacityJ), 1000*pack.Ohms, units.Count(pack.Flights, "flight"))
	if pack.Warning != "" {
		a.row("", "%s", pack.Warning)
	}
}
