package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"fieldbook/internal/pgtest"
)

// stall locks a table, so that a command stops at a known place in its work.
// It returns a wait for that to happen, and the release.
func (c *cli) stall(table string) (reached, release func()) {
	c.t.Helper()
	ctx := c.t.Context()
	conn, err := pgx.Connect(ctx, c.url)
	if err == nil {
		_, err = conn.Exec(ctx, "BEGIN; LOCK "+table)
	}
	if err != nil {
		c.t.Fatal(err)
	}
	release = func() { _ = conn.Close(ctx) }
	c.t.Cleanup(release)
	return func() {
		c.t.Helper()
		const sql = `SELECT EXISTS (SELECT FROM pg_locks WHERE pg_backend_pid() = ANY (pg_blocking_pids(pid)) AND NOT granted)`
		for waiting, deadline := false, time.Now().Add(time.Minute); !waiting; time.Sleep(10 * time.Millisecond) {
			if err := conn.QueryRow(ctx, sql).Scan(&waiting); err != nil || time.Now().After(deadline) {
				c.t.Fatalf("nothing came to wait for %s: %v", table, err)
			}
		}
	}, release
}

// killAt runs a command in a process of its own and kills it once it reaches a table.
func (c *cli) killAt(table string, args ...string) {
	c.t.Helper()
	reached, release := c.stall(table)
	defer release()
	process := exec.CommandContext(c.t.Context(), os.Args[0], c.args(args...)...)
	process.Env = append(os.Environ(), asProgram+"=1")
	if err := process.Start(); err != nil {
		c.t.Fatal(err)
	}
	reached()
	if err := process.Process.Kill(); err != nil || process.Wait() == nil {
		c.t.Fatalf("the process was not killed: %v", err)
	}
}

// By the time a load reaches the points, the job and its other rows are written.
const midLoad = "survey.point_versions"

// wantNoPartOfAJob checks that the original was kept and nothing else, and
// that ingesting it again completes the work.
func (c *cli) wantNoPartOfAJob() {
	c.t.Helper()
	const state = `SELECT status, (SELECT count(*) FROM jobs), (SELECT count(*) > 0 FROM records), (SELECT count(*) > 0 FROM points) FROM files`
	if got := c.value(state); got != "pending,0,f,f" {
		c.t.Errorf("after the fault: %s", got)
	}
	wantText(c.t, c.want(exitDone, "verify").stderr, "1 file archived but not read yet")
	c.ok("ingest", sample(controlSample))
	if got := c.value(state); got != "ingested,1,t,t" {
		c.t.Errorf("after ingesting again: %s", got)
	}
	c.ok("verify", "--deep")
}

func TestKilledInMidIngest(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("db", "migrate")
	c.killAt("archive.chunks", "ingest", sample(controlSample))
	if got := c.value("SELECT count(*) FROM files"); got != "0" {
		t.Errorf("%s files without their bytes", got)
	}
	c.killAt(midLoad, "ingest", sample(controlSample))
	c.wantNoPartOfAJob()
}

func TestPostgreSQLCrashesInMidIngest(t *testing.T) {
	t.Parallel()
	server := pgtest.Server(t)
	c := newCLIAt(t, server.URL)
	c.ok("db", "migrate")
	reached, _ := c.stall(midLoad)
	done := make(chan ran)
	go func() { done <- c.pipe("", "ingest", sample(controlSample)) }()
	reached()
	server.Crash()
	r := <-done
	if r.status != exitFailed {
		t.Errorf("exit status %d", r.status)
	}
	wantText(t, r.stderr, "run the command again")
	server.Start()
	c.wantNoPartOfAJob()
}

func TestTheDatabaseDiskFillsInMidIngest(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("db", "migrate")
	// The error that PostgreSQL raises when it cannot extend a table.
	c.tamper(`CREATE FUNCTION public.no_space() RETURNS trigger LANGUAGE plpgsql AS
		$$ BEGIN RAISE 'could not extend file: No space left on device' USING ERRCODE = 'disk_full'; END $$;
		CREATE TRIGGER no_space BEFORE INSERT ON ` + midLoad + ` EXECUTE FUNCTION public.no_space()`)
	wantText(t, c.want(exitFailed, "ingest", sample(controlSample)).stderr, "free some space")
	c.tamper("DROP FUNCTION public.no_space CASCADE")
	c.wantNoPartOfAJob()
}

func TestADatabaseNewerThanTheProgram(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("db", "migrate")
	c.tamper("UPDATE fieldbook_migrations SET version = version + 1")
	for _, args := range [][]string{{"ingest", sample(controlSample)}, {"jobs"}, {"db", "migrate"}} {
		wantText(t, c.want(exitFailed, args...).stderr, "upgrade fieldbook")
	}
}

func TestAnInterruptedMigration(t *testing.T) {
	t.Parallel()
	t.Run("before its commit", func(t *testing.T) {
		t.Parallel()
		c := newBareCLI(t)
		c.tamper("CREATE TABLE fieldbook_migrations (version bigint PRIMARY KEY, dirty boolean NOT NULL); INSERT INTO fieldbook_migrations VALUES (1, true)")
		wantText(t, c.want(exitFailed, "jobs").stderr, "migration 1 was interrupted", "db migrate --retry")
		c.ok("db", "migrate", "--retry")
		c.ok("ingest", sample(controlSample))
	})
	t.Run("after its commit", func(t *testing.T) {
		t.Parallel()
		c := newCLI(t)
		c.ok("ingest", sample(controlSample))
		version := c.value("SELECT version FROM fieldbook_migrations")
		c.tamper("UPDATE fieldbook_migrations SET dirty = true")
		wantText(t, c.want(exitFailed, "jobs").stderr, "--force "+version)
		c.want(exitUsage, "db", "migrate", "--force", "1")
		c.ok("db", "migrate", "--force", version)
		c.ok("verify", "--deep")
	})
}

func TestAnInterruptedBackupLeavesTheLastOneUsable(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	backup := filepath.Join(c.dir, "backup")
	c.ok("ingest", c.file("first.sdr", positions("FIRST", 2)))
	c.ok("backup", backup)
	c.ok("ingest", c.file("second.sdr", positions("SECOND", 2)))
	c.killAt("archive.chunks", "backup", backup)

	wantValidBag(t, backup)
	restored := newCLI(t)
	restored.ok("restore", backup)
	if got := restored.value("SELECT name FROM jobs"); got != "FIRST" {
		t.Errorf("restored jobs %q", got)
	}
	wantText(t, c.want(exitDone, "backup", backup).stderr, "holds 2 files, of which 1 (")
	wantValidBag(t, backup)
}

func TestABackupIsOneMomentWhileIngestGoesOn(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	backup := filepath.Join(c.dir, "backup")
	c.ok("ingest", c.file("before.sdr", positions("BEFORE", 2)))
	// The backup has written the files and arrivals when it comes to the projects.
	reached, release := c.stall("archive.projects")
	done := make(chan ran)
	go func() { done <- c.pipe("", "backup", backup) }()
	reached()
	c.want(exitTroubled, "ingest", c.file("meanwhile.txt", "a note\n"))
	release()
	if r := <-done; r.status != exitDone {
		t.Fatalf("%+v", r)
	}
	restored := newCLI(t)
	restored.ok("restore", backup)
	if got := restored.value("SELECT file_name FROM files"); got != "before.sdr" {
		t.Errorf("restored files %q", got)
	}
}
