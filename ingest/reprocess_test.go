package ingest_test

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fieldbook/ingest"
	"fieldbook/internal/archivetest"
	"fieldbook/internal/await"
	"fieldbook/internal/pgtest"
	"fieldbook/migrations"
	"fieldbook/store"
)

// rebuilder is a pipeline whose methods fail the test.
type rebuilder struct {
	ingest.Pipeline
	t *testing.T
}

func newRebuilder(t *testing.T, url string) *rebuilder {
	t.Helper()
	s, err := store.Open(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return &rebuilder{ingest.Pipeline{Store: s}, t}
}

func (r *rebuilder) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rebuilder) exec(sql string) {
	r.t.Helper()
	_, err := r.Store.Pool().Exec(r.t.Context(), sql)
	r.must(err)
}

func (r *rebuilder) value(sql string) (value string) {
	r.t.Helper()
	r.must(r.Store.Pool().QueryRow(r.t.Context(), "SELECT coalesce(string_agg(q::text, ' '), '') FROM ("+sql+") q").Scan(&value))
	return value
}

func (r *rebuilder) send(project, name, content string) {
	r.t.Helper()
	_, err := r.Ingest(r.t.Context(), ingest.Submission{
		Arrival: store.Arrival{Channel: store.FromPath, Name: name, Project: project}, Path: name,
		Open: func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(content)), nil },
	})
	r.must(err)
}

func (r *rebuilder) files(ids ...store.FileID) []store.StoredFile {
	r.t.Helper()
	files, err := r.Store.Files(r.t.Context(), ids...)
	r.must(err)
	return files
}

// outdated reads the outdated files again, and describes them and the points that moved.
func (r *rebuilder) outdated(rehearse bool, ids ...store.FileID) (files, points []string) {
	r.t.Helper()
	done, err := r.ReprocessAll(r.t.Context(), slices.DeleteFunc(r.files(ids...), func(f store.StoredFile) bool { return !ingest.Outdated(f) }), 2, rehearse)
	r.must(err)
	for _, f := range done {
		files = append(files, fmt.Sprint(f.Name, " ", f.Status))
		for _, m := range f.Points {
			points = append(points, strings.Join(strings.Fields(fmt.Sprintf("%s %s winner=%t: %s %s %s %s",
				m.JobName, m.Name, m.Winner, m.Change, m.Plan.Fixed(3), m.Height.Fixed(3), m.Doubt)), " "))
		}
	}
	slices.Sort(points)
	return files, points
}

func (r *rebuilder) want(got []string, want ...string) {
	r.t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		r.t.Error(diff)
	}
}

// keyedJob returns a job of points numbered from 1.
func keyedJob(name string, points int) string {
	job := "JB,NM" + name + ",DT06-29-2003,TM09:00:00\r\nMO,AD0,UN1,SF1.0,EC0,EO0.0,AU0\r\n"
	for i := range points {
		job += fmt.Sprintf("SP,PN%d,N %d.000,E 4000.000,EL90.000,--NAIL\r\n", i+1, 4000+i)
	}
	return job
}

