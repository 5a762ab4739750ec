// Package fieldbook holds what the program carries with it. The product's
// packages are in the folders below; docs/architecture.md is their map.
package fieldbook

import (
	"embed"
	"io/fs"
)

//go:embed testdata/samples
var samples embed.FS

// Samples returns our own sample files, of made-up sites, in every format.
func Samples() fs.FS {
	files, _ := fs.Sub(samples, "testdata/samples") // fails only on a malformed path
	return files
}
