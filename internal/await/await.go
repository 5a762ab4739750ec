// Package await lets tests wait for what another goroutine or process does.
package await

import (
	"testing"
	"time"
)

// patience is long, since it is only ever used up by a test that fails.
const patience = 2 * time.Minute

// Until returns once holds does, and fails the test if it never does.
func Until(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			tb.Fatalf("waited in vain for %s", what)
		}
	}
}
