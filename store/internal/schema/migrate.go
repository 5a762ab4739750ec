// Package schema creates the tables and views, and brings them up to date.
package schema

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/golang-migrate/migrate/v4"
	"github.com/golang-migrate/migrate/v4/source"
	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"fieldbook/migrations"
	"fieldbook/store/internal/pg"
)

// versionTable has a name of its own, as the database may serve other
// programs that use golang-migrate, and a fixed schema, whatever the search path.
const (
	versionSchema = "public"
	versionTable  = "fieldbook_migrations"
)

const oldestServer = 15_00_00

// Schema is the state of a database's schema.
type Schema struct {
	Version uint // 0 for an empty database
	Latest  uint // the version this program needs
	Dirty   bool // a migration is running, or was interrupted
}

// State returns the state of the schema.
func State(ctx context.Context, pool *pgxpool.Pool) (Schema, error) {
	latest, err := latestVersion()
	if err != nil {
		return Schema{}, err
	}
	schema := Schema{Latest: latest}
	err = pool.QueryRow(ctx, `SELECT version, dirty FROM `+versionSchema+`.`+versionTable).Scan(&schema.Version, &schema.Dirty)
	if err != nil && !errors.Is(err, pgx.ErrNoRows) && pg.SQLState(err) != pgerrcode.UndefinedTable {
		return Schema{}, fmt.Errorf("read the schema version: %w", err)
	}
	return schema, nil
}

func latestVersion() (uint, error) {
	files, err := fs.Glob(migrations.FS, "*.sql")
	if err != nil {
		return 0, err
	}
	last, err := source.Parse(files[len(files)-1])
	if err != nil {
		return 0, fmt.Errorf("list migrations: %w", err)
	}
	return last.Version, nil
}

// Migrate brings the schema up to date. Programs that do so at the same time
// wait for each other.
func Migrate(ctx context.Context, pool *pgxpool.Pool) error {
	schema, err := State(ctx, pool)
	switch {
	case err != nil:
		return err
	case schema.Version > schema.Latest:
		return fmt.Errorf("the database has schema version %d, newer than the %d this fieldbook knows: upgrade fieldbook",
			schema.Version, schema.Latest)
	case schema.Version == schema.Latest && !schema.Dirty:
		return nil
	}
	return migrateTo(ctx, pool, schema.Latest)
}

// MigrateFor gives the database the schema that a backup was taken from.
func MigrateFor(ctx context.Context, pool *pgxpool.Pool, version uint) error {
	schema, err := State(ctx, pool)
	switch {
	case err != nil:
		return err
	case version > schema.Latest:
		return fmt.Errorf("the backup has schema version %d, newer than the %d this fieldbook knows: upgrade fieldbook", version, schema.Latest)
	case version == schema.Latest:
		return Migrate(ctx, pool)
	case schema.Version > version:
		return fmt.Errorf("the backup has schema version %d, and this database is already at %d: "+
			"restore into a new database or data folder, before any other command uses it", version, schema.Version)
	}
	return migrateTo(ctx, pool, version)
}

func migrateTo(ctx context.Context, pool *pgxpool.Pool, target uint) error {
	if err := checkServer(ctx, pool); err != nil {
		return err
	}
	err := withMigrator(ctx, pool, func(m *migrate.Migrate) error {
		// Another program may have done the work while this one waited.
		schema, err := State(ctx, pool)
		switch {
		case err != nil:
			return err
		case schema.Dirty:
			return interruption(ctx, pool, schema.Version)
		case schema.Version >= target:
			return nil
		case target <= queueMigration:
			return m.Migrate(target)
		}
		if err := prepareQueue(ctx, pool, m, schema.Version); err != nil {
			return err
		}
		if err := m.Migrate(target); err != nil || target < schema.Latest {
			return err
		}
		return refreshGIS(ctx, pool)
	})
	if err != nil {
		return fmt.Errorf("migrate the database: %w", err)
	}
	return nil
}

func checkServer(ctx context.Context, pool *pgxpool.Pool) error {
	var (
		number            int
		version, encoding string
		standby           bool
	)
	err := pool.QueryRow(ctx, `
		SELECT current_setting('server_version_num')::int, current_setting('server_version'),
		       current_setting('server_encoding'), pg_is_in_recovery()`).Scan(&number, &version, &encoding, &standby)
	switch {
	case err != nil:
		return fmt.Errorf("ask the server's version: %w", err)
	case number < oldestServer:
		return fmt.Errorf("the server is PostgreSQL %s; fieldbook needs 15 or later", version)
	case encoding != "UTF8":
		return fmt.Errorf("the database's encoding is %s; create one with ENCODING 'UTF8'", encoding)
	case standby:
		return errors.New("the replica's schema is out of date: run 'fieldbook db migrate' on the primary")
	}
	return nil
}
