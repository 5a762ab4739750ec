package serial

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"syscall"
	"time"

	"github.com/gofrs/flock"
	bugst "go.bug.st/serial"
)

// device is what a link needs of a port. Read returns 0 and no error when
// nothing has come for pollInterval.
type device interface {
	io.ReadWriteCloser
	Drain() error
	SetRTS(bool) error
	GetModemStatusBits() (*bugst.ModemStatusBits, error)
}

const pollInterval = 50 * time.Millisecond

var errBusy = errors.New("another program is using it")

// lockedPort holds an advisory lock beside the port. The library's own claim
// on it does not stop root, and two readers would each get half the bytes.
type lockedPort struct {
	bugst.Port
	lock *flock.Flock
}

func (p lockedPort) Close() error { return errors.Join(p.Port.Close(), p.lock.Close()) }

func openDevice(s Settings) (device, error) {
	lock := flock.New(s.Port, flock.SetFlag(os.O_RDONLY|syscall.O_NOCTTY|syscall.O_NONBLOCK))
	if runtime.GOOS != "windows" { // where a port opens only once anyway
		// Any other failure is met again, and better named, on opening.
		if locked, err := lock.TryLock(); err == nil && !locked {
			return nil, fmt.Errorf("open %s: %w", s.Port, errBusy)
		}
	}
	port, err := openPort(s)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("open %s: %w", s.Port, explain(err)), lock.Close())
	}
	return lockedPort{port, lock}, nil
}

// explain turns the library's reasons for not opening a port into advice.
func explain(err error) error {
	refusal, refused := errors.AsType[*bugst.PortError](err)
	switch {
	case errors.Is(err, fs.ErrNotExist), refused && refusal.Code() == bugst.PortNotFound:
		return errors.New("there is no such port; plug the adapter in, and see 'fieldbook ports'")
	case refused && refusal.Code() == bugst.PortBusy:
		return errBusy
	case refused && refusal.Code() == bugst.PermissionDenied:
		return errors.New("permission denied; add your user to the group that owns the port, usually dialout")
	case refused && refusal.Code() == bugst.InvalidSerialPort:
		return fmt.Errorf("it is not a serial port, or does not take these settings (%w)", err)
	}
	return err
}

// uninterrupted repeats a call that a signal cut short, which the library
// does only for reading.
func uninterrupted(call func() error) error {
	for {
		if err := call(); !errors.Is(err, syscall.EINTR) {
			return err
		}
	}
}
