package inbox

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"slices"

	"fieldbook/ingest"
	"fieldbook/ingest/queue"
	"fieldbook/store"
)

// reportLeft tells once of each thing that a scan did not take.
func (w *watcher) reportLeft(left map[string]error) {
	for _, name := range slices.Sorted(maps.Keys(left)) {
		switch reason, byRule := errors.AsType[leftAloneError](left[name]); {
		case w.left[name] != nil:
		case byRule:
			w.log.Warn(fmt.Sprintf("%s is left alone: %v", name, reason))
		default:
			w.tell(&file{path: name}, ingest.Failed, left[name].Error())
		}
	}
	w.left = left
}

func (w *watcher) tellResults(f *file) {
	if f.ticket.State == queue.Failed {
		w.tellUnread(f)
	}
	for _, r := range f.ticket.Results {
		r.File = filepath.Join(w.Dir, path.Dir(f.path)) + string(filepath.Separator) + r.File
		w.report(r)
	}
}

// tellUnread reports a file that is archived, and that the workers have failed on.
func (w *watcher) tellUnread(f *file) {
	t := f.ticket
	r := w.result(f, ingest.Failed, fmt.Sprintf("archived but not loaded; ticket %d is %s: %s", t.ID, t.State, t.Message))
	r.FileID = t.FileID
	w.report(r)
}

// tell reports what is wrong with a file, unless that is what it last reported.
func (w *watcher) tell(f *file, status ingest.Status, fault string) {
	if f.fault != fault {
		f.fault = fault
		result := w.result(f, status, fault)
		w.queue.Announce(store.FromInbox, result)
		w.report(result)
	}
}

// result returns a result that no worker gave.
func (w *watcher) result(f *file, status ingest.Status, message string) ingest.Result {
	return ingest.Result{File: filepath.Join(w.Dir, f.path), Status: status, Jobs: []store.JobID{}, Message: message}
}
