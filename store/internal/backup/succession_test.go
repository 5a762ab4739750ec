package backup_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fieldbook/internal/bagtest"
	"fieldbook/internal/pgtest"
	"fieldbook/store"
)

func (a archive) wantRefusal(dir string, words ...string) {
	a.t.Helper()
	manifest := filepath.Join(dir, "manifest-sha256.txt")
	before := read(a.t, manifest)
	_, err := a.Backup(a.t.Context(), dir, store.BackupOptions{})
	if !errors.Is(err, store.ErrRefused) || read(a.t, manifest) != before {
		a.t.Fatalf("the backup was not refused: %v", err)
	}
	wantText(a.t, err.Error(), words...)
	bagtest.Validate(a.t, dir)
}

func TestBackupNeverDestroysWhatIsNotItsOwn(t *testing.T) {
	t.Parallel()
	dir, other := newArchive(t).fill().decide().backUp(t.TempDir()), newArchive(t)
	other.wantRefusal(dir, "backup of another", "3 originals")
	other.fill().wantRefusal(dir, "backup of another", "archive.pins", "archive.decisions", "archive.tokens")
	other.wantRefusal(newArchive(t).backUp(t.TempDir()), "backup of another")

	for name, want := range map[string]string{"deed.txt": "holds other files", "bagit.txt": "not a fieldbook backup"} {
		dir := t.TempDir()
		deed := filepath.Join(dir, "data", "deed.pdf")
		must(t, errors.Join(os.Mkdir(filepath.Dir(deed), 0o700), os.WriteFile(deed, []byte("deed"), 0o600), os.WriteFile(filepath.Join(dir, name), nil, 0o600)))
		if _, err := other.Backup(t.Context(), dir, store.BackupOptions{}); err == nil || !strings.Contains(err.Error(), want) || read(t, deed) != "deed" {
			t.Errorf("beside %s: %v", name, err)
		}
	}
}

func TestABackupWithoutAnIdentityIsJudgedByItsRows(t *testing.T) {
	t.Parallel()
	dir, refilled := oldBackup(t), newArchive(t)
	for _, path := range find(t, dir, "data/originals/*/*") {
		refilled.ingest(filepath.Base(path), read(t, path))
	}
	refilled.wantRefusal(dir, "archive.pins", "archive.decisions", "archive.tokens")

	restored := connect(t, pgtest.URL(t))
	if report := restored.restore(dir); len(report.Lost)+len(report.Mended) > 0 {
		t.Error(report)
	}
	if got := restored.value("SELECT northing FROM archive.pins"); got != "1085.32" {
		t.Errorf("pins: %s", got)
	}
	if got := restored.problems(); strings.Contains(got, "outside fieldbook") {
		t.Error(got)
	}
	restored.backUp(dir)
}

func TestAnOlderRestoreCannotReplaceANewerBackup(t *testing.T) {
	t.Parallel()
	a, older := newArchive(t).fill().decide(), newArchive(t)
	for _, change := range []struct {
		lacking string
		make    func()
	}{
		{"archive.tokens", func() { must(t, a.RevokeToken(t.Context(), "Front desk")) }},
		{"archive.pins", func() { must(t, a.Unpin(t.Context(), "Lot 9", "BM2", byOffice)) }},
		{"archive.arrivals", func() { a.ingest("again.rw5", job("A")) }},
		{"archive.decisions", func() { must(t, a.Reinstate(t.Context(), 2, byOffice)) }},
	} {
		dir := a.backUp(t.TempDir())
		older.empty()
		older.restore(dir)
		older.rebuild()
		older.backUp(dir) // it is the same archive, and lacks nothing yet
		change.make()
		a.backUp(dir)
		older.wantRefusal(dir, change.lacking)
		older.pin("BM3") // its own later decisions take the same ids
		older.wantRefusal(dir, change.lacking)
	}
}

func TestABackupRefusesToForgetARulingThatWasDeleted(t *testing.T) {
	t.Parallel()
	a := newArchive(t).fill().decide()
	dir := a.backUp(t.TempDir())
	a.exec("DELETE FROM archive.rulings")
	a.wantRefusal(dir, "1 row of archive.rulings")
}

func TestEarlierCatalogsAreKeptAndCanBeRestored(t *testing.T) {
	t.Parallel()
	a, dir := newArchive(t).fill(), t.TempDir()
	a.backUp(dir)
	first := filepath.Base(find(t, dir, "data/catalog/*")[0])
	a.decide().ingest("late.rw5", job("LATE"))
	for range 8 {
		a.backUp(dir)
	}
	// The newest, five before it, and the first of this month, or of two if one has just ended.
	if kept := len(find(t, dir, "data/catalog/*")); kept < 7 || kept > 8 || len(find(t, dir, "data/catalog/*/copy")) != 1 {
		t.Errorf("%d catalogs are kept", kept)
	}
	restored := newArchive(t)
	if _, err := restored.RestoreWith(t.Context(), dir, store.RestoreOptions{Catalog: "1998"}); err == nil || !strings.Contains(err.Error(), first) {
		t.Errorf("a catalog that is not there: %v", err)
	}
	_, err := restored.RestoreWith(t.Context(), dir, store.RestoreOptions{Catalog: first})
	must(t, err)
	if got := restored.value("SELECT ((SELECT count(*) FROM archive.pins), archive.file_name(4))"); got != "(0,late.rw5)" {
		t.Errorf("pins and the late file: %s", got)
	}
}

func TestABackupThatLostItsManifestIsStillJudgedByItsRows(t *testing.T) {
	t.Parallel()
	dir, refilled, restored := oldBackup(t), newArchive(t), connect(t, pgtest.URL(t))
	for _, path := range find(t, dir, "data/originals/*/*") {
		refilled.ingest(filepath.Base(path), read(t, path))
	}
	restored.restore(dir)
	must(t, os.Remove(filepath.Join(dir, "manifest-sha256.txt")))
	_, err := refilled.Backup(t.Context(), dir, store.BackupOptions{})
	if !errors.Is(err, store.ErrRefused) {
		t.Fatalf("the backup was not refused: %v", err)
	}
	wantText(t, err.Error(), "archive.pins", "archive.tokens")
	restored.backUp(dir)
}
