package leveling

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"fieldbook/survey"
	"fieldbook/survey/adjust"
)

func reviewed(l *survey.Leveling) *Reduction {
	return ReviewAlone(&survey.Job{Work: survey.LevelingWork, Leveling: *l}, &survey.Findings{})
}

// keyed gives the marks of l their elevations, in order.
func keyed(l *survey.Leveling, elevations ...float64) *survey.Leveling {
	for i, m := range elevations {
		l.Marks[i].ElevationM = known(m)
	}
	return l
}

// bust has a section 2-3 that misses by 300 mm, and a spur to 5 before it.
func bust() *survey.Leveling {
	return keyed(line([]int{1, 2, 5, 3, 4}, run{1, 2, 1}, run{2, 5, 1}, run{2, 3, 1.3}, run{3, 2, -1}, run{3, 4, 1}), 100, 101, 102, 102.15, 103.15)
}

// goingOn adds to bust a second line, from mark 4 at an elevation.
func goingOn(elevation float64) *survey.Leveling {
	l := bust()
	l.Lines = append(l.Lines, survey.LevelLine{Line: 50, Class: "11"})
	l.Marks = append(l.Marks, survey.Mark{Line: 51, Heading: 50, SSN: 4, ElevationM: known(elevation)}, survey.Mark{Line: 52, Heading: 50, SSN: 6})
	l.Runnings = append(l.Runnings, survey.Running{Line: 53, Heading: 50, From: 4, To: 6, DifferenceM: known(1), LengthM: known(1000)})
	return l
}

func TestMarksBeyondAFailedCheckAreInDoubt(t *testing.T) {
	t.Parallel()
	chain := func() *survey.Leveling { return line([]int{1, 2, 3, 4}, run{1, 2, 1}, run{2, 3, 1}, run{3, 4, 1}) }
	rejected := line([]int{1, 2}, run{1, 2, 1.3}, run{2, 1, -1}, run{1, 2, 1})
	rejected.Corrections = []survey.RunningCorrection{{RunningLine: rejected.Runnings[0].Line, RejectedBy: survey.InField}}
	for name, tt := range map[string]struct {
		leveling *survey.Leveling
		want     string
	}{
		"sound":                       {keyed(chain(), 100, 101, 102, 103), ""},
		"a bad running rejected":      {rejected, ""},
		"a section fails":             {bust(), "3 section-misclosure, 4 section-misclosure"},
		"a line goes on from it":      {goingOn(103.15), "3 section-misclosure, 4 section-misclosure, 4 section-misclosure, 6 section-misclosure"},
		"a line starts from the true": {goingOn(103), "3 section-misclosure, 4 section-misclosure"},
		"a running reversed":          {line([]int{1, 2, 3}, run{1, 2, 1}, run{2, 1, 1}, run{2, 3, 1}), "2 swapped-ssn, 3 swapped-ssn"},
		"a lone running reversed":     {keyed(chain(), 100, 101, 100, 101), "3 swapped-ssn, 4 swapped-ssn"},
		"a running miskeyed":          {keyed(chain(), 100, 101, 102.1, 103.1), "3 elevation-mismatch, 4 elevation-mismatch"},
		"the start miskeyed":          {keyed(chain(), 110, 101, 102, 103), "1 elevation-mismatch, 2 elevation-mismatch, 3 elevation-mismatch, 4 elevation-mismatch"},
		"one elevation miskeyed":      {keyed(chain(), 100, 101.1, 102, 103), "2 elevation-mismatch"},
		"miskeyed within tolerance":   {keyed(chain(), 100, 101.002, 102.002, 103.002), ""},
		"a loop fails": {line([]int{1, 2, 3, 4, 2}, run{1, 2, 1}, run{2, 3, 1}, run{3, 4, 1}, run{4, 2, -2.1}),
			"3 loop-misclosure, 4 loop-misclosure, 2 loop-misclosure"},
	} {
		var got []string
		for _, st := range reviewed(tt.leveling).Stations {
			if st.Doubt != "" {
				got = append(got, fmt.Sprint(st.SSN, " ", st.Doubt))
			}
		}
		if got := strings.Join(got, ", "); got != tt.want {
			t.Errorf("%s: the doubts are %q, want %q", name, got, tt.want)
		}
	}
}

func TestAdjustedDoubtsFollowTheHeldMarks(t *testing.T) {
	t.Parallel()
	network, err := NewNetwork([]Contribution{{Job: "A", Reduction: reviewed(bust())}}, false)
	if err != nil {
		t.Fatal(err)
	}
	for _, tt := range []struct {
		holds []Hold
		want  string
	}{
		{nil, "34"},
		{[]Hold{{"4", known(103)}}, "125"},
		{[]Hold{{Mark: "4"}}, "12345"}, // its keyed elevation was carried through the section
		{[]Hold{{Mark: "2"}, {"3", known(102)}}, ""},
	} {
		got, doubts := "", network.Doubts(tt.holds)
		for mark := range strings.SplitSeq("12345", "") {
			if doubts[mark].Doubt != "" {
				got += mark
			}
		}
		if got != tt.want {
			t.Errorf("holding %v, the marks in doubt are %q, want %q", tt.holds, got, tt.want)
		}
	}
}

// The adjustment itself is the judge: every true height is 0, and one section is a metre out.
func TestAHeightIsInDoubtExactlyIfADoubtfulSectionMovesIt(t *testing.T) {
	t.Parallel()
	for seed := range uint64(300) {
		dice := rand.New(rand.NewPCG(seed, 1))
		marks, red := 3+dice.IntN(10), &Reduction{}
		join := func(from, to int) {
			red.Sections = append(red.Sections, &Section{From: from, To: to, Forward: 1,
				MeanM: known(0), CorrectedM: known(0), LengthM: known(500 + 1000*dice.Float64())})
		}
		for to := 1; to < marks; to++ {
			join(dice.IntN(to), to)
		}
		for range dice.IntN(4) {
			from := dice.IntN(marks)
			join(from, (from+1+dice.IntN(marks-1))%marks)
		}
		bad := red.Sections[dice.IntN(len(red.Sections))]
		bad.CorrectedM, bad.Doubt = known(1), sectionMisclosure.Code
		holds, held := []Hold{}, map[string]float64{}
		for range 1 + dice.IntN(3) {
			mark := fmt.Sprint(dice.IntN(marks))
			holds, held[mark] = append(holds, Hold{mark, known(0)}), 0
		}
		network, err := NewNetwork([]Contribution{{Job: "A", Reduction: red}}, false)
		if err != nil {
			t.Fatal(err)
		}
		result, err := adjust.Levels(network.Observations, held)
		if err != nil {
			t.Fatal(err)
		}
		doubts := network.Doubts(holds)
		for _, m := range result.Marks {
			if moved := math.Abs(m.HeightM) > 1e-9; moved != (doubts[m.Name].Doubt != "") {
				t.Errorf("seed %d: mark %s is moved by %g m, and has the doubt %q", seed, m.Name, m.HeightM, doubts[m.Name].Doubt)
			}
		}
	}
}
