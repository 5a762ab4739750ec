package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"fieldbook/query"
	"fieldbook/store"
)

func newPoint(a *app) *cobra.Command {
	var (
		jobRef, projectName string
		superseded          bool
	)
	cmd := &cobra.Command{
		Use:   "point NAME",
		Short: "Show every version of a point, and why the winner won",
		Long: `Show every version of a point, and why the winner won. In a project the winner
comes first, and each version has its shift from it.

With neither --project nor --job, it looks in the one project that has the name.
If other jobs have it too, it lists each job's own versions, since their points
may share nothing but the name.`,
		Example: `  fieldbook point 104 --project "Mill Creek"
  fieldbook point 104 --job 12
  fieldbook point BM2`,
		Args: cobra.ExactArgs(1),
	}
	out, page := outputFlags(cmd), pageFlags(cmd)
	cmd.Flags().StringVar(&jobRef, "job", "", "look only in this `JOB`")
	cmd.Flags().StringVar(&projectName, "project", "", "look in the project of this `name`")
	cmd.Flags().BoolVar(&superseded, "superseded", false, "in a project, also list the versions in superseded jobs")
	cmd.MarkFlagsMutuallyExclusive("job", "project")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx, name := cmd.Context(), args[0]
		archive, err := a.archive(ctx)
		if err != nil {
			return err
		}
		var job query.Job
		if jobRef != "" {
			job, err = archive.FindJob(ctx, jobRef)
		} else if projectName == "" {
			projectName, err = a.homeOf(ctx, archive, name)
		}
		if err != nil {
			return err
		}
		if projectName == "" {
			versions, err := archive.PointHistory(ctx, name, job.ID, *page)
			if err := cmp.Or(err, requireVersions(name, len(versions))); err != nil {
				return err
			}
			return printPoints(ctx, a, archive, out, versions, "", func(v *query.PointVersion) doubtSource { return doubtSource{&v.Job, v.Doubt} })
		}
		project, err := archive.Project(ctx, projectName)
		if err != nil {
			return err
		}
		versions, err := archive.ProjectPointHistory(ctx, project, name, superseded, *page)
		if err := cmp.Or(err, requireVersions(name, len(versions))); err != nil {
			return err
		}
		return printPoints(ctx, a, archive, out, versions, "", func(v *query.ProjectPointVersion) doubtSource { return doubtSource{v.Job, v.Doubt} })
	}
	return cmd
}

// homeOf returns the project that has every version of a point, or "" if none does.
func (a *app) homeOf(ctx context.Context, archive *query.Archive, name string) (string, error) {
	homes, err := archive.PointProjects(ctx, name)
	switch {
	case err != nil || len(homes) == 0:
		return "", err
	case len(homes) == 1:
		return homes[0], nil
	}
	a.say("Point %s is in unrelated jobs. --project shows which version holds in a project.", name)
	return "", nil
}

func requireVersions(name string, count int) error {
	if count == 0 {
		return fmt.Errorf("point %q: %w", name, store.ErrNotFound)
	}
	return nil
}
