//go:build compat

package compat

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

// The samples are taken in in this order, which gives their jobs these ids.
var samples = []string{
	"mill-creek-control.sdr", "mill-creek-topo.rw5", "mill-creek-rtk.rw5", // 1 to 3
	"cedar-fork-2000.hgz", "cedar-fork-2004.hgz", // 4 and 5
	"24051402.bin", "24051402.pic", "24051402.pre", // 6 to 8
	"quarry-road.sdr", // 9 to 11
}

// decisions has one of each kind that a person can make.
var decisions = []string{
	"project create Mill --horizontal-tolerance 0.0005 --vertical-tolerance 0.0007 --unit us-ft --time-zone America/Chicago --epsg 26914",
	"project create Quary", "project set Quary --rename Quarry",
	"project add Mill 1 2 3 4 5 6 12 13 14", "project add Quarry 9 10 11", "project remove Quarry 11",
	"pin 104 --job 1", "pin BM9 --project Mill --northing 1085.32 --easting 5121.45 --elevation 99.5 --description Église",
	"pin 101 --project Mill", "unpin 101 --project Mill",
	"redate 9 1997-10-10", "supersede 10 --by 9", "withdraw 11", "withdraw 3", "reinstate 3",
}

// effects asks what the decisions did, since keeping their rows is not enough.
const effects = `
	SELECT 'job ' || job_id, ROW(project, withdrawn, CASE WHEN job_id = 9 THEN surveyed_at END, superseded_by)::text
	FROM report.jobs WHERE job_id <= 14
	UNION ALL
	SELECT 'project ' || project, ROW(horizontal_tolerance_m, vertical_tolerance_m, unit, time_zone, epsg)::text
	FROM report.projects WHERE project <> 'Late'
	UNION ALL
	SELECT 'pinned point ' || name, ROW(project, northing, easting, elevation, unit, description)::text
	FROM report.project_points WHERE is_pinned
	UNION ALL
	SELECT 'decision ' || decision_id, ROW(decided_at, decided_by, action, detail, reason)::text FROM report.decisions
	UNION ALL
	SELECT 'job ' || job_id || ' is of', sha256 FROM report.jobs`

// stored is what was put into a release's archive.
type stored struct {
	originals      [][]byte
	token, revoked string
	readerURL      string
	tickets        []string // the addresses of those left waiting
	cells, effects Surface
}

// fill makes an archive as an office would have it.
func (u user) fill() *stored {
	u.t.Helper()
	var paths []string
	for _, name := range samples {
		paths = append(paths, u.sample(name))
	}
	for i, northing := range []float64{900, 900.05, 1900} { // job 12, 13 which conflicts, and 14 on another grid
		paths = append(paths, write(u.t, u.t.TempDir(), "check.rw5", smallJob(fmt.Sprint("CHECK ", i), northing)))
	}
	// Today's readers read these differently, which is the hard case for reprocess.
	paths = append(paths, must(filepath.Glob("../../testdata/cases/*.*"))(u.t)...)
	paths = append(paths, write(u.t, u.t.TempDir(), "rejected.txt", []byte("no survey\x00\xFF\r\n")))
	s := &stored{}
	for _, path := range paths {
		s.originals = append(s.originals, must(os.ReadFile(path))(u.t))
	}
	u.runTroubled(append([]string{"ingest", "--workers", "1"}, paths...)...)
	for _, decision := range decisions {
		u.run(append(strings.Fields(decision), "--who", "O'Neill", "--reason", `as "agreed"`)...)
	}
	s.token = strings.TrimSpace(string(u.run("token", "create", "office", "--scope", "read,submit,edit")))
	s.revoked = strings.TrimSpace(string(u.run("token", "create", "lost")))
	u.run("token", "revoke", "lost")
	u.run("db", "gis")
	_, port, _ := net.SplitHostPort(u.freeAddress())
	u.run("db", "listen", port, "--address", "127.0.0.1")
	var login struct{ URL string }
	check(u.t, json.Unmarshal(u.run("db", "reader", "add", "qgis", "--json"), &login))
	s.readerURL = login.URL
	return s
}

func smallJob(name string, northing float64) []byte {
	job := fmt.Appendf(nil, "JB,NM%s,DT05-14-2024,TM08:00:00\r\nMO,AD0,UN1,SF1.00000000,EC0,EO0.0,AU0\r\n", name)
	for i := range 3 {
		job = fmt.Appendf(job, "SP,PNIP%d,N %.3f,E %d.0,EL100.0,--CP\r\n", i, northing, 5000+20*i)
	}
	return job
}

func (u user) sample(name string) string { return filepath.Join(u.source, "testdata", "samples", name) }

