package main

import (
	"io"

	"github.com/spf13/cobra"

	"fieldbook/cmd/fieldbook/internal/listing"
	"fieldbook/query"
)

func newSQL(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sql QUERY",
		Short: "Run a read-only SQL query",
		Long: `Run one query as a role that can only read; - reads it from standard input.
Schema report is on the search path, and its views and columns have comments.`,
		Example: `  fieldbook sql "SELECT name, northing_m, easting_m FROM report.points WHERE job_id = 12"
  fieldbook sql --csv "SELECT code, count(*) FROM report.findings GROUP BY code"`,
		Args: cobra.ExactArgs(1),
	}
	out := outputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		statement := args[0]
		if statement == "-" {
			text, err := io.ReadAll(a.stdin)
			if err != nil {
				return err
			}
			statement = string(text)
		}
		archive, err := a.archive(cmd.Context())
		if err != nil {
			return err
		}
		var (
			printer *listing.Printer
			count   int
		)
		err = archive.SQL(cmd.Context(), statement, func(names []string) func([]query.Cell) error {
			columns, values := make([]listing.Column, len(names)), make([]any, len(names))
			for i, name := range names {
				columns[i] = listing.Column{Key: name, Heading: name, Always: true}
			}
			printer = listing.New(a.stdout, out.style(), columns)
			return func(cells []query.Cell) error {
				for i, cell := range cells {
					values[i] = cell
				}
				count++
				return printer.Row(values)
			}
		})
		if err != nil {
			return err
		}
		if count == 0 && out.style() == listing.Table {
			a.say("No rows.")
		}
		return printer.Close()
	}
	return cmd
}
