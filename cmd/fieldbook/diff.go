package main

import (
	"github.com/spf13/cobra"
)

func newDiff(a *app) *cobra.Command {
	var toleranceM float64
	cmd := &cobra.Command{
		Use:   "diff JOB JOB",
		Short: "Show the points added, removed and moved from one job to another",
		Example: `  fieldbook diff 12 15
  fieldbook diff 12 15 --tolerance 0.01 --csv`,
		Args: cobra.ExactArgs(2),
	}
	out, page := outputFlags(cmd), pageFlags(cmd)
	cmd.Flags().Float64Var(&toleranceM, "tolerance", 0.0001, "a shift of up to this many `metres` is no move")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx := cmd.Context()
		archive, from, err := a.job(ctx, args[0])
		if err != nil {
			return err
		}
		to, err := archive.FindJob(ctx, args[1])
		if err != nil {
			return err
		}
		differences, err := archive.Diff(ctx, from.ID, to.ID, toleranceM, *page)
		if err != nil {
			return err
		}
		return printRows(a, out, differences, "The two jobs have the same points.")
	}
	return cmd
}
