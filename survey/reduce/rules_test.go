package reduce_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"fieldbook/survey"
)

// oriented starts a job on station A, with the circle at zero on north.
func oriented(format survey.Format) *book {
	b := newBook(format)
	b.occupy("A", at(100, 200, 10))
	b.orient("BS", 0, 0)
	return b
}

func TestCheckShotNeverMovesControl(t *testing.T) {
	t.Parallel()
	for _, format := range []survey.Format{survey.SDR, survey.RW5} {
		b := newBook(format)
		b.state(survey.Keyed, "0007", at(150, 200, 10))
		b.occupy("A", at(100, 200, 10))
		b.orient("7", 0, 0)
		b.shoot("7", 50.01, 90, 0).Role = survey.BacksightShot
		b.shoot("07", 50.1, 90, 0)
		b.reduce(t)
		b.wantPoint(t, "7", at(150, 200, 10))
		b.wantFindings(t, "check-misses")
	}
}

func TestShotOnAnUnknownBacksightIsOnlyAnObservation(t *testing.T) {
	t.Parallel()
	for _, format := range []survey.Format{survey.SDR, survey.RW5} {
		b := newBook(format)
		b.occupy("A", at(100, 200, 10))
		b.orient("7", 0, 0)
		b.shoot("7", 50.01, 90, 0)
		b.shoot("7", 50.02, 90, 0)
		b.reduce(t)
		b.wantPoint(t, "7", at(150.02, 200, 10))
		if got := b.current("7").Standing; got != survey.Observed {
			t.Errorf("%s: standing %v would move another job's control", format, got)
		}
	}
}

func TestAdjustedStationMovesItsShotsInSDROnly(t *testing.T) {
	t.Parallel()
	for format, want := range map[survey.Format]survey.Coordinates{survey.SDR: at(100.1, 210, 10.2), survey.RW5: at(100, 210, 10)} {
		b := oriented(format)
		b.shoot("P", 10, 90, 90)
		b.shoot("Q", 20, 90, 90)
		b.state(survey.Adjusted, "A", at(100.1, 200, 10.2))
		b.reduce(t)
		if b.wantPoint(t, "P", want); format == survey.SDR {
			b.wantFindings(t, "station-moved")
			near(t, "P as observed", b.current("P").AsObserved, at(100, 210, 10))
		}
	}
}

func TestObservationAndPositionAreOneShot(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		stored, adjusted, want survey.Coordinates
		versions               int
		findings               []survey.Code
	}{
		"station unmoved":     {at(100, 210.001, 10), at(100, 200, 10), at(100, 210.001, 10), 1, nil},
		"sent after the move": {at(100.02, 210, 10), at(100.02, 200, 10), at(100.02, 210, 10), 1, nil},
		"stored before it":    {at(100, 210, 10), at(100.02, 200, 10), at(100.02, 210, 10), 2, nil},
		"at odds":             {at(100, 211, 10), at(100, 200, 10), at(100, 211, 10), 1, []survey.Code{"stored-position-differs"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := oriented(survey.SDR)
			b.shoot("P", 10, 90, 90)
			b.state(survey.Stored, "P", c.stored)
			b.state(survey.Adjusted, "A", c.adjusted)
			b.reduce(t)
			b.wantPoint(t, "P", c.want)
			if b.wantFindings(t, c.findings...); len(b.versions("P")) != c.versions {
				t.Errorf("the versions are %+v", b.versions("P"))
			}
		})
	}
}

func TestControlResolvesALoopOfUnknownStations(t *testing.T) {
	t.Parallel()
	b := newBook(survey.SDR)
	b.occupy("A", survey.Coordinates{})
	b.orient("X", 0, 0)
	b.shoot("B", 10, 90, 90)
	b.occupy("B", survey.Coordinates{})
	b.orient("A", 270, 0)
	b.shoot("A", 10.01, 90, 0)
	b.shoot("P", 5, 90, 90)
	b.reduce(t)
	if b.wantFindings(t, "unresolved-shots"); !slices.Equal(b.wanted, []string{"A", "B"}) {
		t.Errorf("wanted %q", b.wanted)
	}

	b.opts.Control = func(name string) (survey.Coordinates, bool) { return at(100, 200, 10), name == "A" }
	b.reduce(t)
	b.wantFindings(t)
	b.wantPoint(t, "P", at(105, 210, 10))
	if b.current("A").Current || !slices.Equal(b.wanted, []string{"A"}) {
		t.Errorf("the loop gave A a position, %+v, or wanted %q", b.current("A"), b.wanted)
	}
}

func TestControlSuppliesABacksight(t *testing.T) {
	t.Parallel()
	for _, format := range []survey.Format{survey.SDR, survey.RW5} {
		b := oriented(format)
		b.orient("C", blank, 0)
		b.shoot("P", 10, 90, 90)
		b.opts.Control = func(string) (survey.Coordinates, bool) { return at(100, 300, blank), true }
		b.reduce(t)
		if b.wantPoint(t, "P", at(90, 200, 10)); !slices.Equal(b.wanted, []string{"C"}) {
			t.Errorf("wanted %q", b.wanted)
		}
	}
}

func TestSDRSearchEndsAfter25Stations(t *testing.T) {
	t.Parallel()
	b := oriented(survey.SDR)
	for i := 1; i <= 26; i++ {
		b.shoot(strconv.Itoa(i), 10, 90, 0)
		b.occupy(strconv.Itoa(i), survey.Coordinates{})
		b.orient("BS", 0, 0)
	}
	b.reduce(t)
	b.wantPoint(t, "25", at(350, 200, 10))
	b.wantPoint(t, "26", survey.Coordinates{})
	b.wantFindings(t, "unresolved-shots")
}

