package main

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"fieldbook/cmd/fieldbook/internal/listing"
	"fieldbook/ingest"
	"fieldbook/survey"
)

// resultPrinter shows and counts the results of a batch, in order. From the
// first one that a later file may change, it holds them back until the end.
type resultPrinter struct {
	app      *app
	pipeline *ingest.Pipeline
	style    listing.Style
	rows     listing.Rows[ingest.Result]
	held     []ingest.Result
	tally    tally
}

func newResultPrinter(a *app, p *ingest.Pipeline, style listing.Style) *resultPrinter {
	return &resultPrinter{
		app: a, pipeline: p, style: style, rows: listing.NewRows[ingest.Result](a.stdout, style),
		tally: tally{files: map[ingest.Status]int{}},
	}
}

func (p *resultPrinter) add(r ingest.Result) {
	if r.Provisional || len(p.held) > 0 {
		p.held = append(p.held, r)
	} else {
		p.print(r)
	}
}

func (p *resultPrinter) print(r ingest.Result) {
	p.tally.add(r)
	p.app.printResult(p.rows, p.style, r)
}

// close shows what was held back, even after Ctrl-C. If the database no longer
// answers, that is as it stood when each file was loaded.
func (p *resultPrinter) close(ctx context.Context) (tally, error) {
	const afterInterruption = 2 * time.Second
	lasting, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(afterInterruption, cancel) })()
	var err error
	for _, r := range p.held {
		if r.Provisional && err == nil {
			r, err = p.pipeline.Current(lasting, r)
		}
		p.print(r)
	}
	return p.tally, cmp.Or(err, p.rows.Close())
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
