package ptytest

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// patience is far more than any step needs, even on a busy machine.
const patience = 30 * time.Second

// Instrument is the far end of a cable.
type Instrument struct {
	// Port is the name by which a program opens the near end. It is a link, so
	// that it never leads to another test's terminal once this one is closed.
	Port string

	tb        testing.TB
	far, near *os.File
}

// New returns an instrument that is plugged in until the test ends.
func New(tb testing.TB) *Instrument {
	tb.Helper()
	in := &Instrument{tb: tb, Port: filepath.Join(tb.TempDir(), "ttyUSB0")}
	in.Plug()
	tb.Cleanup(in.Unplug)
	return in
}

// Plug makes the port appear. What is sent before a program opens it waits there.
func (in *Instrument) Plug() {
	in.tb.Helper()
	far, err := unix.Open("/dev/ptmx", unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	in.check(err)
	in.check(unix.IoctlSetPointerInt(far, unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetUint32(far, unix.TIOCGPTN)
	in.check(err)
	in.far = os.NewFile(uintptr(far), "instrument")

	in.near, err = os.OpenFile(fmt.Sprintf("/dev/pts/%d", number), os.O_RDWR|unix.O_NOCTTY, 0)
	in.check(err)
	_, err = term.MakeRaw(int(in.near.Fd()))
	in.check(errors.Join(err, os.Symlink(in.near.Name(), in.Port)))
}

// Unplug makes the port vanish, with whatever has not been read from it.
func (in *Instrument) Unplug() {
	if in.far != nil {
		in.check(errors.Join(os.Remove(in.Port), in.near.Close(), in.far.Close()))
		in.far = nil
	}
}

// Baud returns the termios code of the speed that the port is set to.
func (in *Instrument) Baud() uint32 {
	in.tb.Helper()
	settings, err := unix.IoctlGetTermios(int(in.near.Fd()), unix.TCGETS)
	in.check(err)
	return settings.Cflag & unix.CBAUD
}

// Send transmits text.
func (in *Instrument) Send(text string) {
	in.tb.Helper()
	in.check(in.far.SetWriteDeadline(time.Now().Add(patience)))
	_, err := in.far.WriteString(text)
	in.check(err)
}

// Expect receives up to and including end, and returns it all.
func (in *Instrument) Expect(end string) string {
	in.tb.Helper()
	in.check(in.far.SetReadDeadline(time.Now().Add(patience)))
	var got []byte
	for b := make([]byte, 1); !bytes.HasSuffix(got, []byte(end)); got = append(got, b[0]) {
		if _, err := in.far.Read(b); err != nil {
			in.tb.Fatalf("waiting for %q, received %q: %v", end, got, err)
		}
	}
	return string(got)
}

// Collect receives until the line has been quiet for a while.
func (in *Instrument) Collect(quiet time.Duration) string {
	in.tb.Helper()
	var got []byte
	for buffer := make([]byte, 4096); ; {
		in.check(in.far.SetReadDeadline(time.Now().Add(quiet)))
		n, err := in.far.Read(buffer)
		if errors.Is(err, os.ErrDeadlineExceeded) {
			return string(got)
		}
		in.check(err)
		got = append(got, buffer[:n]...)
	}
}

func (in *Instrument) check(err error) {
	in.tb.Helper()
	if err != nil {
		in.tb.Fatal(err)
	}
}
