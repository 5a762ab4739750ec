package reduce_test

import (
	"testing"

	"fieldbook/survey"
)

// fix adds a GNSS shot.
func (b *book) fix(name string, c survey.Coordinates, f survey.Fix) {
	b.state(survey.GNSS, name, c)
	f.Line, f.Name = b.line, name
	b.Fixes = append(b.Fixes, f)
}

func quality(solution survey.Solution, horizontal, vertical float64) survey.Fix {
	return survey.Fix{Solution: solution, HorizontalRMSM: survey.Known(horizontal), VerticalRMSM: survey.Known(vertical)}
}

func class(solution survey.Solution, least, most float64) survey.Fix {
	return survey.Fix{Solution: solution, TotalRMSMinM: survey.Known(least), TotalRMSMaxM: survey.Known(most)}
}

func TestWhichFixesAreInDoubt(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		fix     survey.Fix
		doubted bool
	}{
		"fixed":                     {quality(survey.FixedSolution, 0.01, 0.02), false},
		"fixed, a little over":      {quality(survey.FixedSolution, 0.055, 0.06), false},
		"fixed, far over":           {quality(survey.FixedSolution, 0.3, 0.02), true},
		"fixed, no RMS":             {quality(survey.FixedSolution, blank, blank), false},
		"float, within":             {quality(survey.FloatSolution, 0.017, 0.038), false},
		"float, over in height":     {quality(survey.FloatSolution, 0.02, 0.06), true},
		"float, no RMS":             {quality(survey.FloatSolution, blank, blank), true},
		"float, best class":         {class(survey.FloatSolution, 0, 0.025), false},
		"float, middling class":     {class(survey.FloatSolution, 0.026, 0.05), true},
		"fixed, middling class":     {class(survey.FixedSolution, 0.026, 0.05), false},
		"fixed, worst class":        {class(survey.FixedSolution, 0.251, blank), true},
		"differential":              {quality(survey.DifferentialSolution, 0.4, 0.9), true},
		"autonomous, RMS of zero":   {quality(survey.AutonomousSolution, 0, 0), true},
		"autonomous, a fine RMS":    {quality(survey.AutonomousSolution, 0.02, 0.03), true},
		"solution unknown, over":    {quality("", 0.04, 0.02), true},
		"solution unknown, no more": {quality("", blank, blank), false},
	} {
		b := newBook(survey.RW5)
		b.Unit = survey.Foot // the RMS is in metres all the same
		b.fix("G", at(1, 2, 3), c.fix)
		if b.reduce(t); (b.current("G").Doubt != "") != c.doubted {
			t.Errorf("%s: the doubt is %q", name, b.current("G").Doubt)
		}
	}
}

func TestDoubtFollowsWhatRestsOnAPoint(t *testing.T) {
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		b := newBook(format)
		b.fix("FLOAT", at(0, 0, 5), quality(survey.FloatSolution, 0.6, 1.2))
		b.state(survey.Keyed, "K", at(100, 0, 5))
		b.occupy("FLOAT", at(0, 0, 5))
		b.orient("K", 0, 0)
		b.shoot("T", 50, 90, 90)
		b.occupy("T", at(0, 50, 5))
		b.orient("FLOAT", 270, 0)
		b.shoot("SHOT", 10, 90, 90)
		b.occupy("K", at(100, 0, 5))
		b.orient("FLOAT", blank, 0)
		b.shoot("TURNED", 10, 90, 90)
		b.occupy("K", at(100, 0, 5))
		b.orient("SPIRE", 10, 0)
		b.shoot("SOUND", 10, 90, 90)
		b.reduce(t)
		b.wantFindings(t, "imprecise-fix")
		b.wantDoubts(t, doubts{"imprecise-fix": "FLOAT T SHOT TURNED"})
	})
}

func TestASoundShotEndsAPointsDoubt(t *testing.T) {
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		b := newBook(format)
		b.fix("G", at(0, 0, 5), quality(survey.FloatSolution, 0.6, 1.2))
		b.fix("G", at(0.5, 0, 5), quality(survey.FixedSolution, 0.01, 0.02))
		b.reduce(t)
		b.wantFindings(t, "imprecise-fix")
		b.wantDoubts(t, nil)
	})
}

func TestAReadersDoubtIsKeptAndPassedOn(t *testing.T) {
	eachFormat(t, func(t *testing.T, format survey.Format) {
		t.Helper()
		b := oriented(format)
		b.shoot("ALONE", 10, 90, 0).Doubt = readersDoubt
		b.shoot("SOUND", 20, 90, 0)
		b.occupy("B", at(0, 0, 0)).Doubt = readersDoubt
		b.orient("BS", 0, 0)
		b.shoot("T", 10, 90, 90)
		b.occupy("T", at(0, 10, 0))
		b.orient("BS", 0, 0)
		b.shoot("P", 10, 90, 90)
		b.reduce(t)
		if format == survey.SDR { // the station record holds
			b.wantDoubts(t, doubts{readersDoubt: "ALONE P", "doubt-inherited": "T"})
		} else {
			b.wantDoubts(t, doubts{readersDoubt: "ALONE T P"})
		}

		b.Setups[1].Doubt = ""
		b.reduce(t)
		b.wantDoubts(t, doubts{readersDoubt: "ALONE"})
	})
}

func TestLevelingClearsADoubtInHeightOnly(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		fix  survey.Fix
		want doubts
	}{
		{quality(survey.FloatSolution, 0.02, 0.4), nil},
		{quality(survey.FloatSolution, 0.4, 0.4), doubts{"imprecise-fix": "P G"}},
	} {
		b := newBook(survey.SDR)
		b.fix("G", at(0, 0, 5), c.fix)
		b.occupy("G", at(0, 0, 5))
		b.orient("BS", 0, 0)
		b.shoot("P", 10, 90, 0)
		b.state(survey.Leveled, "G", at(blank, blank, 5.04))
		b.reduce(t)
		b.wantPoint(t, "P", at(10, 0, 5.04))
		b.wantDoubts(t, c.want)
	}
}

func TestAMeanOfDoubtfulShotsIsInDoubt(t *testing.T) {
	t.Parallel()
	for _, mean := range []func(*book){
		func(b *book) { b.aim(survey.MarkToMark, "P", 100, 90, 90.05) },
		func(b *book) { b.state(survey.Averaged, "P", at(99.9, 300, 10)) },
		func(b *book) { b.state(survey.Adjusted, "P", at(99.5, 300, 10)) },
	} {
		b := oriented(survey.SDR)
		b.turn(t, "B0 P90 B0 P90.1")
		mean(b)
		b.reduce(t)
		b.wantFindings(t, "rounds-disagree")
		if b.wantDoubts(t, doubts{"rounds-disagree": "P"}); b.current("P").Line != b.line {
			t.Errorf("the mean does not hold: %+v", b.versions("P"))
		}
	}
}
