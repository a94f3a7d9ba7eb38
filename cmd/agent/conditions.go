package main

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"petrel/energy"
	"petrel/internal/config"
	"petrel/mission"
)

// optionalNumber is a flag for which 0 differs from not given.
type optionalNumber struct{ value *float64 }

func (n *optionalNumber) Type() string { return "number" }

func (n *optionalNumber) String() string {
	if n.value == nil {
		return ""
	}
	return fmt.Sprint(*n.value)
}

func (n *optionalNumber) Set(text string) error {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return errors.New("must be a number without a unit, such as 0.5")
	}
	n.value = &value
	return nil
}

// conditionFlags say what is flown today, and where.
type conditionFlags struct{ payloadKg, massKg, elevationM optionalNumber }

func (f *conditionFlags) add(flags *pflag.FlagSet) {
	flags.Var(&f.payloadKg, "payload-kg", "`KG` carried, in place of what the job, log or config says")
	flags.Var(&f.massKg, "mass-kg", "`KG` that the aircraft weighs with its battery and no payload")
	flags.Var(&f.elevationM, "elevation-m", "`METRES` above sea level, for the air's density where no barometer gives it")
}

func (f *conditionFlags) override(c *config.Config) error {
	c.PayloadKg = cmp.Or(f.payloadKg.value, c.PayloadKg)
	c.ElevationM = cmp.Or(f.elevationM.value, c.ElevationM)
	c.MassKg = *cmp.Or(f.massKg.value, &c.MassKg)
	if field, err := c.CheckConditions(); err != nil {
		return wrongCallf("--%s %w", strings.ReplaceAll(field, "_", "-"), err)
	}
	return nil
}

// overrideJob puts the flag's payload into a job, so that a plan made of it keeps it.
func (f *conditionFlags) overrideJob(file mission.File) {
	switch kg := f.payloadKg.value; {
	case kg == nil:
	case file.Job != nil:
		file.Job.SetPayload(*kg)
	case file.Plan != nil && file.Plan.Job != nil:
		file.Plan.Job.PayloadKg = kg
	}
}

// conditions are those of the config and the flags.
func (a *app) conditions() energy.Conditions {
	c := energy.Conditions{PayloadKg: a.config.PayloadKg}
	if a.config.ElevationM != nil {
		c.DensityKgM3 = energy.StandardDensity(*a.config.ElevationM)
	}
	return c
}

// forToday applies the config and the flags. The flag's payload is pinned, so that it also outranks the jobs that a daemon reads later.
func (a *app) forToday(model *energy.Model) *energy.Model {
	if a.config.MassKg > 0 {
		model = model.WithMass(a.config.MassKg)
	}
	model = model.In(a.conditions())
	if kg := a.today.payloadKg.value; kg != nil {
		return model.PinPayload(*kg)
	}
	return model
}

func (a *app) warnOfCaveats(model *energy.Model) []string {
	caveats := model.Caveats()
	for _, caveat := range caveats {
		a.log.Warn().Msg(caveat)
	}
	return caveats
}

func (a *app) printConditions(c energy.Conditions) {
	if c.PayloadKg != nil {
		a.row("payload", "%.3g kg", *c.PayloadKg)
	}
	if c.DensityKgM3 > 0 {
		a.row("air", "%.3f kg/m³", c.DensityKgM3)
	}
}
