package query_test

import (
	"crypto/rand"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fieldbook/internal/archivetest"
	"fieldbook/internal/pgtest"
	"fieldbook/query"
	"fieldbook/store"
)

// ownSQL opens an archive, and returns a function that gives a statement's rows as lines of JSON.
func ownSQL(t *testing.T, url string) func(string) (string, error) {
	t.Helper()
	s, err := store.Open(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return func(statement string) (string, error) {
		var out strings.Builder
		err := query.New(s).SQL(t.Context(), statement, func([]string) func([]query.Cell) error {
			return func(cells []query.Cell) error { return json.NewEncoder(&out).Encode(cells) }
		})
		return strings.TrimSpace(out.String()), err
	}
}

func TestOwnSQLReachesNeitherTokensNorTheServersDisk(t *testing.T) {
	t.Parallel()
	restored := archivetest.URL(t)
	pgtest.Run(t, restored, "ALTER FUNCTION survey.run_confined OWNER TO CURRENT_USER") // as pg_restore --no-owner leaves it
	for name, url := range map[string]string{
		"a superuser": archivetest.URL(t), "a restored dump": restored, "an owner who may create roles": pgtest.OwnedURL(t, "CREATEROLE"),
	} {
		run := ownSQL(t, url)
		written := filepath.Join(os.TempDir(), "fieldbook-"+rand.Text())
		for statement, want := range map[string]string{
			"COPY (SELECT 1) TO '" + written + "'":                                 "no query",
			"COPY (SELECT 1) TO STDOUT":                                            "ask for CSV",
			"DO $$ BEGIN RESET ROLE; COPY (SELECT 1) TO '" + written + "'; END $$": "no query",
			"SELECT * FROM archive.tokens":                                         "permission denied",
			"SELECT * FROM archive.seals":                                          "permission denied",
			"SELECT rolpassword FROM pg_authid":                                    "permission denied",
			"SELECT pg_read_file('PG_VERSION')":                                    "permission denied",
			"SELECT lo_export(1, '" + written + "')":                               "permission denied",
			"SELECT set_config('role', 'none', true), query_to_xml('TABLE archive.tokens', true, true, '')": "security-definer",
			"WITH gone AS (DELETE FROM survey.jobs RETURNING 1) TABLE gone":                                 "",
		} {
			if _, err := run(statement); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("for %s, %s gave %v, want an error with %q", name, statement, err, want)
			}
		}
		if os.Remove(written) == nil {
			t.Errorf("for %s, a file was written", name)
		}
		if got, err := run("SELECT count(*) FROM jobs, archive.decisions, survey.records, queue.tickets"); got != "[0]" {
			t.Errorf("for %s, reading gave %q, %v", name, got, err)
		}
	}
}

func TestOwnSQLKeepsEveryValue(t *testing.T) {
	t.Parallel()
	for _, url := range []string{archivetest.URL(t), pgtest.OwnedURL(t, "")} {
		run := ownSQL(t, url)
		for statement, want := range map[string]string{
			"SELECT NULL":                           `[null]`,
			"SELECT ''":                             `[""]`,
			"SELECT NULL, '', NULL; -- three":       `[null,"",null]`,
			`SELECT 'a,"b" (c)\', E'\n ', 'Å', '"'`: `["a,\"b\" (c)\\","\n ","Å","\""]`,
			`SELECT 0.1::float8 + 0.2, 1.50, ARRAY[1, NULL], '{"a":"\""}'::json`:                                    `[0.30000000000000004,1.50,[1,null],{"a":"\""}]`,
			`SELECT ROW(1, 'a b'), '\x00ff'::bytea, pg_sleep(0), 1 AS x, 2 AS x`:                                    `["(1,\"a b\")","\\x00ff","",1,2]`,
			"SELECT table_name FROM information_schema.views WHERE table_schema = 'report' AND table_name = 'jobs'": `["jobs"]`,
			"EXPLAIN (COSTS off) SELECT 1": `["Result"]`,
			"SHOW DateStyle":               `["ISO, MDY"]`,
			"VALUES (1), (2)":              "[1]\n[2]",
		} {
			if got, err := run(statement); err != nil || got != want {
				t.Errorf("%s gave %s, %v; want %s", statement, got, err, want)
			}
		}
	}
}

func TestOwnSQLKeepsToTheServersTimeLimit(t *testing.T) {
	t.Parallel()
	url := archivetest.URL(t)
	pgtest.Run(t, url, "ALTER DATABASE "+pgtest.Run(t, url, "SELECT current_database()")+" SET statement_timeout = '1s'")
	if _, err := ownSQL(t, url)("SELECT pg_sleep(30)"); err == nil || !strings.Contains(err.Error(), "statement timeout") {
		t.Errorf("got %v, want a time-out", err)
	}
}
