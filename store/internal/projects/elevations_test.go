package projects_test

import (
	"fmt"
	"testing"

	"fieldbook/internal/crewtest"
	"fieldbook/store"
	"fieldbook/survey"
)

// levelRun returns a job that keys a mark's elevation, and levels from it to a point that is higher by some metres.
func levelRun(day int, mark string, keyed float64, point string, rise float64) string {
	sight := func(name string, reading float64, flags string) string {
		return fmt.Sprintf("63LV%16s%-16d%-16.4f%16s%s", name, 30, reading, "", flags)
	}
	return crewtest.SDRJob("LEVELS", 1, crewtest.SDRDay(day), fmt.Sprintf("61LV%16s%-16s%-16.4f", mark, "", keyed), fmt.Sprintf("62LV00001%16s00000", mark),
		sight(mark, 2, "000010000100000"), sight(point, 2-rise, "000010000000000"))
}

func TestAnUnknownElevationReplacesNone(t *testing.T) {
	t.Parallel()
	truth := map[string]spot{"1": {1000, 1000, 251.2}, "2": {1100, 1000, 250}, "3": {1000, 1100, 252.2}, "4": {1300, 1000, 0}, "5": {1100, 1050, 251}}
	eitherWay(t, []any{
		crewtest.New("CONTROL", 14, survey.USFoot).Store("1", truth["1"]).Store("2", truth["2"]).Store("4", spot{1200, 1000, 249}),
		crewtest.New("FLAT", 15, survey.Metre).Store("1", spot{1000, 1000, 0}).Store("4", truth["4"]),
		crewtest.SDRJob("BLANK", 1, crewtest.SDRDay(16), fmt.Sprintf("08KI%16s%-16d%-16d", "2", 1100, 1000)),
		crewtest.New("FLAT2", 16, survey.Metre).Store("1", spot{1000.01, 1000, 0}),
		crewtest.New("TOPO", 17, survey.Metre).Occupy("1", truth["1"]).Shoot("3", truth["3"]).Occupy("2", truth["2"]).Shoot("5", truth["5"]),
	}, func(a *archive) {
		// Point 4 is at another place, so the old elevation is not its own.
		want := map[string]spot{"1": {1000.01, 1000, 251.2}, "2": truth["2"], "3": {1000.01, 1100, 252.2}, "4": truth["4"], "5": truth["5"]}
		a.wantSite(want)
		a.wantSiteOn("2024-05-17", want)
		a.wantValue(`SELECT j.name FROM project_points p JOIN jobs j ON j.job_id = elevation_job_id WHERE p.name = '1'`, "CONTROL")
		a.wantReasons("1", "its elevation is unknown, so another job gives that")
		a.wantValue(`SELECT j.name FROM project_point_history h JOIN jobs j USING (job_id) WHERE h.name = '1' AND reason LIKE 'gives the elevation%'`, "CONTROL")

		// An older elevation is set against the one that holds.
		a.submit("site", crewtest.New("OLD", 1, survey.Metre).Store("1", spot{1000, 1000, 251}))
		a.wantValue(`SELECT round(shift_vertical_m::numeric, 3) FROM point_conflicts WHERE name = '1'`, "-0.200")
		a.must(a.Withdraw(a.t.Context(), a.job(`name = 'CONTROL'`), byPat))
		a.wantSite(map[string]spot{"1": {1000.01, 1000, 251}, "3": {1000.01, 1100, 252}}, "1", "3")

		// A leveling counts from the time of the elevation, not from that of the plan position.
		a.submit("site", levelRun(10, "BM", 250, "1", 1.1))
		a.wantSite(map[string]spot{"1": {1000.01, 1000, 251.1}, "3": {1000.01, 1100, 252.1}}, "1", "3")

		a.pinAt("1", spot{1000, 1000, 0})
		a.wantSite(map[string]spot{"1": {1000, 1000, 0}, "3": {1000, 1100, 1}}, "1", "3")
	})
}

