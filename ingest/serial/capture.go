package serial

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"fieldbook/format"
	"fieldbook/ingest"
	"fieldbook/survey"
)

// Source is a port that instruments send to, and where their jobs belong.
type Source struct {
	Settings
	Project string
	Hints   survey.Hints
}

// Capture receives transfers and ingests them.
type Capture struct {
	// Sources may be empty, to ingest only what is left in the spool.
	Sources []Source
	// KeepListening takes transfer after transfer, and waits for a port that is
	// missing or lost. Otherwise each port gives one transfer, and any that
	// follow straight after it.
	KeepListening bool
	// Spool is the folder where transfers wait for the archive.
	Spool string
	// Open is called when there is a transfer to ingest, until it succeeds.
	Open func(context.Context) (*ingest.Pipeline, error)
	// Log is told what an operator should know, each verdict included.
	Log *slog.Logger
	// OnRecord, if set, is given each record as it arrives, as printable ASCII.
	// Each port calls it from a goroutine of its own.
	OnRecord func(record string)
	// OnResult is told what became of each transfer.
	OnResult func(ingest.Result, Verdict)
}

// Run listens until ctx ends or every port has given its transfers, and
// ingests whatever it finds in the spool meanwhile. The end of ctx is no error:
// a transfer that it cuts short is still ingested. If the archive cannot be
// reached by then, Run says so, and the transfers wait for the next run. If
// the spool cannot take them either, the error wraps ErrLost.
func (c *Capture) Run(ctx context.Context) error {
	ingester, spooled := &spoolIngester{Capture: c, started: time.Now(), unspooled: new(unspooled)}, make(chan struct{}, 1)
	listeners, err := c.listeners(spooled, ingester.unspooled)
	if err != nil {
		return err
	}
	var (
		listening sync.WaitGroup
		failures  = make([]error, len(listeners))
		done      = make(chan struct{})
	)
	for i, l := range listeners {
		listening.Go(func() { failures[i] = l.listen(ctx) })
	}
	if c.KeepListening {
		listening.Go(func() { <-ctx.Done() })
	}
	go func() {
		listening.Wait()
		close(done)
	}()

	// Ingesting outlives ctx for a while.
	lasting, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(timing.parting, cancel) })()
	err = ingester.run(lasting, spooled, done)
	return errors.Join(append(failures, err)...)
}

func (c *Capture) spool() spool { return spool(c.Spool) }

func (c *Capture) listeners(spooled chan<- struct{}, unspooled *unspooled) (listeners []*listener, err error) {
	named := map[string]bool{}
	for _, source := range c.Sources {
		if source.Settings, err = source.Resolve(); err == nil {
			err = format.CheckHints(source.Hints)
		}
		if err != nil {
			return nil, fmt.Errorf("serial port %q: %w", source.Port, err)
		}
		if named[source.Port] {
			return nil, fmt.Errorf("serial port %q is listed twice", source.Port)
		}
		named[source.Port] = true
		// The operator must learn of an unwritable spool before the transfer.
		if err := c.spool().probe(); err != nil {
			return nil, err
		}
		listeners = append(listeners, &listener{
			Capture: c, Source: source, log: c.Log.With("port", source.Port), spooled: spooled, unspooled: unspooled,
		})
	}
	return listeners, nil
}

// listener looks after one port.
type listener struct {
	*Capture
	Source
	log       *slog.Logger
	spooled   chan<- struct{} // signalled when a transfer is ready to ingest
	unspooled *unspooled
	trouble   string // the last failure reported, so that it is not repeated
}

func (l *listener) listen(ctx context.Context) error {
	for {
		err := l.session(ctx)
		switch {
		case ctx.Err() != nil && errors.Is(err, ctx.Err()), errors.Is(err, errEnough):
			return nil
		case !l.KeepListening:
			return err
		case err.Error() != l.trouble:
			l.trouble = err.Error()
			l.log.Warn(l.trouble + "; trying again until it works")
		}
		select {
		case <-time.After(timing.reopen):
		case <-ctx.Done():
			return nil
		}
	}
}

// session opens the port and receives from it. It always says why it stopped.
func (l *listener) session(ctx context.Context) error {
	link, err := openLink(l.Settings)
	if err != nil {
		return err
	}
	defer link.close()
	r := &receiver{listener: l, link: link, modem: &modem{link: link}}
	if l.Modem {
		return l.takeCalls(ctx, r)
	}
	l.ready("start the transfer on the instrument")
	return r.receive(ctx)
}

func (l *listener) ready(next string) {
	l.trouble = ""
	l.log.Info(fmt.Sprintf("listening at %v, flow control %s; %s", l.Settings, l.Flow, next))
}

func (l *listener) takeCalls(ctx context.Context, r *receiver) error {
	if err := r.modem.arm(ctx); err != nil {
		return err
	}
	defer func() {
		if err := r.modem.release(ctx); err != nil {
			l.log.Warn(err.Error())
		}
	}()
	for {
		l.ready("waiting for a call")
		result, err := r.modem.awaitCall(ctx)
		if err != nil {
			return err
		}
		l.log.Info("answered a call: " + printable([]byte(result)))
		if err := r.receive(ctx); !errors.Is(err, errHungUp) && !errors.Is(err, errSilence) {
			return err
		}
		if err := r.modem.hangUp(ctx); err != nil {
			return err
		}
	}
}