// pauseQueue makes workers that start afterwards take nothing, or lets them again.
func (u user) pauseQueue(paused bool) {
	u.t.Helper()
	u.connected(func(conn *pgx.Conn) {
		must(conn.Exec(u.t.Context(), "UPDATE queue.river_queue SET paused_at = CASE WHEN $1 THEN now() END", paused))(u.t)
	})
}

// leaveWaiting uploads files to a site whose queue is paused.
func (s *stored) leaveWaiting(at site) {
	at.t.Helper()
	for _, name := range []string{"WAITING A", "WAITING B"} {
		file := smallJob(name, 900)
		answer := at.ask(http.MethodPost, "/api/v1/submissions?name=late.rw5&project=Late", s.token, file)
		ticket := answer.header.Get("Location")
		if answer.status != http.StatusAccepted || at.ticket(ticket, s.token).State != "waiting" {
			at.t.Fatalf("the upload is not waiting: %d %s", answer.status, answer.body)
		}
		s.originals, s.tickets = append(s.originals, file), append(s.tickets, ticket)
	}
}

// contents returns the archive's cells and the effects of its decisions.
func (u user) contents() (cells, decided Surface) {
	u.t.Helper()
	u.connected(func(conn *pgx.Conn) {
		cells, decided = must(Archived(u.t.Context(), conn))(u.t), NewSurface()
		check(u.t, decided.AddRows(u.t.Context(), conn, effects))
	})
	// A project whose unit was never set is given the one that it showed, which effects checks.
	maps.DeleteFunc(cells.Offers, func(cell, value string) bool {
		return strings.HasPrefix(cell, "archive.projects ") && strings.HasSuffix(cell, " unit") && value == "null"
	})
	return cells, decided
}

// wantWhole requires all that was stored, before and after its rows are made again.
func (s *stored) wantWhole(at site) {
	t := at.t
	t.Helper()
	wantContents := func(when string) {
		cells, decided := at.contents()
		wantKept(t, "archive "+when, s.cells, cells)
		wantKept(t, "decisions "+when, s.effects, decided)
	}
	wantContents("as opened")
	at.run("verify")
	at.runTroubled("reprocess", "--outdated")
	at.run("verify", "--deep")
	wantContents("after reprocess")

	ids := NewSurface()
	at.connected(func(conn *pgx.Conn) {
		check(t, ids.AddRows(t.Context(), conn, "SELECT sha256, file_id::text FROM report.files"))
	})
	for _, original := range s.originals {
		path := "/api/v1/files/" + ids.Offers[fmt.Sprintf("%x", sha256.Sum256(original))] + "/original"
		if got := at.ask(http.MethodGet, path, s.token, nil); !bytes.Equal(got.body, original) {
			t.Errorf("%s gives status %d and %.60q, want %.60q", path, got.status, got.body, original)
		}
	}
	if got := at.ask(http.MethodGet, "/api/v1/jobs", s.revoked, nil); got.status != http.StatusUnauthorized {
		t.Errorf("a revoked token gets status %d", got.status)
	}
	late := string(at.run("sql", "--csv", "SELECT name FROM report.jobs WHERE project = 'Late' ORDER BY 1"))
	if late != "name\nWAITING A\nWAITING B\n" {
		t.Errorf("the files that were waiting gave %q", late)
	}
}

// wantReaderAdmitted logs in over TCP with the old password, and reads every view.
func (s *stored) wantReaderAdmitted(u user, reports Surface) {
	t := u.t
	t.Helper()
	conn := must(pgx.Connect(t.Context(), s.readerURL))(t)
	defer conn.Close(t.Context())
	for name := range reports.Offers {
		if view, ok := strings.CutSuffix(name, " column 1"); ok && !strings.Contains(view, "(") {
			read, err := conn.Exec(t.Context(), "SELECT * FROM "+view)
			if filled := []string{"report.points", "gis.project_points", "gis.soundings"}; err != nil || read.RowsAffected() == 0 && slices.Contains(filled, view) {
				t.Errorf("the reporting login reads %d rows of %s: %v", read.RowsAffected(), view, err)
			}
		}
	}
}

func (u user) reports() (s Surface) {
	u.t.Helper()
	u.connected(func(conn *pgx.Conn) { s = must(Reports(u.t.Context(), conn))(u.t) })
	return s
}

func (u user) connected(use func(*pgx.Conn)) {
	u.t.Helper()
	config := must(pgx.ParseConfig(strings.TrimSpace(string(u.run("db", "url")))))(u.t)
	config.RuntimeParams["timezone"] = "UTC" // so that two servers print times alike
	conn := must(pgx.ConnectConfig(u.t.Context(), config))(u.t)
	defer conn.Close(u.t.Context())
	use(conn)
}
