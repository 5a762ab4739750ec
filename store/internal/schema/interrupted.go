package schema

import (
	"context"
	"fmt"
	"io/fs"
	"regexp"

	"github.com/golang-migrate/migrate/v4"
	"github.com/golang-migrate/migrate/v4/database"
	"github.com/jackc/pgx/v5/pgxpool"

	"fieldbook/migrations"
	"fieldbook/store/internal/pg"
)

// This program leaves no migration in doubt, but one that wrote format 1 may have.
// A migration is applied whole or not at all, so its tables tell which.

var createsRelation = regexp.MustCompile(`(?m)^CREATE (?:TABLE|VIEW) (\w+\.\w+)`)

// lastOfFormat1 is the last migration that did not commit with its number.
const lastOfFormat1 = 17

// evidence is what a database shows of one migration.
type evidence struct {
	// conclusive says that the migration was applied unless something is missing.
	conclusive bool
	missing    []string // the tables and views that it makes and that are not there
}

func (e evidence) applied() bool { return e.conclusive && len(e.missing) == 0 }

func evidenceOf(ctx context.Context, pool *pgxpool.Pool, version uint) (evidence, error) {
	files, err := fs.Glob(migrations.FS, fmt.Sprintf("%04d_*.sql", version))
	if err != nil || len(files) == 0 {
		return evidence{}, err
	}
	sql, err := migrations.FS.ReadFile(files[0])
	if err != nil {
		return evidence{}, err
	}
	var names []string
	for _, match := range createsRelation.FindAllSubmatch(sql, -1) {
		names = append(names, string(match[1]))
	}
	e := evidence{conclusive: len(names) > 0 || version > lastOfFormat1}
	err = pool.QueryRow(ctx, `SELECT ARRAY(SELECT name FROM unnest($1::text[]) name WHERE to_regclass(name) IS NULL)`, names).Scan(&e.missing)
	return e, err
}

// interruption returns an error that says how to go on from an interrupted migration.
func interruption(ctx context.Context, pool *pgxpool.Pool, version uint) error {
	switch e, err := evidenceOf(ctx, pool, version); {
	case err != nil:
		return err
	case e.applied():
		return pg.Refusal("migration %[1]d was interrupted after it was applied: run 'fieldbook db migrate --force %[1]d'", version)
	}
	return pg.Refusal("migration %d was interrupted: run 'fieldbook db migrate --retry' to apply it again", version)
}

// ForceVersion declares which migration was the last to be applied, after an
// interrupted one. It changes no table, and refuses what the tables belie.
func ForceVersion(ctx context.Context, pool *pgxpool.Pool, version uint) error {
	err := withMigrator(ctx, pool, func(m *migrate.Migrate) error {
		if err := checkClaim(ctx, pool, version); err != nil {
			return err
		}
		if version == 0 {
			return m.Force(database.NilVersion)
		}
		return m.Force(int(version))
	})
	if err != nil {
		return fmt.Errorf("set the schema version: %w", err)
	}
	return nil
}

// checkClaim refuses a version that would skip a migration, or repeat one.
func checkClaim(ctx context.Context, pool *pgxpool.Pool, version uint) error {
	schema, err := State(ctx, pool)
	if err != nil {
		return err
	}
	claimed, err := evidenceOf(ctx, pool, version)
	switch {
	case err != nil:
		return err
	case len(claimed.missing) > 0 && version < schema.Version:
		return pg.Refusal("migration %d was skipped, since %s does not exist: "+
			"give fieldbook a database of its own, and restore a backup there if you have one", version, claimed.missing[0])
	case len(claimed.missing) > 0:
		return pg.Refusal("migration %d was not applied, since %s does not exist: run 'fieldbook db migrate --retry'", version, claimed.missing[0])
	case !schema.Dirty || version >= schema.Version:
		return nil
	}
	if repeated, err := evidenceOf(ctx, pool, schema.Version); err != nil || !repeated.applied() {
		return err
	}
	return interruption(ctx, pool, schema.Version)
}
