package export_test

import (
	"strings"
	"testing"

	"fieldbook/internal/crewtest"
	"fieldbook/internal/officetest"
	"fieldbook/query"
	"fieldbook/store"
	"fieldbook/survey"
)

func TestAnExportNamesItsPointsThatAreInOpenConflict(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	day := func(n int, second crewtest.Spot) string {
		return crewtest.New("DAY", n, survey.Metre).Store("1", crewtest.Spot{1000, 5000, 100}).Store("2", second).String()
	}
	wantNotices := func(opts query.PointOptions, want string) {
		t.Helper()
		if got := exported(t, o, ofSite(o, "pnezd", opts)).notices; strings.TrimSpace(got) != want {
			t.Errorf("the export says %q, want %q", got, want)
		}
	}
	const disputed = "the project's jobs disagree on 1 point, and no pin has settled that: 2"
	o.Ingest("site", day(1, crewtest.Spot{1100, 5000, 100}))
	wantNotices(query.PointOptions{}, "")
	o.Ingest("site", day(2, crewtest.Spot{1100.4, 5000, 100}))
	wantNotices(query.PointOptions{}, disputed)
	wantNotices(query.PointOptions{PointFilter: query.PointFilter{Names: []string{"1"}}}, "")
	officetest.Must(t, o.Store.Pin(t.Context(), store.Pin{Project: "site", Name: "2"}, officetest.Decision))
	wantNotices(query.PointOptions{}, "")
	o.Ingest("site", day(3, crewtest.Spot{1100.9, 5000, 100}))
	wantNotices(query.PointOptions{}, disputed)
}

func TestAnExportNamesAJobOnAnotherGrid(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	for day, shift := range []float64{0, 0, 5000} {
		crew := crewtest.New("DAY", day+1, survey.Metre)
		for i, name := range []string{"1", "2", "3", "4"} {
			crew.Store(name, crewtest.Spot{1000 + shift + 0.004*float64(day) + 40*float64(i), 5000 + 9*float64(i*i), 100})
		}
		o.Ingest("site", crew.String())
	}
	officetest.WantText(t, exported(t, o, ofSite(o, "dxf", query.PointOptions{})).notices, "job 3 gives some of these points")
}
