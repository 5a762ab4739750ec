package inbox

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// The folders that files are moved to.
const (
	doneFolder     = "done"
	rejectedFolder = "rejected"
)

const maxDepth = 32

var (
	temporaryEndings = []string{
		"~", ".tmp", ".temp", ".part", ".partial", ".filepart", ".crdownload", ".download", ".swp", ".lock", ".!sync",
	}
	// What operating systems and file servers leave in folders.
	systemNames = []string{
		"thumbs.db", "desktop.ini", "$recycle.bin", "system volume information", "lost+found", "@eadir", "#recycle", "__macosx",
	}
)

// ignored reports whether a file or folder is hidden, temporary or a receipt.
func ignored(info fs.FileInfo) bool {
	name := strings.ToLower(info.Name())
	ends := func(ending string) bool { return strings.HasSuffix(name, ending) }
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~") || hasHiddenAttribute(info) ||
		slices.Contains(systemNames, name) || !info.IsDir() && (ends(receiptEnding) || slices.ContainsFunc(temporaryEndings, ends))
}

// stamp tells one state of a file from another without reading it.
type stamp struct{ size, modified int64 }

func stampOf(info fs.FileInfo) stamp { return stamp{info.Size(), info.ModTime().UnixNano()} }

// listing is what a scan found, by paths within the inbox, with slashes.
type listing struct {
	files map[string]stamp
	// left holds what a crew might expect to be taken and is not, with the reason.
	left map[string]error
}

var (
	errLink    = errors.New("it is a link, and links are not followed")
	errSpecial = errors.New("it is not an ordinary file")
)

// scan lists the files to take.
func (w *watcher) scan() (listing, error) {
	found := listing{map[string]stamp{}, map[string]error{}}
	w.events.watch(w.Dir)
	err := w.walk(".", found.left, func(name string, info fs.FileInfo) bool {
		switch {
		case !info.IsDir():
			found.files[name] = stampOf(info)
		case w.isFiled(name + "/"):
			return false
		default:
			w.events.watch(filepath.Join(w.Dir, name))
		}
		return true
	})
	if err == nil && !w.Keep {
		w.addChangedAfterFiling(found.files)
	}
	return found, err
}

// isFiled reports whether a path lies in done/ or rejected/. Letter case is
// ignored, since it is on many file systems.
func (w *watcher) isFiled(name string) bool {
	top, _, below := strings.Cut(name, "/")
	return below && !w.Keep && (strings.EqualFold(top, doneFolder) || strings.EqualFold(top, rejectedFolder))
}

// addChangedAfterFiling finds files that changed after they were moved: a
// writer that had only paused goes on writing wherever its file now is.
func (w *watcher) addChangedAfterFiling(files map[string]stamp) {
	for name := range w.files {
		if !w.isFiled(name) {
			continue
		}
		if info, err := w.root.Lstat(name); err == nil && info.Mode().IsRegular() {
			files[name] = stampOf(info)
		}
	}
	began := time.Now()
	if began.Before(w.nextSweep) {
		return
	}
	for _, folder := range []string{doneFolder, rejectedFolder} {
		// The folder need not exist, and what is filed has been taken once.
		_ = w.walk(folder, map[string]error{}, func(name string, info fs.FileInfo) bool {
			if !info.IsDir() && w.outgrewReceipt(name, info) {
				files[name] = stampOf(info)
			}
			return true
		})
	}
	// These folders grow for years, so they get a fiftieth of the time at most.
	w.nextSweep = time.Now().Add(50 * time.Since(began))
}

// walk visits the files and folders below a folder, and enters a folder if
// visit returns true. fs.WalkDir would refuse names that are not UTF-8, which
// old shares are full of.
func (w *watcher) walk(folder string, left map[string]error, visit func(string, fs.FileInfo) bool) error {
	if strings.Count(folder, "/") >= maxDepth {
		return fmt.Errorf("it lies more than %d folders deep", maxDepth)
	}
	dir, err := w.root.OpenFile(folder, openFlags, 0)
	if err != nil {
		return err
	}
	names, err := dir.Readdirnames(0)
	if err := errors.Join(err, dir.Close()); err != nil {
		return err
	}
	for _, base := range names {
		name := path.Join(folder, base)
		info, err := w.root.Lstat(name)
		switch {
		case err != nil || ignored(info):
		case info.Mode()&fs.ModeSymlink != 0:
			err = errLink
		case !info.IsDir() && !info.Mode().IsRegular():
			err = errSpecial
		case visit(name, info) && info.IsDir():
			err = w.walk(name, left, visit)
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			left[name] = err
		}
	}
	return nil
}
