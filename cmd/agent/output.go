package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

var (
	missionFormats = []string{".plan", ".waypoints"}
	exportFormats  = slices.Concat(missionFormats, []string{".kml", ".geojson", ".svg", ".png"})
	// outputFormats are the extensions that each command's -o takes.
	outputFormats = map[string][]string{
		"plan":      slices.Concat([]string{".json"}, exportFormats),
		"export":    exportFormats,
		"fit":       {".json"},
		"calibrate": {".json"},
	}
)

// formatOf is a path's extension. A path with none, such as /dev/stdout, gets Petrel's own JSON.
func formatOf(path string) string {
	if filepath.Ext(path) == "" {
		return ".json"
	}
	return strings.ToLower(filepath.Ext(path))
}

// checkOutputs refuses, before any work is done, an output that is one of the call's inputs or has no format.
func (a *app) checkOutputs(command *cobra.Command, args []string) error {
	a.inputs = slices.Concat(args, []string{a.configPath, a.config.Nodes.KeyFile, a.config.Web.TokenFile})
	// fit reads no model, and calibrate is there to renew the saved one.
	switch command.Name() {
	case "fit":
	case "calibrate":
		a.inputs = append(a.inputs, a.config.Model)
	default:
		a.inputs = append(a.inputs, a.config.Model, a.store.ModelPath(a.config.Model), a.store.ModelPath(a.config.Aircraft))
	}
	out, _ := command.Flags().GetString("output") // Empty for a command without the flag.
	plot, _ := command.Flags().GetString("plot")
	for _, path := range []string{out, plot} {
		if err := refuseOverwrite(path, a.inputs...); err != nil {
			return err
		}
	}
	formats := outputFormats[command.Name()]
	if formats != nil && !slices.Contains(formats, formatOf(out)) {
		return wrongCallf("-o must end in %s", strings.Join(formats, " or "))
	}
	return nil
}

// refuseOverwrite fails if output is one of the inputs, by whatever name or link. Empty paths are ignored.
func refuseOverwrite(output string, inputs ...string) error {
	target, _ := os.Stat(output) // What is not there is the same as no file, and writing reports any other fault.
	for _, input := range inputs {
		if source, _ := os.Stat(input); os.SameFile(source, target) && source.Mode().IsRegular() {
			return wrongCallf("writing %s would overwrite the input %s; choose another name", output, input)
		}
	}
	return nil
}
