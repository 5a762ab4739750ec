package main

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"fieldbook/cmd/fieldbook/internal/listing"
	"fieldbook/ingest"
	"fieldbook/query"
	"fieldbook/store"
)

func newReprocess(a *app) *cobra.Command {
	var outdated, rehearse bool
	cmd := &cobra.Command{
		Use:   "reprocess [JOB...]",
		Short: "Rebuild rows from the originals",
		Long: `Read archived files again and rebuild their rows: all files, or those of the jobs
named. Job ids and people's decisions stay, and rejected files get another try.
The table lists the files that did not come out unchanged.`,
		Example: `  fieldbook reprocess --outdated
  fieldbook reprocess --dry-run 12 13`,
	}
	out := outputFlags(cmd)
	workersFlag(cmd)
	cmd.Flags().BoolVar(&outdated, "outdated", false, "only files read by an older reader, rejected, or not read yet")
	cmd.Flags().BoolVar(&rehearse, "dry-run", false, "say what would change, and change nothing")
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
		rebuilds, err := a.reprocess(ctx, p, files, rehearse)
		t := tally{files: map[ingest.Status]int{}}
		for _, r := range rebuilds {
			t.files[r.Status]++
		}
		t.troubled = t.files[ingest.Rejected] > 0
		if out.style() == listing.Table {
			rebuilds = slices.DeleteFunc(rebuilds, func(r ingest.Rebuild) bool { return r.Status == ingest.Unchanged })
		}
		if err = errors.Join(err, printRows(a, out, rebuilds, "")); err != nil {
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

func (a *app) reprocess(ctx context.Context, p *ingest.Pipeline, files []store.StoredFile, rehearse bool) ([]ingest.Rebuild, error) {
	return overFiles(ctx, a, p, "rebuilding", files, func(ctx context.Context, f store.StoredFile) ([]ingest.Rebuild, error) {
		rebuild, err := p.Reprocess(ctx, f, rehearse)
		if err != nil {
			return nil, err
		}
		return []ingest.Rebuild{rebuild}, nil
	})
}
