package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"fieldbook/query"
	"fieldbook/store"
)

func newPoint(a *app) *cobra.Command {
	var jobRef string
	cmd := &cobra.Command{
		Use:   "point NAME",
		Short: "Show every version of a point, and why the winner won",
		Long: `Show every version of a point, and why the winner won. Without --job it looks
in all jobs, whose points may share nothing but the name.`,
		Example: `  fieldbook point 104 --job 12
  fieldbook point BM2`,
		Args: cobra.ExactArgs(1),
	}
	out, page := outputFlags(cmd), pageFlags(cmd)
	cmd.Flags().StringVar(&jobRef, "job", "", "look only in this `JOB`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx := cmd.Context()
		archive, err := a.archive(ctx)
		if err != nil {
			return err
		}
		var job query.Job
		if jobRef != "" {
			if job, err = archive.FindJob(ctx, jobRef); err != nil {
				return err
			}
		}
		versions, err := archive.PointHistory(ctx, args[0], job.ID, *page)
		if err != nil {
			return err
		}
		if len(versions) == 0 {
			return fmt.Errorf("point %q: %w", args[0], store.ErrNotFound)
		}
		return printRows(a, out, versions, "")
	}
	return cmd
}
