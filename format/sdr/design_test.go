package sdr_test

import (
	"strings"
	"testing"
)

func TestRoadAndTemplateRules(t *testing.T) {
	t.Parallel()
	const (
		road, template = "28KI|~R|=1", "39KI|~T|=1"
		scale          = "06NM|1.0"
		horizontal     = "29NM|0.0|0.0|0.0|0.0"
		straight       = "31NM|0.0|10.0"
		vertical       = "34NM|0.0|5.0"
		curve, end     = "36NM|50.0|6.0|20.0", "37NM|100.0|5.0"
		element, slope = "46NM|=3|-2.0|3.5||||=22|~LANE", "47NM|=4|50.0|=4|33.3"
		super          = "44NM|10.0|=3|2.0|=3|-2.0|0.5|0.0|=2"
	)
	old := strings.Replace(header33, "V04-04.02", "V04-02.00", 1)
	for _, c := range []struct {
		header  string
		records []string
		broken  string // a part of the message
	}{
		{header33, []string{road, "13NMnote", scale, horizontal, straight, vertical, curve, end, "45NM|0.0|20.0", super}, ""},
		{header33, []string{template, element, slope, "13NMnote"}, ""},
		{old, []string{template, "41NM|9999999999999999|0.0", "42NM|50.0|50.0"}, ""},
		{header33, []string{road, pointOne}, "cannot hold"},
		{header33, []string{road, "28NM|~S|=1"}, "only one"},
		{header33, []string{road, scale, scale}, "only one"},
		{header33, []string{road, horizontal, horizontal}, "only one"},
		{header33, []string{road, horizontal, scale}, "straight after"},
		{header33, []string{road, straight}, "no horizontal alignment"},
		{header33, []string{road, end}, "no vertical alignment"},
		{header33, []string{road, vertical}, "does not end"},
		{header33, []string{road, vertical, end, curve}, "does not end"},
		{old, []string{road, super}, "needs version"},
		{header33, []string{template, "40NM|1.0|1.0"}, "use record types 46"},
		{header33, []string{template, straight}, "cannot hold"},
		{header33, []string{template, "39NM|~U|=1"}, "only one"},
		{header33, []string{template, slope, element}, "nothing may follow"},
		{header33, []string{job33, pointOne, straight}, "outside any road"},
	} {
		t.Run(strings.Join(c.records, " "), func(t *testing.T) {
			t.Parallel()
			r := read(t, framed(c.header, c.records...))
			if c.broken == "" {
				r.wantDoubts()
			} else if message := r.finding("sdr-design-rule").Message; !strings.Contains(message, c.broken) {
				t.Errorf("the finding is %q, want %q", message, c.broken)
			}
			wantRoundTrip(t, r.Job)
		})
	}
}