func TestElevationAloneKeepsThePlanPosition(t *testing.T) {
	t.Parallel()
	b := oriented(survey.SDR)
	b.shoot("P", 10, 90, 90)
	b.state(survey.Leveled, "A", at(blank, blank, 10.02))
	b.state(survey.Keyed, "P", at(blank, blank, 10.03))
	b.state(survey.Leveled, "BM", at(blank, blank, 7))
	b.reduce(t)
	b.wantPoint(t, "A", at(100, 200, 10.02))
	b.wantPoint(t, "P", at(100, 210, 10.02))
	b.wantPoint(t, "BM", at(blank, blank, 7))
}

// The expected values were worked by hand from the formulas in docs/points.md.
func TestCorrections(t *testing.T) {
	t.Parallel()
	k := survey.Known
	for name, c := range map[string]struct {
		survey.Corrections
		zenith, circle float64
		want           survey.Coordinates
	}{
		"ppm":       {survey.Corrections{PPM: k(20)}, 90, 0, at(1000.02, 0, 637.1)},
		"scale":     {survey.Corrections{Scale: k(0.9996)}, 60, 0, at(865.6790, 0, 1137.1)},
		"sea level": {survey.Corrections{SeaLevel: true}, 90, 0, at(999.9, 0, 637.1)},
		"curvature": {survey.Corrections{Refraction: k(0.2)}, 60, 0, at(865.9642, 0, 1137.1471)},
		"face 1":    {survey.Corrections{VerticalCollimation: k(0.01), HorizontalCollimation: k(0.02)}, 89.99, 359.98, at(1000, 0, 637.1)},
		"face 2":    {survey.Corrections{VerticalCollimation: k(0.01), HorizontalCollimation: k(0.02)}, 269.99, 180.02, at(1000, 0, 637.1)},
	} {
		b := newBook(survey.SDR)
		b.occupy("A", at(0, 0, 637.1)).Corrections = c.Corrections
		b.orient("BS", 0, -c.HorizontalCollimation.Or(0)) // read on face 1 too
		b.shoot("P", 1000, c.zenith, c.circle)
		reduced := b.aim(survey.Reduced, "R", blank, blank, 90)
		reduced.HorizontalDistance, reduced.VerticalDistance = k(1000), k(2)
		b.reduce(t)
		near(t, name, b.current("P").Coordinates, c.want)
		near(t, name+" on a reduced record", b.current("R").Coordinates, at(0, 1000, 639.1))
	}
}

func TestBlunders(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		work    func(*book)
		code    survey.Code
		message string
	}{
		"stale circle":   {func(b *book) { b.shoot("BS", blank, 90, 78.6) }, "backsight-reading", `78°36'00" apart`},
		"wrong azimuth":  {func(b *book) { b.orient("K", 31, 0) }, "backsight-azimuth", `give 30°00'00"`},
		"swapped axes":   {func(b *book) { b.orient("K", 60, 0) }, "backsight-azimuth", "swapped"},
		"faces":          {func(b *book) { b.shoot("P", blank, 90, 10); b.shoot("P", blank, 270, 190.1) }, "faces-disagree", `0°06'00" in direction`},
		"index":          {func(b *book) { b.shoot("P", blank, 270.1, 190); b.shoot("P", blank, 90, 10) }, "faces-disagree", "zenith"},
		"shot again":     {func(b *book) { b.shoot("P", 10, 90, 0); b.shoot("P", 10.04, 90, 0) }, "point-moved", "0.040 m in plan"},
		"no zenith":      {func(b *book) { b.shoot("P", 10, blank, 0) }, "unresolved-shots", "vertical angle"},
		"unreadable":     {func(b *book) { b.Setups[0].Unreadable = true; b.shoot("P", 1, 90, 0); b.shoot("Q", 1, 90, 0) }, "unresolved-shots", "2 shots"},
		"no orientation": {func(b *book) { b.occupy("B", at(0, 0, 0)); b.shoot("P", 10, 90, 0) }, "orientation-assumed", "station B"},
		"all are deleted": {func(b *book) {
			b.state(survey.Deletion, "A", survey.Coordinates{})
			b.state(survey.Deletion, "K", survey.Coordinates{})
		}, "no-points", "deleted"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := oriented(survey.SDR)
			b.state(survey.Keyed, "K", at(186.6025, 250, 10))
			c.work(b)
			b.reduce(t)
			if len(b.findings) != 1 || b.findings[0].Code != c.code || !strings.Contains(b.findings[0].Message, c.message) {
				t.Errorf("findings are %+v, want %s with %q", b.findings, c.code, c.message)
			}
		})
	}
}

func TestAFreeStationGetsOneWarning(t *testing.T) {
	t.Parallel()
	shooting := func(targets ...string) *book {
		b := newBook(survey.SDR)
		b.state(survey.Keyed, "A", at(1010, 0, 0))
		b.state(survey.Keyed, "B", at(2010, 0, 0))
		b.occupy("FREE", at(0, 0, 0))
		for _, target := range targets {
			b.shoot(target, 10, 90, 0)
		}
		return b
	}
	b := shooting("A", "B", "A", "P")
	b.shoot("P", 11, 90, 0) // within the setup, orientation is no excuse
	b.reduce(t)
	b.wantFindings(t, "orientation-assumed", "free-station", "point-moved")
	if got := b.findings[1].Message; !strings.Contains(got, "2 points (A, B) by up to 2000.000 m") {
		t.Errorf("the message is %q", got)
	}

	b = shooting("A")
	b.reduce(t)
	b.wantFindings(t, "orientation-assumed", "check-misses")
}
