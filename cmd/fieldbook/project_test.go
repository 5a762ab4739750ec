package main

import (
	"fmt"
	"strings"
	"testing"

	"fieldbook/survey"
)

func TestWhichVersionHoldsAcrossJobs(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	one, two, old, later := spot{1000, 5000, 100}, spot{1100, 5000, 101}, spot{1050, 5050, 99}, spot{1050.3, 5050.4, 99.1}
	c.submit("site",
		newCrew("B", 20, survey.USFoot).store("104", later),
		sdrJob("A", 1, sdrDay(10), sdrPosition("0001", one), sdrPosition("2", two), sdrPosition("0104", old)),
		// A check on 2, later than its position, reads 0.2 m long.
		sdrJob("CHECK", 1, sdrDay(25), fmt.Sprintf("02TP%16s%-16s%-16s%-16s%-16s", "1", "1000", "5000", "100", "1.5"), "03NM0.5",
			fmt.Sprintf("09F1%16s%16s%-16s%-16s%-16s", "1", "2", "100.2", "90", "0")),
		sdrJob("UNDATED", 1, sdrPosition("104", spot{1050.3, 5050.41, 99.1})),
	)
	c.submit("other", newCrew("B", 28, survey.Metre).store("104", spot{1, 2, 3}))
	c.wantSite(map[string]spot{"1": one, "2": two, "104": later})
	c.wantSite(map[string]spot{"1": one, "2": two, "104": old}, "--as-of", "2024-05-19")
	c.wantSite(map[string]spot{"104": later}, "--as-of", "2024-05-20", "--name", "100-199")
	c.wantSite(map[string]spot{"104": {1050.3, 5050.41, 99.1}}, "--as-of", "2024-05-09")

	history := c.placed("point", "00104", "--project", "site")
	if got := fmt.Sprint(len(history), history[0].Job, history[1].Job); got != "3 1 2" {
		t.Fatalf("history: %v", history)
	}
	wantClose(t, "shift", history[1].Shift, 0.5, 1e-5)
	wantClose(t, "rise", history[1].Rise, -0.1, 1e-5)
	wantText(t, history[1].Reason+history[2].Reason, "later survey", "undated")
	wantText(t, c.ok("point", "2"), "an observation does not move a position")
	wantText(t, c.want(exitDone, "point", "104").stderr, "unrelated jobs")

	const conflicts = `SELECT string_agg(name || ':' || job_id, ' ' ORDER BY name) FROM report.point_conflicts`
	c.wantValue(conflicts, "104:2 2:3")
	c.ok("project", "set", "site", "--horizontal-tolerance", "0.2", "--unit", "ft")
	c.wantValue(conflicts, "104:2")
	wantClose(t, "northing in feet", c.placed("points", "--project", "site")[0].Northing, 3280.8399, 1e-4)
	wantText(t, c.ok("project", "show", "site"), "4 current jobs, 3 points", "1 point")
}

func TestAsOfLooksInsideAJob(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	first, second := spot{10, 20, 30}, spot{11, 21, 31}
	on := func(w *crew, day int) *crew { return w.add("--DT05-%02d-2024", day).add("--TM09:00:00") }
	w := on(newCrew("LONG", 13, survey.Metre).store("1", first), 13)
	w = on(on(w.store("2", first), 13).store("1", second), 15)
	c.submit("site", w.add("--Deleted Point ID(s): 2 from the coordinate file on DT05-17-2024 at TM10:00:00"))
	c.wantSite(map[string]spot{"1": first, "2": first}, "--as-of", "2024-05-14")
	c.wantSite(map[string]spot{"1": second, "2": first}, "--as-of", "2024-05-16")
	c.wantSite(map[string]spot{"1": second}, "--as-of", "2024-05-17")
	c.wantSite(map[string]spot{"1": second})
}

