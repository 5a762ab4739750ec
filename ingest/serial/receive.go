package serial

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"
)

// syncInterval is the most that a power cut can cost of a transfer.
const syncInterval = time.Second

// errEnough ends a capture that was to take one transfer.
var errEnough = errors.New("one transfer was received")

// receiver spools the transfers that arrive on one open port.
type receiver struct {
	*listener
	link   *link
	modem  *modem
	framer framer

	entry    *entry // nil between transfers
	head     []byte // its first bytes, to notice garbage early
	line     []byte // its last, unfinished line
	lastByte time.Time
	lastSync time.Time
}

// receive runs until the port or the call is lost, ctx ends, or enough has come.
func (r *receiver) receive(ctx context.Context) error {
	r.lastByte = time.Now()
	for ctx.Err() == nil {
		data, err := r.link.read(ctx, fullWater, min(syncInterval, timing.settle, r.link.Idle)/2)
		if err == nil {
			data, err = r.modem.watch(data)
			if err := r.store(r.framer.feed(data)); err != nil {
				return err
			}
			r.lastByte = time.Now() // only now, or a slow disk would pass for a silence
		}
		switch {
		case errors.Is(err, errHungUp):
			return r.stop(hungUp, err)
		case errors.Is(err, errPortLost):
			return r.stop(portLost, err)
		}
		if err := r.tick(); err != nil {
			return err
		}
	}
	if err := r.store(r.framer.feed(r.link.take(fullWater))); err != nil {
		return err
	}
	return r.stop(interrupted, ctx.Err())
}

// tick does what depends on time passing.
func (r *receiver) tick() error {
	quiet := time.Since(r.lastByte)
	if quiet >= r.link.Idle || quiet >= timing.settle && r.framer.atTrailer() {
		var then error
		if r.modem.online && quiet >= r.link.Idle {
			then = errSilence // time to hang up
		}
		return r.stop(silence, then)
	}
	if r.entry != nil && time.Since(r.lastSync) >= syncInterval {
		r.lastSync = time.Now()
		return r.entry.sync()
	}
	return nil
}

// stop ends the transfer in progress, if any. It returns then, unless that
// transfer gives a better reason to stop receiving.
func (r *receiver) stop(reason ending, then error) error {
	// An operator who sees that an unframed file is through need not sit out the idle time.
	if reason == interrupted && time.Since(r.lastByte) >= timing.through {
		reason = silence
	}
	return cmp.Or(r.store(r.framer.stop(reason)), then)
}

func (r *receiver) store(pieces []piece) error {
	var enough error
	for _, p := range pieces {
		if enough != nil && p.then == unfinished {
			break // the start of a transfer that nobody is waiting for
		}
		if err := r.append(p.data); err != nil {
			return err
		}
		if r.entry != nil && p.then == unfinished && r.entry.size >= longestTransfer {
			p.then = tooLong
		}
		if r.entry == nil || p.then == unfinished {
			continue
		}
		kept, err := r.finish(p.then)
		if err != nil {
			return err
		}
		if kept && p.then != restarted && !r.KeepListening {
			enough = errEnough
		}
	}
	return enough
}

func (r *receiver) append(data []byte) (err error) {
	if len(data) == 0 {
		return nil
	}
	if r.entry == nil {
		if r.entry, err = r.spool().begin(label{Settings: r.link.Settings, Project: r.Project, Hints: r.Hints}); err != nil {
			return err
		}
		r.head, r.line = nil, nil
	}
	if err := r.entry.append(data); err != nil {
		return err
	}
	r.watchForGarbage(data)
	r.show(data)
	return nil
}

// watchForGarbage warns once, while the operator is still at the instrument.
func (r *receiver) watchForGarbage(data []byte) {
	const sample = 256
	if len(r.head) >= sample {
		return
	}
	if r.head = append(r.head, data...); len(r.head) >= sample {
		if advice := diagnose(r.head, r.link.Settings); advice != "" {
			r.log.Warn(garbageMessage(r.link.Settings, advice))
		}
	}
}

// show passes on each line that is a record.
func (r *receiver) show(data []byte) {
	const longest = 1024
	for _, b := range data {
		if b != '\r' && b != '\n' {
			r.line = append(r.line[:min(len(r.line), longest)], b)
			continue
		}
		if line := bytes.TrimPrefix(r.line, []byte{stx}); r.OnRecord != nil && recordStart.Match(line) {
			r.OnRecord(printable(line))
		}
		r.line = r.line[:0]
	}
}

// printable keeps a line from steering the terminal. Its encoding is not known yet.
func printable(line []byte) string {
	shown := bytes.Clone(bytes.TrimRight(line, " "))
	for i, b := range shown {
		if !isText(b) {
			shown[i] = '?'
		}
	}
	return string(shown)
}

// finish ends the current transfer and gives its verdict, or drops it as noise.
func (r *receiver) finish(reason ending) (kept bool, err error) {
	e := r.entry
	r.entry = nil
	var t transfer
	if err = e.seal(reason); err == nil {
		t, err = e.read()
	}
	if err != nil {
		return false, errors.Join(err, e.release())
	}
	if t.isNoise() {
		if n := len(bytes.TrimSpace(t.data)); n > 0 {
			r.log.Info(fmt.Sprintf("ignored %d bytes of noise", n))
		}
		return false, e.remove()
	}
	verdict, why := t.judge()
	r.log.Log(context.Background(), verdict.level(), fmt.Sprintf("received %d bytes; %s", len(t.data), why), "verdict", verdict)
	defer signal(r.spooled)
	return true, e.release()
}

// abandon leaves what was received to be delivered, after the spool has failed.
func (r *receiver) abandon() {
	if r.entry != nil {
		_, _ = r.entry.file.Close(), r.entry.release() // the failure is reported already
		signal(r.spooled)
	}
}
