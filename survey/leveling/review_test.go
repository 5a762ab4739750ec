package leveling

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"fieldbook/survey"
)

// Every section here is 1 km of first order, class I: 3 mm is allowed.
func TestErrorsThatCancelDoNotCloseASection(t *testing.T) {
	t.Parallel()
	for name, tt := range map[string]struct {
		forward, backward []float64
		misclosureMM      float64
		within            bool
	}{
		"no two agree":            {[]float64{1.000, 1.040}, []float64{1.010, 1.030}, -10, false},
		"no two agree, if barely": {[]float64{1.0035, 0.9965}, []float64{1.000}, -3.5, false},
		"two agree, two are wild": {[]float64{1.000, 1.020}, []float64{1.001, 1.022}, 22, false},
		"two pairs far apart":     {[]float64{1.000, 1.040}, []float64{1.000, 1.040}, 40, false},
		"ordinary scatter":        {[]float64{1.002, 0.998}, []float64{1.001, 0.999}, 0, true},
	} {
		var runs []run
		for _, d := range tt.forward {
			runs = append(runs, run{1, 2, d})
		}
		for _, d := range tt.backward {
			runs = append(runs, run{2, 1, -d})
		}
		s := reduceAlone(line([]int{1, 2}, runs...)).Sections[0]
		near(t, name, s.MisclosureMM, tt.misclosureMM, 1e-6)
		if *s.WithinTolerance != tt.within {
			t.Errorf("%s: within tolerance is %v", name, *s.WithinTolerance)
		}
	}
}

func TestReviewChanges(t *testing.T) {
	t.Parallel()
	leveled := func(name string, rises ...float64) Earlier {
		l := line([]int{1, 2, 3, 4}, run{1, 2, rises[0]}, run{2, 3, rises[1]}, run{3, 4, rises[2]})
		for i := range l.Marks {
			l.Marks[i].PID = fmt.Sprint("AA000", i+1)
		}
		return Earlier{Job: name, Surveyed: 20000101, Reduction: reduceAlone(l)}
	}
	earlier := []Earlier{leveled("LAST", 1, 1, 1), leveled("FIRST", 1, 1, 1.002)}
	for name, tt := range map[string]struct {
		rises []float64
		want  []string
	}{
		"no change":         {[]float64{1.003, 0.998, 1}, nil},
		"a step":            {[]float64{1, 1.005, 1}, []string{"from AA0002 to AA0003 has changed by +5.00 mm since job LAST"}},
		"one mark settled":  {[]float64{0.990, 1.011, 1}, []string{"AA0002 has changed by -10.00 mm against AA0001, and by -11.00 mm against AA0003"}},
		"a tilt":            {[]float64{1.010, 1.010, 1}, []string{"from AA0001 to AA0002", "from AA0002 to AA0003"}},
		"against the older": {[]float64{1, 1, 0.998}, []string{"-4.00 mm since job FIRST"}},
	} {
		var findings survey.Findings
		ReviewChanges(leveled("NEW", tt.rises...).Reduction, earlier, &findings)
		if !slices.EqualFunc(findings.List(), tt.want, func(f survey.Finding, want string) bool { return strings.Contains(f.Message, want) }) {
			t.Errorf("%s: findings %v, want %q", name, findings.List(), tt.want)
		}
	}
}
