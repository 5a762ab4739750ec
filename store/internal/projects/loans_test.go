package projects_test

import (
	"fmt"
	"strings"
	"testing"

	"fieldbook/internal/crewtest"
	"fieldbook/store"
	"fieldbook/survey"
)

func TestStationsComeFromTheProject(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	truth := map[string]spot{"1": {1000, 5000, 100}, "2": {1080, 5060, 102}, "3": {990, 5140, 97}}
	const unresolved = `SELECT (SELECT count(*) FROM report.findings WHERE severity = 'warning'), sum(warnings), sum(point_count) FROM report.jobs`
	// The two jobs stand on each other's points.
	a.submit("site",
		crewtest.New("DAY3", 16, survey.Foot).Occupy("2", truth["2"]).Shoot("3", truth["3"]).Shoot("1", truth["1"]),
		crewtest.New("DAY2", 15, survey.Metre).Occupy("0001", truth["1"]).Shoot("2", truth["2"]))
	a.wantSite(nil)
	a.wantValue(unresolved, "2,2,0")

	a.submit("site", crewtest.SDRJob("CONTROL", 1, crewtest.SDRDay(14), crewtest.SDRPosition("1", truth["1"])))
	a.wantSite(truth)
	a.wantValue(unresolved, "0,0,4")
	a.wantValue(`SELECT count(*) FROM findings WHERE job_id = 2 AND code = 'station-borrowed' AND message LIKE '%N 1000.000, E 5000.000 m%'`, "1")
	a.wantVerified()

	a.pinAt("1", spot{1001, 5000, 100})
	a.wantSite(map[string]spot{"1": {1001, 5000, 100}, "2": {1081, 5060, 102}, "3": {991, 5140, 97}})
	a.must(a.Unpin(t.Context(), "site", "1", byPat))
	a.wantSite(truth)

	// With the control gone, the loop must not go on holding itself up.
	a.must(a.Withdraw(t.Context(), 3, byPat))
	a.wantSite(nil)
	a.must(a.Reinstate(t.Context(), 3, byPat))
	a.must(a.RemoveJobs(t.Context(), "site", []store.JobID{2}, byPat))
	a.wantSite(map[string]spot{"1": truth["1"]})
	a.wantValue(unresolved, "2,2,1")
	a.must(a.AddJobs(t.Context(), "site", []store.JobID{2}, byPat))
	a.wantSite(truth)
}

func TestAnSDRStationComesFromTheProject(t *testing.T) {
	t.Parallel()
	a := newArchive(t)
	a.submit("site",
		crewtest.SDRJob("SHOTS", 1, fmt.Sprintf("02TP%16s%48s%-16s", "1", "", "1.5"), fmt.Sprintf("07TP%16s%16s%16s%-16s", "1", "2", "", "0"), "03NM1.0",
			fmt.Sprintf("09F1%16s%16s%-16s%-16s%-16s", "1", "9", "50", "90", "90")),
		crewtest.New("CONTROL", 14, survey.USFoot).Store("1", spot{1000, 5000, 100}).Store("2", spot{1000, 5100, 100}))
	// The backsight is due east, so a right angle from it is due south.
	a.wantSite(map[string]spot{"9": {950, 5000, 100.5}}, "9")
	a.wantValue(`SELECT round(azimuth_deg) FROM report.observations`, "180")
}

func TestALoanFromADamagedJobIsInDoubt(t *testing.T) {
	t.Parallel()
	sound := sealed(crewtest.SDRJob("CONTROL", 1, crewtest.SDRDay(14), crewtest.SDRPosition("1", spot{1900, 5000, 100})))
	topo := crewtest.New("TOPO", 15, survey.Metre).Occupy("1", spot{1900, 5000, 100}).Shoot("9", spot{1910, 5000, 100})
	const doubt = `SELECT doubt FROM project_points WHERE name = '9'`
	eitherWay(t, []any{strings.Replace(sound, "1900.", "1100.", 1), topo}, func(a *archive) {
		a.wantValue(doubt, "doubtful-control")
		a.must(a.Pin(a.t.Context(), store.Pin{Project: "site", Name: "1"}, byPat))
		a.wantValue(doubt, "doubtful-control")
		a.must(a.Unpin(a.t.Context(), "site", "1", byPat))
		a.submit("site", sound)
		a.wantValue(doubt, "")
		a.wantSite(map[string]spot{"9": {1910, 5000, 100}}, "9")
	})
}
