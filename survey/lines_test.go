package survey_test

import (
	"strings"
	"testing"

	"fieldbook/survey"
)

func TestLinesAreListedInRuns(t *testing.T) {
	t.Parallel()
	for want, added := range map[string][]int{
		"line 4":            {4, 4},
		"lines 4-5":         {5, 4},
		"lines 2, 4-8, 100": {100, 8, 4, 5, 7, 2, 6},
	} {
		var lines survey.Lines
		for _, line := range added {
			lines.Add(line)
		}
		if lines.String() != want || lines.Count() != len(added) {
			t.Errorf("%v gives %d on %q, want %q", added, lines.Count(), &lines, want)
		}
	}
}

func TestALongListOfLinesKeepsItsStart(t *testing.T) {
	t.Parallel()
	var lines survey.Lines
	for line := 2000; line > 0; line -= 2 {
		lines.Add(line)
	}
	got := lines.String()
	if !strings.HasPrefix(got, "lines 2, 4, 6") || !strings.HasSuffix(got, "46, 48, …") || lines.Count() != 1000 || lines.First() != 2 {
		t.Errorf("%d on %s", lines.Count(), got)
	}
}
