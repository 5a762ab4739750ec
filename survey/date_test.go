package survey

import "testing"

func TestNewDate(t *testing.T) {
	t.Parallel()
	for parts, want := range map[[3]int]string{
		{2000, 2, 29}: "2000-02-29", {1970, 2, 0}: "1970-02", {1970, 0, 0}: "1970",
		{1900, 2, 29}: "", {1970, 0, 8}: "", {1970, 13, 1}: "", {1970, 1, 366}: "", {0, 0, 0}: "",
	} {
		if got, ok := NewDate(parts[0], parts[1], parts[2]); got.String() != want || ok != (want != "") {
			t.Errorf("%v gives %q, %v; want %q", parts, got, ok, want)
		}
	}
}

func TestDateOverlaps(t *testing.T) {
	t.Parallel()
	for _, tt := range []struct {
		date, from, through Date
		want                bool
	}{
		{19990000, 19991110, 20000224, true}, {19991100, 19991110, 20000224, true}, {19991109, 19991110, 20000224, false},
		{20000229, 19991110, 20000200, true}, {20000301, 19991110, 20000200, false}, {20000301, 19991110, 0, true},
	} {
		if got := tt.date.Overlaps(tt.from, tt.through); got != tt.want {
			t.Errorf("%+v gives %v", tt, got)
		}
	}
}
