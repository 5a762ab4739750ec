package pgtest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"syscall"

	"fieldbook/store/local"
)

// A managed server outlives its starter by design, and a test that panics,
// times out or is killed runs no cleanup. So each test server has a janitor: a
// copy of the test binary that removes the server once the tests are gone.
const envJanitor = "FIELDBOOK_TEST_JANITOR_OF"

func init() {
	dir := os.Getenv(envJanitor)
	if dir == "" {
		return
	}
	signal.Ignore(os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	_, _ = io.Copy(io.Discard, os.Stdin) // however it ends, the tests are over
	status := 0
	if remove(dir) != nil {
		status = 1
	}
	os.Exit(status) //nolint:forbidigo // this process is the janitor, and must not go on to run tests
}

func remove(dir string) error {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	if _, err := serverIn(dir).Abort(ctx); err != nil {
		return err
	}
	return os.RemoveAll(dir)
}

func serverIn(dir string) *local.Server {
	return &local.Server{Dir: dir, BinDir: os.Getenv(envBinDir)}
}

// newServer returns a server in a new folder, not yet started, and its janitor.
// A server that is to be kept has none.
func newServer() (*local.Server, *helper, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, nil, err
	}
	dir, err := os.MkdirTemp("", "fieldbook-test-")
	if err != nil || keep() {
		return serverIn(dir), nil, err
	}
	cmd := exec.Command(self)
	cmd.Env = append(os.Environ(), envJanitor+"="+dir)
	janitor, err := startHelper(cmd)
	if err != nil {
		return nil, nil, errors.Join(fmt.Errorf("start a janitor: %w", err), os.Remove(dir))
	}
	return serverIn(dir), janitor, nil
}

// helper is a process that cleans up and exits when its input ends, as it does
// at the latest when this process dies.
type helper struct {
	cmd   *exec.Cmd
	input io.Closer
}

func startHelper(cmd *exec.Cmd) (*helper, error) {
	input, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	return &helper{cmd, input}, cmd.Start()
}

func (h *helper) finish() error { return errors.Join(h.input.Close(), h.cmd.Wait()) }
