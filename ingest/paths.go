package ingest

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"fieldbook/store"
)

// ErrChanged is wrapped by the failure of a file that changed while it was read.
var ErrChanged = errors.New("the file changed while it was read; try again when it is complete")

// FromPaths returns a submission for each file named, each file below a folder
// named, and for "-" one of stdin. Hidden files and folders inside a folder
// are left out. A path that cannot be read gives a submission that fails.
func FromPaths(paths []string, stdin io.Reader) []Submission {
	var subs []Submission
	for _, path := range paths {
		if path == "-" {
			subs = append(subs, Submission{
				Arrival: store.Arrival{Channel: store.FromStdin, Origin: hostname(), Name: "stdin"},
				Path:    path,
				Open:    func() (io.ReadCloser, error) { return io.NopCloser(stdin), nil },
			})
			continue
		}
		info, err := os.Stat(path)
		switch {
		case err != nil:
			subs = append(subs, failing(path, err))
		case info.IsDir():
			subs = append(subs, fromFolder(path)...)
		default:
			subs = append(subs, FromFile(path, info.Size()))
		}
	}
	return subs
}

func fromFolder(folder string) []Submission {
	var subs []Submission
	// The separator makes WalkDir enter a folder that is named through a link.
	root := filepath.Clean(folder) + string(filepath.Separator)
	_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		hidden := path != root && strings.HasPrefix(filepath.Base(path), ".")
		switch {
		case err != nil:
			subs = append(subs, failing(path, err))
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && !entry.IsDir():
			// Only regular files: opening a pipe or a device could wait for ever.
			if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
				sub := FromFile(path, info.Size())
				sub.Incidental = true
				subs = append(subs, sub)
			}
		}
		return nil
	})
	return subs
}

// FromFile returns a submission of the file at path, which has size bytes.
func FromFile(path string, size int64) Submission {
	origin, err := filepath.Abs(path)
	if err != nil {
		origin = path
	}
	return Submission{
		Arrival: store.Arrival{Channel: store.FromPath, Origin: hostname() + ":" + origin, Name: filepath.Base(path)},
		Path:    path,
		Size:    size,
		Open: func() (io.ReadCloser, error) {
			f, err := os.Open(path)
			if err != nil {
				return nil, err
			}
			return Steady(f)
		},
	}
}

func failing(path string, err error) Submission {
	return Submission{Path: path, Open: func() (io.ReadCloser, error) { return nil, err }}
}

var hostname = sync.OnceValue(func() string {
	name, _ := os.Hostname() // an origin is still useful without one
	return name
})

// Steady returns a reader of f whose Close fails with ErrChanged if f was
// written to in the meantime: the copy could be half old and half new.
func Steady(f *os.File) (io.ReadCloser, error) {
	before, err := f.Stat()
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return steadyFile{f, before}, nil
}

type steadyFile struct {
	file   *os.File
	before fs.FileInfo
}

func (f steadyFile) Read(p []byte) (int, error) { return f.file.Read(p) }

func (f steadyFile) Close() error {
	after, err := f.file.Stat()
	if err == nil && after.Mode().IsRegular() && (after.Size() != f.before.Size() || !after.ModTime().Equal(f.before.ModTime())) {
		err = fmt.Errorf("%s: %w", f.file.Name(), ErrChanged)
	}
	return errors.Join(err, f.file.Close())
}
