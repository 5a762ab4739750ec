// Package inbox takes files from the folders that crews drop them in.
//
// A file is queued once it has stopped changing, and moved to done/ or
// rejected/ once its ticket is finished. Nothing is ever deleted but receipts.
// What a watcher remembers only saves work: after a crash, or beside another
// watcher, it finds a file's ticket again by its claim.
package inbox

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"path/filepath"
	"time"

	"fieldbook/format"
	"fieldbook/ingest"
	"fieldbook/ingest/queue"
	"fieldbook/survey"
)

// Inbox is a folder to take files from.
type Inbox struct {
	Dir string
	// Project takes the files that lie in no subfolder. A subfolder names its own.
	Project string
	Hints   survey.Hints
	// Keep leaves files where they are, and writes nothing in the folder.
	Keep bool
	// Schedule is a cron expression. Without one, files are taken as they come.
	Schedule string
	// Settle is how long a file must stay unchanged before it is taken.
	Settle time.Duration
	// Rescan is how often the folder is read when no event says to.
	Rescan time.Duration
}

// Check reports a setting that cannot work. It does not look at the folder,
// which may be on a share that is not mounted yet.
func (in Inbox) Check() error {
	_, err := in.schedule()
	if in.Settle <= 0 || in.Rescan <= 0 {
		err = errors.New("the times to settle and to rescan must be above 0")
	}
	if err = cmp.Or(err, format.CheckHints(in.Hints)); err != nil {
		return fmt.Errorf("inbox %s: %w", in.Dir, err)
	}
	return nil
}

// Watch takes files in until ctx ends. It outlasts a folder or a database that
// is away for a while, and fails only if Check does. Some process must be
// working on the queue.
func (in Inbox) Watch(ctx context.Context, q *queue.Queue, log *slog.Logger) error {
	w, err := in.watcher(q, log)
	if err != nil {
		return err
	}
	w.report = func(r ingest.Result) {
		if r.FileID == 0 && r.Status != ingest.Skipped { // the workers tell of the rest
			w.log.Warn("file left in the inbox", "file", r.File, "reason", r.Message)
		}
	}
	if schedule, _ := in.schedule(); schedule != nil {
		w.log.Info("taking files on a schedule", "schedule", in.Schedule, "next", schedule.Next(time.Now()))
		w.onSchedule(ctx, schedule)
	} else {
		w.log.Info("taking files as they come")
		w.asTheyCome(ctx)
	}
	return nil
}

// Once takes the files that are there now, waits for their results and gives
// each to report. A file that is still changing is left for the next time.
// Some process must be working on the queue.
func (in Inbox) Once(ctx context.Context, q *queue.Queue, log *slog.Logger, report func(ingest.Result)) error {
	w, err := in.watcher(q, log)
	if err != nil {
		return err
	}
	w.report = report
	if err := w.pass(ctx); err != nil {
		return fmt.Errorf("inbox %s: %w", in.Dir, err)
	}
	return nil
}

func (in Inbox) watcher(q *queue.Queue, log *slog.Logger) (*watcher, error) {
	if err := in.Check(); err != nil {
		return nil, err
	}
	absolute, err := filepath.Abs(in.Dir)
	if err != nil {
		return nil, fmt.Errorf("inbox %s: %w", in.Dir, err)
	}
	return &watcher{
		Inbox: in, absolute: absolute, queue: q, ledger: ledger{q.Store(), absolute}, log: log.With("inbox", in.Dir),
		files: map[string]*file{},
	}, nil
}
