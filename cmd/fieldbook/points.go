package main

import (
	"cmp"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"fieldbook/query"
	"fieldbook/survey"
)

func newPoints(a *app) *cobra.Command {
	var (
		name   string
		filter query.PointFilter
		asOf   time.Time
		unit   survey.LengthUnit
	)
	cmd := &cobra.Command{
		Use:   "points JOB | --project P",
		Short: "List the coordinates that hold in a job or a project",
		Long: `List the coordinates that hold in a job or a project. DOUBT says why a point may
be beyond tolerance. A GNSS shot has its solution, and the receiver's estimates
of error in plan and in height.`,
		Example: `  fieldbook points 12
  fieldbook points JOB3 --sound-only --csv
  fieldbook points --project "Mill Creek" --name 100-199 --unit us-ft
  fieldbook points --project "Mill Creek" --as-of 2024-05-14`,
		Args: cobra.MaximumNArgs(1),
	}
	out, page := outputFlags(cmd), pageFlags(cmd)
	cmd.Flags().StringVar(&name, "project", "", "list the points of the project of this `name`")
	pointFlags(cmd, &filter, &asOf, &unit)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx := cmd.Context()
		switch {
		case (len(args) == 1) == (name != ""):
			return usagef("name either a job or a --project")
		case name != "":
			archive, project, err := a.project(ctx, name)
			if err != nil {
				return err
			}
			project.Unit = cmp.Or(unit, project.Unit)
			points, err := archive.ProjectPoints(ctx, project, filter, asOf, *page)
			if err != nil {
				return err
			}
			return printPoints(ctx, a, archive, out, points, fmt.Sprintf("Project %q has no such points.", name),
				func(p *query.ProjectPoint) doubtSource { return doubtSource{p.Job, p.Doubt} })
		case !asOf.IsZero():
			return usagef("--as-of needs a --project")
		}
		archive, job, err := a.job(ctx, args[0])
		if err != nil {
			return err
		}
		points, err := archive.MatchingPoints(ctx, job.ID, filter, *page)
		if err != nil {
			return err
		}
		for i := range points {
			points[i].Convert(cmp.Or(unit, points[i].Unit))
		}
		return printPoints(ctx, a, archive, out, points, fmt.Sprintf("Job %[1]d has no such points; see 'fieldbook show %[1]d'.", job.ID),
			func(p *query.Point) doubtSource { return doubtSource{&p.Job, p.Doubt} })
	}
	return cmd
}

// pointFlags picks points, and the unit they are given in.
func pointFlags(cmd *cobra.Command, filter *query.PointFilter, asOf *time.Time, unit *survey.LengthUnit) {
	flags := cmd.Flags()
	flags.StringSliceVar(&filter.Names, "name", nil, "only points with these `names`: 104, CP*, 100-199")
	flags.StringArrayVar(&filter.Descriptions, "description", nil, "only points whose description matches this `pattern`, such as \"CP*\"; repeat for more")
	flags.BoolVar(&filter.SoundOnly, "sound-only", false, "leave out the points that are in doubt")
	flags.BoolVar(&filter.DoubtfulOnly, "doubtful-only", false, "only the points that are in doubt")
	cmd.MarkFlagsMutuallyExclusive("sound-only", "doubtful-only")
	flags.Var(dateFlag{asOf}, "as-of", "a project's points as they stood at the end of this survey date")
	flags.Var(unitFlag{unit}, "unit", "give coordinates in m, ft or us-ft")
}

// unitFlag is a flag that takes a length unit.
type unitFlag struct{ unit *survey.LengthUnit }

func (f unitFlag) Type() string   { return "unit" }
func (f unitFlag) String() string { return string(*f.unit) }

func (f unitFlag) Set(text string) (err error) {
	*f.unit, err = survey.ParseLengthUnit(text)
	return err
}
