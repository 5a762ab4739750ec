package reduce_test

import (
	"math"
	"testing"

	"fieldbook/survey"
)

// site sets up on A, with backsight BS 100 m to the north and control K 100 m to the east.
func site(format survey.Format) *book {
	b := newBook(format)
	b.state(survey.Keyed, "A", at(0, 0, 5))
	b.state(survey.Keyed, "BS", at(100, 0, 5))
	b.state(survey.Keyed, "K", at(0, 100, 5))
	b.occupy("A", at(0, 0, 5))
	b.orient("BS", 0, 0)
	return b
}

// check shoots a known point without storing over it.
func (b *book) check(target string, slope, zenith, circle float64) {
	b.shoot(target, slope, zenith, circle).Role = survey.CheckShot
}

// fieldWork is a job at the site, with the one finding that it gives, if any, and the points in doubt.
type fieldWork struct {
	work    func(*testing.T, *book)
	code    survey.Code
	doubted string
}

func testFieldWork(t *testing.T, cases map[string]fieldWork) {
	t.Helper()
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		for name, c := range cases {
			t.Run(name, func(t *testing.T) {
				b := site(format)
				c.work(t, b)
				if b.reduce(t); c.code == "" {
					b.wantFindings(t)
				} else {
					b.wantFindings(t, c.code)
				}
				if c.doubted == "" {
					b.wantDoubts(t, nil)
				} else {
					b.wantDoubts(t, doubts{c.code: c.doubted})
				}
			})
		}
	})
}

// zenithTo is the zenith angle to something at a height above the instrument, 100 m away.
func zenithTo(rise float64) float64 { return math.Atan2(100, rise) * 180 / math.Pi }

func TestASightWithNoDistanceIsACheck(t *testing.T) {
	sight := func(target string, zenith, circle float64) func(*testing.T, *book) {
		return func(_ *testing.T, b *book) {
			b.shoot(target, blank, zenith, circle)
			b.shoot("P", 50, 90, 45)
		}
	}
	testFieldWork(t, map[string]fieldWork{
		"it fits":                 {sight("K", 90, 90.005), "", ""},
		"it is high on the pole":  {sight("K", zenithTo(2.5), 90), "", ""},
		"it misses":               {sight("K", 90, 130), "check-misses", "P"},
		"it misses on face 2":     {sight("K", 270, 270.1), "check-misses", "P"},
		"it passes underground":   {sight("K", zenithTo(-0.5), 90), "check-misses", "P"},
		"the backsight is too up": {sight("BS", zenithTo(9), 0), "check-misses", "P"},
		"a distance then shows the wrong mark": {func(t *testing.T, b *book) {
			t.Helper()
			sight("BS", zenithTo(-0.1), 0)(t, b)
			b.check("BS", 130, zenithTo(-0.1), 0)
		}, "check-misses", "P"},
		"it is in a set": {func(t *testing.T, b *book) {
			t.Helper()
			b.turn(t, "B0 K130 P45 P225' K310' B180'")
			for i := range b.Observations {
				if o := &b.Observations[i]; o.Target != "P" {
					o.SlopeDistance = survey.Number{}
				}
			}
		}, "check-misses", "P"},
	})
}

func TestAShotToTheStationDoubtsWhatFollows(t *testing.T) {
	testFieldWork(t, map[string]fieldWork{
		"the crew moved on": {func(_ *testing.T, b *book) {
			b.check("BS", 100, 90, 0)
			b.shoot("BEFORE", 50, 90, 45)
			b.check("A", 50, 90, 0)
			b.shoot("P", 20, 90, 10)
			b.orient("BS", 0, 0)
			b.shoot("Q", 20, 90, 20)
			b.occupy("K", at(0, 100, 5))
			b.orient("A", 270, 0)
			b.shoot("AFTER", 20, 90, 20)
		}, "station-sighted", "P Q"},
		"only the name is wrong": {func(_ *testing.T, b *book) {
			b.check("A", 50, 90, 0)
			b.shoot("P", 20, 90, 10)
			b.check("K", 100, 90, 90)
		}, "check-misses", ""},
	})
}

