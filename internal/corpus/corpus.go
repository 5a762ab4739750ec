// Package corpus gives tests the real instrument files that cannot be part of
// the project, because they belong to other people.
package corpus

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns the place of a file, such as "sdr/example.sdr", in the folder
// that FIELDBOOK_CORPUS names. Without that variable the test is skipped; with
// it, a missing file is a failure.
func Path(tb testing.TB, name string) string {
	tb.Helper()
	root := os.Getenv("FIELDBOOK_CORPUS")
	if root == "" {
		tb.Skip("FIELDBOOK_CORPUS does not name a folder of real files")
	}
	path := filepath.Join(root, filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		tb.Fatal(err)
	}
	return path
}

// Read returns the content of the file that Path finds.
func Read(tb testing.TB, name string) []byte {
	tb.Helper()
	content, err := os.ReadFile(Path(tb, name))
	if err != nil {
		tb.Fatal(err)
	}
	return content
}
