package store

import (
	"context"

	"fieldbook/store/internal/backup"
)

// BackupOptions guide a Backup.
type BackupOptions = backup.BackupOptions

// BackupReport says what a Backup did.
type BackupReport = backup.BackupReport

// RestoreOptions guide a RestoreWith.
type RestoreOptions = backup.RestoreOptions

// RestoreReport says what was wrong with a backup that was restored.
type RestoreReport = backup.RestoreReport

// Damage is something in the archive that is not as it was stored.
type Damage = backup.Damage

// Backup writes the archive as it stands at one moment into a BagIt bag, or
// brings an earlier backup of it up to date. Ingest may go on meanwhile. It
// refuses to replace a backup that holds anything the archive lacks.
func (s *Store) Backup(ctx context.Context, dir string, opts BackupOptions) (BackupReport, error) {
	return backup.Backup(ctx, s.pool, dir, opts)
}

// Restore fills an empty database with all that is sound in a backup, in one
// transaction, and brings its schema up to date. It returns what the backup
// lacks or holds damaged. The files then have no rows and no parser version, so
// that reading the outdated ones completes the work.
//
// The Store should come from Connect: an older backup needs its own schema first.
func (s *Store) Restore(ctx context.Context, dir string, progress func(bytes, total int64)) ([]Damage, error) {
	report, err := s.RestoreWith(ctx, dir, RestoreOptions{Progress: progress})
	return report.Lost, err
}

// RestoreWith is Restore with a choice of catalog. It also reports damage that cost nothing.
func (s *Store) RestoreWith(ctx context.Context, dir string, opts RestoreOptions) (RestoreReport, error) {
	return backup.Restore(ctx, s.pool, dir, opts)
}

// Repair replaces damaged files with the copies in a backup, and returns those
// that are still damaged. If the table of chunks has damaged pages, it then
// writes the table anew, which needs its owner.
func (s *Store) Repair(ctx context.Context, dir string, files []StoredFile) (lost []Damage, err error) {
	return backup.Repair(ctx, s.pool, dir, files)
}

// VerifyOriginal hashes a file again, and returns its damage if it has any.
func (s *Store) VerifyOriginal(ctx context.Context, f StoredFile) ([]Damage, error) {
	return backup.VerifyOriginal(ctx, s.pool, f)
}

// VerifyReferences checks that nothing refers to what is not there, that the
// guards against change are in place, and that what people decided is as it was
// sealed. Constraints prevent much of this, but not a failing disk or an
// administrator who switches them off.
func (s *Store) VerifyReferences(ctx context.Context) ([]Damage, error) {
	return backup.VerifyReferences(ctx, s.pool)
}
