package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/rs/zerolog"
	"github.com/spf13/pflag"

	"petrel/energy"
	"petrel/internal/config"
	"petrel/internal/store"
	"petrel/internal/units"
	"petrel/mission"
	"petrel/planner"
)

// app is what every command shares.
type app struct {
	stdout  io.Writer
	console *console

	json, verbose                               bool
	configPath, stateDir, model, aircraft, pack string

	list  listFlags
	today conditionFlags

	config config.Config
	store  store.Store
	log    zerolog.Logger
	// inputs are the files that the command reads, and so must not write.
	inputs []string
}

func (a *app) addFlags(flags *pflag.FlagSet) {
	flags.BoolVar(&a.json, "json", false, "print one JSON document, and nothing else, on stdout")
	flags.BoolVarP(&a.verbose, "verbose", "v", false, "log details too")
	flags.StringVar(&a.configPath, "config", "", "config `FILE`")
	flags.StringVar(&a.stateDir, "state-dir", "", "`DIR` for models, flights and data (default $XDG_STATE_HOME/petrel)")
	flags.StringVar(&a.model, "model", "", "energy model: a built-in `NAME`, an aircraft or a file (default: the aircraft's own)")
	flags.StringVar(&a.aircraft, "aircraft", "", "`NAME` under which the model is saved (default \"default\")")
	flags.StringVar(&a.pack, "pack", "", "`NAME` of the battery pack that is fitted, so that Petrel learns it separately")
	a.today.add(flags)
}

// prepare reads the config; flags override it.
func (a *app) prepare() (err error) {
	a.log = a.console.logger(a.verbose)
	if a.config = config.Default(); a.configPath != "" {
		var solvers []string
		for _, kind := range planner.Kinds() {
			solvers = append(solvers, planner.Solvers(kind)...)
		}
		if a.config, err = config.Load(a.configPath, solvers); err != nil {
			return err
		}
	}
	c := &a.config
	c.Model, c.Aircraft, c.StateDir = cmp.Or(a.model, c.Model), cmp.Or(a.aircraft, c.Aircraft), cmp.Or(a.stateDir, c.StateDir)
	if err := store.CheckAircraft(c.Aircraft); err != nil {
		return wrongCallf("--aircraft %w", err)
	}
	c.Battery.Pack = cmp.Or(a.pack, c.Battery.Pack)
	if err := store.CheckPack(a.pack); a.pack != "" && err != nil {
		return wrongCallf("--pack %w", err)
	}
	if err := a.today.override(c); err != nil {
		return err
	}
	if c.StateDir == "" {
		c.StateDir, err = store.DefaultDir()
	}
	a.store = store.Store{Dir: c.StateDir}
	return err
}

// load reads a job, plan, mission or list of sites, and says what it passed over or assumed.
func (a *app) load(path string) (mission.File, error) {
	options, err := a.list.options(path, a.config.ListAltitudeM)
	if err != nil {
		return mission.File{}, err
	}
	file, err := mission.LoadAny(path, options)
	a.inputs = append(a.inputs, file.Paths...)
	for _, note := range file.Notes {
		a.log.Warn().Msg(note)
	}
	a.today.overrideJob(file)
	return file, err
}

// chooseModel loads the model, says which it is, and applies the mass, payload and elevation that were given.
func (a *app) chooseModel() (*energy.Model, error) {
	model, origin, err := a.store.ChooseModel(a.config.Model, a.config.Aircraft)
	if err != nil {
		return nil, err
	}
	if model.Evidence != nil && model.Evidence.Simulated {
		origin += ", learned on a simulator"
	}
	a.log.Info().Msg("using " + origin)
	return a.forToday(model), nil
}

// show prints a result: as JSON if that was asked for, else by calling text.
func (a *app) show(result any, text func()) error {
	if a.console.clear(); !a.json {
		text()
		return nil
	}
	encoder := json.NewEncoder(a.stdout)
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}

// row prints one labelled line of a summary.
func (a *app) row(label, format string, args ...any) {
	fmt.Fprintf(a.stdout, "%-16s%s\n", label, fmt.Sprintf(format, args...))
}

func intervalText(lowJ, highJ float64) string {
	return strings.TrimSuffix(units.Energy(lowJ), " Wh") + " to " + units.Energy(highJ)
}

func costText(c energy.Cost) string {
	return units.Distance(c.DistanceM) + ", " + units.Duration(c.DurationS) + ", " + units.Energy(c.EnergyJ)
}

// windFlag is a --wind value.
type windFlag energy.Wind

func (w *windFlag) add(flags *pflag.FlagSet) {
	flags.Var(w, "wind", "wind as `SPEED@BEARING`: m/s, and the degrees that it blows from")
}

func (w *windFlag) Type() string { return "wind" }

func (w *windFlag) String() string {
	if *w == (windFlag{}) {
		return ""
	}
	return energy.Wind(*w).String()
}

func (w *windFlag) Set(text string) error {
	wind, err := energy.ParseWind(text)
	*w = windFlag(wind)
	return err
}
