// Package filestate says what can be known of a file on disk without reading it.
package filestate

import (
	"io/fs"
	"slices"
	"strings"
)

// Stamp tells one state of a file from another. Times are in Unix nanoseconds.
type Stamp struct {
	Size int64
	// Modified is the file's date, which a copy may set to that of its source.
	Modified int64
	// Changed is when it was last written, moved or given a new owner or date.
	// No program can set it back. It is 0 where the system does not tell.
	Changed int64
}

// Of returns a file's stamp.
func Of(info fs.FileInfo) Stamp {
	return Stamp{Size: info.Size(), Modified: info.ModTime().UnixNano(), Changed: changeTime(info)}
}

var litter = []string{
	".ds_store", ".localized", ".directory", ".fseventsd", ".spotlight-v100", ".temporaryitems", ".trashes", ".appledouble",
	".stfolder", "thumbs.db", "desktop.ini", "$recycle.bin", "system volume information", "lost+found", "@eadir", "#recycle", "__macosx",
}

// IsLitter reports whether a name is one that operating systems and file
// servers leave in folders, so that nobody expects it to be taken.
func IsLitter(name string) bool {
	return strings.HasPrefix(name, "._") || slices.Contains(litter, strings.ToLower(name))
}
