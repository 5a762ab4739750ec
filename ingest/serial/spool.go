package serial

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// spool is a folder of transfers that are not yet in the archive. Several
// programs may share it. Each transfer is three files of one name:
//
//	.lock  held by whoever is receiving or delivering it; a crash releases it
//	.json  its label
//	.data  the bytes received, and nothing else
//
// They are made in that order and removed in the reverse one, so that a .data
// file whose lock is free is always ready to deliver.
type spool string

const dataSuffix, labelSuffix, lockSuffix = ".data", ".json", ".lock"

// spoolEntry is a transfer in the spool, locked by this program.
type spoolEntry struct {
	label
	path  string // without a suffix
	lock  *flock.Flock
	file  *os.File // while receiving
	dirty bool     // written since the last sync
}

func (s spool) create() error {
	// A managed server that root starts runs as another user, who has to pass
	// through the parent folder.
	if err := errors.Join(os.MkdirAll(filepath.Dir(string(s)), 0o755), os.MkdirAll(string(s), 0o700)); err != nil {
		return fmt.Errorf("make the spool: %w", err)
	}
	return nil
}

// probe proves that a transfer could be spooled.
func (s spool) probe() error {
	e, err := s.begin(label{})
	if err != nil {
		return err
	}
	return errors.Join(e.file.Close(), e.remove())
}

// begin adds an empty transfer.
func (s spool) begin(l label) (*spoolEntry, error) {
	if err := s.create(); err != nil {
		return nil, err
	}
	if l.Began.IsZero() {
		l.Began = time.Now()
	}
	name := l.Began.UTC().Format("20060102T150405.000000Z-") + rand.Text()[:8]
	e := &spoolEntry{label: l, path: filepath.Join(string(s), name)}
	e.lock = flock.New(e.path + lockSuffix)
	err := e.lock.Lock()
	if err == nil {
		err = e.saveLabel()
	}
	if err == nil {
		e.file, err = os.OpenFile(e.path+dataSuffix, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("start a transfer in the spool: %w", err), e.remove())
	}
	syncFolder(string(s))
	return e, nil
}

// save adds a transfer that has ended, whole or not at all.
func (s spool) save(t transfer) error {
	ended := t.Ending
	t.Ending = unfinished
	e, err := s.begin(t.label)
	if err != nil {
		return err
	}
	if err = e.append(t.data); err == nil {
		err = e.seal(ended)
	}
	if err != nil {
		_ = e.file.Close() // seal may have done so
		return errors.Join(err, e.remove())
	}
	return e.release()
}

// waiting lists the transfers, oldest first, those still arriving included.
func (s spool) waiting() ([]string, error) {
	files, err := os.ReadDir(string(s))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("read the spool: %w", err)
	}
	var paths []string
	for _, file := range files {
		if name, ok := strings.CutSuffix(file.Name(), dataSuffix); ok {
			paths = append(paths, filepath.Join(string(s), name))
		}
	}
	return paths, nil
}

var errTaken = errors.New("another program has the transfer")

// lockWaiting locks a waiting transfer, or gives errTaken.
func lockWaiting(path string) (*spoolEntry, error) {
	e := &spoolEntry{path: path, lock: flock.New(path + lockSuffix)}
	if locked, err := e.lock.TryLock(); err != nil {
		return nil, fmt.Errorf("lock a transfer in the spool: %w", err)
	} else if !locked {
		return nil, errTaken
	}
	info, err := os.Stat(path + dataSuffix)
	if errors.Is(err, fs.ErrNotExist) { // delivered since it was listed
		return nil, errors.Join(errTaken, e.remove())
	} else if err != nil {
		return nil, errors.Join(err, e.release())
	}
	// The bytes matter more than their label, so one that is lost or damaged
	// leaves these defaults.
	e.Settings, _ = Settings{Port: "unknown"}.Resolve()
	e.Began = info.ModTime()
	if text, err := os.ReadFile(path + labelSuffix); err == nil {
		_ = json.Unmarshal(text, &e.label)
	}
	return e, nil
}

// append is safe from a crash of the program at once, and from one of the
// computer after the next sync.
func (e *spoolEntry) append(data []byte) error {
	e.dirty = true
	if _, err := e.file.Write(data); err != nil {
		return fmt.Errorf("write to the spool: %w", err)
	}
	return nil
}

func (e *spoolEntry) sync() error {
	if !e.dirty {
		return nil
	}
	e.dirty = false
	if err := e.file.Sync(); err != nil {
		return fmt.Errorf("write to the spool: %w", err)
	}
	return nil
}

// seal records why the transfer stopped, once all of it is on disk.
func (e *spoolEntry) seal(reason ending) error {
	if err := errors.Join(e.sync(), e.file.Close()); err != nil {
		return err
	}
	e.Ending = reason
	if err := e.saveLabel(); err != nil {
		return fmt.Errorf("end a transfer in the spool: %w", err)
	}
	syncFolder(filepath.Dir(e.path))
	return nil
}

func (e *spoolEntry) saveLabel() error {
	draft := e.path + labelSuffix + ".new"
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	if err := errors.Join(json.NewEncoder(file).Encode(e.label), file.Sync(), file.Close()); err != nil {
		return errors.Join(err, os.Remove(draft))
	}
	return os.Rename(draft, e.path+labelSuffix)
}

// syncFolder makes new names last, where the system can: Windows and some
// network file systems cannot sync a folder.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_, _ = folder.Sync(), folder.Close()
	}
}

func (e *spoolEntry) read() (transfer, error) {
	data, err := os.ReadFile(e.path + dataSuffix)
	if err != nil {
		return transfer{}, fmt.Errorf("read the spool: %w", err)
	}
	return newTransfer(e.label, data), nil
}

// release leaves the transfer in the spool for whoever comes next.
func (e *spoolEntry) release() error { return e.lock.Close() }

func (e *spoolEntry) remove() error {
	for _, suffix := range []string{dataSuffix, labelSuffix} {
		if err := os.Remove(e.path + suffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return errors.Join(fmt.Errorf("remove a transfer from the spool: %w", err), e.release())
		}
	}
	err := e.release()
	_ = os.Remove(e.path + lockSuffix) // whoever has opened it meanwhile removes it
	return err
}
