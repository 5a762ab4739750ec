package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"fieldbook/ingest"
	"fieldbook/store"
)

func newRestore(a *app) *cobra.Command {
	var repair bool
	cmd := &cobra.Command{
		Use:   "restore DIR",
		Short: "Fill an empty database from a backup",
		Long: `Fill an empty database from a backup, with the same job ids and reports. This is
also how an archive moves to another server or PostgreSQL version.

With --repair the archive stays as it is, except that its damaged originals are
replaced by the copies in the backup.`,
		Example: `  fieldbook restore --database-url postgres://db.example.org/fieldbook /mnt/nas/fieldbook
  fieldbook restore --repair /mnt/nas/fieldbook`,
		Args: cobra.ExactArgs(1),
	}
	workersFlag(cmd)
	cmd.Flags().BoolVar(&repair, "repair", false, "replace damaged originals in an archive that is in use")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if repair {
			return a.repair(cmd.Context(), args[0])
		}
		return a.restore(cmd.Context(), args[0])
	}
	return cmd
}

func (a *app) restore(ctx context.Context, dir string) error {
	s, err := a.connect(ctx)
	if err != nil {
		return err
	}
	p, err := a.pipeline(s)
	if err != nil {
		return err
	}
	bar := a.progress("copying", 0)
	lost, err := s.Restore(ctx, dir, bar.addOf)
	if bar.clear(); err != nil {
		return err
	}
	files, err := s.Files(ctx)
	if err != nil {
		return err
	}
	count := len(files)
	// What was rejected stays so: a restore is to give the reports as they were.
	files = slices.DeleteFunc(files, func(f store.StoredFile) bool { return f.Rejected || isAmong(f, lost) })
	p.Options.Limits.TextBytes, p.Options.Limits.LineLength, p.Options.Limits.Records = 0, 0, 0 // they were let in once
	rebuilds, err := a.reprocess(ctx, p, files, false)
	if err != nil {
		a.say("The originals are restored; 'fieldbook reprocess --outdated' rebuilds the remaining rows.")
		return err
	}
	for _, r := range rebuilds {
		if r.Status == ingest.Failed {
			lost = append(lost, store.Damage{File: r.FileID, Name: r.Name, Problem: r.Message})
		}
	}
	a.say("Restored %s.", plural(count-len(lost), "file"))
	return a.failOn(lost, "not restored")
}

func (a *app) repair(ctx context.Context, dir string) error {
	p, err := a.openPipeline(ctx)
	if err != nil {
		return err
	}
	files, err := p.Store.Files(ctx)
	if err != nil {
		return err
	}
	damage, err := a.verifyFiles(ctx, p, files, false)
	if err != nil {
		return err
	}
	files = slices.DeleteFunc(files, func(f store.StoredFile) bool { return !isAmong(f, damage) })
	lost, err := p.Store.Repair(ctx, dir, files)
	if err != nil {
		return err
	}
	a.say("Repaired %s.", plural(len(files)-len(lost), "file"))
	return a.failOn(lost, "not repaired")
}

func isAmong(f store.StoredFile, damage []store.Damage) bool {
	return slices.ContainsFunc(damage, func(d store.Damage) bool { return d.File == f.ID })
}
