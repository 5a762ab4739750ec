package query_test

import (
	"context"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"fieldbook/internal/officetest"
	"fieldbook/internal/pgtest"
	"fieldbook/query"
)

// officeIn returns an archive in a database that has a locale.
func officeIn(t *testing.T, locale string) *officetest.Office {
	t.Helper()
	beside := pgtest.URL(t)
	conn, err := pgx.Connect(t.Context(), beside)
	officetest.Must(t, err)
	address, err := url.Parse(beside)
	officetest.Must(t, err)
	address.Path += "_locale"
	name := pgx.Identifier{address.Path[1:]}.Sanitize()
	_, err = conn.Exec(t.Context(), "CREATE DATABASE "+name+" TEMPLATE template0 ENCODING 'UTF8' LOCALE '"+locale+"'")
	officetest.Must(t, err)
	ctx := context.WithoutCancel(t.Context())
	t.Cleanup(func() {
		defer conn.Close(ctx)
		_, err := conn.Exec(ctx, "DROP DATABASE "+name+" WITH (FORCE)")
		officetest.Must(t, err)
	})
	return officetest.At(t, address.String())
}

func TestLetterCaseIsIgnoredUnderAnyLocale(t *testing.T) {
	t.Parallel()
	for _, locale := range []string{"C", "C.UTF-8"} {
		t.Run(locale, func(t *testing.T) {
			t.Parallel()
			o := officeIn(t, locale)
			var records []string
			for _, name := range []string{"ÉGLISE", "église2", "EGLISE", "Репер", "ΟΔΟΣ", "5%", "50", `A\B`, "A_B"} {
				records = append(records, officetest.Stored(name, 1, 2, 3, "borne "+name))
			}
			job := o.Ingest("Étang de l'Église", officetest.Job("Северный Участок", 14, officetest.Metres, records...))
			wantPatternsToMatch(t, o, job)

			for text, want := range map[string][2]int{
				"étang": {1, 0}, "ÉTANG églI": {1, 0}, "etang": {0, 0}, "сев": {0, 1}, "северный участок": {0, 1}, "СЕВЕРНЫЙ": {0, 1}, "южный": {0, 0}, "?!": {0, 0},
			} {
				found, err := o.Search(t.Context(), text, 10)
				if got := [2]int{len(found.Projects), len(found.Jobs)}; err != nil || got != want {
					t.Errorf("a search for %q finds %v projects and jobs, want %v (%v)", text, got, want, err)
				}
			}
		})
	}
}

func wantPatternsToMatch(t *testing.T, o *officetest.Office, job query.Job) {
	t.Helper()
	for pattern, want := range map[string]string{
		"église": "ÉGLISE", "ÉGL*": "ÉGLISE église2", "?glise": "EGLISE ÉGLISE", "eglise": "EGLISE", "éGLISe?": "église2",
		"рЕПЕР": "Репер", "οδος": "ΟΔΟΣ", "5%": "5%", `a\b`: `A\B`, "a_b": "A_B", "égl": "",
	} {
		for _, filter := range []query.PointFilter{{Names: []string{pattern}}, {Descriptions: []string{"BORNE " + pattern}}} {
			inJob, err := o.MatchingPoints(t.Context(), job.ID, filter, query.Page{})
			officetest.Must(t, err)
			inProject, err := o.ProjectPoints(t.Context(), o.Named(string(job.Project)), filter, time.Time{}, query.Page{})
			officetest.Must(t, err)
			var names []string
			for _, p := range inJob {
				names = append(names, p.Name)
			}
			if got := strings.Join(names, " "); got != want || len(inProject) != len(inJob) {
				t.Errorf("%+v matches %q in the job and %d points in the project, want %q", filter, got, len(inProject), want)
			}
		}
	}
}
