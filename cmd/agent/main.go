// Command agent is Petrel: a flight agent for the companion computer of an ArduPilot multicopter.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
)

// version is set by the packaging script.
var version = "0.2.0"

// The exit statuses.
const (
	exitFailure   = 1
	exitWrongCall = 2
)

// failure is an error from a command that was called correctly.
type failure struct{ error }

// wrongCall is a flag's value that a command finds wrong only once it runs.
type wrongCall struct{ error }

func wrongCallf(format string, args ...any) error { return wrongCall{fmt.Errorf(format, args...)} }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second Ctrl-C ends the program at once.
	context.AfterFunc(ctx, stop)
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := rootCommand(&app{stdout: stdout, console: newConsole(stderr)})
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	message, status := strings.Join(strings.Fields(err.Error()), " "), exitFailure
	if failed, ok := errors.AsType[failure](err); !ok {
		message, status = fmt.Sprintf("%s (see `%s --help`)", message, command.CommandPath()), exitWrongCall
	} else if errors.Is(failed.error, context.Canceled) {
		message = "interrupted"
	}
	fmt.Fprintln(stderr, "agent:", message)
	return status
}

func rootCommand(a *app) *cobra.Command {
	root := &cobra.Command{
		Use:   "agent",
		Short: "Petrel measures a multicopter's energy, and plans and flies missions by it",
		Example: `  agent demo
  agent plan configs/visit.yaml -o plan.json
  agent fly plan.json --link /dev/ttyACM0`,
		Version: version, SilenceErrors: true, SilenceUsage: true,
	}
	a.addFlags(root.PersistentFlags())
	for _, build := range []func(*app) *cobra.Command{
		demoCommand, planCommand, estimateCommand, exportCommand, flyCommand, runCommand,
		calibrateCommand, fitCommand, reportCommand, gaugeCommand, packsCommand, simCommand, nodeCommand, doctorCommand,
	} {
		command := build(a)
		run := command.RunE
		command.RunE = func(command *cobra.Command, args []string) error {
			defer a.console.clear()
			// Sensors, radios and simulators that a command starts stop when it returns.
			ctx, cancel := context.WithCancel(command.Context())
			defer cancel()
			command.SetContext(ctx)
			err := a.prepare()
			if err == nil {
				err = a.checkOutputs(command, args)
			}
			if err == nil {
				err = run(command, args)
			}
			if _, wrong := errors.AsType[wrongCall](err); err != nil && !wrong {
				return failure{err}
			}
			return err
		}
		root.AddCommand(command)
	}
	return root
}
