package inbox

import (
	"context"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"fieldbook/ingest"
	"fieldbook/ingest/queue"
	"fieldbook/internal/archivetest"
	"fieldbook/internal/pgtest"
	"fieldbook/store"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

var quiet = slog.New(slog.DiscardHandler)

// office is an inbox with an archive and workers of its own.
type office struct {
	Inbox
	t        *testing.T
	pipeline *ingest.Pipeline
	queue    *queue.Queue
}

func newOffice(t *testing.T) *office {
	t.Helper()
	o := newIdleOffice(t, queue.Options{})
	o.background(o.queue.Work)
	return o
}

func newIdleOffice(t *testing.T, opts queue.Options) *office {
	t.Helper()
	s, err := store.Open(t.Context(), archivetest.URL(t))
	must(t, err)
	t.Cleanup(s.Close)
	p := &ingest.Pipeline{Store: s}
	q, err := queue.New(p, opts)
	must(t, err)
	return &office{Inbox{Dir: t.TempDir(), Settle: 20 * time.Millisecond, Rescan: time.Hour}, t, p, q}
}

// background runs until the test ends or stop is called.
func (o *office) background(run func(context.Context) error) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error, 1)
	go func() { done <- run(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil {
			o.t.Error(err)
		}
	})
	o.t.Cleanup(stop)
	return stop
}

func (o *office) watch() (stop func()) {
	in := o.Inbox
	return o.background(func(ctx context.Context) error { return in.Watch(ctx, o.queue, quiet) })
}

// once makes a pass, which must give these results, each as "status path".
func (o *office) once(want ...string) {
	o.t.Helper()
	var got []string
	must(o.t, o.Once(o.t.Context(), o.queue, quiet, func(r ingest.Result) {
		got = append(got, string(r.Status)+" "+filepath.ToSlash(strings.TrimPrefix(r.File, o.Dir)[1:]))
	}))
	if slices.Sort(got); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		o.t.Errorf("results %q, want %q", got, want)
	}
}

func (o *office) path(name string) string { return filepath.Join(o.Dir, name) }

func (o *office) drop(name, content string) {
	o.t.Helper()
	must(o.t, os.MkdirAll(filepath.Dir(o.path(name)), 0o777))
	must(o.t, os.WriteFile(o.path(name), []byte(content), 0o666))
}

func (o *office) read(name string) string {
	content, _ := os.ReadFile(o.path(name))
	return string(content)
}

func (o *office) listing() []string {
	var names []string
	_ = filepath.WalkDir(o.Dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			names = append(names, filepath.ToSlash(path[len(o.Dir)+1:]))
		}
		return nil
	})
	slices.Sort(names)
	return names
}

// withReceipts returns the names, sorted, with a receipt for each that ends in "+".
func withReceipts(names []string) (all []string) {
	for _, name := range names {
		name, receipted := strings.CutSuffix(name, "+")
		if all = append(all, name); receipted {
			all = append(all, name+receiptEnding)
		}
	}
	slices.Sort(all)
	return all
}

// wantFiles waits until the inbox holds just these files.
func (o *office) wantFiles(names ...string) {
	o.t.Helper()
	want := withReceipts(names)
	if !eventually(func() bool { return slices.Equal(o.listing(), want) }) {
		o.t.Fatalf("the inbox holds %q, want %q", o.listing(), want)
	}
}

func (o *office) wantReceipt(name string, parts ...string) {
	o.t.Helper()
	for _, part := range parts {
		if got := o.read(name + receiptEnding); !strings.Contains(got, part) {
			o.t.Errorf("missing %q in:\n%s", part, got)
		}
	}
}

// wantValue waits until a query gives this text.
func (o *office) wantValue(sql, want string) {
	o.t.Helper()
	var got string
	if !eventually(func() bool {
		must(o.t, o.pipeline.Store.Pool().QueryRow(o.t.Context(), "SELECT coalesce(("+sql+")::text, '')").Scan(&got))
		return got == want
	}) {
		o.t.Fatalf("%s = %q, want %q", sql, got, want)
	}
}

const countArrivals = "SELECT count(*) FROM report.arrivals"

func eventually(done func() bool) bool {
	for deadline := time.Now().Add(30 * time.Second); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			return false
		}
	}
	return true
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// job returns a sound SDR file with a position for each name.
func job(name string, points ...string) string {
	text := "00NMSDR33 V04-04.02     14-May-24 16:05 113111\r\n10NM" + (name + strings.Repeat(" ", 16))[:16] + "121111\r\n"
	for _, point := range points {
		text += "08KI" + strings.Repeat(" ", 16-len(point)) + point + "1000.00000000   5000.00000000   100.00000000    PIN             \r\n"
	}
	return text
}
