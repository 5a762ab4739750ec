package store

import (
	"context"

	"fieldbook/store/internal/backup"
)

// BackupOptions guide a Backup.
type BackupOptions = backup.BackupOptions

// BackupReport says what a Backup did.
type BackupReport = backup.BackupReport

// Damage is something in the archive that is not as it was stored.
type Damage = backup.Damage

// Backup writes the archive as it stands at one moment into a BagIt bag, or
// brings an earlier backup of it up to date. Ingest may go on meanwhile.
func (s *Store) Backup(ctx context.Context, dir string, opts BackupOptions) (BackupReport, error) {
	return backup.Backup(ctx, s.pool, dir, opts)
}

// Restore fills an empty database from a backup, whole or not at all, and
// brings its schema up to date. It returns the originals that the backup lacks
// or holds damaged. The files then have no rows and no parser version, so that
// reading the outdated ones completes the work.
//
// The Store should come from Connect: an older backup needs its own schema first.
func (s *Store) Restore(ctx context.Context, dir string, progress func(bytes, total int64)) ([]Damage, error) {
	return backup.Restore(ctx, s.pool, dir, progress)
}

// Repair replaces the chunks of damaged files with the copies in a backup, and
// returns those for which it has no sound copy. This is the one way in which
// chunks are ever deleted, and it needs the owner of the tables.
func (s *Store) Repair(ctx context.Context, dir string, files []StoredFile) (lost []Damage, err error) {
	return backup.Repair(ctx, s.pool, dir, files)
}

// VerifyOriginal hashes a file again, and returns its damage if it has any.
func (s *Store) VerifyOriginal(ctx context.Context, f StoredFile) ([]Damage, error) {
	return backup.VerifyOriginal(ctx, s.pool, f)
}

// VerifyReferences checks that nothing refers to what is not there, and that
// the guards against change are in place. Constraints prevent all this, but not
// a failing disk or an administrator who switches them off.
func (s *Store) VerifyReferences(ctx context.Context) ([]Damage, error) {
	return backup.VerifyReferences(ctx, s.pool)
}
