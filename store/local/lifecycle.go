package local

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"
)

// shutdown is one of PostgreSQL's shutdown modes, by pg_ctl's name for it.
type shutdown string

const (
	fast      shutdown = "fast"
	immediate shutdown = "immediate"
)

const (
	pidFile = dataFolder + "/postmaster.pid"

	// silenceLimit bounds the wait for a server that does not answer at all.
	// One that answers is recovering or saving its data, and may take its time.
	silenceLimit = time.Minute
	noticeAfter  = 5 * time.Second

	// A log past maxLogSize is set aside at the next start.
	maxLogSize = 8 << 20
)

// postmaster is what the pid file says, which may be long out of date.
type postmaster struct {
	pid, port int
	address   string // the first TCP address it listens on
	ready     bool
}

// postmaster reads the pid file, whose lines PostgreSQL defines in pidfile.h.
// The server writes it piecemeal; what is missing or unreadable stays zero.
func (c *cluster) postmaster() postmaster {
	text, _ := c.read(pidFile)
	var lines [8]string
	for i, line := range strings.SplitN(text, "\n", len(lines)) {
		lines[i] = strings.TrimSpace(line)
	}
	pid, _ := strconv.Atoi(lines[0])
	port, _ := strconv.Atoi(lines[3])
	return postmaster{pid: pid, port: port, address: lines[5], ready: lines[7] == "ready"}
}

func (c *cluster) ready() bool { return c.postmaster().ready && c.answers() }

func (c *cluster) alive() bool { return c.occupied() || c.answers() }

func (c *cluster) start(ctx context.Context) error {
	// A command that was killed may have left the server starting or stopping.
	var running bool
	err := c.await(ctx, func() bool {
		running = c.ready()
		return running || !c.alive()
	})
	if err != nil {
		return err
	}
	if running {
		return c.finish(ctx)
	}

	version, err := c.dataVersion()
	if err != nil {
		return err
	}
	programs, err := findPrograms(ctx, c.BinDir, version)
	if err != nil {
		return err
	}
	if version == "" {
		if err := c.initialize(ctx, programs); err != nil {
			return err
		}
	}
	// No server is alive, but PostgreSQL would believe the pid file if some
	// other process has been given its number since.
	if err := c.files.RemoveAll(pidFile); err != nil {
		return err
	}
	if err := c.configure(); err != nil {
		return err
	}
	if err := c.boot(ctx, programs); err != nil {
		return err
	}
	return c.finish(ctx)
}

// boot launches the server and waits until it takes connections.
func (c *cluster) boot(ctx context.Context, programs installation) error {
	var logStart int64
	if log, err := c.files.Stat(logFile); err == nil {
		logStart = log.Size()
	}
	if logStart > maxLogSize {
		if err := c.files.Rename(logFile, logFile+".old"); err != nil {
			return err
		}
		logStart = 0
	}
	err := c.launch(ctx, programs)
	if err == nil {
		err = c.await(ctx, func() bool { return c.ready() || !c.alive() })
	}
	if err == nil && !c.ready() {
		err = errors.New("PostgreSQL exited")
	}
	if err != nil {
		return fmt.Errorf("%w; %s says:\n%s", err, c.path(logFile), c.logSince(logStart))
	}
	return nil
}

func (c *cluster) logSince(offset int64) string {
	log, err := c.files.Open(logFile)
	if err != nil {
		return err.Error()
	}
	defer log.Close()
	text, err := io.ReadAll(io.NewSectionReader(log, offset, 4<<10))
	if err != nil {
		return err.Error()
	}
	return strings.TrimSpace(string(text))
}

func (c *cluster) stop(ctx context.Context, mode shutdown) (wasRunning bool, err error) {
	// Only an answering server proves that the pid in the file is its own.
	err = c.await(ctx, func() bool {
		wasRunning = c.answers()
		return wasRunning || !c.occupied()
	})
	if err != nil {
		return false, err
	}
	if pid := c.postmaster().pid; wasRunning && pid > 0 {
		if err := c.signal(ctx, pid, mode); err != nil && !errors.Is(err, os.ErrProcessDone) {
			return true, fmt.Errorf("signal process %d: %w", pid, err)
		}
	} else if wasRunning && c.answers() {
		return true, fmt.Errorf("the server answers, but %s does not give its process id", c.path(pidFile))
	}
	if err := c.await(ctx, func() bool { return !c.alive() }); err != nil {
		return wasRunning, err
	}
	c.forgetAddress()
	return wasRunning, nil
}

// await polls until done reports true.
func (c *cluster) await(ctx context.Context, done func() bool) error {
	notice := time.After(noticeAfter)
	silence := time.Tick(silenceLimit)
	for pause := pollInterval; !done(); pause = min(pause+pause/8, 20*pollInterval) {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-notice:
			c.notify("Waiting for PostgreSQL; its log is %s", c.path(logFile))
		case <-silence:
			if !c.answers() && !done() {
				return fmt.Errorf("PostgreSQL processes are using %s but do not answer; "+
					"end them (the last server was process %d) and try again", c.home, c.postmaster().pid)
			}
		case <-time.After(pause):
		}
	}
	return nil
}
