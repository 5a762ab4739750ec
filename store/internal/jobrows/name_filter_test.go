package jobrows

import (
	"fmt"
	"testing"

	"fieldbook/survey"
)

func TestANameFilterHasEveryNameAndFewOthers(t *testing.T) {
	for _, count := range []int{1, 30, 1000, 50_000} {
		job := &survey.Job{Observations: []survey.Observation{{Target: "UNRESOLVED"}}}
		for n := range count {
			job.Points = append(job.Points, survey.PointVersion{Name: fmt.Sprintf("%06d", n)})
		}
		bits := nameFilter(job)
		allows := func(name string) bool {
			for _, probe := range NameProbes(name) {
				if bit := int(probe) % (8 * len(bits)); bits[bit/8]>>(bit%8)&1 == 0 {
					return false
				}
			}
			return true
		}
		for n := range count {
			if !allows(fmt.Sprint(n)) || !allows("UNRESOLVED") {
				t.Fatalf("the filter of %d names lacks %d or a target", count, n)
			}
		}
		// Ten bits a name and three probes allow 1.7% of other names, in theory.
		others := 0
		for n := range 10_000 {
			if allows(fmt.Sprint("OTHER", n)) {
				others++
			}
		}
		if count <= 1000 && others > 300 || len(bits) > largestFilter {
			t.Errorf("the filter of %d names has %d bytes and allows %d of 10000 others", count, len(bits), others)
		}
	}
}
