package main

import (
	"cmp"
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"fieldbook/cmd/fieldbook/internal/listing"
	"fieldbook/query"
	"fieldbook/survey"
	"fieldbook/survey/leveling"
)

func newAdjust(a *app) *cobra.Command {
	var network query.Network
	cmd := &cobra.Command{
		Use:   "adjust {JOB | --project NAME}",
		Short: "Adjust a leveling network by least squares",
		Long: `Adjust the leveling of a job or a project by weighted least squares, and print
heights, standard deviations and residuals. Nothing is stored.

Each section is one observation: the mean of its accepted, corrected runnings.
Jobs join at marks that have the same PID. Without --hold, the first mark is
held at its keyed elevation. DOUBT marks the heights that rest on a section or
loop that failed its check, whatever their standard deviations say.

--json and --csv print the heights, unless --list names another part.`,
		Example: `  fieldbook adjust CF
  fieldbook adjust CF --hold ZZ0101=62.4183 --hold "N 214"
  fieldbook adjust --project "Cedar Fork" --list residuals --csv`,
		Args: cobra.MaximumNArgs(1),
	}
	out, only := outputFlags(cmd), listFlag(cmd, "heights, residuals or statistics")
	cmd.Flags().StringVar(&network.Project, "project", "", "adjust the jobs of this `project` together")
	datumFlags(cmd, &network.Datum)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if (len(args) == 1) == (network.Project != "") {
			return usagef("name either a job or a --project")
		}
		ctx := cmd.Context()
		archive, job, err := a.optionalJob(ctx, args)
		if err != nil {
			return err
		}
		network.Job = job
		network.Notify = func(message string) { a.say("%s", message) }
		adj, err := archive.Adjust(ctx, network)
		if err != nil {
			return err
		}
		return a.printAdjustment(out, *only, adj)
	}
	return cmd
}

func (a *app) printAdjustment(out *output, only string, adj *query.Adjustment) error {
	statistics := []query.Statistics{adj.Statistics}
	if n := adj.Statistics.Outliers; n > 0 {
		a.say("%s flagged; look first at the largest standardized residual", plural(n, "outlier"))
	}
	if only == "" && out.style() == listing.Table {
		return errors.Join(printRows(a, out, statistics, ""), printTitled(a, "Heights", adj.Heights), printTitled(a, "Residuals", adj.Residuals))
	}
	return printPart(cmp.Or(only, "heights"),
		listPart(a, out, "heights", func() ([]query.Height, error) { return adj.Heights, nil }),
		listPart(a, out, "residuals", func() ([]query.Residual, error) { return adj.Residuals, nil }),
		listPart(a, out, "statistics", func() ([]query.Statistics, error) { return statistics, nil }),
	)
}

func datumFlags(cmd *cobra.Command, datum *query.Datum) {
	cmd.Flags().Var(holdFlag{&datum.Holds}, "hold",
		"hold a leveled mark, as `MARK[=METRES]`: a PID, SSN or designation, at its keyed elevation if none is given; repeatable")
	cmd.Flags().BoolVar(&datum.Orthometric, "orthometric", false, "add the normal orthometric correction to each leveled section")
}

// holdFlag collects the marks to hold.
type holdFlag struct{ holds *[]leveling.Hold }

func (holdFlag) Type() string   { return "mark" }
func (holdFlag) String() string { return "" }

func (f holdFlag) Set(text string) error {
	hold := leveling.Hold{Mark: text}
	if i := strings.LastIndex(text, "="); i >= 0 {
		height, err := strconv.ParseFloat(strings.TrimSpace(text[i+1:]), 64)
		if hold.Mark, hold.HeightM = text[:i], survey.Known(height); err != nil || hold.HeightM.Blank() {
			return errors.New("write the height in metres, as in ZZ0101=62.4183")
		}
	}
	if hold.Mark = strings.TrimSpace(hold.Mark); hold.Mark == "" {
		return errors.New("name a mark")
	}
	*f.holds = append(*f.holds, hold)
	return nil
}
