package web

import (
	"strings"
	"testing"

	"fieldbook/store"
)

func TestAProjectsPagesShowWhatNeedsALook(t *testing.T) {
	t.Parallel()
	o, decision := newOffice(t), store.Decision{By: "Party chief", Reason: "agreed"}
	o.ingest(t, "Site", "first.rw5", rw5("FIRST", "SP,PN104,N 1030.2500,E 5060.5000,EL100.6400,--BM"))
	must(t, o.store.Pin(t.Context(), store.Pin{Project: "Site", Name: "104"}, decision))
	site := o.serve(t, Options{})
	if strings.Contains(site.get(t, "/projects/Site/points/104").body, "may have moved") {
		t.Error("a pin that nothing misses is doubted")
	}

	o.ingest(t, "Site", "recheck.rw5", recheck)
	site.get(t, "/projects/Site/points/104", "The monument may have moved", "0.050 m in plan")
	site.get(t, "/projects/Site/conflicts?open=true", `<span class="badge error">may have moved</span>`)
	site.get(t, "/api/v1/projects/Site/conflicts?open=true", `"is_pinned":true`, `"is_open":true`)
	site.get(t, "/api/v1/projects/Site", `"open_conflict_count":1`)

	must(t, o.store.SetProject(t.Context(), "Site", func(p *store.ProjectSettings) { p.EPSG = 32616 }, decision))
	site.get(t, "/projects/Site", `<p class="note warning">`, "32616")
	site.get(t, "/projects", `">check</span> 32616`)
}
