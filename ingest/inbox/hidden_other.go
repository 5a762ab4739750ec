//go:build !windows

package inbox

import "io/fs"

// hasHiddenAttribute is false where only a name can hide a file.
func hasHiddenAttribute(fs.FileInfo) bool { return false }
