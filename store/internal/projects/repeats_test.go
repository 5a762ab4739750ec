package projects_test

import (
	"testing"

	"fieldbook/internal/crewtest"
	"fieldbook/store"
	"fieldbook/survey"
)

const doubtful = `SELECT string_agg(name || ':' || doubt, ' ' ORDER BY name) FROM project_points`

// rtk returns a job with one GNSS shot, which is fixed or else 0.64 m uncertain.
func rtk(name string, day int, point string, at spot, fixed bool) *crewtest.Crew {
	quality := "--HSDV:0.640, VSDV:0.900, STATUS:FLOAT, SATS:7, PDOP:3.1"
	if fixed {
		quality = "--HSDV:0.008, VSDV:0.012, STATUS:FIXED, SATS:17, PDOP:1.1"
	}
	return crewtest.New(name, day, survey.Metre).Add("LS,HR2.0000").Add("GPS,PN%s,LA44.301000000000,LN-70.151000000000,EL80.000000,--PIN", point).
		Add("--GS,PN%s,N %.4f,E %.4f,EL%.4f,--PIN", point, at[0], at[1], at[2]).Add("%s", quality)
}

// standingOn returns a job whose station record has coordinates, and that shoots a point 100 m east.
func standingOn(name string, day int, station string, at spot, target string) *crewtest.Crew {
	return crewtest.New(name, day, survey.Metre).Add("OC,OP%s,N %.3f,E %.3f,EL%.3f,--PIN", station, at[0], at[1], at[2]).Add("LS,HI1.5,HR1.5").
		Add("BK,OP%s,BPNORTH,BS0.0000,BC0.0000", station).Add("SS,OP%s,FP%s,AR90.0000,ZE90.0000,SD100.0000,--COR", station, target)
}

func TestARepeatKeepsTheDoubtOfItsOrigin(t *testing.T) {
	t.Parallel()
	float := spot{1000.6004, 1000, 100}
	const passedOn = "1:imprecise-fix 3:doubtful-control 4:doubtful-control"
	eitherWay(t, []any{
		rtk("RTK", 14, "1", float, false), standingOn("TOPO", 15, "1", float, "3"), standingOn("MORE", 16, "3", spot{1000.6, 1100, 100}, "4"),
		crewtest.New("EXPORT", 20, survey.USFoot).Store("1", float),
	}, func(a *archive) {
		ctx, origin := a.t.Context(), a.job(`name = 'RTK'`)
		const told = `SELECT count(*), (SELECT sum(warnings) FROM jobs WHERE name <> 'RTK') FROM findings WHERE code = 'doubtful-control'`
		a.wantValue(doubtful, passedOn)
		a.wantValue(told, "3,3")
		a.reprocess(a.files()...)
		a.wantValue(doubtful, passedOn)
		a.wantVerified()

		a.pinAt("1", float)
		a.wantValue(doubtful, "")
		a.wantValue(told, "0,0")
		a.must(a.Unpin(ctx, "site", "1", byPat))
		a.wantValue(doubtful, passedOn)

		// Withdrawing a bad shot makes its copies no better.
		a.must(a.Withdraw(ctx, origin, byPat))
		a.wantValue(doubtful, "1:doubtful-control 3:doubtful-control 4:doubtful-control")
		a.must(a.RemoveJobs(ctx, "site", []store.JobID{origin}, byPat))
		a.wantValue(doubtful, "")
	})
}

func TestARepeatDoesNotUndoALaterSurvey(t *testing.T) {
	t.Parallel()
	stale, right := spot{1000.6, 1000, 100}, spot{1000, 1000, 100}
	for name, fixed := range map[string]bool{"doubtful": false, "sound": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			eitherWay(t, []any{rtk("A", 14, "1", stale, fixed), rtk("B", 15, "1", right, true), standingOn("C", 16, "1", stale, "3")}, func(a *archive) {
				a.wantSite(map[string]spot{"1": right}, "1")
				a.wantValue(doubtful, map[bool]string{false: "3:doubtful-control"}[fixed])
				a.submit("site", crewtest.New("BORROWER", 17, survey.Metre).Occupy("1", right).Shoot("9", spot{1010, 1000, 100}))
				a.wantSite(map[string]spot{"9": {1010, 1000, 100}}, "9")
			})
		})
	}
}

func TestARepeatDoesNotUndoALeveling(t *testing.T) {
	t.Parallel()
	at, leveled := spot{1000, 1000, 100}, spot{1000, 1000, 100.04}
	eitherWay(t, []any{crewtest.New("OLD", 14, survey.Metre).Store("1", at), leveling(15, "1", 100.04), standingOn("TOPO", 16, "1", at, "3")}, func(a *archive) {
		a.wantSite(map[string]spot{"1": leveled}, "1")
		a.wantValue(doubtful, "")
	})
}

func TestARepeatWithALeveledElevationKeepsTheDoubt(t *testing.T) {
	t.Parallel()
	at, leveled := spot{1000, 1000, 100}, spot{1000, 1000, 100.4}
	eitherWay(t, []any{rtk("RTK", 13, "1", at, false), standingOn("TOPO", 16, "1", leveled, "3"), leveling(15, "1", 100.4)}, func(a *archive) {
		a.wantSite(map[string]spot{"1": leveled}, "1")
		a.wantValue(doubtful, "1:imprecise-fix 3:doubtful-control")
	})
}

func TestControlKeyedTwiceHoldsWithEitherJob(t *testing.T) {
	t.Parallel()
	want := map[string]spot{"1": {10, 20, 30}}
	eitherWay(t, []any{crewtest.New("A", 14, survey.Metre).Store("1", want["1"]), crewtest.New("B", 14, survey.Foot).Store("1", want["1"])}, func(a *archive) {
		a.wantReasons("1", "latest position", "repeats")
		for _, job := range []store.JobID{1, 2} {
			a.must(a.Withdraw(a.t.Context(), job, byPat))
			a.wantSite(want)
			a.must(a.Reinstate(a.t.Context(), job, byPat))
		}
		a.wantValue(doubtful, "")
	})
}