func TestAGoodCheckBearsOutOnlyTheLikeShotsBeforeIt(t *testing.T) {
	testFieldWork(t, map[string]fieldWork{
		"a knock": {func(_ *testing.T, b *book) {
			b.shoot("SOUND", 50, 90, 45)
			b.check("K", 100, 90, 90)
			b.shoot("P", 50, 90, 60)
			b.check("K", 100, 90, 90.2)
			b.shoot("Q", 50, 90, 70)
		}, "check-misses", "P Q"},
		"a knock, with checks that are stored": {func(_ *testing.T, b *book) {
			b.shoot("M", 100, 90, 180)
			b.check("K", 100, 90, 90)
			b.shoot("P", 50, 90, 60)
			b.shoot("M", 100, 90, 180.2)
		}, "point-moved", "P M"},
		"a knock, with shots recorded as azimuths": {func(_ *testing.T, b *book) {
			b.aim(survey.Raw, "P", 50, 90, 60.2)
			b.aim(survey.Raw, "BS", 100, 90, 0.2)
		}, "check-misses", "P"},
		"the same, with no distance": {func(_ *testing.T, b *book) {
			b.aim(survey.Raw, "P", 50, 90, 60.2)
			b.aim(survey.Raw, "BS", blank, 90, 0.2)
		}, "check-misses", "P"},
		"a mistyped rod": {func(_ *testing.T, b *book) {
			b.ht = 0.5
			b.shoot("P", 50, 90, 60)
			b.check("K", 100, 90, 90)
			b.shoot("Q", 50, 90, 70)
			b.ht = 0
			b.shoot("SOUND", 50, 90, 45)
			b.check("BS", 100, 90, 0)
		}, "check-misses", "P Q"},
		"a rod that is raised for a time": {func(_ *testing.T, b *book) {
			b.shoot("BEFORE", 50, 90, 45)
			b.check("BS", 100, 90, 0)
			b.shoot("P", 50, 90, 60)
			b.check("K", 100, zenithTo(0.5), 90)
			b.check("BS", 100, 90, 0)
			b.shoot("AFTER", 50, 90, 70)
		}, "check-misses", "P"},
		"a new height of instrument": {func(_ *testing.T, b *book) {
			b.check("BS", 100, 90, 0)
			b.hi, b.ht = 0.7, 0.1
			b.shoot("P", 50, 90, 60)
			b.ht = 0.2
			b.check("K", 100, 90, 90)
		}, "check-misses", "P"},
	})
}

func TestControlThatChanges(t *testing.T) {
	testFieldWork(t, map[string]fieldWork{
		"the backsight is corrected afterwards": {func(_ *testing.T, b *book) {
			b.shoot("P", 50, 90, 45)
			b.state(survey.Keyed, "BS", at(100, 1, 5))
		}, "point-moved", "P"},
		"the backsight is corrected in time": {func(_ *testing.T, b *book) {
			b.state(survey.Keyed, "BS", at(100, 1, 5))
			b.occupy("A", at(0, 0, 5))
			b.orient("BS", blank, 0)
			b.shoot("P", 50, 90, 45)
		}, "point-moved", ""},
		"the backsight is mistyped, and a check shows it": {func(_ *testing.T, b *book) {
			b.state(survey.Keyed, "BS", at(100, 1, 5))
			b.occupy("A", at(0, 0, 5))
			b.orient("BS", blank, 0)
			b.shoot("P", 50, 90, 45)
			b.check("K", 100, 90, 90)
		}, "point-moved", "BS P"},
		"a station record differs from the control": {func(_ *testing.T, b *book) {
			b.occupy("K", at(0, 101, 5))
			b.orient("A", 270, 0)
			b.shoot("P", 50, 90, 45)
		}, "point-moved", "K P"},
	})
}

func TestAStationThatIsCorrectedAfterItsShots(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		format  survey.Format
		station survey.Coordinates
		code    survey.Code
		doubts  doubts
	}{
		"the shots stay":                    {survey.RW5, at(0, 0, 15), "point-moved", doubts{"point-moved": "P"}},
		"the shots follow":                  {survey.SDR, at(0, 0, 15), "station-moved", nil},
		"they follow, with the old azimuth": {survey.SDR, at(0, 1, 15), "station-moved", doubts{"station-moved": "P"}},
	} {
		t.Run(name, func(t *testing.T) {
			b := site(c.format)
			b.check("BS", math.Hypot(100, 10), zenithTo(-10), 0)
			b.shoot("P", 50, 90, 45)
			b.state(survey.Keyed, "A", c.station)
			b.reduce(t)
			b.wantFindings(t, c.code)
			b.wantDoubts(t, c.doubts)
		})
	}
}

func TestACauseAccountsOnlyForMissesOfItsSize(t *testing.T) {
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		b := site(format)
		b.check("K", 100, 90, 110)
		b.shoot("P", 50, 90, 45)
		b.check("K", 100, 270, 290.1)
		b.reduce(t)
		b.wantFindings(t, "check-misses", "faces-disagree")
		b.wantDoubts(t, doubts{"check-misses": "P"})
	})
}

func TestOppositeMissesAreNoDistanceOffset(t *testing.T) {
	t.Parallel()
	b := site(survey.SDR)
	for i, name := range []string{"C", "D", "E", "F"} {
		b.state(survey.Keyed, name, at(float64(10+i), 0, 5))
		b.check(name, float64(10+i), 90, 0)
	}
	b.check("BS", 100.24, 90, 0)
	b.check("K", 99.76, 90, 90)
	b.reduce(t)
	b.wantFindings(t, "check-misses")
}

func TestMissesOfOneSizeAlongATraverseAreOneCause(t *testing.T) {
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		b := traverse(format, 0.299, 0)
		b.check("B", 100, 90, 0)
		b.shoot("D", 50, 90, 180)
		b.occupy("D", survey.Coordinates{})
		b.orient("C", 270, 0)
		b.check("END", 50, zenithTo(0.006), 180)
		b.reduce(t)
		b.wantFindings(t, "check-misses")
	})
}
