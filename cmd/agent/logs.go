package main

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"petrel/energy"
	"petrel/internal/flight/preflight"
	"petrel/internal/flight/record"
	"petrel/internal/format/logs"
	"petrel/internal/store"
)

func addSystemFlag(flags *pflag.FlagSet, system *uint8) {
	flags.Uint8Var(system, "system", 0,
		"read the vehicle with system `ID` from a .tlog of several (default: the multicopter armed for longest)")
}

// logInput is the logs that a command was given, with each flight's folder opened into its segments.
type logInput struct {
	paths  []string
	system uint8
	// ofFolder marks the segments of a folder that has several.
	ofFolder map[string]bool
	// flightDirs gives each segment the folder that it was found in.
	flightDirs map[string]string
}

func findLogs(args []string, system uint8) (logInput, error) {
	in := logInput{system: system, ofFolder: map[string]bool{}, flightDirs: map[string]string{}}
	for _, arg := range args {
		segments, err := logs.Segments(arg)
		if err != nil {
			return in, err
		}
		for _, segment := range segments {
			in.paths = append(in.paths, segment)
			in.ofFolder[segment] = len(segments) > 1
			if segment != arg {
				in.flightDirs[segment] = arg
			}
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
func (a *app) readLog(
	ctx context.Context, in logInput, path string, emit func(energy.Sample),
) (log logs.Log, warnings []string, err error) {
	carried := energy.Conditions{PayloadKg: a.recordedPayloadKg(in.flightDirs[path])}
	log, err = logs.Scan(ctx, path, logs.ScanOptions{System: in.system, Sample: func(s energy.Sample) {
		s.Conditions = s.Or(carried)
		emit(s)
	}})
	warnings = log.Warnings(path)
	if errors.Is(err, logs.ErrNoFlightData) && in.ofFolder[path] {
		warnings = []string{path + ": left out, as it holds no flight data"}
	} else if err != nil {
		return log, nil, err
	}
	for _, warning := range warnings {
		a.log.Warn().Msg(warning)
	}
	return log, warnings, nil
}

// recordedPayloadKg is the payload that was stated for the flight of a folder. It is nil if none was, or if --payload-kg overrules it.
func (a *app) recordedPayloadKg(flightDir string) *float64 {
	if flightDir == "" || a.today.payloadKg.value != nil {
		return nil
	}
	var inputs preflight.FlightInputs
	found, err := store.Store{Dir: flightDir}.Load(record.InputsName, &inputs)
	if err != nil {
		a.log.Warn().Msgf("the flight's payload is not known: %v", err)
	}
	if !found || inputs.Model == nil || inputs.Model.Basis == nil {
		return nil
	}
	return inputs.Model.Basis.Today.PayloadKg
}
