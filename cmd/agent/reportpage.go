package main

import (
	"cmp"
	"context"
	"os"
	"path/filepath"

	"petrel/internal/atomicfile"
	"petrel/internal/flight"
	"petrel/internal/report"
)

// saveReport writes a flight's report into its folder, also after Ctrl-C. It gives the path, or "" after a warning: the
// flight's figures matter more.
func (a *app) saveReport(ctx context.Context, result *flight.Result) string {
	if result.Log == "" {
		return ""
	}
	defer func() {
		if fault := recover(); fault != nil {
			a.log.Warn().Msgf("the flight's report failed with a fault in Petrel: %v", fault)
		}
	}()
	path, err := report.Save(context.WithoutCancel(ctx), filepath.Dir(result.Log))
	if err != nil {
		a.log.Warn().Msgf("the flight's report was not written: %v", err)
	}
	return path
}

// writeReport is `report --html`.
func (a *app) writeReport(ctx context.Context, flightDir, out string) error {
	if format := formatOf(out); format != ".html" && format != ".htm" {
		return wrongCallf("--html must name a file that ends in .html")
	}
	if info, err := os.Stat(flightDir); err == nil && !info.IsDir() {
		return wrongCallf("%s: --html needs a flight's folder, as those in %s", flightDir, a.store.FlightsDir())
	}
	entries, err := os.ReadDir(flightDir)
	for _, entry := range entries {
		if formatOf(entry.Name()) != formatOf(out) {
			a.inputs = append(a.inputs, filepath.Join(flightDir, entry.Name()))
		}
	}
	if err := cmp.Or(err, refuseOverwrite(out, a.inputs...)); err != nil {
		return err
	}
	data, err := report.Render(ctx, flightDir)
	if err != nil {
		return err
	}
	if err := atomicfile.Write(out, data); err != nil {
		return err
	}
	return a.show(map[string]string{"output": out}, func() { a.row("written", "%s", out) })
}
