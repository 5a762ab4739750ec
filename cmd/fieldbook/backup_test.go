package main

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// backupOfVersion returns a sound backup that says it has a schema so many
// versions from the present one.
func backupOfVersion(t *testing.T, offset int) string {
	t.Helper()
	c := newCLI(t)
	backup := filepath.Join(c.dir, "backup")
	c.ok("ingest", c.file("a.sdr", positions("A", 2)))
	c.ok("backup", backup)
	version, _ := strconv.Atoi(c.value("SELECT version FROM fieldbook_migrations"))
	summaries, _ := filepath.Glob(filepath.Join(backup, "data", "catalog", "*", "backup.json"))
	old, other := contentOf(t, summaries[0]), fmt.Sprintf(`{"schema_version": %d}`, version+offset)
	sum := func(content string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(content))) }
	c.file(strings.TrimPrefix(summaries[0], c.dir), other)
	c.file("backup/manifest-sha256.txt", strings.Replace(contentOf(t, filepath.Join(backup, "manifest-sha256.txt")), sum(old), sum(other), 1))
	return backup
}

func TestABackupFromAnotherVersion(t *testing.T) {
	t.Parallel()
	older, c := backupOfVersion(t, -1), newBareCLI(t)
	wantText(t, c.want(exitFailed, "restore", backupOfVersion(t, +1)).stderr, "upgrade fieldbook")
	c.ok("restore", older)
	if got := c.value("SELECT name, point_count FROM jobs"); got != "A,2" {
		t.Errorf("restored jobs %q", got)
	}
	wantText(t, c.want(exitFailed, "restore", older).stderr, "restore into a new database")
}
