package web

import (
	"fmt"
	"strings"
	"testing"
)

func TestDoubtfulMarksAreFlaggedWhereverTheyAreShown(t *testing.T) {
	t.Parallel()
	const reason = "ests on a failed section"
	o := newOffice(t)
	job := fmt.Sprint("/jobs/", o.ingest(t, "", "bust.hgz", contentOf(t, "../testdata/cases/section-bust.hgz")).Jobs[0])
	v := o.serve(t, Options{})

	v.get(t, job, "Marks in doubt", "2 marks", reason)
	v.get(t, job+"/abstract", "in doubt: r"+reason, "findings?code=section-misclosure")
	v.get(t, "/search?q=BM", "in doubt: r"+reason)
	v.get(t, job+"/export?as=csv", "Leave out the doubtful marks", "2 (BM 2), 3 (BM 3)")
	v.get(t, "/api/v1"+job+"/abstract", `"section-misclosure"`, reason)
	for path, absent := range map[string]string{
		job + "/export?as=gama":                            "Leave out",
		job + "/abstract?doubtful_only=true":               "BM 1",
		"/api/v1" + job + "/abstract?sound_only=true":      "BM 2",
		"/api/v1" + job + "/export?as=csv&sound_only=true": "BM 2",
	} {
		if strings.Contains(v.get(t, path, "BM ").body, absent) {
			t.Errorf("%s has %q", path, absent)
		}
	}
}

func TestLevelingPagesShowTheCrewsNamesAndComments(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	reading := func(setup, backsight int, point, height string) string {
		return fmt.Sprintf("63LV%16s%-16s%-16s%16s%05d%05d00000\r\n", point, "30", height, "", setup, backsight)
	}
	levels := o.ingest(t, "", "levels.sdr", "00NMSDR33 V04-04.02     01-Jun-24 17:00 113111\r\n10NMLEVELS          121111\r\n"+
		fmt.Sprintf("61LV%16s%16s%s\r\n", "TBM", "", "100.0")+reading(1, 1, "TBM", "2")+reading(1, 0, "7", "1")+
		reading(2, 1, "7", "2")+reading(2, 0, "3", "1")+reading(3, 1, "3", "1")+reading(3, 0, "TBM", "3")).Jobs[0]
	cards := o.ingest(t, "", "scattered.hgz", contentOf(t, "../testdata/cases/scattered-runnings.hgz")).Jobs[0]
	v := o.serve(t, Options{})

	v.get(t, fmt.Sprint("/jobs/", levels), "TBM – 7 – 3 – TBM")
	v.get(t, fmt.Sprint("/jobs/", levels, "/sections"), "TBM–7", "7–3")
	v.get(t, fmt.Sprint("/jobs/", levels, "/runnings"), "3–TBM")
	if page := v.get(t, fmt.Sprint("/jobs/", levels, "/abstract"), "TBM"); strings.Contains(page.body, "-001") {
		t.Error("the abstract shows a number that the crew never used")
	}
	v.get(t, fmt.Sprint("/jobs/", cards), "ROD 2 WAS DROPPED")
	v.get(t, fmt.Sprint("/jobs/", cards, "/sections"), "0001–0002")
}
