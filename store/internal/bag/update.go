package bag

import (
	"bufio"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

const (
	stagingDir  = ".staging"
	lockFile    = ".lock"
	readmeFile  = "README.txt"
	declaration = "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n"
)

// A bag holds clients' work, so only its owner may read it.
const (
	dirMode  fs.FileMode = 0o700
	fileMode fs.FileMode = 0o600
)

// Update is the next state of a bag. Its Manifest is still the old one.
type Update struct {
	Bag
	lock   *flock.Flock
	next   map[string]Sum
	staged []string
	bytes  int64
}

// Begin starts an update of the bag in dir, which may be new or empty.
func Begin(dir string) (_ *Update, err error) {
	if err := os.MkdirAll(dir, dirMode); err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	// Commit clears out the payload folder, so it must be ours. A new disk
	// has lost+found, and file managers leave hidden files.
	ours := slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == declarationFile })
	if !ours && slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name()[0] != '.' && e.Name() != "lost+found" }) {
		return nil, fmt.Errorf("%s holds other files; name an empty folder or an earlier backup", dir)
	}
	u := &Update{lock: flock.New(filepath.Join(dir, lockFile)), next: map[string]Sum{}}
	if u.root, err = os.OpenRoot(dir); err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, u.Close())
		}
	}()
	if locked, err := u.lock.TryLock(); err != nil {
		return nil, fmt.Errorf("lock %s: %w", dir, err)
	} else if !locked {
		return nil, fmt.Errorf("another backup is being written to %s", dir)
	}
	if u.Manifest, err = readManifest(u.root); err != nil {
		return nil, err
	}
	if ours {
		return u, nil
	}
	_, err = u.writeTag(declarationFile, declaration)
	return u, err
}

// Close ends the update. If it was not committed, the bag is as it was, and
// what was staged is kept for the next update.
func (u *Update) Close() error { return errors.Join(u.lock.Close(), u.root.Close()) }

// Reuse keeps a file that an earlier update wrote, finished or not, and
// reports whether there is one of that size. The path must depend on the content.
func (u *Update) Reuse(name string, sum Sum, size int64) bool {
	for _, dir := range []string{stagingDir, payloadDir} {
		if info, err := u.root.Stat(dir + "/" + name); err == nil && info.Size() == size {
			u.list(name, sum, size, dir == stagingDir)
			return true
		}
	}
	return false
}

// Add stages a file with what write gives.
func (u *Update) Add(name string, write func(io.Writer) error) error {
	sum, size, err := u.writeFile(stagingDir+"/"+name, write)
	if err == nil {
		u.list(name, sum, size, true)
	}
	return err
}

func (u *Update) list(name string, sum Sum, size int64, staged bool) {
	u.next[name] = sum
	u.bytes += size
	if staged {
		u.staged = append(u.staged, name)
	}
}

// writeFile makes a file appear whole and durable, or not at all.
func (u *Update) writeFile(name string, write func(io.Writer) error) (sum Sum, size int64, err error) {
	const partial = stagingDir + "/partial"
	if err := errors.Join(u.root.MkdirAll(stagingDir, dirMode), u.root.MkdirAll(path.Dir(name), dirMode)); err != nil {
		return sum, 0, err
	}
	_ = u.root.Remove(partial) // one that was left behind would keep its mode
	f, err := u.root.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, fileMode)
	if err != nil {
		return sum, 0, err
	}
	hash := sha256.New()
	out := bufio.NewWriterSize(io.MultiWriter(f, hash), 256<<10)
	if err = write(out); err == nil {
		err = out.Flush()
	}
	size, seekErr := f.Seek(0, io.SeekCurrent)
	if err = errors.Join(err, seekErr, f.Sync(), f.Close()); err != nil {
		_ = u.root.Remove(partial) // frees a full disk; the next write replaces it anyway
		return sum, 0, err
	}
	return Sum(hash.Sum(nil)), size, u.root.Rename(partial, name)
}

func (u *Update) writeTag(name, content string) (Sum, error) {
	sum, _, err := u.writeFile(name, func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	})
	return sum, err
}

// Commit makes the bag hold what was added or reused, and nothing else.
func (u *Update) Commit(readme string) error {
	// These describe the old payload, and are optional.
	for _, name := range []string{tagManifestFile, infoFile} {
		if err := u.root.Remove(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	if err := u.root.MkdirAll(payloadDir, dirMode); err != nil {
		return err
	}
	if err := u.moveStaged(); err != nil {
		return err
	}
	info := fmt.Sprintf("Bag-Software-Agent: fieldbook\nBagging-Date: %s\nPayload-Oxum: %d.%d\n",
		time.Now().Format(time.DateOnly), u.bytes, len(u.next))
	tags := map[string]Sum{}
	for _, tag := range [][2]string{
		{manifestFile, manifestText(u.next, payloadDir+"/")}, // the change-over
		{declarationFile, declaration}, {infoFile, info}, {readmeFile, readme},
	} {
		sum, err := u.writeTag(tag[0], tag[1])
		if err != nil {
			return err
		}
		tags[tag[0]] = sum
	}
	if _, err := u.writeTag(tagManifestFile, manifestText(tags, "")); err != nil {
		return err
	}
	if err := u.syncDir("."); err != nil {
		return err
	}
	u.makePrivate(".", dirMode)
	return errors.Join(u.prune(), u.root.RemoveAll(stagingDir))
}

func (u *Update) moveStaged() error {
	dirs := map[string]bool{}
	for _, name := range u.staged {
		target := payloadDir + "/" + name
		if err := u.root.MkdirAll(path.Dir(target), dirMode); err != nil {
			return err
		}
		if err := u.root.Rename(stagingDir+"/"+name, target); err != nil {
			return err
		}
		for dir := path.Dir(target); !dirs[dir]; dir = path.Dir(dir) {
			dirs[dir] = true
		}
	}
	for dir := range dirs {
		if err := u.syncDir(dir); err != nil {
			return err
		}
	}
	return nil
}

func (u *Update) syncDir(name string) error {
	if runtime.GOOS == "windows" {
		return nil // which cannot sync a folder
	}
	dir, err := u.root.Open(name)
	if err != nil {
		return err
	}
	defer dir.Close()
	// Some network file systems cannot either, and say so in these ways.
	if err := dir.Sync(); err != nil && !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, syscall.EINVAL) {
		return err
	}
	return nil
}

// prune removes the payload that the new manifest does not list, and makes the rest private.
func (u *Update) prune() error {
	var dirs []string
	err := fs.WalkDir(u.root.FS(), payloadDir, func(name string, entry fs.DirEntry, err error) error {
		switch _, listed := u.next[strings.TrimPrefix(name, payloadDir+"/")]; {
		case err != nil:
			return err
		case entry.IsDir():
			dirs = append(dirs, name)
			u.makePrivate(name, dirMode)
		case listed:
			u.makePrivate(name, fileMode)
		default:
			return u.root.Remove(name)
		}
		return nil
	})
	for _, dir := range slices.Backward(dirs) {
		if dir != payloadDir {
			_ = u.root.Remove(dir) // succeeds if it is empty
		}
	}
	return err
}

// makePrivate does what it can: some disks and shares have no modes to change.
func (u *Update) makePrivate(name string, mode fs.FileMode) {
	if info, err := u.root.Stat(name); err == nil && info.Mode().Perm()&^mode != 0 {
		_ = u.root.Chmod(name, mode)
	}
}
