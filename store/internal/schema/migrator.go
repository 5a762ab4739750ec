package schema

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/golang-migrate/migrate/v4"
	"github.com/golang-migrate/migrate/v4/database"
	migratepgx "github.com/golang-migrate/migrate/v4/database/pgx/v5"
	"github.com/golang-migrate/migrate/v4/source/iofs"
	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"

	"fieldbook/migrations"
	"fieldbook/store/internal/pg"
)

// migratorLock is the advisory lock that covers our migrations and River's together.
const migratorLock = 0x66626d67

// withMigrator runs work while no other program migrates the database.
//
// golang-migrate takes no context, so its connections are cut when ctx ends.
// They are its own, which also keeps locks and settings out of the pool.
func withMigrator(ctx context.Context, pool *pgxpool.Pool, work func(*migrate.Migrate) error) (err error) {
	files, err := iofs.New(migrations.FS, ".")
	if err != nil {
		return err
	}
	var releases []func() bool
	defer func() {
		for _, release := range releases {
			release()
		}
		if err != nil && ctx.Err() != nil {
			err = ctx.Err()
		}
	}()
	config := pool.Config()
	db := stdlib.OpenDB(*config.ConnConfig, stdlib.OptionAfterConnect(func(_ context.Context, conn *pgx.Conn) error {
		releases = append(releases, context.AfterFunc(ctx, func() { cut(conn) }))
		return config.AfterConnect(ctx, conn)
	}))
	defer db.Close()
	turn, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	defer turn.Close()
	if _, err := turn.ExecContext(ctx, `SELECT pg_advisory_lock($1, 0)`, migratorLock); err != nil {
		return err
	}
	driver, err := migratepgx.WithInstance(db, &migratepgx.Config{SchemaName: versionSchema, MigrationsTable: versionTable})
	if err != nil {
		return cause(err)
	}
	defer driver.Close()
	migrator, err := migrate.NewWithInstance("iofs", files, "pgx5", &atomicDriver{Driver: driver})
	if err != nil {
		return err
	}
	return work(migrator)
}

// cut stops the statement that a connection is running, and any that would follow.
func cut(conn *pgx.Conn) {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	_ = conn.PgConn().CancelRequest(ctx) // if it fails, closing still ends the wait
	_ = conn.PgConn().Conn().Close()
}

// atomicDriver commits a migration together with its version number. Left to
// itself, golang-migrate marks the database dirty first, and after any failure
// or crash a person must say whether the migration was applied.
type atomicDriver struct {
	database.Driver
	next int
}

func (d *atomicDriver) SetVersion(version int, dirty bool) error {
	if dirty {
		d.next = version
		return nil
	}
	return d.Driver.SetVersion(version, false)
}

// Run sends the statements in one message, which makes them one transaction.
func (d *atomicDriver) Run(migration io.Reader) error {
	record := fmt.Sprintf("\n;DELETE FROM %[1]s.%[2]s; INSERT INTO %[1]s.%[2]s VALUES (%[3]d, false)", versionSchema, versionTable, d.next)
	err := cause(d.Driver.Run(io.MultiReader(migration, strings.NewReader(record))))
	switch pg.SQLState(err) {
	case "":
		return err
	case pgerrcode.DuplicateSchema, pgerrcode.DuplicateTable, pgerrcode.DuplicateFunction, pgerrcode.DuplicateObject:
		return fmt.Errorf("migration %d failed and changed nothing: %w; fieldbook did not make that, "+
			"so rename it or give fieldbook a database of its own", d.next, err)
	}
	return fmt.Errorf("migration %d failed and changed nothing: %w", d.next, err)
}

// cause strips golang-migrate's wrapping, which quotes the whole file.
func cause(err error) error {
	if wrapped, ok := errors.AsType[database.Error](err); ok {
		return wrapped.OrigErr
	}
	if wrapped, ok := errors.AsType[*database.Error](err); ok {
		return wrapped.OrigErr
	}
	return err
}
