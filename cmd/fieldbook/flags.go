package main

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"fieldbook/cmd/fieldbook/internal/listing"
	"fieldbook/query"
)

// output is the --json and --csv flags of a command that lists.
type output struct{ json, csv bool }

func outputFlags(cmd *cobra.Command) *output {
	o := new(output)
	cmd.Flags().BoolVar(&o.json, "json", false, "print JSON, one object a line")
	cmd.Flags().BoolVar(&o.csv, "csv", false, "print CSV")
	cmd.MarkFlagsMutuallyExclusive("json", "csv")
	return o
}

func (o *output) style() listing.Style {
	switch {
	case o.json:
		return listing.JSON
	case o.csv:
		return listing.CSV
	}
	return listing.Table
}

// printRows lists rows. If there are none, a person is told so with the text none.
func printRows[Row any](a *app, o *output, rows []Row, none string) error {
	if len(rows) == 0 && o.style() == listing.Table && none != "" {
		a.say("%s", none)
	}
	return listing.Print(a.stdout, o.style(), rows)
}

func pageFlags(cmd *cobra.Command) *query.Page {
	page := new(query.Page)
	cmd.Flags().StringVar(&page.Sort, "sort", "", "sort by this JSON `key`; -key for descending order")
	cmd.Flags().IntVar(&page.Limit, "limit", 0, "list at most `N` rows")
	cmd.Flags().IntVar(&page.Offset, "offset", 0, "leave out the first `N` rows")
	return page
}

// dateFlag is a flag that takes a date as YYYY-MM-DD, the one form that no
// country reads the other way round.
type dateFlag struct{ date *time.Time }

func (f dateFlag) Type() string { return "date" }

func (f dateFlag) String() string {
	if f.date.IsZero() {
		return ""
	}
	return f.date.Format(time.DateOnly)
}

func (f dateFlag) Set(text string) (err error) {
	if *f.date, err = time.Parse(time.DateOnly, text); err != nil {
		return errors.New("write the date as YYYY-MM-DD")
	}
	return nil
}
