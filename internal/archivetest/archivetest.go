// Package archivetest gives tests an empty archive. It is apart from pgtest
// so that the tests of store can import that.
package archivetest

import (
	"context"
	"testing"

	"fieldbook/internal/pgtest"
	"fieldbook/store"
)

var migrated = pgtest.Template{Prepare: func(url string) error {
	s, err := store.Open(context.Background(), url)
	if err == nil {
		s.Close()
	}
	return err
}}

// URL is like pgtest.URL, but the database has the schema in place.
func URL(tb testing.TB) string {
	tb.Helper()
	return migrated.URL(tb)
}
