package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/golang-migrate/migrate/v4"
	migratepgx "github.com/golang-migrate/migrate/v4/database/pgx/v5"
	"github.com/golang-migrate/migrate/v4/source"
	"github.com/golang-migrate/migrate/v4/source/iofs"
	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"

	"fieldbook/migrations"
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

// Schema returns the state of the schema.
func (s *Store) Schema(ctx context.Context) (Schema, error) {
	latest, err := latestVersion()
	if err != nil {
		return Schema{}, err
	}
	schema := Schema{Latest: latest}
	err = s.pool.QueryRow(ctx, `SELECT version, dirty FROM `+versionSchema+`.`+versionTable).Scan(&schema.Version, &schema.Dirty)
	if err != nil && !errors.Is(err, pgx.ErrNoRows) && sqlState(err) != pgerrcode.UndefinedTable {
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
func (s *Store) Migrate(ctx context.Context) error {
	schema, err := s.Schema(ctx)
	switch {
	case err != nil:
		return err
	case schema.Version > schema.Latest:
		return fmt.Errorf("the database has schema version %d, newer than the %d this fieldbook knows: upgrade fieldbook",
			schema.Version, schema.Latest)
	case schema.Version == schema.Latest && !schema.Dirty:
		return nil
	}
	return s.migrate(ctx, (*migrate.Migrate).Up)
}

func (s *Store) migrate(ctx context.Context, step func(*migrate.Migrate) error) error {
	if err := s.checkServer(ctx); err != nil {
		return err
	}
	err := s.withMigrator(step)
	if dirty, ok := errors.AsType[migrate.ErrDirty](err); ok {
		// A crash can fall before or after the commit, so only a person can tell.
		return fmt.Errorf("migration %[1]d was interrupted, and was applied either whole or not at all: "+
			"run 'fieldbook db migrate --retry' to apply it again, or, if that says its objects already exist, "+
			"'fieldbook db migrate --force %[1]d'", dirty.Version)
	}
	if err != nil && !errors.Is(err, migrate.ErrNoChange) {
		return fmt.Errorf("migrate the database: %w", err)
	}
	return nil
}

// ForceVersion declares which migration was the last to be applied, after an
// interrupted one. It changes no table.
func (s *Store) ForceVersion(version uint) error {
	forced := int(version)
	if version == 0 {
		forced = -1 // golang-migrate's "none"
	}
	if err := s.withMigrator(func(m *migrate.Migrate) error { return m.Force(forced) }); err != nil {
		return fmt.Errorf("set the schema version: %w", err)
	}
	return nil
}

func (s *Store) checkServer(ctx context.Context) error {
	var (
		number            int
		version, encoding string
		standby           bool
	)
	err := s.pool.QueryRow(ctx, `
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

func (s *Store) withMigrator(run func(*migrate.Migrate) error) error {
	files, err := iofs.New(migrations.FS, ".")
	if err != nil {
		return err
	}
	// A connection of its own, so that no lock or setting returns to the pool.
	db := stdlib.OpenDB(*s.pool.Config().ConnConfig)
	defer db.Close()
	driver, err := migratepgx.WithInstance(db, &migratepgx.Config{SchemaName: versionSchema, MigrationsTable: versionTable})
	if err != nil {
		return err
	}
	defer driver.Close()
	migrator, err := migrate.NewWithInstance("iofs", files, "pgx5", driver)
	if err != nil {
		return err
	}
	return run(migrator)
}
