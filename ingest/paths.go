package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"fieldbook/ingest/internal/filestate"
	"fieldbook/store"
)

// ErrChanged is wrapped by the failure of a file that changed while it was read.
var ErrChanged = errors.New("the file changed while it was read; try again when it is complete")

// FromPaths is Gather for a caller that has no use for what is hidden.
func FromPaths(paths []string, stdin io.Reader) []Submission {
	subs, _ := Gather(paths, stdin)
	return subs
}

// Gather returns a submission for each file named, each thing below a folder
// named, and for "-" one of stdin. What cannot be read gives a submission that
// fails, and a linked folder, a pipe or a device within a folder one that is
// skipped. Hidden files and folders within a folder are only listed.
func Gather(paths []string, stdin io.Reader) (subs []Submission, hidden []string) {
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
			subs = append(subs, unopenable(path, explainLink(path, err)))
		case info.IsDir():
			inside, unseen := fromFolder(path)
			subs, hidden = append(subs, inside...), append(hidden, unseen...)
		default:
			subs = append(subs, FromFile(path, info.Size()))
		}
	}
	return subs, hidden
}

func fromFolder(folder string) (subs []Submission, hidden []string) {
	// The separator makes WalkDir enter a folder that is named through a link.
	root := filepath.Clean(folder) + string(filepath.Separator)
	_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			subs = append(subs, unopenable(path, err))
		case path != root && strings.HasPrefix(entry.Name(), "."):
			if !filestate.IsLitter(entry.Name()) {
				hidden = append(hidden, path)
			}
			if entry.IsDir() {
				return fs.SkipDir
			}
		case !entry.IsDir():
			subs = append(subs, fromFolderEntry(path))
		}
		return nil
	})
	return subs, hidden
}

func fromFolderEntry(path string) Submission {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return unopenable(path, explainLink(path, err))
	case info.IsDir(): // it may lead anywhere, also to another project's jobs or back here
		return unopenable(path, skipError("it is a link to a folder; name it to have its files taken"))
	case !info.Mode().IsRegular(): // opening a pipe or a device could wait for ever
		return unopenable(path, skipError("it is not an ordinary file"))
	}
	sub := FromFile(path, info.Size())
	sub.Incidental = true
	return sub
}

// explainLink says where a path that cannot be followed leads, if it is a link.
func explainLink(path string, err error) error {
	if target, noLink := os.Readlink(path); noLink == nil {
		return fmt.Errorf("it is a link to %s, which cannot be reached: %w", target, cmp.Or(errors.Unwrap(err), err))
	}
	return err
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

func unopenable(path string, err error) Submission {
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
	if err == nil && after.Mode().IsRegular() && filestate.Of(after) != filestate.Of(f.before) {
		err = fmt.Errorf("%s: %w", f.file.Name(), ErrChanged)
	}
	return errors.Join(err, f.file.Close())
}
