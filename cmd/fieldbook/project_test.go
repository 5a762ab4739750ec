package main

import (
	"fmt"
	"strings"
	"testing"

	"fieldbook/survey"
)

func TestWhatProjectCommandsSay(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	marks := func(day int, north float64) crew {
		return newCrew("A", day, survey.Metre).store("1", spot{1000 + north, 5000, 100}).store("2", spot{1100 + north, 5020, 101}).store("104", spot{1040 + north, 5150, 99})
	}
	c.submit("site", marks(14, 0), marks(13, 30), marks(15, 0), newCrew("B", 20, survey.USFoot).store("104", spot{1040.5, 5150, 99}))
	c.submit("other", newCrew("B", 28, survey.Metre).store("104", spot{1, 2, 3}))
	wantText(t, c.want(exitDone, "point", "104").stderr, "unrelated jobs")
	if said := c.want(exitDone, "conflicts").stderr; strings.Count(said, "another coordinate system") != 1 {
		t.Errorf("conflicts said:\n%s", said)
	}
	c.wantSite(map[string]spot{"104": {1040, 5150, 99}}, "--as-of", "2024-05-19", "--name", "100-199")
	wantText(t, c.want(exitDone, "project", "set", "site", "--horizontal-tolerance", "0.2", "--unit", "ft", "--epsg", "2277", "--time-zone", "EST").stderr,
		"EPSG:2277 is unchecked", "EST has no summer time")
	wantClose(t, "northing in feet", c.placed("points", "--project", "site")[0].Northing, 3280.8399, 1e-4)
	wantText(t, c.ok("project", "show", "site"), "4 current jobs, 3 points", "1 point", "EPSG:2277 is unchecked")

	c.ok("pin", "1", "--project", "site", "--northing", "1001", "--easting", "5000", "--elevation", "100", "--unit", "m", "--reason", "published")
	c.wantSite(map[string]spot{"1": {1001, 5000, 100}}, "--name", "1")
	late := c.file("late.rw5", newCrew("DAY4", 17, survey.Metre).occupy("1", spot{1001, 5000, 100}).shoot("4", spot{1, 2, 3}).String())
	if r := c.want(exitDone, "ingest", "--project", "site", late); strings.Contains(r.stdout+r.stderr, "warning") {
		t.Errorf("ingest warned of shots that the project resolved:\n%s%s", r.stdout, r.stderr)
	}
}

func TestDecisions(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	first, second := spot{10, 20, 30}, spot{11, 21, 31}
	early := newCrew("EARLY", 14, survey.Foot).store("1", first)
	c.submit("site", early, newCrew("LATE", 20, survey.Metre).store("1", second))
	decide := func(want spot, args ...string) {
		t.Helper()
		c.ok(append(args, "--who", "pat", "--reason", "because")...)
		c.wantSite(map[string]spot{"1": want})
	}
	decide(first, "withdraw", "LATE")
	wantText(t, c.ok("jobs"), "WITHDRAWN")
	decide(second, "reinstate", "LATE")
	decide(first, "supersede", "LATE", "--by", "EARLY")
	wantText(t, c.want(exitFailed, "supersede", "EARLY", "--by", "LATE", "--reason", "loop").stderr, "itself superseded")
	decide(second, "supersede", "LATE", "--undo")
	decide(first, "redate", "EARLY", "2024-06-01")
	c.submit("site", early.Add("--more"))
	c.wantValue(`SELECT surveyed_at FROM report.jobs WHERE job_id = 3`, "2024-06-01 08:00:00")
	decide(second, "redate", "1", "--undo")
	decide(first, "pin", "01", "--job", "1")

	// Reading the files again in place leaves the pin, and so does losing its job.
	c.ok("ingest", "--encoding", "windows-1251", c.file("again.rw5", early.String()))
	decide(first, "project", "remove", "site", "3")
	c.wantSite(map[string]spot{"1": second}, "--as-of", "2024-12-31")
	wantText(t, c.ok("point", "1", "--project", "site"), "pinned by pat: because", "a pin holds the point")
	decide(second, "unpin", "1")
	c.wantValue(`SELECT string_agg(action, ' ' ORDER BY decision_id) FROM report.decisions WHERE decided_by = 'pat' AND reason = 'because' AND project = 'site'`,
		"withdraw reinstate supersede supersede redate redate pin remove remove unpin")
	if c.exec(`DELETE FROM archive.decisions`) == nil {
		t.Error("the decision log could be emptied")
	}

	for _, bad := range []struct {
		status     int
		says, args string
	}{
		{exitUsage, "reason", "withdraw LATE"},
		{exitUsage, "YYYY-MM-DD", "redate LATE 05/06/2024 --reason x"},
		{exitFailed, "not withdrawn", "reinstate LATE --reason x"},
		{exitFailed, "not pinned", "unpin 1 --reason x"},
		{exitFailed, "not found", "pin 1 --job 2 --line 99 --reason x"},
		{exitFailed, "not found", "conflicts --project sight"},
		{exitFailed, "exists already", "project create site"},
		{exitFailed, "time zone", "project set site --time-zone UTC+5"},
		{exitFailed, "more than zero", "project set site --vertical-tolerance NaN"},
	} {
		wantText(t, c.want(bad.status, strings.Fields(bad.args)...).stderr, bad.says)
	}
	c.wantValue(`SELECT count(*) FROM report.decisions WHERE action <> 'reread'`, "10")
}

func TestAFileStaysInItsProject(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	path := sample("mill-creek-control.sdr")
	c.ok("ingest", path)
	if r := c.ingest(exitDone, "--project", "site", path); r[0].Message != "" {
		t.Errorf("joining a first project said %q", r[0].Message)
	}
	wantText(t, c.ingest(exitDone, "--project", "other", path)[0].Message, `stays in project "site"`)
	c.wantValue(`SELECT project, job_count FROM report.projects`, "site,1")
}

func TestDiff(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	at := spot{100, 200, 30}
	c.submit("",
		newCrew("A", 14, survey.Metre).store("1", at).store("2", at).store("03", at).store("4", at),
		newCrew("B", 15, survey.USFoot).store("1", at).store("3", spot{100.03, 200.04, 30}).storeAs("4", at, "GONE").store("10", at))
	var got []string
	for _, d := range c.placed("diff", "A", "B") {
		got = append(got, fmt.Sprintf("%s %s %.3f", d.Change, d.Name, d.Shift))
	}
	if want := "[removed 2 0.000 moved 3 0.050 described 4 0.000 added 10 0.000]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}
