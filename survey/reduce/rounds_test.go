package reduce_test

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"fieldbook/survey"
)

// eachFormat runs a test under the rules of both kinds of collector.
func eachFormat(t *testing.T, test func(*testing.T, survey.Format)) {
	t.Helper()
	t.Parallel()
	for _, format := range []survey.Format{survey.SDR, survey.RW5} {
		t.Run(string(format), func(t *testing.T) { test(t, format) })
	}
}

// turn adds a set, written as "B0 P90 P270' B180'": the target, B being the
// backsight, then the reading, and a prime for face 2. All sights are 100 m.
func (b *book) turn(t *testing.T, pointings string) {
	t.Helper()
	b.set = b.line
	for word := range strings.FieldsSeq(pointings) {
		text, reversed := strings.CutSuffix(word[1:], "'")
		reading, err := strconv.ParseFloat(text, 64)
		if err != nil {
			t.Fatal(err)
		}
		o := b.shoot(word[:1], 100, map[bool]float64{false: 90, true: 270}[reversed], reading)
		if o.Role, o.Reversed = survey.ForesightShot, reversed; o.Target == "B" {
			o.Target, o.Role = "BS", survey.BacksightShot
		}
	}
	b.set = 0
}

func TestEachRoundIsTurnedFromItsOwnBacksight(t *testing.T) {
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		for habit, pointings := range map[string]string{
			"there and back":        "B0 P90 P270' B180' B180 P270 P90' B0'",
			"twice round":           "B0 P90 B180' P270' B60 P150 B240' P330'",
			"target by target":      "B0 B180' P90 P270' B90 B270' P180 P0'",
			"one face":              "B0 P90 B120 P210 B240 P330",
			"foresight first":       "P90 B0 P210 B120 P330 B240",
			"a round opens late":    "B0 P90 P270' B180' P135 P315' B225'",
			"a round ends early":    "B0 P90 P270' B45 P135 P315' B225'",
			"two rounds run on":     "B0 P90 P270' P180 P0' B270'",
			"a check comes first":   "B0 B2 P92 P272' B182'",
			"circle set back after": "B30 P120 P300' B210' B0",
			// 18" of collimation, which the backsight's two faces show.
			"a missed face": "B0.005 P90.005 B179.995'",
		} {
			t.Run(habit, func(t *testing.T) {
				b := oriented(format)
				b.turn(t, pointings)
				b.reduce(t)
				b.wantFindings(t)
				b.wantPoint(t, "P", at(100, 300, 10))
				for _, o := range b.Observations {
					if o.Target == "P" && !(math.Abs(o.ReducedAzimuth.Float()-90) < 0.006) {
						t.Errorf("the azimuth on line %d is %v", o.Line, o.ReducedAzimuth)
					}
				}
			})
		}
	})
}

func TestNoisyRoundsGiveTheTruthAndNoFinding(t *testing.T) {
	const noise, distance = 5.0 / 3600, 400
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		for seed := range uint64(300) {
			random := rand.New(rand.NewPCG(seed, 3))
			angle, rounds := 360*random.Float64(), 2+random.IntN(3)
			b := oriented(format)
			b.set = 1
			for round := range rounds {
				for i, target := range []string{"BS", "P", "P", "BS"} {
					reading, zenith := 360*float64(round)/float64(rounds)+noise*random.NormFloat64(), 90+noise*random.NormFloat64()
					if target == "P" {
						reading += angle
					}
					if i >= 2 {
						reading, zenith = reading+180, 360-zenith
					}
					b.shoot(target, distance, zenith, math.Mod(reading+360, 360))
				}
			}
			b.reduce(t)
			b.wantFindings(t)
			sin, cos := math.Sincos(angle * math.Pi / 180)
			// An angle from n rounds of two faces has the noise of one pointing over the root of n.
			limit := 4 * noise * math.Pi / 180 * distance / math.Sqrt(float64(rounds))
			if miss, _ := b.current("P").Shift(at(100+distance*cos, 200+distance*sin, 10)); !(miss.Float() < limit) {
				t.Errorf("seed %d: P misses by %v", seed, miss)
			}
		}
	})
}

