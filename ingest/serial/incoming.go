package serial

import (
	"log/slog"
	"time"
)

// syncInterval is the most that a power cut can cost of a transfer.
const syncInterval = time.Second

// incoming is a transfer as it arrives. It is kept in memory as well as in the
// spool, because an instrument cannot be asked to repeat what a full disk refused.
type incoming struct {
	label
	data     []byte
	entry    *spoolEntry // nil if the spool would not start one
	spoolErr error       // why the entry lacks some of data
	lastSync time.Time
	log      *slog.Logger
}

func beginIncoming(s spool, l label, log *slog.Logger) *incoming {
	l.Began = time.Now()
	in := &incoming{label: l, log: log}
	in.toSpool(func() (err error) {
		in.entry, err = s.begin(l)
		return err
	})
	return in
}

// toSpool writes to the spool, unless a write has failed: a later one would leave a gap.
func (in *incoming) toSpool(write func() error) {
	if in.spoolErr != nil {
		return
	}
	if in.spoolErr = write(); in.spoolErr != nil {
		in.log.Error("SPOOL FAILED: " + in.spoolErr.Error() +
			". This transfer is only in memory: keep the job in the instrument until it is archived")
	}
}

func (in *incoming) append(data []byte) {
	in.data = append(in.data, data...)
	in.toSpool(func() error { return in.entry.append(data) })
}

func (in *incoming) syncIfDue() {
	if time.Since(in.lastSync) >= syncInterval {
		in.lastSync = time.Now()
		in.toSpool(func() error { return in.entry.sync() })
	}
}

// transfer returns what has come, as if it ended for that reason.
func (in *incoming) transfer(reason ending) transfer {
	l := in.label
	l.Ending = reason
	return newTransfer(l, in.data)
}

// seal ends the transfer, and reports whether the spool has all of it. If not,
// the part that it has stays locked, so that only a crash brings it to the archive.
func (in *incoming) seal(reason ending) (spooled bool) {
	in.Ending = reason
	if in.toSpool(func() error { return in.entry.seal(reason) }); in.spoolErr != nil {
		return false
	}
	in.release()
	return true
}

// release leaves what the spool has to whoever comes next.
func (in *incoming) release() {
	if in.entry != nil {
		_, _ = in.entry.file.Close(), in.entry.release() // the lock ends with the program at the latest
	}
}

// discard removes what the spool has.
func (in *incoming) discard() {
	if in.entry != nil {
		_, _ = in.entry.file.Close(), in.entry.remove() // what stays is noise, or a shorter revision
	}
}
