package wording

import "testing"

func TestCountsAndLists(t *testing.T) {
	for _, c := range [][2]string{
		{Plural(0, "job"), "0 jobs"},
		{Plural(1, "job"), "1 job"},
		{Plural(1200, "point"), "1200 points"},
		{Or([]string{}), ""},
		{Or([]string{"m"}), "m"},
		{Or([]string{"m", "ft"}), "m or ft"},
		{And([]string{"m", "ft", "us-ft"}), "m, ft and us-ft"},
		{List([]string{"m", "ft", "us-ft"}), "m, ft, us-ft"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
