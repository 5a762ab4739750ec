package schema

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivermigrate"
	"golang.org/x/sync/errgroup"

	"fieldbook/internal/await"
	"fieldbook/internal/pgtest"
	"fieldbook/store/internal/pg"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

func connect(t *testing.T) (pool *pgxpool.Pool, url string) {
	t.Helper()
	url = pgtest.URL(t)
	pool, err := pg.Connect(t.Context(), url)
	check(t, err)
	t.Cleanup(pool.Close)
	return pool, url
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) || len(err.Error()) > 400 {
		t.Fatalf("got %v, want a short error with %q", err, part)
	}
}

func wantLatest(t *testing.T, pool *pgxpool.Pool) {
	t.Helper()
	check(t, Migrate(t.Context(), pool))
	if s, err := State(t.Context(), pool); err != nil || s.Version != s.Latest || s.Dirty {
		t.Fatalf("the schema is %+v, %v", s, err)
	}
	migrator, err := rivermigrate.New(riverpgxv5.New(pool), &rivermigrate.Config{Schema: "queue"})
	check(t, err)
	if result, err := migrator.Validate(t.Context(), nil); err != nil || !result.OK {
		t.Fatalf("River has migrations left (%+v, %v): raise riverVersion, and add a migration so that archives get them", result, err)
	}
}

func TestProgramsThatMigrateTogetherTakeTurns(t *testing.T) {
	t.Parallel()
	pool, _ := connect(t)
	var programs errgroup.Group
	for range 4 {
		programs.Go(func() error { return Migrate(t.Context(), pool) })
	}
	check(t, programs.Wait())
	wantLatest(t, pool)
}

func TestASchemaOfTheSameNameCostsNothing(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"survey", "queue"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			pool, url := connect(t)
			pgtest.Run(t, url, "CREATE SCHEMA "+name)
			for range 2 {
				wantError(t, Migrate(t.Context(), pool), `schema "`+name+`" already exists`)
			}
			pgtest.Run(t, url, "ALTER SCHEMA "+name+" RENAME TO theirs")
			wantLatest(t, pool)
		})
	}
}

func TestNoAdviceSkipsOrRepeatsAnInterruptedMigration(t *testing.T) {
	t.Parallel()
	pool, url := connect(t)
	check(t, MigrateFor(t.Context(), pool, 1))

	pgtest.Run(t, url, "UPDATE fieldbook_migrations SET dirty = true")
	wantError(t, Migrate(t.Context(), pool), "--force 1")
	wantError(t, ForceVersion(t.Context(), pool, 0), "--force 1")
	check(t, ForceVersion(t.Context(), pool, 1))

	pgtest.Run(t, url, "UPDATE fieldbook_migrations SET version = 2, dirty = true")
	wantError(t, Migrate(t.Context(), pool), "--retry")
	wantError(t, ForceVersion(t.Context(), pool, 2), "migration 2 was not applied")
	check(t, ForceVersion(t.Context(), pool, 1))
	wantLatest(t, pool)
}

func TestWaitingForALockEndsWithTheContext(t *testing.T) {
	t.Parallel()
	for name, lock := range map[string]string{
		"another migrator": fmt.Sprintf("SELECT pg_advisory_xact_lock(%d, 0)", migratorLock),
		"a table in use":   "LOCK archive.files",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			pool, url := connect(t)
			check(t, MigrateFor(t.Context(), pool, 1))
			check(t, pgx.BeginFunc(t.Context(), pool, func(holder pgx.Tx) error {
				if _, err := holder.Exec(t.Context(), lock); err != nil {
					return err
				}
				ctx, cancel := context.WithCancel(t.Context())
				defer cancel()
				ended := make(chan error)
				go func() { ended <- Migrate(ctx, pool) }()
				await.Until(t, "the migration waits", func() bool {
					return pgtest.Run(t, url, "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'") == "1"
				})
				cancel()
				if err := <-ended; !errors.Is(err, context.Canceled) {
					t.Errorf("got %v, want the context's error", err)
				}
				return nil
			}))
			wantLatest(t, pool)
		})
	}
}

// Format 1 made River's tables itself, with no record of their version, and a
// first start may have stopped among those migrations.
func TestRiverTakesOverTheQueueOfFormat1(t *testing.T) {
	t.Parallel()
	for _, version := range []int{10, 12, 16, 17} {
		t.Run(fmt.Sprint("from migration ", version), func(t *testing.T) {
			t.Parallel()
			pool, url := connect(t)
			if version > lastRiverMigration {
				check(t, MigrateFor(t.Context(), pool, uint(version)))
			} else {
				check(t, MigrateFor(t.Context(), pool, queueMigration))
				check(t, migrateRiver(t.Context(), pool, "queue", version-riverOffset))
			}
			pgtest.Run(t, url, fmt.Sprintf(`
				DROP TABLE queue.river_migration;
				UPDATE fieldbook_migrations SET version = %d;
				INSERT INTO queue.river_job (kind, args, max_attempts) VALUES ('waiting', '{}', 3)`, version))
			wantLatest(t, pool)
			if got := pgtest.Run(t, url, "SELECT kind, state FROM queue.river_job"); got != "waiting available" {
				t.Errorf("the queue holds %q", got)
			}
		})
	}
}
