package main

import (
	"github.com/spf13/cobra"

	"fieldbook/ingest/serial"
)

func newPorts(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "ports",
		Short: "List this computer's serial ports",
		Long: `List this computer's serial ports. Where an adapter has a stable name, use that
in the configuration: it stays the same when the adapter is plugged in again.`,
		Example: `  fieldbook ports
  fieldbook ports --json`,
		Args: cobra.NoArgs,
	}
	out := outputFlags(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		ports, err := serial.Ports()
		if err != nil {
			return err
		}
		return printRows(a, out, ports, "No serial ports. Is the adapter plugged in, and its driver installed?")
	}
	return cmd
}
