package main

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/jackc/pgx/v5"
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

func TestTheDatabaseRefusesToChangeAnOriginal(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", sample(controlSample))
	for _, sql := range []string{
		"UPDATE archive.chunks SET data = 'x'", "DELETE FROM archive.chunks", "TRUNCATE archive.chunks",
		"UPDATE archive.files SET size = 0", "DELETE FROM archive.files", "TRUNCATE archive.files CASCADE", "DELETE FROM archive.arrivals",
	} {
		if err := c.exec(sql); err == nil || !strings.Contains(err.Error(), "never changed") {
			t.Errorf("%s: %v", sql, err)
		}
	}
	if err := c.exec("INSERT INTO survey.records (job_id, line) VALUES (99, 1)"); err == nil || !strings.Contains(err.Error(), "job 99") {
		t.Errorf("a row of no job: %v", err)
	}
}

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

func TestVerifyFindsBrokenReferencesAndGuards(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", sample(controlSample))
	c.tamper("DELETE FROM survey.jobs; DELETE FROM archive.arrivals; ALTER TABLE archive.chunks DISABLE TRIGGER never_changed")
	wantText(t, c.want(exitFailed, "verify").stdout,
		"rows of survey.point_versions refer to (1)", "rows of survey.setups refer to (1)", "its jobs are missing", "no arrival", "never_changed")
}

func TestReprocessGivesRejectedAndUnreadFilesAnotherTry(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.configure("limits: {records: 10}")
	c.want(exitTroubled, "ingest", "--project", "Mill Creek", sample(controlSample))
	c.configure("")
	c.want(exitTroubled, "ingest", "--strict", c.file("edited.sdr", strings.Replace(contentOf(t, sample(controlSample)), "FENCE", "HEDGE", 1)))
	c.ok("ingest", "--workers", "1", c.file("old.sdr", positions("OLD", 3)), c.file("new.sdr", positions("NEW", 3)), c.file("unread.sdr", positions("UNREAD", 3)))
	if err := c.exec("UPDATE survey.readings SET parser = 0 WHERE name = 'old.sdr'; DELETE FROM survey.readings WHERE name = 'unread.sdr'"); err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, r := range jsonLines[map[string]any](t, c.want(exitTroubled, "reprocess", "--outdated", "--json").stdout) {
		got = append(got, fmt.Sprint(r["file_name"], " ", r["status"]))
	}
	if diff := cmp.Diff([]string{controlSample + " ingested", "edited.sdr rejected", "old.sdr changed", "unread.sdr ingested"}, got); diff != "" {
		t.Error(diff)
	}
	if got := c.value("SELECT job_id, name, project FROM jobs ORDER BY 1"); got != "1,OLD,\n2,NEW,\n3,UNREAD,\n4,MILL CREEK CTRL,Mill Creek" {
		t.Errorf("jobs:\n%s", got)
	}
}

// wantValidBag checks a bag by RFC 8493 alone: it lists all its payload, and all hashes are right.
func wantValidBag(t *testing.T, dir string) {
	t.Helper()
	listed := map[string]bool{}
	for line := range strings.Lines(contentOf(t, filepath.Join(dir, "manifest-sha256.txt")) + contentOf(t, filepath.Join(dir, "tagmanifest-sha256.txt"))) {
		fields := strings.Fields(line)
		if listed[fields[1]] = true; fmt.Sprintf("%x", sha256.Sum256([]byte(contentOf(t, filepath.Join(dir, fields[1]))))) != fields[0] {
			t.Errorf("%s fails its hash", fields[1])
		}
	}
	var files, bytes int
	err := fs.WalkDir(os.DirFS(dir), "data", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			if files, bytes = files+1, bytes+len(contentOf(t, filepath.Join(dir, path))); !listed[path] {
				t.Errorf("%s is not in the manifest", path)
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	wantText(t, contentOf(t, filepath.Join(dir, "bagit.txt")), "BagIt-Version: 1.0\n")
	wantText(t, contentOf(t, filepath.Join(dir, "bag-info.txt")), fmt.Sprintf("Payload-Oxum: %d.%d\n", bytes, files))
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

func TestBackupNeverDestroysWhatIsNotItsOwn(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	backup := filepath.Join(c.dir, "backup")
	c.ok("ingest", sample(controlSample))
	c.ok("backup", backup)
	wantText(t, newCLI(t).want(exitFailed, "backup", backup).stderr, "backup of another")
	wantValidBag(t, backup)
	wantText(t, c.want(exitFailed, "backup", filepath.Dir(c.file("documents/data/deed.pdf", ""))+"/..").stderr, "holds other files")
}

func TestADamagedBackup(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	backup := filepath.Join(c.dir, "backup")
	c.ok("ingest", c.file("a.sdr", positions("A", 2)), c.file("b.sdr", positions("B", 2)))
	c.ok("backup", backup)
	spoil := func(pattern, old, with string) {
		paths, _ := filepath.Glob(filepath.Join(backup, pattern))
		c.file(strings.TrimPrefix(paths[0], c.dir), strings.Replace(contentOf(t, paths[0]), old, with, 1))
	}
	spoil("data/originals/*/*-a.sdr", "GRID", "GRIT")
	restored := newCLI(t)
	wantText(t, restored.want(exitFailed, "restore", backup).stdout, "a.sdr", "no sound copy")
	if got := restored.value("SELECT name FROM jobs"); got != "B" {
		t.Errorf("restored jobs %q", got)
	}
	c.ok("backup", "--rehash", backup)
	wantValidBag(t, backup)

	spoil("data/catalog/*/archive.arrivals.json", "a.sdr", "x.sdr")
	restored = newCLI(t)
	wantText(t, restored.want(exitFailed, "restore", backup).stderr, "archive.arrivals.json", "manifest")
	if got := restored.value("SELECT count(*) FROM files"); got != "0" {
		t.Errorf("a failed restore left %s files", got)
	}
}
