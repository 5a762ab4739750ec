package inbox

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"strings"

	"fieldbook/ingest"
	"fieldbook/ingest/internal/filestate"
	"fieldbook/ingest/queue"
)

// fileAway moves a finished file to done/ or rejected/, with its receipt. It
// leaves a file that has changed since it was archived, which is then taken
// again, as a revision.
func (w *watcher) fileAway(f *file) error {
	info, err := w.root.Lstat(f.path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && filestate.Of(info) != f.stamp {
		delete(w.files, f.path)
		return nil
	} else if err != nil {
		return err
	}
	folder := doneFolder
	if f.ticket.State == queue.Failed || f.ticket.Status == ingest.Rejected {
		folder = rejectedFolder
	}
	target, receipt := path.Join(folder, w.dropped(f)), receiptOf(f)
	if target == f.path {
		err = w.replaceReceipt(target, receipt)
	} else {
		err = w.move(f, target, receipt)
	}
	if err == nil {
		delete(w.files, f.path)
	}
	return err
}

func (w *watcher) move(f *file, wanted string, receipt []byte) error {
	if err := w.root.MkdirAll(path.Dir(wanted), 0o777); err != nil {
		return err
	}
	target, err := w.reserve(wanted, f.ticket.ID, receipt)
	if err != nil {
		return err
	}
	if err := w.root.Rename(f.path, target); err != nil {
		_ = w.root.Remove(target + receiptEnding) // at worst a true receipt stands alone
		if errors.Is(err, fs.ErrNotExist) {
			return nil // another watcher was quicker
		}
		return err
	}
	_ = w.root.Remove(f.path + receiptEnding) // an older one, which there seldom is
	// A new file may have taken its place just before the rename. The audit would find it, but later.
	if info, err := w.root.Lstat(target); err == nil && (info.Size() != f.stamp.Size || info.ModTime().UnixNano() != f.stamp.Modified) {
		w.files[target] = &file{path: target}
	}
	return nil
}

// reserve finds a name that no file has, and holds it against other watchers by
// creating its receipt. Hard links would be neater, but shares and FAT lack them.
func (w *watcher) reserve(wanted string, id queue.ID, receipt []byte) (string, error) {
	for try := 0; ; try++ {
		name := variant(wanted, id, try)
		if _, err := w.root.Lstat(name); err == nil {
			continue
		} else if !errors.Is(err, fs.ErrNotExist) {
			return "", err
		}
		if err := w.createReceipt(name, receipt); !errors.Is(err, fs.ErrExist) {
			return name, err
		}
	}
}

// createReceipt writes a file's receipt, unless it has one.
func (w *watcher) createReceipt(name string, receipt []byte) error {
	out, err := w.root.OpenFile(name+receiptEnding, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = out.Write(receipt)
	if err = errors.Join(err, out.Close()); err != nil {
		_ = w.root.Remove(name + receiptEnding) // the error at hand says more
	}
	return err
}

// replaceReceipt removes the old receipt first, so as never to write through a link.
func (w *watcher) replaceReceipt(name string, receipt []byte) error {
	_ = w.root.Remove(name + receiptEnding) // if one stays, creating fails
	return w.createReceipt(name, receipt)
}

// variant returns job.sdr, then job (17).sdr for ticket 17, then job (17-2).sdr.
func variant(name string, id queue.ID, try int) string {
	// File systems allow 255 bytes, and the mark and the receipt's ending need some.
	const longestStem, longestExt = 190, 20
	folder, base := path.Split(name)
	ext := path.Ext(base)
	if len(ext) > longestExt {
		ext = ""
	}
	stem := strings.TrimSuffix(base, ext)
	if len(stem) > longestStem {
		stem = strings.ToValidUTF8(stem[:longestStem], "")
	}
	switch {
	case try == 1:
		stem += fmt.Sprintf(" (%d)", id)
	case try > 1:
		stem += fmt.Sprintf(" (%d-%d)", id, try)
	}
	return folder + stem + ext
}

// refuse leaves a receipt beside a file that was not archived, and so is not moved.
func (w *watcher) refuse(f *file, reason error) {
	if w.Keep {
		return
	}
	if err := w.replaceReceipt(f.path, refusalOf(f, reason)); err != nil {
		w.log.Warn(fmt.Sprintf("no receipt for %s: %v", f.path, err))
	}
}
