//go:build unix

package local

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
)

// Every PostgreSQL process inherits the home folder, open and locked, as its
// descriptor 3. That serves two ends.
//
// The kernel frees the lock when the last of them ends, however it ends. So
// the lock tells whether the data is in use, which no process id can.
//
// And on Linux the descriptor is a way into the folder that does not lead
// through its parents. So root's server can live under a folder such as /root
// that its account may not enter, and gains access to nothing else there.
const inheritedHome = "/proc/self/fd/3"

func hasProcFD() bool {
	_, err := os.Stat(filepath.Dir(inheritedHome))
	return err == nil
}

// serverPath is the path by which PostgreSQL's programs reach a file of home.
func (c *cluster) serverPath(name string) string {
	if c.account.borrowed() && hasProcFD() {
		return filepath.Join(inheritedHome, name)
	}
	return c.path(name)
}

// occupied reports whether any process started by spawn is still there.
func (c *cluster) occupied() bool {
	home, err := c.files.Open(".")
	if err != nil {
		return true // in doubt, leave the data alone
	}
	defer home.Close()
	return syscall.Flock(int(home.Fd()), syscall.LOCK_SH|syscall.LOCK_NB) != nil
}

// spawn starts cmd as the server's account, in a session of its own, out of
// reach of the terminal's Ctrl-C and hang-up.
func (c *cluster) spawn(ctx context.Context, cmd *exec.Cmd) error {
	home, err := c.files.Open(".")
	if err != nil {
		return err
	}
	defer home.Close()
	var lockErr error
	err = c.await(ctx, func() bool {
		lockErr = syscall.Flock(int(home.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
		return !errors.Is(lockErr, syscall.EWOULDBLOCK)
	})
	if err := errors.Join(err, lockErr); err != nil {
		return fmt.Errorf("lock %s: %w", c.home, err)
	}
	withholdDescriptors()
	cmd.Dir = "/"
	cmd.Env = environment()
	cmd.ExtraFiles = []*os.File{home}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Credential: c.account.credential()}
	return cmd.Start()
}

// withholdDescriptors keeps what we inherited from passing on to the server,
// which would hold a caller's pipe or flock(1) lock open for weeks.
func withholdDescriptors() {
	open, _ := os.ReadDir("/dev/fd") // without the list, there is nothing to do
	for _, entry := range open {
		if fd, err := strconv.Atoi(entry.Name()); err == nil && fd > syscall.Stderr {
			syscall.CloseOnExec(fd)
		}
	}
}

// run runs one of PostgreSQL's programs to its end.
func (c *cluster) run(ctx context.Context, program string, args ...string) error {
	var output bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stderr = &output
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGTERM) }
	err := c.spawn(ctx, cmd)
	if err == nil {
		err = cmd.Wait()
	}
	return programError(ctx, program, err, output.String())
}

// launch starts the server and does not wait for it.
func (c *cluster) launch(ctx context.Context, programs installation) error {
	log, err := c.create(logFile, os.O_APPEND)
	if err != nil {
		return err
	}
	defer log.Close()
	cmd := exec.Command(programs.path("postgres"), "-D", c.serverPath(dataFolder))
	cmd.Stdout, cmd.Stderr = log, log
	if err := c.spawn(ctx, cmd); err != nil {
		return err
	}
	go cmd.Wait() //nolint:errcheck // only so that it leaves no zombie; its log tells how it ended
	return nil
}

func (c *cluster) signal(_ context.Context, pid int, mode shutdown) error {
	process, err := os.FindProcess(pid)
	if err != nil {
		return err
	}
	defer process.Release() //nolint:errcheck // cannot fail on Unix
	if mode == immediate {
		return process.Signal(syscall.SIGQUIT)
	}
	return process.Signal(syscall.SIGINT)
}

// syncFolders makes renames inside the named folders survive a power cut.
func (c *cluster) syncFolders(names ...string) error {
	for _, name := range names {
		folder, err := c.files.Open(name)
		if err != nil {
			return err
		}
		if err := errors.Join(c.sync(folder), folder.Close()); err != nil {
			return err
		}
	}
	return nil
}