func TestALevelRunOnAnotherDatumReplacesNothing(t *testing.T) {
	t.Parallel()
	truth := map[string]spot{"1": {1000, 1000, 251.2}, "9": {900, 1000, 250}, "3": {1000, 1100, 252.2}}
	control := crewtest.New("CONTROL", 14, survey.Metre).Store("1", truth["1"]).Store("9", truth["9"])
	topo := crewtest.New("TOPO", 17, survey.Metre).Occupy("1", truth["1"]).Shoot("3", truth["3"])
	const findings = `SELECT count(*) FROM findings WHERE code = 'level-datum-differs'`
	for name, run := range map[string]string{
		"assumed":        levelRun(15, "9", 100, "1", 1.21),
		"zero":           levelRun(15, "9", 0, "1", 1.21),
		"miskeyed":       levelRun(15, "9", 250.1, "1", 1.21),
		"an unknown one": levelRun(15, "TBM", 100, "1", 1.21),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			eitherWay(t, []any{control, run, topo}, func(a *archive) {
				a.wantSite(truth, "1", "3", "9")
				a.wantSiteOn("2024-05-20", truth, "1", "3", "9")
				a.wantReasons("1", "the latest position", "does not start from the project's elevations")
				a.wantValue(`SELECT doubt FROM point_conflicts WHERE name = '1'`, "level-datum-differs")
				a.wantValue(findings, "1")
				a.must(a.RemoveJobs(a.t.Context(), "site", []store.JobID{a.job(`name = 'LEVELS'`)}, byPat))
				a.wantValue(findings, "0")
			})
		})
	}
	t.Run("two runs, and a pin", func(t *testing.T) {
		t.Parallel()
		eitherWay(t, []any{control, levelRun(15, "9", 100, "7", 1), levelRun(16, "9", 100, "1", 1.21), topo}, func(a *archive) {
			a.wantSite(truth, "1", "3", "9")
			a.wantValue(`SELECT doubt FROM project_points WHERE name = '7'`, "level-datum-differs")
			a.reprocess(a.files()...)
			a.wantValue(findings, "2")
			a.pinAt("9", spot{900, 1000, 100})
			a.wantSite(map[string]spot{"1": {1000, 1000, 101.21}, "3": {1000, 1100, 102.21}}, "1", "3")
			a.wantValue(findings, "0")
			a.must(a.Unpin(a.t.Context(), "site", "9", byPat))
			a.wantSite(truth, "1", "3", "9")
		})
	})
	t.Run("a mark shot from a borrowed station", func(t *testing.T) {
		t.Parallel()
		eitherWay(t, []any{topo, levelRun(18, "3", 100, "9", 1), control}, func(a *archive) {
			a.wantSite(truth)
		})
		t.Run("alone", func(t *testing.T) {
			t.Parallel()
			eitherWay(t, []any{topo, levelRun(18, "3", 100, "7", 1), control}, func(a *archive) {
				a.wantValue(`SELECT doubt FROM project_points WHERE name = '7'`, "level-datum-differs")
			})
		})
	})
}

func TestAKeyedElevationIsNoMeasurement(t *testing.T) {
	t.Parallel()
	control := crewtest.New("CONTROL", 14, survey.Metre).Store("1", spot{10, 20, 251}).Store("2", spot{30, 40, 252}).Store("9", spot{50, 60, 250})
	// The second run starts from the first one's result, which misses the control.
	eitherWay(t, []any{control, levelRun(15, "9", 250.02, "1", 1.2), levelRun(16, "1", 251.22, "2", 1)}, func(a *archive) {
		a.wantSite(map[string]spot{"1": {10, 20, 251.22}, "2": {30, 40, 252.22}, "9": {50, 60, 250}})
		a.wantValue(`SELECT source FROM project_point_history WHERE name = '9' AND NOT is_current`, "keyed")
		a.wantValue(`SELECT count(doubt) FROM project_point_history`, "0")
	})
}
