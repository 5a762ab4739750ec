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

	tb     testing.TB
	server *local.Server
}

// Server starts a server that the test may stop, crash and start again. It is
// removed when the test ends, unless FIELDBOOK_TEST_KEEP is set. It needs
// PostgreSQL's programs on this machine, whichever server URL uses.
func Server(tb testing.TB) *Private {
	tb.Helper()
	server, janitor, err := newServer()
	if err != nil {
		tb.Fatalf("pgtest: %v", err)
	}
	tb.Cleanup(func() {
		if janitor == nil {
			tb.Logf("pgtest: kept the server in %s", server.Dir)
		} else if err := janitor.finish(); err != nil {
			tb.Errorf("pgtest: remove the server in %s: %v", server.Dir, err)
		}
	})
	url, err := server.Start(tb.Context())
	if err != nil {
		tb.Fatalf("pgtest: %v", err)
	}
	return &Private{URL: url, Dir: server.Dir, tb: tb, server: server}
}

// Start starts the server, if it is stopped, and waits until it is ready.
func (p *Private) Start() {
	p.tb.Helper()
	do(p.tb, p.server.Start)
}

// Stop makes a fast shutdown: clients are cut off and the data is saved.
func (p *Private) Stop() {
	p.tb.Helper()
	do(p.tb, p.server.Stop)
}

// Crash makes an immediate shutdown, from which the next start has to recover.
func (p *Private) Crash() {
	p.tb.Helper()
	do(p.tb, p.server.Abort)
}

// Restart is Stop and then Start.
func (p *Private) Restart() {
	p.tb.Helper()
	p.Stop()
	p.Start()
}

func do[T any](tb testing.TB, action func(context.Context) (T, error)) {
	tb.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	if _, err := action(ctx); err != nil {
		tb.Errorf("pgtest: %v", err)
	}
}