func TestAJobOnAnotherSystemIsPointedOutOnce(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	marks := []spot{{1000, 5000, 100}, {1100, 5020, 101}, {1040, 5150, 99}, {930, 5070, 98}, {985, 4910, 103}}
	job := func(day int, place func(i int, at spot) spot) *crew {
		w := newCrew("JOB1", day, survey.Metre)
		for i, at := range marks {
			w.store(fmt.Sprint(i+1), place(i, at))
		}
		return w
	}
	same := func(_ int, at spot) spot { return at }
	c.submit("site", job(14, same), job(15, same),
		job(13, func(_ int, at spot) spot { return spot{at.n + 30, at.e - 40, at.z} }),
		job(20, func(_ int, at spot) spot { return spot{at.e, at.n, at.z} }),
		job(16, func(_ int, at spot) spot { return spot{at.n, at.e, at.z - 31.5} }),
		job(17, func(i int, _ spot) spot { return marks[(2*i+1)%5] }), // the same names on other marks
	)
	c.wantValue(`SELECT string_agg(job_id::text, ' ' ORDER BY job_id) FROM report.job_conflicts`, "3 4 5")
	c.wantValue(`SELECT shift_northing_m, shift_easting_m, shift_horizontal_m FROM report.job_conflicts WHERE job_id = 3`, "30,-40,50")
	c.wantValue(`SELECT count(DISTINCT name), min(winner_job_id), max(job_id) FROM report.point_conflicts`, "4,6,2")
	if said := c.want(exitDone, "conflicts").stderr; strings.Count(said, "another coordinate system") != 3 {
		t.Errorf("conflicts said:\n%s", said)
	}
}

func TestStationsComeFromTheProject(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	truth := map[string]spot{"1": {1000, 5000, 100}, "2": {1080, 5060, 102}, "3": {990, 5140, 97}}
	const unresolved = `SELECT (SELECT count(*) FROM report.findings WHERE severity = 'warning'), sum(warnings), sum(point_count) FROM report.jobs`
	// The two jobs stand on each other's points.
	c.submit("site",
		newCrew("DAY3", 16, survey.Foot).occupy("2", truth["2"]).shoot("3", truth["3"]).shoot("1", truth["1"]),
		newCrew("DAY2", 15, survey.Metre).occupy("0001", truth["1"]).shoot("2", truth["2"]))
	c.wantSite(nil)
	c.wantValue(unresolved, "4,4,0")

	c.submit("site", sdrJob("CONTROL", 1, sdrDay(14), sdrPosition("1", truth["1"])))
	c.wantSite(truth)
	c.wantValue(unresolved, "0,0,4")
	wantText(t, c.ok("findings", "DAY2"), "station-borrowed", "N 1000.000, E 5000.000 m")
	c.ok("verify", "--deep")

	c.ok("pin", "1", "--northing", "1001", "--easting", "5000", "--elevation", "100", "--reason", "published")
	c.wantSite(map[string]spot{"1": {1001, 5000, 100}, "2": {1081, 5060, 102}, "3": {991, 5140, 97}})
	c.ok("unpin", "1", "--reason", "misread")
	c.wantSite(truth)

	// With the control gone, the loop must not go on holding itself up.
	c.ok("withdraw", "CONTROL", "--reason", "test")
	c.wantSite(nil)
	c.ok("reinstate", "CONTROL", "--reason", "test")
	c.ok("project", "remove", "site", "DAY2")
	c.wantSite(map[string]spot{"1": truth["1"]})
	c.wantValue(unresolved, "4,4,1")
	c.ok("project", "add", "site", "DAY2")
	c.wantSite(truth)

	late := c.file("late.rw5", newCrew("DAY4", 17, survey.Metre).occupy("3", truth["3"]).shoot("4", spot{1, 2, 3}).String())
	if r := c.want(exitDone, "ingest", "--project", "site", late); strings.Contains(r.stdout+r.stderr, "warning") {
		t.Errorf("ingest warned of shots that the project resolved:\n%s%s", r.stdout, r.stderr)
	}
}

