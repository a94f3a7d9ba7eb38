package config

import (
	"cmp"
	"fmt"
	"slices"

	"petrel/energy"
	"petrel/internal/document"
	"petrel/internal/store"
)

// NoChemistry leaves the battery's voltage out of the battery guard.
const NoChemistry = "none"

// Label is what is printed on a pack. Zeros are taken from the autopilot and the voltage.
type Label struct {
	CapacityWh float64 `json:"capacity_wh"`
	Cells      int     `json:"cells"`
	Chemistry  string  `json:"chemistry"`
}

// Battery describes the packs, and what the energy guard does as one runs down.
type Battery struct {
	Label
	ReservePct float64 `json:"reserve_pct"`
	// LandOut lets the guard land away from home when home is out of reach.
	LandOut bool `json:"land_out"`
	// Pack names the one that is fitted. Only a pack with a name is learned.
	Pack string `json:"pack"`
	// Packs are those whose label differs from the one above, or that the page is to offer.
	Packs []Pack `json:"packs"`
}

// Pack is a pack with a name.
type Pack struct {
	Name string `json:"name"`
	Label
}

// Fitted is the label of the pack that is fitted.
func (b Battery) Fitted() Label {
	i := slices.IndexFunc(b.Packs, func(p Pack) bool { return p.Name == b.Pack })
	if i < 0 {
		return b.Label
	}
	own := b.Packs[i].Label
	return Label{
		CapacityWh: cmp.Or(own.CapacityWh, b.CapacityWh), Cells: cmp.Or(own.Cells, b.Cells), Chemistry: cmp.Or(own.Chemistry, b.Chemistry),
	}
}

func (b Battery) check() (field string, err error) {
	if field, err := b.Label.check(); err != nil {
		return field, err
	}
	if err := store.CheckPack(b.Pack); b.Pack != "" && err != nil {
		return "pack", err
	}
	for i, p := range b.Packs {
		place := fmt.Sprintf("packs[%d].", i)
		if err := store.CheckPack(p.Name); err != nil {
			return place + "name", err
		}
		if slices.ContainsFunc(b.Packs[:i], func(other Pack) bool { return other.Name == p.Name }) {
			return place + "name", fmt.Errorf("%s is used twice", document.Quote(p.Name))
		}
		p.Chemistry = cmp.Or(p.Chemistry, b.Chemistry)
		if field, err := p.check(); err != nil {
			return place + field, err
		}
	}
	return "", nil
}

func (l Label) check() (field string, err error) {
	const mostWh, mostCells = 100_000, 30
	if _, known := energy.Chemistries()[l.Chemistry]; !known && l.Chemistry != NoChemistry {
		return "chemistry", fmt.Errorf("is %s, but must be lipo, lihv, liion or none", document.Quote(l.Chemistry))
	}
	if l.CapacityWh < 0 || l.CapacityWh > mostWh {
		return "capacity_wh", fmt.Errorf("is %g, but must be from 0 to %d", l.CapacityWh, mostWh)
	}
	if l.Cells < 0 || l.Cells > mostCells {
		return "cells", fmt.Errorf("is %d, but must be from 0 to %d", l.Cells, mostCells)
	}
	return "", nil
}
