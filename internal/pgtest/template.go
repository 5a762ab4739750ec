package pgtest

import (
	"sync"
	"testing"
)

// Template is a database that is prepared once in a test process and then
// copied, which is much quicker than preparing one for each test.
type Template struct {
	// Prepare fills an empty database, and leaves no connection to it open.
	Prepare func(url string) error

	once sync.Once
	name string
	err  error
}

// URL is like the function URL, but the database is a copy of the template.
func (t *Template) URL(tb testing.TB) string {
	tb.Helper()
	t.once.Do(func() {
		var url string
		if t.name, url, t.err = create(emptyTemplate); t.err == nil {
			shared.dropAtClose(t.name)
			t.err = t.Prepare(url)
		}
	})
	if t.err != nil {
		tb.Fatalf("pgtest: prepare a template: %v", t.err)
	}
	return copyOf(tb, t.name)
}
