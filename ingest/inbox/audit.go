package inbox

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"io"
	"io/fs"
	"maps"
	"slices"
	"time"

	"fieldbook/ingest"
	"fieldbook/ingest/internal/filestate"
	"fieldbook/store"
)

// audit is what a watcher knows of done/ and rejected/. All that lies there
// must be in the archive, but a writer that had only paused goes on writing
// wherever its file has been moved, and may then give it any date.
type audit struct {
	due time.Time
	// archived and strays hold the files whose content is, and is not, in the
	// archive. A stray has no receipt, so no inbox put it there.
	archived, strays map[string]stamp
	left             map[string]error
}

// coarsestClock is the step of FAT's times. Within one step of a change, a
// second change could leave a file's stamp as it is.
const coarsestClock = 2 * time.Second

// addFiled adds to a listing the moved files whose content the archive lacks.
func (w *watcher) addFiled(ctx context.Context, found listing) error {
	for name := range w.files {
		if !w.isFiled(name) {
			continue
		}
		if info, err := w.root.Lstat(name); err == nil && info.Mode().IsRegular() {
			found.files[name] = filestate.Of(info)
		}
	}
	if !time.Now().Before(w.audit.due) {
		if err := w.auditFiled(ctx, found.files); err != nil {
			return err
		}
	}
	maps.Copy(found.left, w.audit.left)
	for name := range w.audit.strays {
		found.left[name] = errStray
	}
	return nil
}

// auditFiled brings the audit up to date, and adds to taken what must be taken again.
func (w *watcher) auditFiled(ctx context.Context, taken map[string]stamp) error {
	next, unknown := w.listFiled(taken)
	vouched, err := w.ledger.vouchesFor(ctx, unknown)
	if err != nil {
		return err
	}
	// Years of files may have to be read once. A watcher that runs on takes the
	// latest first, and breaks off to look after the inbox itself.
	slices.SortFunc(unknown, func(a, b *file) int { return cmp.Compare(b.stamp.Changed, a.stamp.Changed) })
	began := time.Now()
	for i, f := range unknown {
		switch {
		case vouched[f]:
			next.archived[f.path] = f.stamp
		case i > 0 && w.events != nil && time.Since(began) > w.Rescan:
		default:
			if err := w.inspect(ctx, f, &next, taken); err != nil {
				return err
			}
		}
	}
	w.audit = next
	return nil
}

// listFiled returns what still holds of the last audit, and the files that it does not cover.
func (w *watcher) listFiled(taken map[string]stamp) (next audit, unknown []*file) {
	began := time.Now()
	next = audit{archived: map[string]stamp{}, strays: map[string]stamp{}, left: map[string]error{}}
	for _, folder := range []string{doneFolder, rejectedFolder} {
		if info, err := w.root.Lstat(folder); err != nil || !info.IsDir() {
			continue
		}
		err := w.walk(folder, next.left, func(name string, info fs.FileInfo) bool {
			now := filestate.Of(info)
			switch _, inHand := taken[name]; {
			case info.IsDir() || inHand:
			case w.audit.archived[name] == now:
				next.archived[name] = now
			case w.audit.strays[name] == now:
				next.strays[name] = now
			default:
				unknown = append(unknown, &file{path: name, stamp: now})
			}
			return true
		})
		if err != nil {
			next.left[folder] = err
		}
	}
	// These folders grow for years, so listing them gets a fiftieth of the time at most.
	next.due = time.Now().Add(50 * time.Since(began))
	return next, unknown
}

// inspect reads a moved file, and asks the archive for its content.
func (w *watcher) inspect(ctx context.Context, f *file, next *audit, taken map[string]stamp) error {
	steady := time.Since(time.Unix(0, cmp.Or(f.stamp.Changed, f.stamp.Modified))).Abs() > coarsestClock
	sum, err := w.hash(ctx, f)
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case errors.Is(err, ingest.ErrChanged): // the next audit finds it in its new state
		return nil
	case err != nil:
		if !errors.Is(err, fs.ErrNotExist) {
			next.left[f.path] = err
		}
		return nil
	}
	held, err := w.queue.Store().Holds(ctx, store.Content{SHA256: sum})
	_, noReceipt := w.root.Lstat(f.path + receiptEnding)
	switch {
	case err != nil:
		return err
	case !held && noReceipt != nil:
		next.strays[f.path] = f.stamp
	case !held:
		taken[f.path] = f.stamp
	case steady:
		next.archived[f.path] = f.stamp
		return w.ledger.record(ctx, f)
	}
	return nil
}

func (w *watcher) hash(ctx context.Context, f *file) (sum [sha256.Size]byte, err error) {
	content, err := w.open(f)
	if err != nil {
		return sum, err
	}
	hash := sha256.New()
	for err == nil && ctx.Err() == nil {
		_, err = io.CopyN(hash, content, 16<<20)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return [sha256.Size]byte(hash.Sum(nil)), errors.Join(err, content.Close())
}
