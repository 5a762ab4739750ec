//go:build !linux && !darwin

package filestate

import "io/fs"

func changeTime(fs.FileInfo) int64 { return 0 }
