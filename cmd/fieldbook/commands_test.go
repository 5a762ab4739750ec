package main

import (
	"context"
	"io"
	"path/filepath"
	"strings"
	"testing"
)

func TestAJobIsAnIDOrAUniqueName(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", "--workers", "1", c.file("a.sdr", positions("JOB1", 2)),
		c.file("b.sdr", strings.Replace(positions("JOB1", 2), "GRID", "TREE", 1)), c.file("c.sdr", positions("20240601", 12)))
	wantText(t, c.ok("show", "2"), "b.sdr")
	wantText(t, c.ok("show", "20240601"), "c.sdr")
	wantText(t, c.want(exitFailed, "show", "JOB1").stderr, "1 (a.sdr), 2 (b.sdr)")
	wantText(t, c.want(exitFailed, "points", "x' OR 1=1 --").stderr, "not found")

	var names []string
	for _, p := range jsonLines[struct{ Name string }](t, c.ok("points", "3", "--json", "--sort", "-name", "--offset", "1", "--limit", "3")) {
		names = append(names, p.Name)
	}
	if got := strings.Join(names, " "); got != "11 10 9" {
		t.Errorf("a page of points: %s", got)
	}
	wantText(t, c.ok("point", "0002", "--job", "3"), "1000.250", "4999.500", "the latest position")
}

func TestWrongUsageHasItsOwnExitStatus(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", sample(controlSample))
	for _, args := range [][]string{
		{"injest"}, {"ingest"}, {"db", "start"}, {"jobs", "--colour"}, {"jobs", "--json", "--csv"}, {"jobs", "--from", "03/04/2024"},
		{"jobs", "--sort", "name; DROP TABLE x"}, {"findings", "--severity", "grave"}, {"export"}, {"export", "1", "--as", "docx"},
	} {
		wantText(t, c.want(exitUsage, args...).stderr, "--help")
	}
}

func TestSQLOnlyReads(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", sample(controlSample))
	for _, sql := range []string{
		"DELETE FROM survey.jobs", "COMMIT; DELETE FROM survey.jobs", "CREATE TABLE public.notes ()",
		"WITH gone AS (DELETE FROM survey.jobs RETURNING 1) SELECT * FROM gone",
		"DO $$ BEGIN SET TRANSACTION READ WRITE; DELETE FROM survey.jobs; END $$", "DO $$ BEGIN COMMIT; DELETE FROM survey.jobs; END $$",
	} {
		c.want(exitFailed, "sql", sql)
	}
	got := c.ok("sql", "--json", `SELECT count(*) AS n, 1.50 AS exact, NULL AS nothing, true AS yes, ARRAY[1, NULL] AS list, 'NaN'::float8 AS odd, '7' AS text FROM jobs`)
	if want := `{"n":1,"exact":1.50,"nothing":null,"yes":true,"list":[1,null],"odd":"NaN","text":"7"}` + "\n"; got != want {
		t.Errorf("got %swant %s", got, want)
	}
}

func TestUsersTextStaysText(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", c.file("a\x1b[2J'; --.sdr", strings.Replace(positions("=CMD()", 1), "GRID  ", `=1+"2"`, 1)))
	wantText(t, c.ok("points", "1", "--csv"), `"'=1+""2"""`)
	wantText(t, c.ok("jobs", "--csv"), ",'=CMD(),")
	if table := c.ok("jobs") + c.ok("show", "1"); strings.Contains(table, "\x1b") {
		t.Errorf("an escape reached the terminal: %q", table)
	}
}

func TestEveryReportColumnIsExplained(t *testing.T) {
	t.Parallel()
	unexplained := newCLI(t).value(`
		SELECT c.relname, a.attname FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0
		WHERE c.relnamespace = 'report'::regnamespace
		  AND (obj_description(c.oid, 'pg_class') IS NULL OR col_description(c.oid, a.attnum) IS NULL)`)
	if unexplained != "" {
		t.Errorf("without a comment:\n%s", unexplained)
	}
}

func TestTheDemoKeepsApartFromTheRealArchive(t *testing.T) {
	t.Parallel()
	c := newCLIAt(t, "") // the managed server
	t.Cleanup(func() { run(context.Background(), c.args("db", "stop"), nil, io.Discard, io.Discard) })
	wantText(t, c.ok("db", "status"), "stopped")
	wantText(t, c.ok("demo"), "1030.250  5060.500", "--demo jobs")
	wantText(t, c.ok("--demo", "jobs"), "sdr", "rw5", "vertobs", "sdi")
	if got := c.value("SELECT count(*) FROM files"); got != "0" {
		t.Errorf("the real archive has %s files", got)
	}
	wantText(t, c.ok("db", "status"), "running", filepath.Join(c.dir, ".data"))
	c.ok("db", "stop")
	wantText(t, c.ok("db", "status"), "stopped")
}

func TestAJobOfSeveralCountsItsOwnErrors(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.want(exitTroubled, "ingest", c.file("two.sdr", strings.Replace(positions("BAD", 2), "1000.125", "1OOO.125", 1)+positions("GOOD", 2)))
	if got := c.value("SELECT name, errors FROM jobs ORDER BY job_id"); got != "BAD,1\nGOOD,0" {
		t.Errorf("jobs and their errors:\n%s", got)
	}
}
