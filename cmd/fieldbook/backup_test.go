package main

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestRestoreSaysWhatADamagedBackupCost(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	backup, second := filepath.Join(c.dir, "backup"), filepath.Join(c.dir, "second")
	c.ok("ingest", "--workers", "1", c.file("a.sdr", positions("A", 2)), c.file("b.sdr", positions("B", 2)))
	c.ok("backup", backup)
	c.ok("backup", second)
	wantText(t, newCLI(t).want(exitFailed, "backup", backup).stderr, "backup of another")
	spoil := func(pattern, old, with string) {
		paths, _ := filepath.Glob(filepath.Join(backup, pattern))
		c.file(strings.TrimPrefix(paths[0], c.dir), strings.Replace(contentOf(t, paths[0]), old, with, 1))
	}
	spoil("data/catalog/*/archive.arrivals.json", "a.sdr", "x.sdr")
	wantText(t, newCLI(t).want(exitDone, "restore", backup).stderr, "archive.arrivals.json", "manifest", "Restored 2 files")

	spoil("data/originals/*/*-a.sdr", "GRID", "GRIT")
	restored := newCLI(t)
	wantText(t, restored.want(exitFailed, "restore", backup).stdout, "a.sdr", "no sound copy")
	wantText(t, restored.want(exitFailed, "restore", "--repair", backup).stdout, "a.sdr", "no sound copy")
	restored.ok("restore", "--repair", second)
	if got := restored.value("SELECT job_id, name FROM jobs ORDER BY 1"); got != "1,A\n2,B" {
		t.Errorf("jobs after the repair: %q", got)
	}
}

func TestReprocessPrintsThePointsThatMoved(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", c.file("a.sdr", positions("A", 2)))
	c.tamper("UPDATE survey.readings SET parser = 0; UPDATE survey.point_versions SET northing = northing + 3, easting = easting + 4 WHERE name = '2'")
	wantText(t, c.want(exitDone, "verify").stderr, "1 file read by an older reader")
	wantText(t, c.want(exitDone, "verify", "--deep").stderr, "1 file read by an older reader")
	wantText(t, c.ok("reprocess", "--outdated", "--dry-run"), "a.sdr", "moved", "5.0000")
	wantText(t, c.ok("reprocess", "--outdated", "--dry-run", "--points", "--csv"), "plan_m", ",1,A,2,false,moved,5,0,")
	wantText(t, c.ok("reprocess", "--outdated", "--json"), `{"file_id":1,"file_name":"a.sdr","status":"changed","message":"`, `"plan_m":5,`)
	if said := c.want(exitDone, "verify").stderr; strings.Contains(said, "older reader") {
		t.Error(said)
	}
}
