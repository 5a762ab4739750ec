package projects_test

import (
	"fmt"
	"testing"

	"fieldbook/internal/crewtest"
	"fieldbook/store"
	"fieldbook/survey"
)

// turnedBy returns an SDR job on borrowed points 1 and 2, whose circle is some
// degrees out. It shoots 3, which is due east, 4, which is due south, and 10.
func turnedBy(degrees float64) string {
	shot := func(name string, distance, angle float64) string {
		return fmt.Sprintf("09F1%16s%16s%-16g%-16s%-16g", "1", name, distance, "90", angle+degrees)
	}
	return crewtest.SDRJob("TOPO", 1, crewtest.SDRDay(15), fmt.Sprintf("02TP%16s%48s%-16s", "1", "", "1.5"),
		fmt.Sprintf("07TP%16s%16s%16s%-16s", "1", "2", "", "0"), "03NM1.5", shot("3", 100, 90), shot("4", 100, 180), shot("10", 50, 45))
}

func baseline() *crewtest.Crew {
	return crewtest.New("BASE", 13, survey.Metre).Store("1", spot{1000, 1000, 100}).Store("2", spot{1100, 1000, 100})
}

func TestAShotThatMissesControlDoubtsItsSetup(t *testing.T) {
	t.Parallel()
	control := crewtest.SDRJob("CONTROL", 1, crewtest.SDRDay(14), crewtest.SDRPosition("3", spot{1000, 1100, 100}), crewtest.SDRPosition("4", spot{900, 1000, 100}))
	eitherWay(t, []any{baseline(), control, turnedBy(-10)}, func(a *archive) {
		ctx, keyed := a.t.Context(), a.job(`name = 'CONTROL'`)
		a.wantValue(doubtful, "10:check-misses")
		a.wantValue(`SELECT count(*) FROM findings WHERE code = 'check-misses'`, "1")
		a.reprocess(a.files()...)
		a.wantValue(doubtful, "10:check-misses")
		a.wantVerified()

		a.set(func(p *store.ProjectSettings) { p.Tolerance.Horizontal = 20 })
		a.wantValue(doubtful, "")
		a.set(func(p *store.ProjectSettings) { p.Tolerance.Horizontal = 0.03 })
		a.wantValue(doubtful, "10:check-misses")

		a.must(a.Withdraw(ctx, keyed, byPat))
		a.wantValue(doubtful, "")
		a.pinAt("3", spot{1000, 1100, 100})
		a.wantValue(doubtful, "10:check-misses 4:check-misses")
	})
}

func TestOnlyControlIsACheck(t *testing.T) {
	t.Parallel()
	// Another crew used the number 10, and its shot was exported and loaded again.
	other := standingOn("OTHER", 13, "50", spot{7000, 7000, 5}, "10")
	control := crewtest.New("CONTROL", 14, survey.USFoot).Store("3", spot{1000.01, 1100, 100}).Store("10", spot{7000, 7100, 5})
	eitherWay(t, []any{baseline(), other, control, turnedBy(0)}, func(a *archive) {
		a.wantValue(doubtful, "")
		a.wantValue(`SELECT sum(warnings) FROM jobs`, "0")
	})
}

func TestWhichMissesOnKeyedControlCount(t *testing.T) {
	t.Parallel()
	keyed := func(day int, three, four spot) *crewtest.Crew {
		return crewtest.New("CONTROL", day, survey.Metre).Store("3", three).Store("4", four)
	}
	east, south, far := spot{1000, 1100, 100}, spot{900, 1000, 100}, spot{950, 950, 100}
	stored := crewtest.New("TOPO", 15, survey.Metre).Occupy("1", spot{1000, 1000, 100}).Shoot("3", east).Shoot("4", south).Shoot("10", far)
	for name, c := range map[string]struct {
		control, topo any
		want          string
	}{
		"keyed later":       {keyed(16, far, far), turnedBy(0), "0"},
		"one slight miss":   {keyed(14, spot{1000.04, 1100, 100}, south), turnedBy(0), "0"},
		"one wide miss":     {keyed(14, far, south), turnedBy(0), "1"},
		"a new survey":      {keyed(14, far, south), stored, "0"},
		"two stored misses": {keyed(14, spot{1017, 1098, 100}, spot{902, 1017, 100}), stored, "1"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			a := newArchive(t)
			a.submit("site", c.topo, c.control, baseline())
			a.wantValue(`SELECT count(DISTINCT job_id) FROM findings WHERE code = 'check-misses'`, c.want)
		})
	}
}

func TestAStationThatMissesItsPinDoubtsItsShots(t *testing.T) {
	t.Parallel()
	off := standingOn("TOPO", 15, "1", spot{1000.5, 1000, 100}, "3")
	eitherWay(t, []any{baseline(), off}, func(a *archive) {
		a.wantValue(doubtful, "")
		a.must(a.Pin(a.t.Context(), store.Pin{Project: "site", Name: "1", Job: a.job(`name = 'BASE'`)}, byPat))
		a.submit("site", standingOn("LATER", 16, "1", spot{1000, 1000.4, 100}, "4"), standingOn("GOOD", 17, "1", spot{1000.01, 1000, 100}, "5"))
		a.wantValue(doubtful, "3:doubtful-control 4:doubtful-control")
		a.wantValue(`SELECT count(*) FROM findings WHERE message LIKE 'point 1 is stated 0.500 m in plan%'`, "1")
		a.must(a.Unpin(a.t.Context(), "site", "1", byPat))
		a.wantValue(doubtful, "")
	})
}
