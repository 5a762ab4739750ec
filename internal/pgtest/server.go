package pgtest

import (
	"context"
	"testing"

	"fieldbook/store/local"
)

// Private is a server that belongs to one test, with fsync on as in real use.
// Its methods fail the test on error, and may be called from any goroutine.
type Private struct {
	// URL names its empty database, and stays the same across restarts.
	URL string
	// Dir is its data folder, as FIELDBOOK_DATA_DIR would name it.
	Dir string

	t      testing.TB
	server *local.Server
}

// Server starts a server that the test may stop, crash and start again. It is
// removed when the test ends, unless FIELDBOOK_TEST_KEEP is set. It needs
// PostgreSQL's programs on this machine, whichever server URL uses.
func Server(t testing.TB) *Private {
	t.Helper()
	server, janitor, err := newServer()
	if err != nil {
		t.Fatalf("pgtest: %v", err)
	}
	t.Cleanup(func() {
		if janitor == nil {
			t.Logf("pgtest: kept the server in %s", server.Dir)
		} else if err := janitor.finish(); err != nil {
			t.Errorf("pgtest: remove the server in %s: %v", server.Dir, err)
		}
	})
	url, err := server.Start(t.Context())
	if err != nil {
		t.Fatalf("pgtest: %v", err)
	}
	return &Private{URL: url, Dir: server.Dir, t: t, server: server}
}

// Start starts the server, if it is stopped, and waits until it is ready.
func (p *Private) Start() {
	p.t.Helper()
	do(p.t, p.server.Start)
}

// Stop makes a fast shutdown: clients are cut off and the data is saved.
func (p *Private) Stop() {
	p.t.Helper()
	do(p.t, p.server.Stop)
}

// Crash makes an immediate shutdown, from which the next start has to recover.
func (p *Private) Crash() {
	p.t.Helper()
	do(p.t, p.server.Abort)
}

// Restart is Stop and then Start.
func (p *Private) Restart() {
	p.t.Helper()
	p.Stop()
	p.Start()
}

func do[T any](t testing.TB, action func(context.Context) (T, error)) {
	t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	if _, err := action(ctx); err != nil {
		t.Errorf("pgtest: %v", err)
	}
}
