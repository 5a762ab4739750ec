//go:build unix

package main

import (
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"path/filepath"
	"sync"
	"syscall"
	"testing"
	"time"

	"fieldbook/ingest"
	"fieldbook/ingest/inbox"
	"fieldbook/ingest/queue"
	"fieldbook/internal/await"
	"fieldbook/internal/pgtest"
	"fieldbook/store"
)

// chaos is an office where things keep breaking.
type chaos struct {
	*cli
	random  *rand.Rand
	store   *store.Store
	workers [3]daemonProcess
	// stopInbox ends the watcher, which runs here so that it brings no workers of its own.
	stopInbox func()
}

func (c *chaos) restartInbox() {
	if c.stopInbox != nil {
		c.stopInbox()
	}
	q, err := queue.New(&ingest.Pipeline{Store: c.store}, queue.Options{})
	if err != nil {
		c.t.Fatal(err)
	}
	in := inbox.Inbox{Dir: filepath.Join(c.dir, "in"), Settle: 50 * time.Millisecond, Rescan: 200 * time.Millisecond}
	ctx, cancel := context.WithCancel(c.t.Context())
	var watching sync.WaitGroup
	watching.Go(func() {
		if err := in.Watch(ctx, q, slog.New(slog.DiscardHandler)); err != nil {
			c.t.Error(err)
		}
	})
	c.stopInbox = func() { cancel(); watching.Wait() }
}

// kill replaces count workers, from a random one on.
func (c *chaos) kill(count int) {
	first := c.random.IntN(len(c.workers))
	for n := range count {
		i := (first + n) % len(c.workers)
		if status := c.workers[i].signal(syscall.SIGKILL); status != -1 {
			c.t.Errorf("a worker had ended by itself, with status %d", status)
		}
		c.workers[i] = c.spawn("worker")
	}
}

// finished returns how many tickets are, or 0 while the database does not answer.
func (c *chaos) finished() (n int) {
	_ = c.store.Pool().QueryRow(c.t.Context(), "SELECT count(finished_at) FROM queue.tickets").Scan(&n)
	return n
}

// wave drops files first to last, and strikes while they are worked on: after a
// random number of them, or as a transaction reaches a random table.
func (c *chaos) wave(first, last int, strike func()) {
	share := first + c.random.IntN(last-first-10)
	reached, release := func() { await.Until(c.t, "progress", func() bool { return c.finished() >= share }) }, func() {}
	tables := []string{"archive.arrivals", "survey.readings", midLoad, "archive.memberships"}
	if i := c.random.IntN(2 * len(tables)); i < len(tables) {
		reached, release = c.stall(tables[i])
	}
	for n := first; n <= last; n++ {
		c.file(fmt.Sprintf("in/Project %d/%d.sdr", n%4, n), positions(fmt.Sprint("JOB", n), 1+n%40))
	}
	reached()
	strike()
	release()
}

func TestEveryFileIsIngestedExactlyOnceThroughKillsAndRestarts(t *testing.T) {
	t.Parallel()
	const files, seed = 500, 1
	server := pgtest.Server(t)
	s, err := store.Open(t.Context(), server.URL)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	c := &chaos{cli: newCLIAt(t, server.URL), random: rand.New(rand.NewPCG(seed, 0)), store: s}
	c.configure("workers: 2\nqueue: {lease: 2s}")
	for i := range c.workers {
		c.workers[i] = c.spawn("worker")
	}
	c.restartInbox()
	defer func() { c.stopInbox() }()

	crash := func() { server.Crash(); server.Start() }
	faults := []func(){
		func() { c.kill(1) }, func() { c.kill(1) }, func() { c.kill(2) }, func() { c.kill(3) },
		func() { c.kill(1); c.restartInbox() }, func() { c.kill(1); crash(); c.restartInbox() },
		server.Restart, server.Restart, crash, crash,
	}
	perWave := files / len(faults)
	for wave, i := range c.random.Perm(len(faults)) {
		c.wave(wave*perWave+1, (wave+1)*perWave, faults[i])
	}
	await.Until(t, "every file to be filed", func() bool {
		filed, _ := filepath.Glob(filepath.Join(c.dir, "in", "done", "*", "*.sdr"))
		return len(filed) >= files
	})
	for _, worker := range c.workers {
		worker.awaitLog("working on the queue")
		worker.terminate()
	}

	for what, sql := range map[string]string{
		"arrivals":         "SELECT count(*) FROM arrivals",
		"job ids":          "SELECT count(*) FROM archive.jobs",
		"ingested tickets": "SELECT count(*) FROM queue.tickets WHERE status = 'ingested'",
		"whole jobs in their projects": `
			SELECT count(*) FROM generate_series(1, 500) n
			JOIN jobs j ON (j.name, j.file_name, j.project) = ('JOB' || n, n || '.sdr', 'Project ' || n % 4)
			WHERE (SELECT count(*) FROM point_history p WHERE p.job_id = j.job_id) = 1 + n % 40`,
	} {
		if got := c.value(sql); got != fmt.Sprint(files) {
			t.Errorf("%s %s, want %d", got, what, files)
		}
	}
	c.ok("verify")
	if again := c.value("SELECT count(*) FROM queue.tickets WHERE attempts > 1"); again == "0" {
		t.Error("no fault struck a file in hand, so nothing was proved")
	} else {
		t.Logf("%s files needed more than one attempt", again)
	}
}
