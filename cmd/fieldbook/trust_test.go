package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/jackc/pgx/v5"

	"fieldbook/internal/bagtest"
)

// exec runs SQL as the database's owner, which the commands never allow.
func (c *cli) exec(sql string) error {
	conn, err := pgx.Connect(c.t.Context(), c.url)
	if err != nil {
		return err
	}
	defer conn.Close(c.t.Context())
	_, err = conn.Exec(c.t.Context(), sql)
	return err
}

// tamper changes the database with its triggers off, as a failing disk would.
func (c *cli) tamper(sql string) {
	c.t.Helper()
	if err := c.exec("SET session_replication_role = replica; " + sql); err != nil {
		c.t.Fatal(err)
	}
}

// reports returns the content of every report view.
func (c *cli) reports() map[string]string {
	c.t.Helper()
	all := map[string]string{}
	for view := range strings.Lines(c.value("SELECT viewname FROM pg_views WHERE schemaname = 'report'")) {
		view = strings.TrimSpace(view)
		all[view] = c.value(fmt.Sprintf("SELECT v::text FROM report.%s v ORDER BY 1", view))
	}
	return all
}

// positions returns an SDR job of that many points.
func positions(name string, count int) string {
	var job strings.Builder
	fmt.Fprintf(&job, "00NMSDR33 V04-04.02     01-Jun-24 08:00 113111\r\n10NM%-16s121111\r\n", name)
	for i := 1; i <= count; i++ {
		fmt.Fprintf(&job, "08KI%16d%-16.3f%-16.3f%-16.3f%-16s\r\n", i, 1000+float64(i)/8, 5000-float64(i)/4, 100.5, "GRID")
	}
	return job.String()
}

// threeChunks is a job of about 600 KB.
func threeChunks() string { return positions("GRID", 7000) }

func TestDamageToAnOriginalIsNamedWithheldAndRepaired(t *testing.T) {
	t.Parallel()
	for name, fault := range map[string]struct{ sql, want string }{
		"flipped byte":  {"UPDATE archive.chunks SET data = set_byte(data, 9, get_byte(data, 9) # 1) WHERE seq = 1", "chunk 1 fails its checksum"},
		"deleted chunk": {"DELETE FROM archive.chunks WHERE seq = 2", "chunk 2 is missing"},
		// Each chunk still fits its own checksum, so only the file's hash can tell.
		"swapped chunks": {
			"UPDATE archive.chunks c SET (crc32c, data) = (SELECT crc32c, data FROM archive.chunks WHERE file_id = c.file_id AND seq = 1 - c.seq) WHERE file_id = 1 AND seq < 2",
			"its SHA-256 is not",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c, content := newCLI(t), threeChunks()
			backup, out := filepath.Join(c.dir, "backup"), filepath.Join(c.dir, "out.sdr")
			c.ok("ingest", "--workers", "1", c.file("grid.sdr", content), sample(controlSample))
			c.ok("verify")
			c.ok("backup", backup)
			c.tamper(fault.sql)

			if report := c.want(exitFailed, "verify").stdout; strings.Contains(report, controlSample) {
				t.Errorf("a sound file is blamed:\n%s", report)
			} else {
				wantText(t, report, "grid.sdr", fault.want)
			}
			if r := c.want(exitFailed, "export", "1"); len(r.stdout) >= len(content) {
				t.Error("the damaged file was handed over whole")
			}
			c.want(exitFailed, "export", "1", "-o", out)
			if _, err := os.Stat(out); err == nil {
				t.Error("a failed export left a file")
			}
			c.want(exitFailed, "reprocess")
			wantText(t, c.want(exitFailed, "backup", filepath.Join(c.dir, "second")).stdout, "grid.sdr")
			c.ok("export", "1", "--as", "native") // which never reads the original

			c.ok("restore", "--repair", backup)
			c.ok("verify", "--deep")
			if c.ok("export", "1") != content {
				t.Error("the repaired file differs")
			}
		})
	}
}

func TestDeepVerifyFindsAnEditedRowAndReprocessMendsIt(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", "--project", "Mill Creek", sample(controlSample))
	sound := c.reports()
	c.tamper("UPDATE survey.point_versions SET northing = northing + 0.001 WHERE name = '104'; DELETE FROM survey.observations WHERE line = 28")
	c.ok("verify")
	for range 2 { // a rehearsal mends nothing
		wantText(t, c.want(exitFailed, "verify", "--deep").stdout,
			controlSample, "observations (1 added, from line 28)", "point_versions (1 altered, from line 27)")
	}
	wantText(t, c.ok("reprocess"), "changed", "point_versions (1 altered")
	c.ok("verify", "--deep")
	if diff := cmp.Diff(sound, c.reports()); diff != "" {
		t.Errorf("reports after reprocess (-before +after):\n%s", diff)
	}
}

// wantValidBag checks a backup by RFC 8493 alone.
func wantValidBag(t *testing.T, dir string) {
	t.Helper()
	bagtest.Validate(t, dir)
}

func TestRestoreGivesTheSameReportsAndIDs(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	backup := filepath.Join(c.dir, "backup")
	c.ok("ingest", "--project", "Mill Creek", sample(""))
	c.want(exitTroubled, "ingest", c.file("empty", ""), c.file(`a "b" %0A; ü.txt`, "a note\n"))
	c.ok("ingest", "--encoding", "windows-1250", c.file("grid.sdr", strings.Replace(threeChunks(), "GRID ", "K\xF5   ", 2)))
	c.ok("backup", backup)
	c.ok("ingest", c.file("late.sdr", positions("LATE", 2)))
	wantText(t, c.want(exitDone, "backup", backup).stderr, "of which 1 (")
	wantValidBag(t, backup)

	restored := newCLI(t)
	restored.ok("restore", backup)
	if diff := cmp.Diff(c.reports(), restored.reports()); diff != "" {
		t.Errorf("reports (-original +restored):\n%s", diff)
	}
	restored.ok("verify", "--deep")
	restored.ok("ingest", restored.file("next.sdr", positions("NEXT", 2)))
	wantText(t, restored.want(exitFailed, "restore", backup).stderr, "not empty")
}
