package backup_test

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"fieldbook/ingest"
	"fieldbook/internal/archivetest"
	"fieldbook/internal/bagtest"
	"fieldbook/internal/pgtest"
	"fieldbook/store"
	"fieldbook/survey"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

// archive is a store whose methods fail the test.
type archive struct {
	*store.Store
	t *testing.T
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func connect(t *testing.T, url string) archive {
	t.Helper()
	s, err := store.Connect(t.Context(), url)
	must(t, err)
	t.Cleanup(s.Close)
	return archive{s, t}
}

// newArchive returns an empty archive with an identity that is not its template's.
func newArchive(t *testing.T) archive {
	t.Helper()
	a := connect(t, archivetest.URL(t))
	a.exec("UPDATE archive.identity SET id = DEFAULT")
	return a
}

func (a archive) exec(sql string) {
	a.t.Helper()
	if _, err := a.Pool().Exec(a.t.Context(), sql); err != nil {
		a.t.Fatalf("%s: %v", sql, err)
	}
}

// tamper changes the database with its triggers off, as a failing disk would.
func (a archive) tamper(sql string) {
	a.t.Helper()
	a.exec("SET LOCAL session_replication_role = replica; " + sql)
}

// value returns the one column of a query, a row on each line.
func (a archive) value(sql string) string {
	a.t.Helper()
	rows, _ := a.Pool().Query(a.t.Context(), "SELECT v::text FROM ("+sql+") q (v)")
	values, err := pgx.CollectRows(rows, pgx.RowTo[string])
	must(a.t, err)
	return strings.Join(values, "\n")
}

func job(name string) string {
	return fmt.Sprintf("JB,NM%s,DT06-29-2003,TM09:00:00\r\nMO,AD0,UN1,SF1.0,EC0,EO0.0,AU0\r\nSP,PN20,N 4000.000,E 4000.000,EL90.000,--NAIL\r\n", name)
}

func (a archive) ingest(name, content string) {
	a.t.Helper()
	_, err := (&ingest.Pipeline{Store: a.Store}).Ingest(a.t.Context(), ingest.Submission{
		Arrival: store.Arrival{Channel: store.FromPath, Name: name, Project: "Lot 9"}, Path: name,
		Open: func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(content)), nil },
	})
	must(a.t, err)
}

var byOffice = store.Decision{By: "office", Reason: "agreed with the county"}

func (a archive) pin(name string) {
	a.t.Helper()
	at := survey.Coordinates{Northing: survey.Known(1085.32), Easting: survey.Known(5121.45)}
	must(a.t, a.Pin(a.t.Context(), store.Pin{Project: "Lot 9", Name: name, At: at, Unit: survey.Metre}, byOffice))
}

func (a archive) fill() archive {
	a.t.Helper()
	a.ingest("a.rw5", job("A"))
	a.ingest("b.rw5", job("B"))
	a.ingest("note.txt", "a note\n")
	return a
}

// decide gives every table of decisions a row.
func (a archive) decide() archive {
	a.t.Helper()
	a.pin("BM2")
	must(a.t, a.Withdraw(a.t.Context(), 2, byOffice))
	_, err := a.CreateToken(a.t.Context(), "Front desk", []store.Scope{"read"})
	must(a.t, err)
	return a
}

func (a archive) backUp(dir string) string {
	a.t.Helper()
	report, err := a.Backup(a.t.Context(), dir, store.BackupOptions{})
	if err != nil || len(report.Damaged) > 0 {
		a.t.Fatal(report, err)
	}
	bagtest.Validate(a.t, dir)
	return dir
}

func (a archive) restore(dir string) store.RestoreReport {
	a.t.Helper()
	report, err := a.RestoreWith(a.t.Context(), dir, store.RestoreOptions{})
	must(a.t, err)
	return report
}

var tables = []string{"files", "arrivals", "jobs", "projects", "memberships", "decisions", "rulings", "pins", "tokens", "identity"}

// rows returns the content of the tables that cannot be derived.
func (a archive) rows() map[string]string {
	a.t.Helper()
	all := map[string]string{"readings": a.value("SELECT (file_id, rejected, name, hints) FROM survey.readings ORDER BY 1")}
	for _, table := range tables {
		all[table] = a.value("SELECT t::text FROM archive." + table + " t ORDER BY 1")
	}
	return all
}

// empty makes an archive fit for another restore, which is quicker than a new one.
func (a archive) empty() {
	a.t.Helper()
	sql := "DELETE FROM survey.findings; DELETE FROM survey.readings; DELETE FROM archive.chunks; DELETE FROM archive.seals;"
	for _, table := range tables {
		sql += "DELETE FROM archive." + table + ";"
	}
	a.tamper(sql + "INSERT INTO archive.identity DEFAULT VALUES")
}

// problems returns what verify finds, a problem on each line.
func (a archive) problems() string {
	a.t.Helper()
	found, err := a.VerifyReferences(a.t.Context())
	must(a.t, err)
	return describe(found)
}

func describe(damage []store.Damage) (text string) {
	for _, d := range damage {
		text += d.Name + ": " + d.Problem + "\n"
	}
	return text
}

func wantText(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("missing %q in:\n%s", part, got)
		}
	}
}

// find returns the paths in a backup that match a pattern, of which there must be some.
func find(t *testing.T, dir, pattern string) []string {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(dir, pattern))
	if len(paths) == 0 {
		t.Fatalf("nothing matches %s", pattern)
	}
	return paths
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return string(content)
}

// spoil replaces some text in files.
func spoil(t *testing.T, paths []string, old, with string) {
	t.Helper()
	for _, path := range paths {
		wantText(t, read(t, path), old)
		must(t, os.WriteFile(path, []byte(strings.Replace(read(t, path), old, with, 1)), 0o600))
	}
}

// oldBackup returns a copy of a backup that fieldbook wrote at schema 17.
func oldBackup(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS("testdata/backup-of-schema-17")))
	return dir
}

// rebuild makes the rows of restored files.
func (a archive) rebuild() {
	a.t.Helper()
	files, err := a.Files(a.t.Context())
	must(a.t, err)
	_, err = (&ingest.Pipeline{Store: a.Store}).ReprocessAll(a.t.Context(), files, 1, false)
	must(a.t, err)
}
