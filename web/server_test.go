package web

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"fieldbook/internal/pgtest"
	"fieldbook/store"
)

func TestSiteRidesOutTheDatabase(t *testing.T) {
	t.Parallel()
	database := pgtest.Server(t)
	o := newOfficeAt(t, database.URL)
	site := o.serve(t, Options{RequireToken: true}).bearing(o.token(t, "desk", store.MayRead))
	site.get(t, "/jobs")

	database.Stop()
	for _, path := range []string{"/healthz", "/jobs", "/api/v1/jobs"} {
		if a := site.want(t, http.StatusServiceUnavailable, "GET", path, "", "database does not answer"); strings.Contains(a.body, "postgres") {
			t.Errorf("%s tells of the connection: %s", path, a.body)
		}
	}

	// A pool finds out about each of its dead connections by using it.
	database.Start()
	for try := 0; try < 50 && site.do(t, "GET", "/jobs", "").status != http.StatusOK; try++ {
		time.Sleep(20 * time.Millisecond)
	}
	site.get(t, "/jobs")
}
