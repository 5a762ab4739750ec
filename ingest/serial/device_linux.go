package serial

import (
	"errors"
	"os"
	"syscall"
	"time"

	bugst "go.bug.st/serial"
)

// polledPort reads through Go's own poller. The library reads with select(2),
// and so panics in a process that has over 1,024 files open.
type polledPort struct {
	bugst.Port
	input *os.File
}

func openPort(s Settings) (bugst.Port, error) {
	// Opened first, because the library then shuts everyone else out.
	input, inputErr := os.OpenFile(s.Port, os.O_RDONLY|syscall.O_NOCTTY|syscall.O_NONBLOCK, 0)
	port, err := bugst.Open(s.Port, s.mode())
	switch {
	case err != nil:
		_ = input.Close() // it may be nil; the library's error names the cause
		return nil, err
	case inputErr != nil:
		return nil, errors.Join(inputErr, port.Close())
	}
	return polledPort{port, input}, nil
}

func (p polledPort) Read(buffer []byte) (int, error) {
	if err := p.input.SetReadDeadline(time.Now().Add(pollInterval)); err != nil {
		return 0, err
	}
	n, err := p.input.Read(buffer)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return n, nil
	}
	return n, err
}

func (p polledPort) Close() error { return errors.Join(p.Port.Close(), p.input.Close()) }
