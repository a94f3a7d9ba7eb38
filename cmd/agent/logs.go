package main

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"petrel/energy"
	"petrel/telemetry"
)

func addSystemFlag(flags *pflag.FlagSet, system *uint8) {
	flags.Uint8Var(system, "system", 0, "read the vehicle with system `ID` from a .tlog of several (default: the multicopter armed for longest)")
}

// logInput is the logs that a command was given, with each flight's folder opened into its segments.
type logInput struct {
	paths  []string
	system uint8
	// ofFolder marks the segments of a folder that has several.
	ofFolder map[string]bool
}

func findLogs(args []string, system uint8) (logInput, error) {
	in := logInput{system: system, ofFolder: map[string]bool{}}
	for _, arg := range args {
		segments, err := telemetry.Segments(arg)
		if err != nil {
			return in, err
		}
		for _, segment := range segments {
			in.paths = append(in.paths, segment)
			in.ofFolder[segment] = len(segments) > 1
		}
	}
	return in, nil
}

// checkOutput refuses, before any work is done, a path that is an input or has none of the extensions. An empty one passes.
func (in logInput) checkOutput(path, what string, extensions ...string) error {
	if path == "" {
		return nil
	}
	if err := refuseOverwrite(path, in.paths...); err != nil {
		return err
	}
	if !slices.Contains(extensions, strings.ToLower(filepath.Ext(path))) {
		return wrongCallf("%s: %s must end in %s", path, what, strings.Join(extensions, " or "))
	}
	return nil
}

// readLog warns of all that is left out, which includes a folder's segment that ended before it held anything.
func (a *app) readLog(ctx context.Context, in logInput, path string, emit func(energy.Sample)) (log telemetry.Log, warnings []string, err error) {
	log, err = telemetry.ReadSystem(ctx, path, in.system, emit)
	warnings = log.Warnings(path)
	if errors.Is(err, telemetry.ErrNoFlightData) && in.ofFolder[path] {
		warnings = []string{path + ": left out, as it holds no flight data"}
	} else if err != nil {
		return log, nil, err
	}
	for _, warning := range warnings {
		a.log.Warn().Msg(warning)
	}
	return log, warnings, nil
}
