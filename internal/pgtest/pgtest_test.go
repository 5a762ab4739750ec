package pgtest

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

func TestMain(m *testing.M) { os.Exit(Main(m)) }

func TestURLGivesPrivateDatabasesAndDropsThem(t *testing.T) {
	t.Setenv(envKeep, "")
	var used string
	t.Run("user", func(t *testing.T) {
		used = URL(t)
		for _, database := range []string{used, URL(t)} {
			if err := execute(database, "CREATE TABLE mark (name text)"); err != nil {
				t.Fatal(err)
			}
		}
	})
	err := execute(used, "SELECT 1")
	if pgErr, ok := errors.AsType[*pgconn.PgError](err); !ok || pgErr.Code != pgerrcode.InvalidCatalogName {
		t.Errorf("connecting after the test ended: %v, want no such database", err)
	}
}

func TestServerKeepsCommittedWorkAcrossACrash(t *testing.T) {
	t.Parallel()
	server := Server(t)
	if err := execute(server.URL, "CREATE TABLE mark (name text)"); err != nil {
		t.Fatal(err)
	}
	for _, stop := range []func(){server.Crash, server.Stop} {
		stop()
		if execute(server.URL, "SELECT 1") == nil {
			t.Fatal("a stopped server answered")
		}
		server.Start()
		if err := execute(server.URL, "TABLE mark"); err != nil {
			t.Fatal(err)
		}
	}

	conn, err := pgx.Connect(t.Context(), server.URL)
	if err != nil {
		t.Fatal(err)
	}
	server.Restart()
	if conn.Ping(t.Context()) == nil {
		t.Error("a connection survived Restart")
	}
	if err := execute(server.URL, "TABLE mark"); err != nil {
		t.Error(err)
	}
}

// A copy of this binary takes a database from the local programs, prints its
// URL and dies with no cleanup.
func TestNoServerOutlivesATestProcessThatDies(t *testing.T) {
	t.Parallel()
	const envVictim = "FIELDBOOK_TEST_VICTIM"
	if os.Getenv(envVictim) != "" {
		fmt.Fprint(os.Stdout, URL(t))
		os.Exit(7)
	}
	temp := t.TempDir()
	victim := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	victim.Env = append(os.Environ(), envVictim+"=1", envURL+"=", envContainer+"=", envKeep+"=", "TMPDIR="+temp, "TMP="+temp)
	database, err := victim.Output()
	if victim.ProcessState.ExitCode() != 7 {
		t.Fatalf("the test process got no database: %v\n%s", err, database)
	}
	for deadline := time.Now().Add(patience); ; time.Sleep(20 * time.Millisecond) {
		left, err := os.ReadDir(temp)
		if err == nil && len(left) == 0 {
			break
		}
		if time.Now().After(deadline) {
			t.Fatalf("left behind: %v, %v", left, err)
		}
	}
	if execute(string(database), "SELECT 1") == nil {
		t.Error("the server still answers")
	}
}

func TestWithDatabase(t *testing.T) {
	t.Parallel()
	for server, want := range map[string]string{
		"postgres://me:a%40b@db:5433/postgres?sslmode=require": "postgres://me:a%40b@db:5433/new?sslmode=require",
		"postgresql://db":                  "postgresql://db/new",
		"postgres:///old?host=/a%20folder": "postgres:///new?host=/a%20folder",
		"postgres://db?dbname=old":         "",
		"host=db dbname=old":               "",
	} {
		if got, err := withDatabase(server, "new"); got != want || (err != nil) != (want == "") {
			t.Errorf("withDatabase(%q) = %q, %v; want %q", server, got, err, want)
		}
	}
}
