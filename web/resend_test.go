package web

import (
	"archive/zip"
	"io"
	"net/http"
	"strings"
	"testing"

	"fieldbook/ingest"
	"fieldbook/internal/archivetest"
	"fieldbook/store"
)

// eitherDate has no job name, and a date that reads as 4 March or as 3 April.
const eitherDate = "JB,NM,DT03-04-2024,TM10:00:00\r\nMO,AD0,UN1,SF1.00000000,EC0,EO0.0,AU0\r\nSP,PN1,N 5000.000,E 2000.000,EL100.000,--PIN\r\n"

func (o *office) wantValue(t *testing.T, sql, want string) {
	t.Helper()
	var got string
	must(t, o.store.Pool().QueryRow(t.Context(), "SELECT coalesce(("+sql+")::text, '')").Scan(&got))
	if got != want {
		t.Errorf("%s = %q, want %q", sql, got, want)
	}
}

func (v visitor) send(t *testing.T, params, content string) ingest.Result {
	t.Helper()
	return v.await(t, v.want(t, http.StatusAccepted, http.MethodPost, "/api/v1/submissions?"+params, content)).Results[0]
}

func zipped(t *testing.T, name, content string) string {
	t.Helper()
	var out strings.Builder
	w := zip.NewWriter(&out)
	entry, err := w.Create(name)
	must(t, err)
	_, err = io.WriteString(entry, content)
	must(t, err)
	must(t, w.Close())
	return out.String()
}

func TestChangingAStoredFileNeedsEdit(t *testing.T) {
	t.Parallel()
	const (
		jobs      = "SELECT concat_ws(' ', name, file_name, surveyed_at::date, project) FROM report.jobs"
		decisions = "SELECT string_agg(concat_ws(' ', decided_by, action, detail), '; ' ORDER BY decision_id) FROM report.decisions"
	)
	o := newOffice(t)
	background(t, o.queue.Work)
	site := o.serve(t, Options{RequireToken: true})
	crew, chief := site.bearing(o.token(t, "Crew", store.MaySubmit)), site.bearing(o.token(t, "Chief", store.MaySubmit, store.MayEdit))
	crew.send(t, "name=culvert.rw5&date_order=mdy", eitherDate)

	for _, params := range []string{"date_order=dmy", "encoding=windows-1251", "sonar_zone=CET", "project=Mine"} {
		for _, content := range []string{eitherDate, zipped(t, "x", eitherDate)} {
			if r := crew.send(t, "name=x&"+params, content); r.Status != ingest.Duplicate || !strings.Contains(r.Message, "the scope edit") {
				t.Errorf("%s: %+v", params, r)
			}
		}
	}
	o.wantValue(t, jobs, "culvert culvert.rw5 2024-03-04")
	o.wantValue(t, decisions, "")

	if r := chief.send(t, "name=x&date_order=dmy&project=Mine", zipped(t, "x", eitherDate)); r.Status != ingest.Ingested {
		t.Errorf("got %+v", r)
	}
	o.wantValue(t, jobs, "culvert culvert.rw5 2024-04-03 Mine")
	o.wantValue(t, decisions, "Chief reread read again with date order dmy (was mdy); Chief add added to the project")
}

func TestAnUploadRepairsADamagedOriginal(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	background(t, o.queue.Work)
	crew := o.serve(t, Options{RequireToken: true}).bearing(o.token(t, "Crew", store.MaySubmit))
	archivetest.Damage(t, o.store, crew.send(t, "name=a.rw5", eitherDate).FileID)
	if r := crew.send(t, "name=a.rw5", eitherDate); r.Status != ingest.Repaired {
		t.Errorf("got %+v", r)
	}
	o.wantValue(t, "SELECT convert_from(data, 'UTF8') FROM archive.chunks", eitherDate)
}
