package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"fieldbook/cmd/fieldbook/internal/listing"
	"fieldbook/ingest"
	"fieldbook/query"
	"fieldbook/store"
)

func newReprocess(a *app) *cobra.Command {
	var outdated, rehearse, pointsOnly bool
	cmd := &cobra.Command{
		Use:   "reprocess [JOB...]",
		Short: "Rebuild rows from the originals",
		Long: `Read archived files again and rebuild their rows: all files, or those of the jobs
named. Job ids and people's decisions stay, and rejected files get another try.
The table lists the files that did not come out unchanged.

A second table lists the points that moved, were gained or lost, or came into
doubt: in those files, in jobs that borrow from them, and among the winners of
their projects. With --json, each file has them under the key "points".`,
		Example: `  fieldbook reprocess --outdated
  fieldbook reprocess --dry-run 12 13
  fieldbook reprocess --outdated --dry-run --points --csv > moved.csv`,
	}
	out := outputFlags(cmd)
	workersFlag(cmd)
	cmd.Flags().BoolVar(&outdated, "outdated", false, "only files read by an older reader, rejected, or not read yet")
	cmd.Flags().BoolVar(&rehearse, "dry-run", false, "say what would change, and change nothing")
	cmd.Flags().BoolVar(&pointsOnly, "points", false, "list only the points that moved, and not the files")
	cmd.RunE = func(cmd *cobra.Command, refs []string) error {
		ctx := cmd.Context()
		p, err := a.openPipeline(ctx)
		if err != nil {
			return err
		}
		files, err := filesOfJobs(ctx, p.Store, refs)
		if err != nil {
			return err
		}
		if outdated {
			files = slices.DeleteFunc(files, func(f store.StoredFile) bool { return !ingest.Outdated(f) })
		}
		bar := a.progressOver(p, "rebuilding", files)
		done, err := p.ReprocessAll(ctx, files, a.config.Workers, rehearse)
		bar.clear()
		t := tally{files: map[ingest.Status]int{}}
		for _, r := range done {
			t.files[r.Status]++
		}
		t.troubled = t.files[ingest.Rejected] > 0
		if err = errors.Join(err, a.printReprocessed(out, done, pointsOnly)); err != nil {
			return err
		}
		if a.say("%s", t); rehearse {
			a.say("This was a dry run: nothing was changed.")
		}
		return t.status()
	}
	return cmd
}

// filesOfJobs returns the files of the jobs named, or all files if none is.
func filesOfJobs(ctx context.Context, s *store.Store, refs []string) ([]store.StoredFile, error) {
	var ids []store.FileID
	for _, ref := range refs {
		job, err := query.New(s).FindJob(ctx, ref)
		if err != nil {
			return nil, err
		}
		ids = append(ids, job.File)
	}
	return s.Files(ctx, ids...)
}

func (a *app) printReprocessed(out *output, done []ingest.Reprocessed, pointsOnly bool) error {
	var (
		files []ingest.Rebuild
		moves []store.Move
	)
	for _, r := range done {
		if moves = append(moves, r.Points...); out.style() != listing.Table || r.Status != ingest.Unchanged {
			files = append(files, r.Rebuild)
		}
	}
	switch {
	case pointsOnly:
		return printRows(a, out, moves, "No point moved.")
	case out.style() == listing.JSON:
		return printRows(a, out, done, "")
	case out.style() == listing.CSV || len(files)+len(moves) == 0:
		return printRows(a, out, files, "")
	}
	if err := printRows(a, out, files, ""); err != nil {
		return err
	}
	if len(moves) > 0 {
		fmt.Fprintln(a.stdout)
	}
	return printRows(a, out, moves, "No point moved.")
}
