package query_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"fieldbook/internal/corpus"
	"fieldbook/internal/officetest"
	"fieldbook/query"
	"fieldbook/store"
)

func numbered(name string, count int, description string) string {
	var records []string
	for i := range count {
		records = append(records, officetest.Stored(fmt.Sprint(i+1), float64(1000+i), 5000, 100, description))
	}
	return officetest.Job(name, 14, officetest.Metres, records...)
}

func TestAJobIsFoundByItsIDOrAUniqueName(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	for _, file := range []string{numbered("JOB1", 2, "GRID"), numbered("JOB1", 2, "TREE"), numbered("20240601", 2, ""), numbered("1", 2, "")} {
		o.Ingest("", file)
	}
	for ref, want := range map[string]store.JobID{"2": 2, "20240601": 3, "1": 1} {
		if job, err := o.FindJob(t.Context(), ref); err != nil || job.ID != want {
			t.Errorf("%q finds job %d, want %d (%v)", ref, job.ID, want, err)
		}
	}
	if _, err := o.FindJob(t.Context(), "JOB1"); err == nil || !strings.Contains(err.Error(), "1 (job.txt), 2 (job.txt)") {
		t.Errorf("a name of two jobs gives %v", err)
	}
	if _, err := o.FindJob(t.Context(), "x' OR 1=1 --"); !errors.Is(err, store.ErrNotFound) {
		t.Errorf("an unknown name gives %v", err)
	}
}

func TestAPageIsPartOfAListInAnOrder(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	job := o.Ingest("", numbered("JOB", 12, ""))
	for want, page := range map[string]query.Page{
		"[9 10 11 12]": {Offset: 8}, "[11 10 9]": {Sort: "-name", Offset: 1, Limit: 3}, "[12]": {Sort: "-northing", Limit: 1}, "[]": {Offset: 12},
	} {
		points, err := o.Points(t.Context(), job.ID, page)
		var names []string
		for _, p := range points {
			names = append(names, p.Name)
		}
		if err != nil || fmt.Sprint(names) != want {
			t.Errorf("%+v gives %v, want %s (%v)", page, names, want, err)
		}
	}
	for _, page := range []query.Page{{Sort: "name; DROP TABLE x"}, {Limit: -1}, {Offset: -1}} {
		if _, err := o.Points(t.Context(), job.ID, page); !errors.Is(err, query.ErrBadRequest) {
			t.Errorf("%+v gives %v", page, err)
		}
	}
}

// foundBetween reports whether a job is listed for those dates, of which either may be "".
func foundBetween(t *testing.T, o *officetest.Office, from, to string) bool {
	t.Helper()
	var filter query.JobFilter
	filter.From, _ = time.Parse(time.DateOnly, from)
	filter.To, _ = time.Parse(time.DateOnly, to)
	jobs, err := o.Jobs(t.Context(), filter, query.Page{})
	officetest.Must(t, err)
	return len(jobs) == 1
}

func TestAJobIsFoundByAnyDayWorkedInIt(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	o.Ingest("", officetest.Job("LONG", 14, officetest.Metres, officetest.Stored("1", 1, 2, 3, ""),
		"--DT03-20-2025", "--TM23:59:00", officetest.Stored("2", 4, 5, 6, "")))
	for dates, want := range map[[2]string]bool{
		{"2024-05-14", "2024-05-14"}: true, {"2025-03-20", "2025-03-20"}: true, {"2025-01-01", ""}: true, {"", "2024-05-14"}: true,
		{"2024-05-15", "2025-03-19"}: false, {"2025-03-21", ""}: false, {"", "2024-05-13"}: false,
	} {
		if got := foundBetween(t, o, dates[0], dates[1]); got != want {
			t.Errorf("from %q to %q: found %t, want %t", dates[0], dates[1], got, want)
		}
	}
}

func TestARealJobIsFoundInEachOfItsYears(t *testing.T) {
	t.Parallel()
	content := corpus.Read(t, "rw5/survx.rw5")
	o := officetest.New(t)
	o.Ingest("", string(content))
	// By the file's own date stamps.
	for year, want := range map[int]bool{2020: false, 2022: true, 2023: true, 2024: true, 2025: false} {
		if got := foundBetween(t, o, fmt.Sprint(year, "-01-01"), fmt.Sprint(year, "-12-31")); got != want {
			t.Errorf("in %d: found %t, want %t", year, got, want)
		}
	}
}
