package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"fieldbook/cmd/fieldbook/internal/listing"
	"fieldbook/ingest"
	"fieldbook/survey"
)

func newIngest(a *app) *cobra.Command {
	var (
		project string
		strict  bool
	)
	cmd := &cobra.Command{
		Use:   "ingest PATH...",
		Short: "Archive files and load their jobs",
		Long: `Archive files and load their jobs. A PATH is a file, a folder, a zip, or - for
standard input. Formats are told by content, not by name.

The same bytes twice give one job. A file that is not recognised is archived and
rejected if you named it, and skipped if it was met in a folder or a zip.
Ingesting a file again with a new --encoding, --date-order or --sonar-zone reads
it again in place.`,
		Example: `  fieldbook ingest job12.sdr
  fieldbook ingest --project "Mill Creek" downloads/ week34.zip
  fieldbook ingest --json --encoding windows-1251 - < job.sdr`,
		Args: cobra.MinimumNArgs(1),
	}
	out := outputFlags(cmd)
	hintFlags(cmd)
	workersFlag(cmd)
	cmd.Flags().StringVar(&project, "project", "", "put the jobs in the project of this `name`, creating it if need be")
	cmd.Flags().BoolVar(&strict, "strict", false, "reject a file that has any error or warning")
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		p, err := a.openPipeline(cmd.Context())
		if err != nil {
			return err
		}
		p.Strict = strict
		subs := ingest.FromPaths(paths, a.stdin)
		for i := range subs {
			subs[i].Project = project
		}
		return a.ingest(cmd.Context(), p, subs, out.style())
	}
	return cmd
}

func (a *app) ingest(ctx context.Context, p *ingest.Pipeline, subs []ingest.Submission, style listing.Style) error {
	rows := listing.NewRows[ingest.Result](a.stdout, style)
	t, err := a.runBatch(ctx, p, subs, p.Ingest, func(r ingest.Result) { a.printResult(rows, style, r) })
	if closeErr := rows.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		return err
	}
	if len(subs) != 1 {
		a.say("%s", t)
	}
	return t.status()
}

// printResult shows a result as soon as it is known.
func (a *app) printResult(rows listing.Rows[ingest.Result], style listing.Style, r ingest.Result) {
	if style == listing.Table {
		fmt.Fprintln(a.stdout, resultLine(r))
	} else if rows.Add(r) == nil {
		_ = rows.Flush() // Close reports any error
	}
	a.sayFindings(r)
}

// resultLine says what became of a file.
func resultLine(r ingest.Result) string {
	var facts []string
	if len(r.Jobs) > 0 {
		noun := "job"
		if len(r.Jobs) > 1 {
			noun = "jobs"
		}
		facts = append(facts, fmt.Sprintf("%s %s %s", r.Format, noun, strings.Trim(fmt.Sprint(r.Jobs), "[]")))
	}
	for _, count := range []struct {
		n    int
		noun string
	}{{r.Records, "record"}, {r.Errors, "error"}, {r.Warnings, "warning"}} {
		if count.n > 0 && r.Message == "" {
			facts = append(facts, plural(count.n, count.noun))
		}
	}
	if r.Message != "" {
		facts = append(facts, r.Message)
	}
	return listing.Plain(fmt.Sprintf("%-9s  %s: %s", r.Status, r.File, strings.Join(facts, ", ")))
}

// sayFindings shows a file's first errors and warnings.
func (a *app) sayFindings(r ingest.Result) {
	const most = 5
	shown := 0
	for _, severity := range []survey.Severity{survey.Error, survey.Warning} {
		for _, f := range r.Findings {
			if f.Severity == severity && shown < most {
				a.say("  %s", findingLine(r.File, f))
				if shown++; r.Status == ingest.Rejected && shown == 1 {
					a.say("  What to do: %s.", f.Advice)
				}
			}
		}
	}
	if more := r.Errors + r.Warnings - shown; more > 0 && shown == most {
		a.say("  and %d more: fieldbook findings --file %d", more, r.FileID)
	}
}
