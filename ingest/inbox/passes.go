package inbox

import (
	"context"
	"time"

	"github.com/robfig/cron/v3"

	"fieldbook/ingest/queue"
)

// tick is the least pause between two looks at the folder or the queue.
const tick = 100 * time.Millisecond

// asTheyCome scans after events, when a file is due, and every Rescan.
func (w *watcher) asTheyCome(ctx context.Context) {
	w.events = newEvents(w.log)
	defer w.events.close()
	for nextScan := time.Now(); ctx.Err() == nil; {
		began := time.Now()
		scan := w.events.happened() || !began.Before(nextScan)
		err := w.inFolder(func() error {
			if scan {
				if err := w.admit(ctx); err != nil {
					return err
				}
			}
			return w.collect(ctx)
		})
		w.note(ctx, err)
		if scan || err != nil {
			nextScan = w.nextScan(err != nil)
		}
		// However large the folder or the backlog, most of the time is rest.
		rest := max(tick, min(2*time.Since(began), w.Rescan))
		if err != nil {
			rest = time.Until(nextScan)
		}
		if sleep(ctx, rest) == nil && len(w.in(queued)) == 0 {
			w.events.await(ctx, time.Until(nextScan))
		}
	}
}

// nextScan returns when the folder must be read again at the latest.
func (w *watcher) nextScan(afterFault bool) time.Time {
	if afterFault {
		return time.Now().Add(min(w.Rescan, 5*time.Second))
	}
	next := time.Now().Add(w.Rescan)
	for _, f := range w.in(settling) {
		if f.due.Before(next) {
			next = f.due
		}
	}
	return next
}

// onSchedule makes a pass at each time of the schedule. One that fails is
// repeated every Rescan, as the next time may be a day away.
func (w *watcher) onSchedule(ctx context.Context, schedule cron.Schedule) {
	for next := schedule.Next(time.Now()); ; {
		// Short sleeps follow the wall clock through a suspend, which a timer does not.
		if sleep(ctx, min(time.Until(next), time.Minute)) != nil {
			return
		}
		if time.Now().Before(next) {
			continue
		}
		err := w.pass(ctx)
		w.note(ctx, err)
		next = schedule.Next(time.Now())
		if again := time.Now().Add(w.Rescan); err != nil && again.Before(next) {
			next = again
		}
	}
}

// patience is how many attempts at a file a pass waits through. The rest can take hours.
const patience = 3

// pass takes what is in the folder now, and sees it through.
func (w *watcher) pass(ctx context.Context) error {
	return w.inFolder(func() error {
		w.audit.due = time.Time{}
		if err := w.admit(ctx); err != nil {
			return err
		}
		if len(w.in(settling)) > 0 {
			if err := sleep(ctx, w.Settle); err != nil {
				return err
			}
			if err := w.admit(ctx); err != nil {
				return err
			}
		}
		for _, f := range w.in(settling) {
			if f.fault == "" {
				w.log.Info(f.path + " is still changing, and is left for the next time")
			}
		}
		return w.drain(ctx)
	})
}

// drain collects until no ticket is worth waiting for.
func (w *watcher) drain(ctx context.Context) error {
	for {
		began := time.Now()
		if err := w.collect(ctx); err != nil {
			return err
		}
		open, stuck := w.in(queued), 0
		for _, f := range open {
			if f.ticket.State == queue.Retrying && f.ticket.Attempts >= patience {
				stuck++
			}
		}
		if stuck == len(open) {
			for _, f := range open {
				w.tellUnread(f)
			}
			return nil
		}
		if err := sleep(ctx, max(tick, min(2*time.Since(began), w.Rescan))); err != nil {
			return err
		}
	}
}

// note logs when trouble begins and when it ends, and not each try between.
func (w *watcher) note(ctx context.Context, err error) {
	switch {
	case ctx.Err() != nil:
	case err != nil && !w.troubled:
		w.log.Warn("cannot take files for now; will keep trying", "error", err)
	case err == nil && w.troubled:
		w.log.Info("taking files again")
	}
	w.troubled = err != nil
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-time.After(d):
		return nil
	}
}
