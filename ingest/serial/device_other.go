//go:build !linux

package serial

import (
	"errors"
	"fmt"

	bugst "go.bug.st/serial"
)

// guardedPort turns a panic of the library into a lost port. Outside Windows
// it reads with select(2), which cannot name a descriptor of 1,024 or more.
type guardedPort struct{ bugst.Port }

func openPort(s Settings) (bugst.Port, error) {
	port, err := bugst.Open(s.Port, s.mode())
	if err != nil {
		return nil, err
	}
	if err := port.SetReadTimeout(pollInterval); err != nil {
		return nil, errors.Join(err, port.Close())
	}
	return guardedPort{port}, nil
}

func (p guardedPort) Read(buffer []byte) (n int, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("it cannot be read, probably because this program has over 1,024 files open: %v", fault)
		}
	}()
	return p.Port.Read(buffer)
}
