package queue

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"fieldbook/ingest"
	"fieldbook/internal/archivetest"
	"fieldbook/internal/await"
	"fieldbook/internal/pgtest"
	"fieldbook/store"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

// office is a queue in an archive of its own.
type office struct {
	*Queue
	t *testing.T
}

func newOffice(t *testing.T, opts Options) office {
	t.Helper()
	return newOfficeAt(t, archivetest.URL(t), opts)
}

func newOfficeAt(t *testing.T, url string, opts Options) office {
	t.Helper()
	s, err := store.Open(t.Context(), url)
	must(t, err)
	t.Cleanup(s.Close)
	q, err := New(&ingest.Pipeline{Store: s}, opts)
	must(t, err)
	return office{q, t}
}

// colleague returns another process's view of the same queue.
func (o office) colleague(opts Options) office {
	o.t.Helper()
	q, err := New(o.pipeline, opts)
	must(o.t, err)
	return office{q, o.t}
}

// work runs the workers until the test ends or stop is called.
func (o office) work() (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error, 1)
	go func() { done <- o.Work(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil {
			o.t.Errorf("Work: %v", err)
		}
	})
	o.t.Cleanup(stop)
	return stop
}

func upload(name, content string) ingest.Submission {
	return ingest.Submission{
		Arrival: store.Arrival{Channel: store.FromUpload, Origin: "test", Name: name, Project: "Quarry"},
		Path:    name,
		Open:    func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(content)), nil },
	}
}

func (o office) submit(name, content string) ID {
	o.t.Helper()
	id, err := o.Submit(o.t.Context(), upload(name, content))
	must(o.t, err)
	return id
}

// await returns a ticket once it has reached a state.
func (o office) await(id ID, state State) (ticket Ticket) {
	o.t.Helper()
	await.Until(o.t, "state "+string(state), func() bool {
		ticket, _ = o.Ticket(o.t.Context(), id)
		if ticket.State.Finished() && ticket.State != state {
			o.t.Fatalf("want state %s, got %+v", state, ticket)
		}
		return ticket.State == state
	})
	return ticket
}

func (o office) exec(sql string, args ...any) {
	o.t.Helper()
	_, err := o.pipeline.Store.Pool().Exec(o.t.Context(), sql, args...)
	must(o.t, err)
}

func (o office) count(from string) (n int) {
	o.t.Helper()
	must(o.t, o.pipeline.Store.Pool().QueryRow(o.t.Context(), "SELECT count(*) FROM "+from).Scan(&n))
	return n
}

func (o office) wantCount(from string, want int) {
	o.t.Helper()
	if got := o.count(from); got != want {
		o.t.Errorf("%d rows in %s, want %d", got, from, want)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func sample(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("..", "..", "testdata", "samples", name))
	must(t, err)
	return string(content)
}

const (
	quarry = "quarry-road.sdr"
	creek  = "mill-creek-control.sdr"
)

// stall makes every load wait, with its job running, until release is called.
func (o office) stall() (release func()) {
	o.t.Helper()
	tx, err := o.pipeline.Store.Pool().Begin(o.t.Context())
	must(o.t, err)
	release = func() { _ = tx.Rollback(context.Background()) }
	o.t.Cleanup(release)
	_, err = tx.Exec(o.t.Context(), "LOCK survey.findings, survey.jobs")
	must(o.t, err)
	return release
}

// breakLoads makes every load fail as on a full disk, until mend is called.
func (o office) breakLoads() (mend func()) {
	o.t.Helper()
	o.exec(`
		CREATE FUNCTION full_disk() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full USING MESSAGE = 'no space'; END $$;
		CREATE TRIGGER full_disk BEFORE INSERT ON survey.readings EXECUTE FUNCTION full_disk()`)
	return func() { o.exec("DROP FUNCTION full_disk CASCADE") }
}

// strand leaves the queued jobs as a worker does that is killed in an attempt.
func (o office) strand(attempt int) {
	o.t.Helper()
	o.exec(`UPDATE queue.river_job SET state = 'running', attempt = $1, attempted_at = now(), attempted_by = '{gone}'`, attempt)
}
