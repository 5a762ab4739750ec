package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"fieldbook/cmd/fieldbook/internal/listing"
)

// part is one list of a report that has several.
type part struct {
	name  string
	print func() error
}

// listPart makes a part that prints what rows returns.
func listPart[Row any](a *app, out *output, name string, rows func() ([]Row, error)) part {
	return part{name, func() error {
		found, err := rows()
		if err != nil {
			return err
		}
		return printRows(a, out, found, "There are no "+name+".")
	}}
}

// listFlag adds --list, which picks one part of a report, and returns its value.
func listFlag(cmd *cobra.Command, names string) *string {
	return cmd.Flags().String("list", "", "print only this `part`: "+names)
}

// printPart prints the part with a name.
func printPart(name string, parts ...part) error {
	names := make([]string, len(parts))
	for i, p := range parts {
		if names[i] = p.name; p.name == name {
			return p.print()
		}
	}
	return usagef("cannot list %q: use one of %s", name, strings.Join(names, ", "))
}

// printTitled prints a table under a title, if it has rows.
func printTitled[Row any](a *app, title string, rows []Row) error {
	if len(rows) > 0 {
		fmt.Fprintf(a.stdout, "\n%s\n", listing.Plain(title))
	}
	return listing.Print(a.stdout, listing.Table, rows)
}
