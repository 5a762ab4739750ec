package inbox

import (
	"context"
	"errors"
	"io/fs"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fsnotify/fsnotify"
)

// events says that something in the watched folders has changed. It only makes
// a scan come sooner, so it may miss changes, as it does on network shares.
type events struct {
	source  *fsnotify.Watcher // nil if the system has none to give
	changed atomic.Bool
	wake    chan struct{}
	warn    func(error)
}

func newEvents(log *slog.Logger) *events {
	var once sync.Once
	e := &events{wake: make(chan struct{}, 1), warn: func(err error) {
		once.Do(func() { log.Warn("no events from the folder; files will be found by rescans", "error", err) })
	}}
	source, err := fsnotify.NewWatcher()
	if err != nil {
		e.warn(err)
		return e
	}
	e.source = source
	go e.noteChanges()
	return e
}

func (e *events) noteChanges() {
	for open := true; open; {
		select {
		case _, open = <-e.source.Events:
		case _, open = <-e.source.Errors: // an overflow: something has changed
		}
		e.changed.Store(true)
		select {
		case e.wake <- struct{}{}:
		default:
		}
	}
}

// watch adds a folder, without its subfolders. Adding one again does no harm.
func (e *events) watch(folder string) {
	if e == nil || e.source == nil {
		return
	}
	if err := e.source.Add(folder); err != nil && !errors.Is(err, fs.ErrNotExist) {
		e.warn(err)
	}
}

// happened reports whether there was an event since it was last asked.
func (e *events) happened() bool { return e.changed.Swap(false) }

// await returns at an event, or after the limit.
func (e *events) await(ctx context.Context, limit time.Duration) {
	select {
	case <-e.wake:
	case <-time.After(limit):
	case <-ctx.Done():
	}
}

func (e *events) close() {
	if e.source != nil {
		_ = e.source.Close() // nothing is left to do about it
	}
}