func TestAnSDRStationComesFromTheProject(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.submit("site",
		sdrJob("SHOTS", 1, fmt.Sprintf("02TP%16s%48s%-16s", "1", "", "1.5"), fmt.Sprintf("07TP%16s%16s%16s%-16s", "1", "2", "", "0"), "03NM1.0",
			fmt.Sprintf("09F1%16s%16s%-16s%-16s%-16s", "1", "9", "50", "90", "90")),
		newCrew("CONTROL", 14, survey.USFoot).store("1", spot{1000, 5000, 100}).store("2", spot{1000, 5100, 100}))
	// The backsight is due east, so a right angle from it is due south.
	c.wantSite(map[string]spot{"9": {950, 5000, 100.5}}, "--name", "9")
	c.wantValue(`SELECT round(azimuth_deg) FROM report.observations`, "180")
}

func TestRevisions(t *testing.T) {
	t.Parallel()
	records := []string{sdrDay(14), sdrPosition("1", spot{1, 1, 1}), sdrPosition("2", spot{2, 2, 2}), sdrPosition("3", spot{3, 3, 3})}
	short, long, again := sdrJob("JOB1", 1, records[:2]...), sdrJob("JOB1", 2, records...), sdrJob("JOB1", 3, records...)
	unrelated := sdrJob("JOB1", 1, append(records[:3:3], sdrPosition("3", spot{4, 3, 3}))...)
	const current = `SELECT string_agg(record_count::text, ' ' ORDER BY record_count) FROM report.jobs WHERE superseded_by IS NULL AND NOT withdrawn`
	for name, project := range map[string]string{"in a project": "site", "in none": ""} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := newCLI(t)
			if project == "" {
				c.submit(project, short, long)
			} else {
				c.submit(project, long, short)
			}
			c.wantValue(current, "6")
			c.submit(project, again)
			c.wantValue(`SELECT count(*) FROM report.points`, "3")

			c.ok("withdraw", "3", "--reason", "test")
			c.wantValue(current, "4")
			c.submit(project, sdrJob("JOB1", 4, records...))
			c.wantValue(current, "4")
			c.ok("reinstate", "4", "--reason", "test")
			c.wantValue(current, "6")

			// The last record differs, and no line end excuses that.
			c.submit(project, strings.TrimSpace(unrelated))
			c.wantValue(current, "6 6")
			c.pipe(again[:len(again)-45], "ingest", "--project", project, "-")
			c.wantValue(`SELECT count(*) FROM report.jobs`, "6")
			c.wantValue(current, "6 6")
			c.submit("elsewhere", sdrJob("JOB1", 5, records[:3]...))
			c.wantValue(current, "5 6 6")
		})
	}
}

func TestSonarAndLevelingRevisions(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	for _, name := range []string{"24051402.bin", "cedar-fork-2000.hgz", "mill-creek-topo.rw5"} {
		whole := contentOf(t, sample(name))
		c.pipe("", "ingest", c.file("a/"+name, whole[:len(whole)*2/3]), c.file("b/"+name, whole))
	}
	c.wantValue(`SELECT count(*) FROM report.jobs short JOIN report.jobs long ON long.job_id = short.superseded_by
		WHERE short.record_count < long.record_count`, "3")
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
	c.submit("site", early.add("--more"))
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
	c.wantValue(`SELECT count(*) FROM report.decisions`, "10")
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

func TestTimeZoneTurnsSatelliteTimeIntoSurveyTime(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	// GPS week 2314 began on 12 May 2024. This is its Wednesday, 02:00:00 UTC, and 18 leap seconds.
	c.submit("site", newCrew("RTK", 15, survey.Metre).add("GPS,PN1,LA39.1254,LN-86.3420,EL200.0,--").add("--GS,PN1,N 10.0,E 20.0,EL30.0,--").
		add("--GT,PN1,SW2314,ST%[1]d,EW2314,ET%[1]d", (3*86400+2*3600+18)*1000).add("--DT05-15-2024").add("--TM08:30:00"))
	c.wantValue(`SELECT surveyed_at FROM report.project_points`, "2024-05-15 08:30:00")
	c.ok("project", "set", "site", "--time-zone", "America/Chicago")
	c.wantValue(`SELECT surveyed_at FROM report.project_points`, "2024-05-14 21:00:00")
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
