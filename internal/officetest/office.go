// Package officetest gives a test an archive with jobs in it, for rules that
// show only once a file has gone through the whole pipeline.
package officetest

import (
	"encoding/csv"
	"fmt"
	"io"
	"strings"
	"testing"

	"fieldbook/ingest"
	"fieldbook/internal/archivetest"
	"fieldbook/query"
	"fieldbook/store"
)

// Office is an archive of a test's own. Its methods end the test if they fail.
type Office struct {
	*query.Archive
	Store    *store.Store
	Pipeline *ingest.Pipeline
	URL      string
	t        testing.TB
}

// New returns an empty Office.
func New(tb testing.TB) *Office {
	tb.Helper()
	return At(tb, archivetest.URL(tb))
}

// At returns the Office in a database.
func At(tb testing.TB, url string) *Office {
	tb.Helper()
	s, err := store.Open(tb.Context(), url)
	Must(tb, err)
	tb.Cleanup(s.Close)
	return &Office{query.New(s), s, &ingest.Pipeline{Store: s}, url, tb}
}

// File is a file as a test hands it in.
type File struct{ Name, Content, Project string }

// Submission offers the file to a pipeline.
func (f File) Submission() ingest.Submission {
	return ingest.Submission{
		Arrival: store.Arrival{Channel: store.FromPath, Origin: "test", Name: f.Name, Project: f.Project},
		Path:    f.Name,
		Open:    func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(f.Content)), nil },
	}
}

// Try takes a file in, and returns what became of it.
func (o *Office) Try(f File) ingest.Result {
	o.t.Helper()
	results, err := o.Pipeline.Ingest(o.t.Context(), f.Submission())
	Must(o.t, err)
	return results[0]
}

// Take takes in files that must have no errors, in order, and returns the first job.
func (o *Office) Take(files ...File) (first query.Job) {
	o.t.Helper()
	for i, f := range files {
		result := o.Try(f)
		if result.Troubled() {
			o.t.Fatalf("%s: %+v", f.Name, result)
		}
		if i == 0 {
			first = o.JobOf(result)
		}
	}
	return first
}

// Ingest takes a file into a project, or for "" into none, and returns its first job.
func (o *Office) Ingest(project, content string) query.Job {
	o.t.Helper()
	return o.JobOf(o.Try(File{"job.txt", content, project}))
}

// Named returns the project with a name.
func (o *Office) Named(name string) query.Project {
	o.t.Helper()
	return Got(o.Project(o.t.Context(), name))(o.t)
}

// Decision is one that a test makes.
var Decision = store.Decision{By: "test", Reason: "test"}

// JobOf returns the first job of a file that was taken in.
func (o *Office) JobOf(result ingest.Result) query.Job {
	o.t.Helper()
	if len(result.Jobs) == 0 {
		o.t.Fatalf("the file gives no job: %+v", result)
	}
	return Got(o.Job(o.t.Context(), result.Jobs[0]))(o.t)
}

// Value returns the answer to a query, as CSV without a heading.
func (o *Office) Value(sql string) string {
	o.t.Helper()
	var text strings.Builder
	rows := csv.NewWriter(&text)
	Must(o.t, o.SQL(o.t.Context(), sql, func([]string) func([]query.Cell) error {
		return func(cells []query.Cell) error {
			row := make([]string, len(cells))
			for i, cell := range cells {
				row[i] = cell.String()
			}
			return rows.Write(row)
		}
	}))
	rows.Flush()
	return strings.TrimSuffix(text.String(), "\n")
}

// WantValue checks the answer to a query.
func (o *Office) WantValue(sql, want string) {
	o.t.Helper()
	if got := o.Value(sql); got != want {
		o.t.Errorf("%s\ngives %q\nwant  %q", sql, got, want)
	}
}

// WantValues checks the answer to each query.
func (o *Office) WantValues(want map[string]string) {
	o.t.Helper()
	for sql, rows := range want {
		o.WantValue(sql, rows)
	}
}

// Exported returns the file and the notices of an export that must succeed.
func (o *Office) Exported(e query.Export) (file, notices string) {
	o.t.Helper()
	var out strings.Builder
	e.Notify = func(message string) { notices += fmt.Sprintln(message) }
	Must(o.t, o.Export(o.t.Context(), &out, e))
	return out.String(), notices
}

// ExportedAs returns a job in a format.
func (o *Office) ExportedAs(job query.Job, as query.ExportFormat) string {
	o.t.Helper()
	file, _ := o.Exported(query.Export{Job: job, As: as})
	return file
}

// WantSound does what verify --deep does.
func (o *Office) WantSound() {
	o.t.Helper()
	damage := Got(o.Store.VerifyReferences(o.t.Context()))(o.t)
	for _, f := range Got(o.Store.Files(o.t.Context()))(o.t) {
		damage = append(damage, Got(o.Pipeline.Verify(o.t.Context(), f, true))(o.t)...)
	}
	if len(damage) > 0 {
		o.t.Errorf("damage: %+v", damage)
	}
}

// Reprocess reads every file again.
func (o *Office) Reprocess() {
	o.t.Helper()
	for _, f := range Got(o.Store.Files(o.t.Context()))(o.t) {
		if r := Got(o.Pipeline.Reprocess(o.t.Context(), f, false))(o.t); r.Status == ingest.Failed {
			o.t.Errorf("reprocess: %+v", r)
		}
	}
}
