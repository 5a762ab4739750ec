package serial

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"fieldbook/ingest"
	"fieldbook/internal/archivetest"
	"fieldbook/internal/await"
	"fieldbook/internal/ptytest"
	"fieldbook/store"
)

// office is a capture with an instrument on its port and an archive behind it.
type office struct {
	*Capture
	t          *testing.T
	instrument *ptytest.Instrument
	url        string
	store      *store.Store
	down       atomic.Bool // the database cannot be opened
	delivered  chan delivery
	stop       context.CancelFunc
	ended      chan error

	mu  sync.Mutex
	log strings.Builder
}

type delivery struct {
	ingest.Result
	verdict Verdict
}

func newOffice(t *testing.T, s Settings, keepListening bool) *office {
	t.Helper()
	o := &office{t: t, instrument: ptytest.New(t), url: archivetest.URL(t), delivered: make(chan delivery, 16)}
	var err error
	if o.store, err = store.Open(t.Context(), o.url); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(o.store.Close)
	s.Port = o.instrument.Port
	o.Capture = &Capture{
		Sources: []Source{{Settings: s}}, KeepListening: keepListening, Spool: filepath.Join(t.TempDir(), "spool"),
		Log:      slog.New(slog.NewTextHandler(o, nil)),
		OnResult: func(r ingest.Result, v Verdict) { o.delivered <- delivery{r, v} },
		Open: func(context.Context) (*ingest.Pipeline, error) {
			if o.down.Load() {
				return nil, errors.New("connection refused")
			}
			return &ingest.Pipeline{Store: o.store}, nil
		},
	}
	return o
}

func (o *office) start() {
	ctx, stop := context.WithCancel(o.t.Context())
	ended := make(chan error, 1)
	o.stop, o.ended = stop, ended
	go func() {
		ended <- o.Run(ctx)
		close(ended)
	}()
	o.t.Cleanup(func() {
		if err := <-ended; err != nil {
			o.t.Error(err)
		}
	})
}

func receive[T any](t *testing.T, c <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-c:
	case <-time.After(30 * time.Second):
		t.Fatalf("no %T came", value)
	}
	return value
}

// finish waits for the capture to end well, with nothing left over.
func (o *office) finish() {
	o.t.Helper()
	if err := receive(o.t, o.ended); err != nil {
		o.t.Fatal(err)
	}
	if left, _ := os.ReadDir(o.Spool); len(left) > 0 || len(o.delivered) > 0 {
		o.t.Errorf("%v left in the spool, and %d more results", left, len(o.delivered))
	}
}

// expect checks the next transfer's verdict, and its bytes in the archive.
func (o *office) expect(verdict Verdict, data string) ingest.Result {
	o.t.Helper()
	d := receive(o.t, o.delivered)
	original, err := o.store.Original(o.t.Context(), d.FileID)
	if err != nil {
		o.t.Fatal(err)
	}
	archived, err := io.ReadAll(original.Data)
	if err != nil || string(archived) != data || d.verdict != verdict {
		o.t.Fatalf("archived as %s (error %v):\n%q\nwant %s:\n%q", d.verdict, err, archived, verdict, data)
	}
	return d.Result
}

// expectIncomplete also checks the reason that the archive keeps.
func (o *office) expectIncomplete(data, reason string) {
	o.t.Helper()
	file, ctx := o.expect(Incomplete, data).FileID, o.t.Context()
	conn, err := pgx.Connect(ctx, o.url)
	if err != nil {
		o.t.Fatal(err)
	}
	defer conn.Close(ctx)
	var got string
	err = conn.QueryRow(ctx, `SELECT incomplete FROM archive.arrivals WHERE file_id = $1 AND channel = 'serial'`, file).Scan(&got)
	if err != nil || got != reason {
		o.t.Errorf("marked incomplete because %q (error %v), want %q", got, err, reason)
	}
}

// Write takes the log.
func (o *office) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.log.Write(p)
}

func (o *office) awaitLog(text string) {
	o.t.Helper()
	await.Until(o.t, text, func() bool {
		o.mu.Lock()
		defer o.mu.Unlock()
		return strings.Contains(o.log.String(), text)
	})
}

// sendPart sends the start of a transfer and waits until it is on disk.
func (o *office) sendPart(text string) {
	o.t.Helper()
	o.instrument.Send(text)
	await.Until(o.t, "the spool to fill", func() bool {
		paths, _ := o.spool().waiting()
		for _, path := range paths {
			if data, _ := os.ReadFile(path + dataSuffix); string(data) == text {
				return true
			}
		}
		return false
	})
}
