package sdr_test

import (
	"slices"
	"testing"

	"fieldbook/survey"
)

func TestCheckOnlyShotLeavesThePoint(t *testing.T) {
	t.Parallel()
	r := readCase(t, "check-only.sdr")
	r.wantPoint("3", 5000, 5100, 100)
	wantRoundTrip(t, r.Job)
}

func TestMeanOfCheckShotsLeavesControl(t *testing.T) {
	t.Parallel()
	readCase(t, "trimble-mean-moves-control.sdr").wantPoint("c1", 1100, 2000, 50)
	// A point that nothing else states takes the collector's mean.
	r := read(t, framed(header33, join(job33, setUp, dueEast, "09F2|>1|>2|100.004|270.0000|270.0000", "08MA|>2|1000.000|2100.002|100.000")...))
	r.wantPoint("2", 1000, 2100.002, 100)
}

func TestWhatACheckOnlyNoteCovers(t *testing.T) {
	t.Parallel()
	const (
		note           = "13TPAction Check only       Pt-Pt SDist 0.020"
		again, reverse = "09F1|>1|>2|100.020|90.0000|90.0000", "09F2|>1|>2|100.020|270.0000|270.0000"
		other, view    = "09F1|>1|>3|50.000|90.0000|0.0000", "08TP|>2|1000.000|2100.020|100.000"
	)
	for name, c := range map[string]struct {
		records  []string
		checks   []int // lines
		versions int   // that the file states of point 2
	}{
		"both faces":         {[]string{note, again, reverse, other, again}, []int{9, 10}, 0},
		"a height between":   {[]string{note, "03NM|1.500", "13TS01-Jun-24 09:00", again}, []int{11}, 0},
		"other wording":      {[]string{"13TPCHECK-ONLY", again}, []int{9}, 0},
		"two views":          {[]string{note, again, view}, []int{9}, 0},
		"position view":      {[]string{note, view}, nil, 0},
		"then overwritten":   {[]string{note, again, "13TPAction Overwrite", again, view}, []int{9}, 1},
		"then keyed":         {[]string{note, again, "08KI|>2|1000.000|2100.000|100.000"}, []int{9}, 1},
		"a new setup":        {append([]string{note}, join(setUp, again)...), nil, 0},
		"the crew's remark":  {[]string{"13NMcheck only the fence", again}, nil, 0},
		"reduced view alone": {[]string{note, "11TP|>1|>2|90.0000|100.020|0.000"}, []int{9}, 0},
	} {
		r := read(t, framed(header33, join(job33, setUp, dueEast, c.records)...))
		var checks []int
		for _, o := range r.Observations {
			if o.Role == survey.CheckShot {
				checks = append(checks, o.Line)
			}
		}
		stated := slices.DeleteFunc(r.versions("2"), func(v survey.PointVersion) bool { return v.Source != survey.Stored && v.Source != survey.Keyed })
		if !slices.Equal(checks, c.checks) || len(stated) != c.versions {
			t.Errorf("%s: checks on lines %v and %d stated versions, want %v and %d", name, checks, len(stated), c.checks, c.versions)
		}
		wantRoundTrip(t, r.Job)
	}
}
