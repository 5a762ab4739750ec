package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"fieldbook/query"
)

func newConflicts(a *app) *cobra.Command {
	var (
		filter query.ConflictFilter
		ofJobs bool
	)
	cmd := &cobra.Command{
		Use:   "conflicts",
		Short: "List the points on which a project's jobs disagree",
		Long: `List each job's position of a point that is further from the winner than its
project's tolerance. A job that seems to be on another coordinate system is
pointed out once instead. 'fieldbook point NAME' shows a point's versions, and
'fieldbook pin' settles it. A job that comes after the pin and misses it is an
open conflict again, since the monument may have moved.`,
		Example: `  fieldbook conflicts
  fieldbook conflicts --project "Mill Creek" --open --sort -shift_horizontal_m
  fieldbook conflicts --jobs --json`,
		Args: cobra.NoArgs,
	}
	out, page := outputFlags(cmd), pageFlags(cmd)
	cmd.Flags().StringVar(&filter.Project, "project", "", "only in the project of this `name`")
	cmd.Flags().BoolVar(&filter.Open, "open", false, "leave out those that a pin has settled")
	cmd.Flags().BoolVar(&ofJobs, "jobs", false, "list only the jobs that seem to be on another coordinate system")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		ctx := cmd.Context()
		archive, err := a.archiveWith(ctx, filter.Project)
		if err != nil {
			return err
		}
		if ofJobs {
			strays, err := archive.JobConflicts(ctx, filter.Project, *page)
			if err != nil {
				return err
			}
			return printRows(a, out, strays, "No job seems to be on another coordinate system.")
		}
		strays, err := archive.JobConflicts(ctx, filter.Project, query.Page{})
		if err != nil {
			return err
		}
		conflicts, err := archive.Conflicts(ctx, filter, *page)
		if err != nil {
			return err
		}
		none := "No conflicts."
		for _, stray := range strays {
			a.say("%s Its points still count until you withdraw it or remove it from the project.", stray)
			none = "No other conflicts."
		}
		if slices.ContainsFunc(conflicts, func(c query.Conflict) bool { return c.Pinned && c.Open }) {
			a.say("Where a conflict is both pinned and open, a job has missed the pin since it was made: the monument may have moved.")
		}
		return printRows(a, out, conflicts, none)
	}
	return cmd
}

// archiveWith opens the archive for reading. If a project is named it must
// exist, so that a slip of the pen does not pass for an empty list.
func (a *app) archiveWith(ctx context.Context, project string) (*query.Archive, error) {
	if project == "" {
		return a.archive(ctx)
	}
	archive, _, err := a.project(ctx, project)
	return archive, err
}
