package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"fieldbook/query"
	"fieldbook/store"
	"fieldbook/survey"
)

func newPin(a *app) *cobra.Command {
	var (
		pin    store.Pin
		jobRef string
	)
	cmd := &cobra.Command{
		Use:   "pin NAME",
		Short: "Hold a project's point at one version, or at typed coordinates",
		Long: `Hold a project's point, whatever any job says of it: at the version that holds
now, at a job's version, or at typed coordinates. 'fieldbook point NAME' lists the
versions with their jobs and lines. --project is needed only if several have the name.`,
		Example: `  fieldbook pin 104 --project "Mill Creek" --reason "agreed with the county"
  fieldbook pin 104 --job 12 --line 57 --reason "the later shot was on a bent rod"
  fieldbook pin BM2 --project "Mill Creek" --northing 1085.32 --easting 5121.45 \
      --elevation 101.872 --reason "published value"`,
		Args: cobra.ExactArgs(1),
	}
	decision, flags := decisionFlags(cmd, required), cmd.Flags()
	flags.StringVar(&pin.Project, "project", "", "the `name` of the point's project")
	flags.StringVar(&jobRef, "job", "", "hold the version of this `JOB`")
	flags.IntVar(&pin.Line, "line", 0, "hold the job's version on this `line`, not its winner")
	flags.Var(numberFlag{&pin.At.Northing}, "northing", "hold this northing")
	flags.Var(numberFlag{&pin.At.Easting}, "easting", "hold this easting")
	flags.Var(numberFlag{&pin.At.Elevation}, "elevation", "hold this elevation")
	flags.Var(unitFlag{&pin.Unit}, "unit", "of the typed coordinates: m, ft or us-ft (default: the project's)")
	flags.StringVar(&pin.Description, "description", "", "give the point this `text`")
	cmd.MarkFlagsRequiredTogether("northing", "easting")
	cmd.MarkFlagsMutuallyExclusive("job", "northing")
	cmd.RunE = a.deciding(func(ctx context.Context, s *store.Store, args []string) (string, error) {
		archive := query.New(s)
		if pin.Name = args[0]; jobRef != "" {
			job, err := archive.FindJob(ctx, jobRef)
			if err != nil {
				return "", err
			}
			pin.Job, pin.Project = job.ID, cmp.Or(pin.Project, string(job.Project))
		}
		project, err := projectOf(ctx, archive, pin.Name, pin.Project)
		if err != nil {
			return "", err
		}
		pin.Project, pin.Unit = project.Name, cmp.Or(pin.Unit, project.Unit)
		if err := s.Pin(ctx, pin, *decision); err != nil {
			return "", err
		}
		return describeWinner(ctx, archive, project, pin.Name, "is pinned")
	})
	return cmd
}

func newUnpin(a *app) *cobra.Command {
	var name string
	cmd := &cobra.Command{
		Use:     "unpin NAME",
		Short:   "Let a project's jobs decide a point again",
		Example: `  fieldbook unpin 104 --project "Mill Creek" --reason "the mark was reset"`,
		Args:    cobra.ExactArgs(1),
	}
	decision := decisionFlags(cmd, required)
	cmd.Flags().StringVar(&name, "project", "", "the `name` of the point's project")
	cmd.RunE = a.deciding(func(ctx context.Context, s *store.Store, args []string) (string, error) {
		archive := query.New(s)
		project, err := projectOf(ctx, archive, args[0], name)
		if err == nil {
			err = s.Unpin(ctx, project.Name, args[0], *decision)
		}
		if err != nil {
			return "", err
		}
		return describeWinner(ctx, archive, project, args[0], "is released, and now lies")
	})
	return cmd
}

// projectOf returns the project that is named, or else the only one that has a point.
func projectOf(ctx context.Context, archive *query.Archive, point, named string) (query.Project, error) {
	if named == "" {
		homes, err := archive.PointProjects(ctx, point)
		if err != nil {
			return query.Project{}, err
		}
		if homes = slices.DeleteFunc(homes, func(name string) bool { return name == "" }); len(homes) != 1 {
			return query.Project{}, usagef("point %q is in %s; name one with --project", point, plural(len(homes), "project"))
		}
		named = homes[0]
	}
	return archive.Project(ctx, named)
}

func describeWinner(ctx context.Context, archive *query.Archive, project query.Project, name, state string) (string, error) {
	versions, err := archive.ProjectPointHistory(ctx, project, name, false, query.Page{Limit: 1})
	if err != nil || len(versions) == 0 || !versions[0].Current {
		return fmt.Sprintf("Project %q no longer has a point %s.", project.Name, name), err
	}
	fixed := func(n survey.Number) string { return cmp.Or(n.Fixed(3), "none") }
	v := versions[0]
	message := fmt.Sprintf("Point %s of project %q %s at N %s, E %s, elevation %s (%s).",
		name, project.Name, state, fixed(v.Northing), fixed(v.Easting), fixed(v.Elevation), v.Unit)
	if v.Doubt != "" {
		message += fmt.Sprintf("\nThose coordinates are in doubt: %s.", v.DoubtReason)
	}
	return message, nil
}
