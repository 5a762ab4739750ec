package pg_test

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"fieldbook/format"
	"fieldbook/internal/archivetest"
	"fieldbook/internal/pgtest"
	"fieldbook/store"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

// load stores a download of one RW5 job that has grown to so many points.
func load(ctx context.Context, s *store.Store, points int) error {
	var text strings.Builder
	text.WriteString("JB,NMGROWING,DT05-14-2024,TM08:00:00\nMO,AD0,UN1,SF1.00000000,EC0,EO0.0,AU0\n")
	for n := range points {
		fmt.Fprintf(&text, "SP,PN%d,N %d.123,E 5000.456,EL100.000,--O'HARA\\\n", n+1, 1000+n)
	}
	data := format.InMemory(text.String())
	receipt, err := s.Archive(ctx, store.Content{Data: data, SHA256: sha256.Sum256([]byte(text.String()))}, store.Arrival{Channel: store.FromPath, Name: "growing.rw5"})
	if err != nil {
		return err
	}
	reading, err := format.Read("growing.rw5", data, format.Options{})
	if err == nil {
		_, _, err = s.Load(ctx, receipt.File, reading, store.LoadOptions{Project: "site"})
	}
	return err
}

// loadRevisions loads twelve downloads of a job at once. Only the longest must count.
func loadRevisions(t *testing.T, through, direct string) {
	t.Helper()
	s, err := store.Open(t.Context(), through)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	var loads errgroup.Group
	for n := range 12 {
		loads.Go(func() error { return load(t.Context(), s, 10+n) })
	}
	if err := loads.Wait(); err != nil {
		t.Fatal(err)
	}
	if got := pgtest.Run(t, direct, `SELECT point_count FROM report.jobs WHERE superseded_by IS NULL`); got != "21" {
		t.Errorf("the current jobs have %q points, want one job of 21", got)
	}
}

func setDefaults(t *testing.T, database string, settings ...string) {
	t.Helper()
	name := pgtest.Run(t, database, "SELECT current_database()")
	pgtest.Run(t, database, "ALTER DATABASE "+name+" SET "+strings.Join(settings, "; ALTER DATABASE "+name+" SET "))
}

func TestOneRevisionCountsWhateverTheServersIsolation(t *testing.T) {
	t.Parallel()
	for _, level := range []string{"repeatable read", "serializable"} {
		t.Run(level, func(t *testing.T) {
			t.Parallel()
			database := archivetest.URL(t)
			setDefaults(t, database, "default_transaction_isolation = '"+level+"'")
			loadRevisions(t, database, database)
		})
	}
}

func TestAServersOwnSettingsChangeNoValue(t *testing.T) {
	t.Parallel()
	database := pgtest.URL(t)
	setDefaults(t, database, "standard_conforming_strings = off", "DateStyle = 'German, DMY'", "extra_float_digits = -12",
		"bytea_output = escape", "transform_null_equals = on", "array_nulls = off", "IntervalStyle = sql_standard", "synchronous_commit = off",
		"idle_session_timeout = '1min'")
	loadRevisions(t, database, database)
	s, err := store.Open(t.Context(), database)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	var got string
	err = s.Pool().QueryRow(t.Context(), `
		SELECT concat_ws(' ', northing, surveyed_at, description, survey.name_key('007'), '\x01'::bytea, current_setting('synchronous_commit'),
		                 current_setting('idle_session_timeout'))
		FROM report.project_points WHERE name = '1'`).Scan(&got)
	if want := `1000.123 2024-05-14 08:00:00 O'HARA\ 7 \x01 local 0`; err != nil || got != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestALoadOutlastsTheServersTimeLimits(t *testing.T) {
	t.Parallel()
	database := archivetest.URL(t)
	pgtest.Run(t, database, `
		CREATE FUNCTION public.dawdle() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_sleep(1.5); RETURN NULL; END $$;
		CREATE TRIGGER dawdle AFTER INSERT ON survey.point_versions EXECUTE FUNCTION public.dawdle()`)
	setDefaults(t, database, "statement_timeout = '1s'")
	s, err := store.Open(t.Context(), database)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	if err := load(t.Context(), s, 20); err != nil {
		t.Error(err)
	}
}

func TestPgBouncerInSessionMode(t *testing.T) {
	t.Parallel()
	database := pgtest.URL(t)
	setDefaults(t, database, "default_transaction_isolation = 'repeatable read'")
	loadRevisions(t, pgtest.Bouncer(t, database, pgtest.SessionPooling, ""), database)
}

func TestPgBouncerInTransactionModeIsRefusedWithTheReason(t *testing.T) {
	t.Parallel()
	for _, settings := range []string{"", "server_round_robin = 1\nmin_pool_size = 2", "server_round_robin = 1\nmin_pool_size = 3"} {
		bouncer := pgtest.Bouncer(t, pgtest.URL(t), pgtest.TransactionPooling, settings)
		_, err := store.Connect(t.Context(), bouncer)
		if err == nil || !strings.Contains(err.Error(), "pool_mode = session") || store.Unavailable(err) {
			t.Errorf("with %q: got %v", settings, err)
		}
		if got := pgtest.Run(t, bouncer, "SELECT count(*) FROM pg_settings WHERE source = 'session' AND name = 'statement_timeout'"); got != "0" {
			t.Errorf("with %q: a setting was left in a session that others use", settings)
		}
	}
}

func TestAPoolThatIsTooSmallIsBlamed(t *testing.T) {
	t.Parallel()
	_, err := store.Connect(t.Context(), pgtest.Bouncer(t, pgtest.URL(t), pgtest.SessionPooling, "default_pool_size = 1\nquery_wait_timeout = 1"))
	if advice := store.Advice(err); !strings.Contains(advice, "pool_size") {
		t.Errorf("the advice on %v is %q", err, advice)
	}
}
