package main

import "github.com/spf13/cobra"

func newFiles(a *app) *cobra.Command {
	var status string
	cmd := &cobra.Command{
		Use:   "files",
		Short: "List archived files, rejected ones included",
		Example: `  fieldbook files --status rejected
  fieldbook export --file 7 -o rejected.dat`,
		Args: cobra.NoArgs,
	}
	out, page := outputFlags(cmd), pageFlags(cmd)
	cmd.Flags().StringVar(&status, "status", "", "only files with this `status`: ingested, rejected, unpacked or pending")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		archive, err := a.archive(cmd.Context())
		if err != nil {
			return err
		}
		files, err := archive.Files(cmd.Context(), status, *page)
		if err != nil {
			return err
		}
		return printRows(a, out, files, "No files.")
	}
	return cmd
}
