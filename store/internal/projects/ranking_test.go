package projects_test

import (
	"fmt"
	"math"
	"testing"

	"fieldbook/internal/crewtest"
	"fieldbook/store"
	"fieldbook/survey"
)

func TestWhichVersionHoldsAcrossJobs(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	one, two, old, later := spot{1000, 5000, 100}, spot{1100, 5000, 101}, spot{1050, 5050, 99}, spot{1050.3, 5050.4, 99.1}
	a.submit("site",
		crewtest.New("B", 20, survey.USFoot).Store("104", later),
		crewtest.SDRJob("A", 1, crewtest.SDRDay(10), crewtest.SDRPosition("0001", one), crewtest.SDRPosition("2", two), crewtest.SDRPosition("0104", old)),
		// A check on 2, later than its position, reads 0.2 m long.
		crewtest.SDRJob("CHECK", 1, crewtest.SDRDay(25), fmt.Sprintf("02TP%16s%-16s%-16s%-16s%-16s", "1", "1000", "5000", "100", "1.5"), "03NM0.5",
			fmt.Sprintf("09F1%16s%16s%-16s%-16s%-16s", "1", "2", "100.2", "90", "0")),
		crewtest.SDRJob("UNDATED", 1, crewtest.SDRPosition("104", spot{1050.3, 5050.41, 99.1})),
	)
	a.submit("other", crewtest.New("B", 28, survey.Metre).Store("104", spot{1, 2, 3}))
	a.wantSite(map[string]spot{"1": one, "2": two, "104": later})
	a.wantSiteOn("2024-05-19", map[string]spot{"1": one, "2": two, "104": old})
	a.wantSiteOn("2024-05-20", map[string]spot{"104": later}, "100-199")
	a.wantSiteOn("2024-05-09", map[string]spot{"104": {1050.3, 5050.41, 99.1}})

	history := a.history("00104")
	if len(history) != 3 || *history[0].Job != 1 || *history[1].Job != 2 {
		t.Fatalf("history: %v", history)
	}
	if shift, rise := history[1].ShiftHorizontalM.Float(), history[1].ShiftVerticalM.Float(); !(math.Hypot(shift-0.5, rise+0.1) < 1e-5) {
		t.Errorf("the older version is %g m away and %g m above, want 0.5 and -0.1", shift, rise)
	}
	a.wantReasons("104", "latest position", "later survey", "undated")
	a.wantReasons("2", "latest sound position", "a sound version beats a doubtful one")

	const conflicts = `SELECT string_agg(name || ':' || job_id, ' ' ORDER BY name) FROM report.point_conflicts`
	a.wantValue(conflicts, "104:2 2:3")
	a.set(func(p *store.ProjectSettings) { p.Tolerance.Horizontal = 0.2 })
	a.wantValue(conflicts, "104:2")
	a.wantReasons("2", "latest position", "an observation does not move a position")
}

func TestAsOfLooksInsideAJob(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	first, second := spot{10, 20, 30}, spot{11, 21, 31}
	on := func(w *crewtest.Crew, day int) *crewtest.Crew {
		return w.Add("--DT05-%02d-2024", day).Add("--TM09:00:00")
	}
	w := on(crewtest.New("LONG", 13, survey.Metre).Store("1", first), 13)
	w = on(on(w.Store("2", first), 13).Store("1", second), 15)
	a.submit("site", w.Add("--Deleted Point ID(s): 2 from the coordinate file on DT05-17-2024 at TM10:00:00"))
	a.wantSiteOn("2024-05-14", map[string]spot{"1": first, "2": first})
	a.wantSiteOn("2024-05-16", map[string]spot{"1": second, "2": first})
	a.wantSiteOn("2024-05-17", map[string]spot{"1": second})
	a.wantSite(map[string]spot{"1": second})
}

func TestAJobOnAnotherSystemIsPointedOutOnce(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	marks := []spot{{1000, 5000, 100}, {1100, 5020, 101}, {1040, 5150, 99}, {930, 5070, 98}, {985, 4910, 103}}
	job := func(day int, place func(i int, at spot) spot) *crewtest.Crew {
		w := crewtest.New("JOB1", day, survey.Metre)
		for i, at := range marks {
			w.Store(fmt.Sprint(i+1), place(i, at))
		}
		return w
	}
	same := func(_ int, at spot) spot { return at }
	a.submit("site", job(14, same), job(15, same),
		job(13, func(_ int, at spot) spot { return spot{at[0] + 30, at[1] - 40, at[2]} }),
		job(20, func(_ int, at spot) spot { return spot{at[1], at[0], at[2]} }),
		job(16, func(_ int, at spot) spot { return spot{at[0], at[1], at[2] - 31.5} }),
		job(17, func(i int, _ spot) spot { return marks[(2*i+1)%5] }), // the same names on other marks
	)
	a.wantValue(`SELECT string_agg(job_id::text, ' ' ORDER BY job_id) FROM report.job_conflicts`, "3 4 5")
	a.wantValue(`SELECT shift_northing_m, shift_easting_m, shift_horizontal_m FROM report.job_conflicts WHERE job_id = 3`, "30,-40,50")
	a.wantValue(`SELECT count(DISTINCT name), min(winner_job_id), max(job_id) FROM report.point_conflicts`, "4,6,2")
}

func TestTimeZoneTurnsSatelliteTimeIntoSurveyTime(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	// GPS week 2314 began on 12 May 2024. This is its Wednesday, 02:00:00 UTC, and 18 leap seconds.
	a.submit("site", crewtest.New("RTK", 15, survey.Metre).Add("GPS,PN1,LA39.1254,LN-86.3420,EL200.0,--").Add("--GS,PN1,N 10.0,E 20.0,EL30.0,--").
		Add("--GT,PN1,SW2314,ST%[1]d,EW2314,ET%[1]d", (3*86400+2*3600+18)*1000).Add("--DT05-15-2024").Add("--TM08:30:00"))
	a.wantValue(`SELECT surveyed_at FROM report.project_points`, "2024-05-15 08:30:00")
	a.set(func(p *store.ProjectSettings) { p.TimeZone = "America/Chicago" })
	a.wantValue(`SELECT surveyed_at FROM report.project_points`, "2024-05-14 21:00:00")
}