func TestRoundsThatDisagreeAreInDoubt(t *testing.T) {
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		for blunder, c := range map[string]struct {
			pointings string
			code      survey.Code
			doubted   string
		}{
			"one round is out":       {"B0 P90 Q45 B0 B90 P180.1 Q135 B90", "rounds-disagree", "P"},
			"one face is out":        {"B0 P90 Q45 Q225' P270.1' B180'", "faces-disagree", "P"},
			"it does not close":      {"B0 P90 P270' B180.1'", "rounds-disagree", "P"},
			"it slips at once":       {"B0 P91 Q46 B181' P271'", "rounds-disagree", "Q P"},
			"it slips on the way":    {"B0 P90 Q46 B181' P271'", "rounds-disagree", "Q P"},
			"it slips between faces": {"B0 B180.1' P90.1 P270.1'", "rounds-disagree", "P"},
			"the names are mixed":    {"B0 P90 Q45 B0 Q90 P45", "rounds-disagree", "Q P"},
			"a round has no start":   {"B0 P90 P270' B180' P135 P315'", "rounds-disagree", "P"},
		} {
			t.Run(blunder, func(t *testing.T) {
				b := oriented(format)
				b.turn(t, c.pointings)
				b.reduce(t)
				b.wantFindings(t, c.code)
				b.wantDoubts(t, doubts{c.code: c.doubted})
			})
		}
	})
}

func TestARodRaisedBetweenRoundsIsNoDisagreement(t *testing.T) {
	t.Parallel()
	b := oriented(survey.RW5)
	b.set = 1
	b.shoot("P", 100, 90, 90)
	b.ht = 1
	b.shoot("P", math.Hypot(100, 1), 90-math.Atan(0.01)*180/math.Pi, 90)
	b.reduce(t)
	b.wantFindings(t)
	if z := b.current("P").Elevation.Float(); math.Abs(z-10) > 0.001 {
		t.Errorf("P is at elevation %v", z)
	}
}

func TestShotsAfterAnAdvancedCircleNeedABacksight(t *testing.T) {
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		b := oriented(format)
		b.shoot("BEFORE", 10, 90, 0)
		b.turn(t, "B0 P90 B90 P180")
		b.shoot("AFTER", 10, 90, 0)
		b.reduce(t)
		b.wantDoubts(t, doubts{"backsight-reading": "AFTER"})

		b = oriented(format)
		b.turn(t, "B0 P90 B90 P180")
		b.shoot("BS", blank, 90, 0)
		b.shoot("AFTER", 10, 90, 0)
		b.reduce(t)
		b.wantFindings(t)
	})
}

func TestAKnockedCircleDoubtsTheShotsSinceItsLastCheck(t *testing.T) {
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		b := oriented(format)
		b.shoot("SOUND", 10, 90, 30)
		b.shoot("BS", blank, 90, 0)
		b.shoot("P", 10, 90, 60)
		b.shoot("BS", blank, 90, 0.2)
		b.shoot("BS", blank, 270, 180.2)
		b.shoot("Q", 10, 90, 90)
		b.reduce(t)
		b.wantFindings(t, "backsight-reading")
		b.wantDoubts(t, doubts{"backsight-reading": "P Q"})
	})
}

func TestAStaleCircle(t *testing.T) {
	// The backsight is 100 m off at azimuth 30, where the circle was set. The record says 300.
	stale := func(format survey.Format) *book {
		b := newBook(format)
		b.state(survey.Keyed, "K", at(86.6025, 50, 5))
		b.occupy("A", at(0, 0, 5))
		b.orient("K", 30, 300)
		b.shoot("P", 40, 90, 90)
		return b
	}
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		b := stale(format)
		b.shoot("CHECK", 100, 90, 30)
		b.reduce(t)
		b.wantDoubts(t, doubts{"backsight-reading": "P CHECK"})

		b.collectorCheck(30, 0, 0, 0)
		b.reduce(t)
		b.wantFindings(t, "stale-circle")
		b.wantPoint(t, "P", at(0, 40, 5))
		b.wantDoubts(t, nil)

		// The circle did read 300 at first, so the check does not speak for every shot.
		b = stale(format)
		b.shoot("K", blank, 90, 300)
		b.shoot("CHECK", 100, 90, 30)
		b.collectorCheck(30, 0, 0, 0)
		b.reduce(t)
		b.wantPoint(t, "P", at(-40, 0, 5))
		b.wantDoubts(t, doubts{"backsight-reading": "CHECK"})
	})
}

func TestCollimationCancelsBetweenFaces(t *testing.T) {
	t.Parallel()
	// The instrument reads 18" too much on each circle, and the record corrects that.
	b := newBook(survey.SDR)
	b.occupy("A", at(0, 0, 0)).Corrections = survey.Corrections{VerticalCollimation: survey.Known(-0.005), HorizontalCollimation: survey.Known(-0.005)}
	b.orient("BS", 0, 0.005)
	b.shoot("P", 1000, 90.005, 90.005)
	b.shoot("Q", 1000, 270.005, 269.995)
	b.reduce(t)
	b.wantPoint(t, "P", at(0, 1000, 0))
	b.wantPoint(t, "Q", at(0, 1000, 0))
}
