package reduce_test

import (
	"strings"
	"testing"

	"fieldbook/survey"
)

// traverse runs east from control A, with one side shot at each station, and sets up on C.
// The height of instrument at B is recorded too high by an amount, and its angle too wide.
func traverse(format survey.Format, tooHigh, tooWide float64) *book {
	b := newBook(format)
	b.state(survey.Keyed, "NORTH", at(100, 0, 5))
	b.state(survey.Keyed, "END", at(0, 300, 5))
	b.occupy("A", at(0, 0, 5))
	b.orient("NORTH", 0, 0)
	b.shoot("NORTH", 100, 90, 0)
	b.shoot("a", 10, 90, 0)
	b.shoot("B", 100, 90, 90)
	b.occupy("B", survey.Coordinates{})
	b.orient("A", 270, 0)
	b.hi = tooHigh
	b.shoot("b", 10, 90, 90+tooWide)
	b.shoot("C", 100, 90, 180+tooWide)
	b.hi = 0
	b.occupy("C", survey.Coordinates{})
	b.orient("B", 270+tooWide, 0)
	b.shoot("c", 10, 90, 90)
	return b
}

func TestAMissDoubtsTheUnconfirmedWorkBehindIt(t *testing.T) {
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		// Only the sight back from C shows the wrong height at B. A's own check clears A.
		b := traverse(format, 0.3, 0)
		b.shoot("B", 100, 90, 0).Role = survey.CheckShot
		b.reduce(t)
		b.wantFindings(t, "check-misses")
		b.wantDoubts(t, doubts{"check-misses": "b C c"})

		// The closing shot is as far from B as it should be, but not from A.
		b = traverse(format, 0, 40)
		b.shoot("B", 100, 90, 0).Role = survey.CheckShot
		b.shoot("END", 100, 90, 180).Role = survey.CheckShot
		b.reduce(t)
		b.wantFindings(t, "check-misses")
		if b.current("a").Doubt != "" || b.current("b").Doubt == "" || b.current("c").Doubt == "" || b.current("END").Doubt != "" {
			t.Errorf("the versions are %+v", b.Points)
		}
	})
}

func TestWorkCannotConfirmTheSetupThatOrientedIt(t *testing.T) {
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		b := newBook(format)
		b.state(survey.Keyed, "K", at(-100, 0, 5))
		b.occupy("A", at(0, 0, 5))
		b.orient("WRONG", 0, 0)
		b.shoot("Q", 50, 90, 90)
		b.shoot("B", 100, 90, 90)
		b.occupy("B", at(0, 100, 5))
		b.orient("A", 270, 0)
		b.shoot("Q", 50, 90, 0)
		b.shoot("P", 100, 90, 90)
		b.occupy("A", at(0, 0, 5))
		b.orient("B", 90, 90)
		b.shoot("K", 100, 90, 170).Role = survey.CheckShot
		b.shoot("P", 141.421, 90, 45)
		b.reduce(t)
		b.wantFindings(t, "check-misses")
		b.wantDoubts(t, doubts{"check-misses": "B Q P"})
	})
}

func TestANameUsedTwiceDoesNotDoubtAClosedTraverse(t *testing.T) {
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		b := traverse(format, 0, 0)
		b.shoot("END", 100, 90, 180).Role = survey.CheckShot
		b.shoot("a", 33, 90, 10)
		b.reduce(t)
		b.wantFindings(t, "point-moved")
		b.wantDoubts(t, doubts{"point-moved": "a"})
	})
}

func TestASlightMissBetweenTwoShotsDoubtsOnlyThem(t *testing.T) {
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		b := traverse(format, 0, 0)
		b.shoot("b", 100.54, 90, dms(5, 42, 38))
		b.reduce(t)
		b.wantDoubts(t, doubts{"point-moved": "b"})
	})
}

func TestAnOffsetInEveryDistanceHidesNoOtherMiss(t *testing.T) {
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		b := newBook(format)
		b.state(survey.Keyed, "K", at(100, 0, 5))
		b.state(survey.Keyed, "L", at(0, 60, 5))
		b.occupy("A", at(0, 0, 5))
		b.orient("K", 0, 0)
		b.shoot("K", 99.965, 90, 0)
		b.shoot("L", 59.965, 90, 90).Role = survey.CheckShot
		b.shoot("P", 19.965, 90, 180)
		b.shoot("T", 29.965, 90, 270)
		b.shoot("P", 25, 90, 180)
		b.occupy("T", at(0, -30, 5)) // by the collector, which knew the constant
		b.reduce(t)
		b.wantFindings(t, "distance-offset", "point-moved")
		b.wantDoubts(t, doubts{"point-moved": "P"})
		if got := b.versions("T")[0].Doubt; got != "distance-offset" {
			t.Errorf("the shot to T has the doubt %q", got)
		}
	})
}

func TestASlightFaultHidesNoGrossMiss(t *testing.T) {
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		for slope, want := range map[float64][]survey.Code{100: {"backsight-reading"}, 110: {"backsight-reading", "check-misses"}} {
			b := oriented(format)
			b.state(survey.Keyed, "K", at(100, 300, 10))
			b.shoot("BS", 100, 90, 0.05)
			b.shoot("K", slope, 90, 90.05).Role = survey.CheckShot
			b.reduce(t)
			b.wantFindings(t, want...)
		}
	})
}

func TestSwappedNamesAreOneCauseAndUnrelatedMissesTwo(t *testing.T) {
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		for slope, want := range map[float64][]survey.Code{10: {"point-moved"}, 70: {"point-moved", "point-moved"}} {
			b := oriented(format)
			b.shoot("P", 10, 90, 0)
			b.shoot("Q", 20, 90, 0)
			b.shoot("P", 20, 90, 0)
			b.shoot("Q", slope, 90, 0)
			b.reduce(t)
			b.wantFindings(t, want...)
			b.wantDoubts(t, doubts{"point-moved": "P Q"})
		}
	})
}

func TestOneCauseListsItsLines(t *testing.T) {
	t.Parallel()
	b := oriented(survey.RW5)
	for range 3 {
		b.shoot("BS", blank, 90, 5)
	}
	b.reduce(t)
	if len(b.findings) != 1 || b.findings[0].Line != 3 || !strings.HasSuffix(b.findings[0].Message, "3 in all, on lines 3-5") {
		t.Errorf("findings are %+v", b.findings)
	}
}