// archiveOfSchema17 returns an archive as fieldbook left it at that schema, upgraded.
func archiveOfSchema17(t *testing.T) *rebuilder {
	t.Helper()
	url := pgtest.URL(t)
	s, err := store.Connect(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	old := &rebuilder{ingest.Pipeline{Store: s}, t}
	paths, err := fs.Glob(migrations.FS, "000*.sql") // the later ones up to 17 are the queue's
	old.must(err)
	for _, path := range paths {
		sql, err := fs.ReadFile(migrations.FS, path)
		old.must(err)
		old.exec(string(sql))
	}
	rows, err := os.ReadFile("../testdata/archives/schema-17.sql")
	old.must(err)
	old.exec(string(rows))
	old.must(s.ForceVersion(9))
	return newRebuilder(t, url)
}

// Point 3 was turned 90° from a backsight due north, 100 m from E 5000, but the
// older reader put it at E 4900. Job DETAIL borrows it as its station for point 10.
func TestAnUpgradeListsThePointsThatMove(t *testing.T) {
	t.Parallel()
	r := archiveOfSchema17(t)
	const eastings = "SELECT name, round(easting) FROM report.project_points WHERE name IN ('3', '10') ORDER BY 1"
	moved := []string{
		"DETAIL 10 winner=false: moved 200.000 0.000", "DETAIL 10 winner=true: moved 200.000 0.000",
		"F01A 3 winner=false: moved 200.000 0.000", "F01A 3 winner=true: moved 200.000 0.000",
	}
	_, points := r.outdated(true, 1) // the borrower follows, though it is not read again
	r.want(points, moved...)
	_, points = r.outdated(true)
	r.want(points, moved...)
	r.want([]string{r.value(eastings)}, "(10,4900) (3,4900)")

	_, points = r.outdated(false)
	r.want(points, moved...)
	r.want([]string{r.value(eastings)}, "(10,5100) (3,5100)")
	files, points := r.outdated(false)
	r.want(append(files, points...), "note.txt rejected")
	if damage, err := r.Store.VerifyReferences(t.Context()); err != nil || len(damage) > 0 {
		t.Error(damage, err)
	}
}

func TestEveryKindOfChangeToAPointIsListed(t *testing.T) {
	t.Parallel()
	r := newRebuilder(t, archivetest.URL(t))
	r.send("", "a.rw5", keyedJob("A", 6)+"OC,OP1,N 4000.000,E 4000.000,EL90.000,--\r\nLS,HI1.500,HR1.500\r\n"+
		"BK,OP1,BP6,BS0.0000,BC0.0000\r\nBD,OP1,FP6,AR0.0000,ZE90.0000,SD55.000,--\r\nSS,OP1,FP7,AR90.0000,ZE90.0000,SD10.000,--\r\n")
	doubt := strings.Trim(r.value("SELECT doubt FROM report.points WHERE name = '7'"), "()")
	r.exec(`UPDATE survey.readings SET parser = 0;
		UPDATE survey.point_versions SET elevation = elevation + 0.25 WHERE name = '2';
		UPDATE survey.point_versions SET name = 'X' WHERE name = '3';
		UPDATE survey.point_versions SET elevation = NULL, doubt = 'old' WHERE name = '4';
		UPDATE survey.point_versions SET northing = northing + 1e-7 WHERE name = '5';
		UPDATE survey.point_versions SET doubt = NULL WHERE name = '7'`)
	_, points := r.outdated(false)
	r.want(points, "A 2 winner=false: moved 0.000 -0.250", "A 3 winner=false: gained", "A 4 winner=false: elevation gained, doubt lifted 0.000",
		"A 7 winner=false: doubted 0.000 0.000 "+doubt, "A X winner=false: lost")
}

func TestAFileWithJobsInTwoProjectsRelatesThem(t *testing.T) {
	t.Parallel()
	r := newRebuilder(t, archivetest.URL(t))
	r.send("East", "a.rw5", keyedJob("A", 1))
	r.send("West", "b.rw5", keyedJob("B", 1))
	r.send("North", "c.rw5", keyedJob("C", 1))
	r.send("West", "d.rw5", keyedJob("D", 1))
	r.exec("WITH j AS (INSERT INTO archive.jobs (file_id, ordinal) VALUES (4, 2) RETURNING id) INSERT INTO archive.memberships SELECT id, 1 FROM j")
	groups, err := r.Store.Relate(t.Context(), r.files())
	if err != nil || len(groups) != 2 || fmt.Sprint(groups[0].Files, groups[1].Files) != "[1 2 4] [3]" {
		t.Error(groups, err)
	}
}

func TestReprocessGivesRejectedAndUnreadFilesAnotherTry(t *testing.T) {
	t.Parallel()
	r := newRebuilder(t, archivetest.URL(t))
	control, err := os.ReadFile("../testdata/samples/mill-creek-control.sdr")
	r.must(err)
	r.Options.Limits.Records = 10
	r.send("Mill Creek", "control.sdr", string(control))
	r.Options.Limits.Records, r.Strict = 0, true
	r.send("", "edited.sdr", strings.Replace(string(control), "FENCE", "HEDGE", 1))
	r.Strict = false
	for _, name := range []string{"OLD", "NEW", "UNREAD"} {
		r.send("", name, keyedJob(name, 3))
	}
	r.exec("UPDATE survey.readings SET parser = 0 WHERE name = 'OLD'; DELETE FROM survey.readings WHERE name = 'UNREAD'")
	files, _ := r.outdated(false)
	r.want(files, "control.sdr ingested", "edited.sdr rejected", "OLD changed", "UNREAD ingested")
	r.want([]string{r.value("SELECT job_id, name, project FROM report.jobs ORDER BY 1")}, `(1,OLD,) (2,NEW,) (3,UNREAD,) (4,"MILL CREEK CTRL","Mill Creek")`)
}

func TestALoadBesideADeepVerifyIsNotDamage(t *testing.T) {
	t.Parallel()
	r := newRebuilder(t, archivetest.URL(t))
	r.send("Lot 9", "monday.rw5", keyedJob("A", 2))
	gate, err := r.Store.Pool().Begin(t.Context())
	r.must(err)
	defer func() { _ = gate.Rollback(t.Context()) }()
	_, err = gate.Exec(t.Context(), "SELECT FROM survey.readings FOR NO KEY UPDATE")
	r.must(err)
	stored, verified := r.files()[0], make(chan struct{})
	go func() {
		defer close(verified)
		if damage, err := r.Verify(t.Context(), stored, true); err != nil || len(damage) > 0 {
			t.Error(damage, err)
		}
	}()
	await.Until(t, "verify to reach the lock", func() bool {
		return r.value("SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'") != ""
	})
	r.send("Lot 9", "tuesday.rw5", keyedJob("A", 3)) // which supersedes the job being verified
	r.must(gate.Rollback(t.Context()))
	<-verified
}

func TestAPageThatFailsDuringALoadCostsOnlyThatFile(t *testing.T) {
	t.Parallel()
	r := newRebuilder(t, archivetest.URL(t))
	r.send("Lot 9", "a.rw5", keyedJob("A", 1))
	r.send("Lot 9", "b.rw5", keyedJob("B", 1))
	r.exec(`UPDATE survey.readings SET parser = 0;
		CREATE FUNCTION bad_page() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE data_corrupted; END $$;
		CREATE TRIGGER bad_page BEFORE INSERT ON survey.jobs FOR EACH ROW WHEN (NEW.name = 'A') EXECUTE FUNCTION bad_page()`)
	for _, rehearse := range []bool{true, false} {
		files, _ := r.outdated(rehearse)
		r.want(files, "a.rw5 failed", "b.rw5 changed")
	}
}
