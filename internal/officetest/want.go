package officetest

import (
	"math"
	"strings"
	"testing"
)

// Must ends the test if there is an error.
func Must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// Got is Must for a call that also gives a value: Got(f())(t).
func Got[Value any](value Value, err error) func(testing.TB) Value {
	return func(tb testing.TB) Value {
		tb.Helper()
		Must(tb, err)
		return value
	}
}

// WantText requires each of parts in got.
func WantText(tb testing.TB, got string, parts ...string) {
	tb.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			tb.Errorf("missing %q in:\n%s", part, got)
		}
	}
}

// WantClose requires a number to be within a tolerance. NaN never is.
func WantClose(tb testing.TB, what string, got, want, tolerance float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		tb.Errorf("%s is %v, want %v", what, got, want)
	}
}
