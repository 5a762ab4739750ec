package serial

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	xon  = 0x11
	xoff = 0x13
)

// The sender is asked to wait while more than highWater bytes are unread, and
// reading stops at fullWater if it does not.
const (
	highWater = 16 << 10
	fullWater = 1 << 20
)

var (
	errSilence  = errors.New("nothing was received")
	errPortLost = errors.New("the port was disconnected")
)

// link is an open port with flow control, which the library lacks. It reads
// all the time, so that an XOFF is seen while sending and a slow disk does not
// overrun the system's buffer.
type link struct {
	Settings
	dev     device
	stopped atomic.Bool   // by an XOFF from the other end
	arrived chan struct{} // signalled after unread grows
	closing chan struct{}
	ended   chan struct{} // closed when reading stops; then err says why
	err     error

	mu      sync.Mutex
	unread  []byte
	holding bool // the other end has been asked to wait
}

func openLink(s Settings) (*link, error) {
	dev, err := openDevice(s)
	if err != nil {
		return nil, err
	}
	if s.Flow == RTSCTS {
		if err := dev.SetRTS(true); err != nil {
			return nil, errors.Join(
				fmt.Errorf("%s has no RTS and CTS lines; use flow control %s or %s (%w)", s.Port, XonXoff, NoFlow, err), dev.Close())
		}
	}
	return newLink(dev, s), nil
}

// newLink sends nothing, not even an XON: a SET takes that for a command to measure.
func newLink(dev device, s Settings) *link {
	l := &link{Settings: s, dev: dev, arrived: make(chan struct{}, 1), closing: make(chan struct{}), ended: make(chan struct{})}
	go func() {
		defer close(l.ended)
		l.err = fmt.Errorf("%w (%w)", errPortLost, l.pump())
	}()
	return l
}

// close waits for reading to stop first, because the library's Close can free
// a descriptor that its Read is about to use.
func (l *link) close() {
	close(l.closing)
	<-l.ended
	_ = l.dev.Close() // all that was sent has drained, or has failed already
}

func (l *link) pump() error {
	buffer := make([]byte, 4096)
	for backlog := 0; ; {
		select {
		case <-l.closing:
			return os.ErrClosed
		default:
		}
		if backlog >= fullWater {
			time.Sleep(pollInterval)
			backlog = l.accept(nil)
			continue
		}
		n, err := l.dev.Read(buffer)
		if backlog = l.accept(buffer[:n]); err != nil {
			return err
		}
	}
}

// accept queues what was read, and returns the backlog. XON and XOFF are never
// data, whatever the flow control: an SDR falls back on them unasked.
func (l *link) accept(received []byte) int {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, b := range received {
		if b == xon || b == xoff {
			l.stopped.Store(b == xoff)
		} else {
			l.unread = append(l.unread, b)
		}
	}
	if len(l.unread) > highWater {
		l.hold(true)
	}
	if len(l.unread) > 0 {
		signal(l.arrived)
	}
	return len(l.unread)
}

// signal wakes whoever waits on c, now or next.
func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// hold asks the other end to wait, or to go on. If that fails, the port is
// gone, and the next read says so.
func (l *link) hold(wait bool) {
	if l.holding == wait {
		return
	}
	l.holding = wait
	switch {
	case l.Flow == RTSCTS:
		_ = l.dev.SetRTS(!wait)
	case l.Flow == XonXoff && wait:
		_ = l.write([]byte{xoff})
	case l.Flow == XonXoff:
		_ = l.write([]byte{xon})
	}
}

// take returns at most limit of the bytes that have come, without waiting.
func (l *link) take(limit int) []byte {
	l.mu.Lock()
	defer l.mu.Unlock()
	n := min(limit, len(l.unread))
	taken := l.unread[:n:n]
	if l.unread = l.unread[n:]; len(l.unread) == 0 {
		l.hold(false)
	}
	return taken
}

// putBack returns the end of what was taken.
func (l *link) putBack(data []byte) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.unread = slices.Concat(data, l.unread)
}

// read waits for at most limit bytes. It gives errSilence if none come in
// time, and reports a lost port only after the bytes that came before.
func (l *link) read(ctx context.Context, limit int, patience time.Duration) ([]byte, error) {
	timeout := time.NewTimer(patience)
	defer timeout.Stop()
	for err := error(nil); ; {
		if taken := l.take(limit); len(taken) > 0 {
			return taken, nil
		}
		if err != nil {
			return nil, err
		}
		select {
		case <-l.arrived:
		case <-l.ended:
			err = l.err
		case <-ctx.Done():
			err = ctx.Err()
		case <-timeout.C:
			err = errSilence
		}
	}
}

// write sends bytes without regard to flow control.
func (l *link) write(data []byte) error {
	for len(data) > 0 {
		err := uninterrupted(func() error {
			n, err := l.dev.Write(data)
			data = data[n:]
			return err
		})
		if err != nil {
			return fmt.Errorf("%w (%w)", errPortLost, err)
		}
	}
	return nil
}

// clearToSend reports whether the other end is ready for more.
func (l *link) clearToSend() (bool, error) {
	if l.Flow != RTSCTS {
		return l.Flow == NoFlow || !l.stopped.Load(), nil
	}
	lines, err := l.dev.GetModemStatusBits()
	if err != nil {
		return false, fmt.Errorf("%w (%w)", errPortLost, err)
	}
	// The SDR33 sends XOFF while receiving, even when wired for RTS/CTS.
	return lines.CTS && !l.stopped.Load(), nil
}

// pause waits, unless the port is lost or ctx ends first.
func (l *link) pause(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-l.ended:
		return l.err
	case <-ctx.Done():
		return ctx.Err()
	}
}
