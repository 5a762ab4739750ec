package main

import (
	"fmt"
	"net/http"
	"testing"

	"fieldbook/internal/pgtest"
	"fieldbook/internal/ptytest"
)

func TestDaemonListensOnItsPortsBeforeTheDatabaseIsUp(t *testing.T) {
	t.Parallel()
	server, instrument := pgtest.Server(t), ptytest.New(t)
	c := newCLIAt(t, server.URL)
	c.configure(fmt.Sprintf("serial: [{port: %q}]", instrument.Port))
	server.Stop()
	p := c.spawn("watch", "--metrics-listen", "127.0.0.1:0")
	instrument.Send(transmission("A"))
	p.awaitLog("waiting safely")

	server.Start()
	p.awaitLog("working on the queue")
	instrument.Send(transmission("B")) // which also ends the spool's pause
	awaitPage(t, "http://"+p.awaitLog(`address=(\S+)`)+"/metrics", http.StatusOK, `fieldbook_files_total{status="ingested"} 2`)
	p.terminate()
}
