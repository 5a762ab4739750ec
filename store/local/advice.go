package local

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"syscall"

	"fieldbook/store/internal/pg"
)

// walSegment is the most that PostgreSQL needs at once: it stops when it cannot
// make a file of this size.
const walSegment = 16 << 20

// Advice says what to do about an error that means that this server went away
// or would not start, or returns "" if err is not one.
func (s *Server) Advice(err error) string {
	_, unstarted := errors.AsType[startError](err)
	c, openErr := s.open()
	if openErr != nil {
		return ""
	}
	defer c.close()
	switch gone := pg.Unavailable(err); {
	case (gone || unstarted) && c.diskFull():
		return fmt.Sprintf("The disk that holds %s is full, which stops the database. "+
			"No job was stored in part: free some space outside that folder and run the command again.", c.home)
	case gone:
		return fmt.Sprintf("The database that fieldbook runs for itself stopped answering; %s says why. "+
			"No job was stored in part: run the command again, which also starts the database if need be.", c.path(logFile))
	}
	return ""
}

// startError is a failure to start the server.
type startError struct{ error }

func (e startError) Unwrap() error { return e.error }

// diskFull finds out by writing, which respects quotas too. The server's log
// cannot tell, since it is on the same disk.
func (c *cluster) diskFull() bool {
	name := fmt.Sprintf("space-%d.probe", os.Getpid())
	defer func() { _ = c.files.Remove(name) }()
	err := c.files.WriteFile(name, make([]byte, 2*walSegment), 0o600)
	const windowsDiskFull = syscall.Errno(112)
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || runtime.GOOS == "windows" && errors.Is(err, windowsDiskFull)
}
