package schema

import (
	"context"
	"fmt"
	"log/slog"

	"github.com/golang-migrate/migrate/v4"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivermigrate"
)

const (
	// queueMigration makes the schema that River's tables go into.
	queueMigration = 10
	// riverVersion is the version of River's tables that this program needs.
	// They are only looked at while a migration of ours is due, so raising it
	// takes a new one.
	riverVersion = 8

	// Format 1 applied River's versions 2 to 8 as its migrations 10 to 16.
	lastRiverMigration = 16
	riverOffset        = 8
)

// prepareQueue takes a database from a version as far as schema queue, and
// brings River's tables there up to date.
func prepareQueue(ctx context.Context, pool *pgxpool.Pool, m *migrate.Migrate, version uint) error {
	if version < queueMigration {
		if err := m.Migrate(queueMigration); err != nil {
			return err
		}
	} else if err := adoptRiver(ctx, pool, int(min(version, lastRiverMigration))-riverOffset); err != nil {
		return fmt.Errorf("hand the queue's tables to River: %w", err)
	}
	if queueMigration < version && version <= lastRiverMigration {
		if err := m.Force(queueMigration); err != nil {
			return err
		}
	}
	return migrateRiver(ctx, pool, "queue", riverVersion)
}

// adoptRiver gives the tables of format 1 the record of versions that River's
// migrator keeps. River writes that record itself, in a schema that is then
// thrown away, so waiting files are not touched.
func adoptRiver(ctx context.Context, pool *pgxpool.Pool, applied int) error {
	const scratch = "fieldbook_river_scratch"
	var unrecorded bool
	err := pool.QueryRow(ctx, `SELECT to_regclass('queue.river_job') IS NOT NULL AND to_regclass('queue.river_migration') IS NULL`).Scan(&unrecorded)
	if err != nil || !unrecorded {
		return err
	}
	if _, err := pool.Exec(ctx, `CREATE SCHEMA IF NOT EXISTS `+scratch); err != nil {
		return err
	}
	if err := migrateRiver(ctx, pool, scratch, applied); err != nil {
		return err
	}
	_, err = pool.Exec(ctx, `ALTER TABLE `+scratch+`.river_migration SET SCHEMA queue; DROP SCHEMA `+scratch+` CASCADE`)
	return err
}

func migrateRiver(ctx context.Context, pool *pgxpool.Pool, schema string, version int) error {
	migrator, err := rivermigrate.New(riverpgxv5.New(pool), &rivermigrate.Config{Schema: schema, Logger: slog.New(slog.DiscardHandler)})
	if err == nil {
		_, err = migrator.Migrate(ctx, rivermigrate.DirectionUp, &rivermigrate.MigrateOpts{TargetVersion: version})
	}
	if err != nil {
		return fmt.Errorf("make River's tables: %w", err)
	}
	return nil
}
