// Package local runs a private PostgreSQL server from the programs installed
// on this machine, so that fieldbook needs no database to be set up for it.
//
// The server outlives the process that starts it. Everything known about it is
// on disk, so any number of processes and Server values may share one folder.
package local

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
)

// Server is the managed server of one data folder.
type Server struct {
	// Dir is fieldbook's data folder. The server keeps to one subfolder of it.
	Dir string
	// BinDir, if set, is the only place where PostgreSQL's programs are sought.
	BinDir string
	// Notify, if set, is told of slow or surprising steps, such as a first start.
	Notify func(message string)
	// Throwaway gives up crash safety for speed. It is meant for tests.
	Throwaway bool
}

// Status describes a Server. PID, URL and Listening are set only while it runs.
type Status struct {
	Initialized bool
	Running     bool
	PID         int
	Version     string // the major version that made the data
	DataDir     string
	LogFile     string
	URL         string
	Listening   string // host:port of the TCP port opened by Listen
}

// Start returns the URL of the database "fieldbook", first creating and
// starting the server if need be. For a running server it takes no lock and
// runs no program.
func (s *Server) Start(ctx context.Context) (url string, err error) {
	if c, err := s.open(); err == nil {
		defer c.close()
		if c.ready() && !c.unfinished() {
			return c.url()
		}
	}
	err = s.change(ctx, func(c *cluster) error {
		if err := c.start(ctx); err != nil {
			return err
		}
		url, err = c.url()
		return err
	})
	if err != nil {
		return "", startError{fmt.Errorf("start the local database: %w", err)}
	}
	return url, nil
}

// Stop shuts the server down cleanly, rolling back open transactions, and
// waits until it is gone.
func (s *Server) Stop(ctx context.Context) (wasRunning bool, err error) {
	return s.stop(ctx, fast)
}

// Abort ends the server at once, as a crash would. Committed work is recovered
// at the next start.
func (s *Server) Abort(ctx context.Context) (wasRunning bool, err error) {
	return s.stop(ctx, immediate)
}

func (s *Server) stop(ctx context.Context, mode shutdown) (wasRunning bool, err error) {
	err = s.changeExisting(ctx, func(c *cluster) error {
		wasRunning, err = c.stop(ctx, mode)
		return err
	})
	if err != nil {
		return wasRunning, fmt.Errorf("stop the local database: %w", err)
	}
	return wasRunning, nil
}

// Status reports on the server. It neither creates nor starts it.
func (s *Server) Status(_ context.Context) (Status, error) {
	status, err := s.status()
	if err != nil {
		return status, fmt.Errorf("inspect the local database: %w", err)
	}
	return status, nil
}

func (s *Server) status() (Status, error) {
	c, err := s.locate()
	if err != nil {
		return Status{}, err
	}
	status := Status{DataDir: c.path(dataFolder), LogFile: c.path(logFile)}
	if err := c.open(); errors.Is(err, fs.ErrNotExist) {
		return status, nil
	} else if err != nil {
		return status, err
	}
	defer c.close()

	if status.Version, err = c.dataVersion(); err != nil {
		return status, err
	}
	status.Initialized = status.Version != ""
	if !c.answers() {
		return status, nil
	}
	status.Running, status.PID = true, c.postmaster().pid
	if opened := c.openPort(); opened != (tcpPort{}) {
		status.Listening = opened.String()
	}
	status.URL, err = c.url()
	return status, err
}
