package main

import "github.com/spf13/cobra"

func newWorker(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "worker",
		Short: "Work on queued files until stopped",
		Long: `Work on the files that inboxes and uploads have queued, until stopped. Run any
number, on any machines: the files are in the database, so its URL is all that a
worker needs. 'watch' and 'serve' have workers of their own.

On SIGTERM or Ctrl-C, files in hand are finished or handed back to the queue.`,
		Example: `  fieldbook worker --database-url postgres://fieldbook@db.example.com/fieldbook
  fieldbook worker --workers 8 --metrics-listen 127.0.0.1:9464 --log-format json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return a.runDaemon(cmd.Context(), daemon{}) },
	}
	daemonFlags(cmd)
	return cmd
}
