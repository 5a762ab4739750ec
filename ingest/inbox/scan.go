package inbox

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"fieldbook/ingest/internal/filestate"
)

// The folders that files are moved to.
const (
	doneFolder     = "done"
	rejectedFolder = "rejected"
)

const maxDepth = 32

type stamp = filestate.Stamp

// listing is what a scan found, by paths within the inbox, with slashes.
type listing struct {
	files map[string]stamp
	// left holds what a crew might expect to be taken and is not, with the reason.
	left map[string]error
}

// leftAloneError is a reason to pass over something that is no fault of the folder.
type leftAloneError string

func (e leftAloneError) Error() string { return string(e) }

const (
	errLink      leftAloneError = "it is a link, and links are not followed"
	errSpecial   leftAloneError = "it is not an ordinary file"
	errHidden    leftAloneError = "it is hidden; rename it to have it taken"
	errTemporary leftAloneError = "its name marks it as temporary; rename it to have it taken"
	errReserved  leftAloneError = "done and rejected, in any letter case, cannot name a project; rename it to have its files taken"
	errStray     leftAloneError = "it has no receipt and is NOT in the archive; move it into the inbox to have it taken"
)

var temporaryEndings = []string{
	"~", ".tmp", ".temp", ".part", ".partial", ".filepart", ".crdownload", ".download", ".swp", ".lock", ".!sync",
}

// whyLeftAlone returns nil for a file to take or a folder to enter.
func whyLeftAlone(info fs.FileInfo) error {
	name := strings.ToLower(info.Name())
	ends := func(ending string) bool { return strings.HasSuffix(name, ending) }
	switch {
	case strings.HasPrefix(name, ".") || hasHiddenAttribute(info):
		return errHidden
	case strings.HasPrefix(name, "~") || !info.IsDir() && slices.ContainsFunc(temporaryEndings, ends):
		return errTemporary
	case info.Mode()&fs.ModeSymlink != 0:
		return errLink
	case !info.IsDir() && !info.Mode().IsRegular():
		return errSpecial
	}
	return nil
}

// scan lists the files to take.
func (w *watcher) scan(ctx context.Context) (listing, error) {
	found := listing{map[string]stamp{}, map[string]error{}}
	w.events.watch(w.Dir)
	err := w.walk(".", found.left, func(name string, info fs.FileInfo) bool {
		switch {
		case !info.IsDir():
			found.files[name] = filestate.Of(info)
		case w.isFiled(name + "/"):
			// Where letter case counts, Done is another folder than done.
			if own, err := w.root.Lstat(strings.ToLower(name)); err != nil || !os.SameFile(own, info) {
				found.left[name] = errReserved
			}
			return false
		default:
			w.events.watch(filepath.Join(w.Dir, name))
		}
		return true
	})
	if err == nil && !w.Keep {
		err = w.addFiled(ctx, found)
	}
	return found, err
}

// isFiled reports whether a path lies in done/ or rejected/. Letter case is
// ignored, since it is on many file systems.
func (w *watcher) isFiled(name string) bool {
	top, _, below := strings.Cut(name, "/")
	return below && !w.Keep && (strings.EqualFold(top, doneFolder) || strings.EqualFold(top, rejectedFolder))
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
		if filestate.IsLitter(base) {
			continue
		}
		name := path.Join(folder, base)
		info, err := w.root.Lstat(name)
		if err == nil && !info.IsDir() && strings.HasSuffix(strings.ToLower(base), receiptEnding) {
			continue
		}
		if err == nil {
			err = whyLeftAlone(info)
		}
		if err == nil && visit(name, info) && info.IsDir() {
			err = w.walk(name, left, visit)
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			left[name] = err
		}
	}
	return nil
}
