package main

import (
	"cmp"
	"errors"

	"github.com/spf13/cobra"

	"petrel/internal/doctor"
)

func doctorCommand(a *app) *cobra.Command {
	var link string
	command := &cobra.Command{
		Use:   "doctor",
		Short: "Check the link, firmware, battery, parameters, sensor, model, clock and disk, and say how to fix each fault",
		Example: `  agent doctor --link /dev/ttyACM0
  sudo -u petrel agent doctor --config /etc/petrel/petrel.yaml`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			a.config.Link = cmp.Or(link, a.config.Link)
			findings := doctor.Examination{Config: a.config, Store: a.store, OpenSensor: openSensor}.Run(command.Context())
			healthy := doctor.Worst(findings) != doctor.Failed
			err := a.show(doctor.ReportOf(findings), func() {
				for _, f := range findings {
					if a.row(f.Check, "%-9s%s", f.Verdict, f.Detail); f.Cure != "" {
						a.row("", "%-9s%s", "  fix", f.Cure)
					}
				}
			})
			if err == nil && !healthy {
				return errors.New("a check failed")
			}
			return err
		},
	}
	command.Flags().StringVar(&link, "link", "", linkHelp)
	return command
}
