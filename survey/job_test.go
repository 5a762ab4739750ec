package survey

import (
	"bytes"
	"testing"
	"time"
)

func TestPointKey(t *testing.T) {
	for name, want := range map[string]string{
		"00000031": "31", "0000": "0", "0": "0", "100": "100", "": "", "007A": "007A", "01.5": "01.5", "0 1": "0 1",
	} {
		if got := PointKey(name); got != want {
			t.Errorf("PointKey(%q) = %q, want %q", name, got, want)
		}
	}
}

func TestTrailIsAPrefixOnlyIfTheRecordsAre(t *testing.T) {
	trail := func(records ...string) (t Trail) {
		for _, r := range records {
			t.Add(r)
		}
		return t
	}
	long := trail("a", "b", "c")
	if !bytes.HasPrefix(long, trail("a", "b")) || long.Len() != 3 {
		t.Error("a prefix was not recognised")
	}
	if other := trail("x", "b", "c"); bytes.Equal(other[2*trailStep:], long[2*trailStep:]) {
		t.Error("the last step does not depend on the first record")
	}
}

func TestRepeatedFindingsAreCounted(t *testing.T) {
	bad, odd := Check{Code: "bad", Severity: Error}, Check{Code: "odd", Severity: Warning}
	findings := Findings{Limit: 2}
	for line := 2; line <= 6; line++ {
		findings.Add(bad.At(line, "wrong"))
	}
	findings.Add(odd.At(1, "strange"))
	list := findings.List()
	if len(list) != 3 || list[0].Code != "odd" || list[2].Message != "wrong (and 3 more of this kind)" {
		t.Errorf("listed %+v", list)
	}
	if findings.Count(Error) != 5 || findings.Count(Warning) != 1 {
		t.Errorf("counted %d errors and %d warnings", findings.Count(Error), findings.Count(Warning))
	}
}

func TestBestTimeDistrustsAClockThatNoZoneExplains(t *testing.T) {
	at := func(day, hour int) Time { return TimeOf(time.Date(2024, 5, day, hour, 0, 0, 0, time.UTC)) }
	for _, c := range []struct {
		moment Moment
		want   Time
	}{
		{Moment{}, 0},
		{Moment{Local: at(1, 9)}, at(1, 9)},
		{Moment{UTC: at(1, 14)}, at(1, 14)},
		{Moment{Local: at(1, 9), UTC: at(1, 14)}, at(1, 9)},
		{Moment{Local: at(20, 9), UTC: at(1, 14)}, at(1, 14)},
	} {
		if got := c.moment.Best(); got != c.want {
			t.Errorf("%v: %v, want %v", c.moment, got, c.want)
		}
	}
	if TimeOf(time.Unix(0, 0).UTC()) == 0 {
		t.Error("1970 is taken for unknown")
	}
}
