package main

import (
	"fmt"

	"github.com/spf13/cobra"
)

func newPoints(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "points JOB",
		Short: "List the coordinates that hold",
		Example: `  fieldbook points 12
  fieldbook points JOB3 --csv`,
		Args: cobra.ExactArgs(1),
	}
	out, page := outputFlags(cmd), pageFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		archive, job, err := a.job(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		points, err := archive.Points(cmd.Context(), job.ID, *page)
		if err != nil {
			return err
		}
		return printRows(a, out, points, fmt.Sprintf("Job %[1]d has no points; see 'fieldbook show %[1]d'.", job.ID))
	}
	return cmd
}
