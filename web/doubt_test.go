package web

import (
	"fmt"
	"html"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// floatJob has a stored point, and a float shot that is good to no better than half a metre.
var floatJob = rw5("FLOAT", "SP,PN1,N 900.0000,E 5000.0000,EL100.0000,--CP",
	"GPS,PN77,LA39.121000000000,LN-86.342316000000,EL68.3,--TOPO", "--GS,PN77,N 1020.0000,E 5000.0000,EL100.0000,--TOPO",
	"--HRMS:0.640, VRMS:1.280, STATUS:FLOAT, SATS:7")

// follow returns the address of the first link whose text begins so.
func follow(t *testing.T, page answer, text string) string {
	t.Helper()
	link := regexp.MustCompile(`href="([^"]*)">` + regexp.QuoteMeta(text)).FindStringSubmatch(page.body)
	if link == nil {
		t.Fatalf("no link %q in:\n%s", text, page.body)
	}
	return html.UnescapeString(link[1])
}

func TestADoubtReachesWhoeverUsesThePoint(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.ingest(t, "Site", "float.rw5", floatJob)
	site := o.serve(t, Options{})

	for _, owner := range []string{"/jobs/1", "/projects/Site"} {
		list := site.get(t, owner+"/points", "float, RMS 0.640 m")
		site.get(t, follow(t, list, "in doubt: "), `<span class="badge warning">warning</span>`, "77")
		if sound := site.get(t, owner+"/points?sound_only=true", "900.000"); strings.Contains(sound.body, "1020.000") {
			t.Errorf("%s lists a doubtful point as sound", owner)
		}
		site.get(t, follow(t, site.get(t, owner+"/points/77", "These coordinates are in doubt", "holds, in doubt", "<dd>0.640", "<dd>1.280"), "Line "), "PN77")
		if page := site.get(t, owner+"/points/1", `<span class="badge ok">holds</span>`); strings.Contains(page.body, "doubt") {
			t.Errorf("%s doubts a sound point", owner)
		}

		if got := site.with("Accept", "*/*").get(t, owner+"/export?as=pnezd"); got.header.Get(doubtfulHeader) == "" || strings.Contains(got.body, "<html") {
			t.Errorf("a program got the headers %v and %.80q, want the file and the count of its doubts", got.header, got.body)
		}
		ask := site.get(t, owner+"/export?as=pnezd", "This file holds doubtful points", "<br>77</div>")
		site.get(t, follow(t, ask, "Download with them"), "77,1020.0000")
		without := site.get(t, follow(t, ask, "Leave out the doubtful points"), "left out as doubtful", ": 77")
		if file := site.get(t, follow(t, without, "Download"), "1,900.0000"); strings.Contains(file.body, "77,") {
			t.Errorf("%s exports a doubtful point as sound", owner)
		}

		rows := decode[items[row]](t, site.get(t, "/api/v1"+owner+"/points")).Items
		if doubt, told := rows[0]["doubt"]; !told || doubt != nil || rows[1]["doubt"] == nil || rows[1]["solution"] != "float" || rows[1]["horizontal_rms_m"] != 0.64 {
			t.Errorf("the API gives %v", rows)
		}
		if h := site.get(t, "/api/v1"+owner+"/export?as=dxf").header; h.Get(doubtfulHeader) != "1" || !strings.HasSuffix(h.Get(noticeHeader), ": 77") {
			t.Errorf("an export has the headers %v", h)
		}
		if h := site.get(t, "/api/v1"+owner+"/export?as=dxf&sound_only=true").header; h.Get(doubtfulHeader) != "" {
			t.Errorf("an export of sound points has the headers %v", h)
		}
	}
	site.get(t, "/search?q=77", "in doubt: ", "float, RMS 0.640 m")
	site.get(t, "/jobs/1", "Points in doubt")
	site.get(t, "/api/v1/jobs/1", `"point_count":1,"points":["77"]`)
	site.get(t, "/api/v1/projects/Site", `"doubtful_count":1`)
	original := site.get(t, "/jobs/1/export", "This file holds doubtful points")
	if strings.Contains(original.body, "sound_only") || site.get(t, follow(t, original, "Download")).body != floatJob {
		t.Error("the original must be offered whole, and only so")
	}

	b := newTab(t, site)
	b.open("/projects/Site")
	b.shows(".legend", "In doubt")
	b.do(chromedp.SendKeys(css(".plan [name=point]"), "77"+kb.Enter))
	b.shows(".picked", "GNSS float, RMS 0.640 m")
	b.shows(".picked", "In doubt: ")
}

func TestNoticesFitTheirHeadersAndShowWhatIsCut(t *testing.T) {
	t.Parallel()
	if got := fitHeaders([]string{`the job is named "é"`}); got[0] != `the job is named \"\u00e9\"` {
		t.Errorf("got %q", got)
	}
	notices := []string{strings.Repeat("é", 5000)}
	for i := range 30 {
		notices = append(notices, fmt.Sprint("notice ", i))
	}
	got := fitHeaders(notices)
	if len(got) != 20 || !strings.HasSuffix(got[0], "...") || got[18] != "notice 17" || got[19] != "and 12 more notices" || len(strings.Join(got, "")) > 6000 {
		t.Errorf("got %q", got)
	}
}
