package serial

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// blockSpool keeps any transfer from being started in the spool, until unblock is called.
func (o *office) blockSpool() (unblock func()) {
	o.t.Helper()
	o.must(os.Remove(o.Spool))
	o.must(os.WriteFile(o.Spool, nil, 0o600))
	return func() { o.must(os.Remove(o.Spool)) }
}

// fillDisk makes further writes to the transfer in progress fail for lack of space.
func (o *office) fillDisk() {
	o.t.Helper()
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	o.must(err)
	defer full.Close()
	descriptors, err := filepath.Glob("/proc/self/fd/*")
	o.must(err)
	for _, link := range descriptors {
		if target, _ := os.Readlink(link); strings.HasPrefix(target, o.Spool) && strings.HasSuffix(target, dataSuffix) {
			descriptor, _ := strconv.Atoi(filepath.Base(link))
			o.must(unix.Dup3(int(full.Fd()), descriptor, unix.O_CLOEXEC))
			return
		}
	}
	o.t.Fatal("no transfer is being written")
}

func (o *office) must(err error) {
	o.t.Helper()
	if err != nil {
		o.t.Fatal(err)
	}
}

func TestDiskFillsInTheMiddleOfATransfer(t *testing.T) {
	t.Parallel()
	for _, keepListening := range []bool{true, false} {
		o := newOffice(t, Settings{}, keepListening)
		o.start()
		job := framed(records("FULL", 40))
		o.sendPart(job[:300])
		o.fillDisk()
		o.instrument.Send(job[300:])
		o.expect(Verified, job)
		o.awaitLog("no space left on device")
		o.stop()
		o.finish()
	}
}

func TestTransferThatCannotBeSpooledGoesStraightToTheArchive(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Settings{}, true)
	o.start()
	o.awaitLog("listening")
	unblock := o.blockSpool()
	job := framed(records("NO ROOM", 3))
	o.instrument.Send(job)
	o.expect(Verified, job)
	unblock()
	o.stop()
	o.finish()
}

func TestTransferIsSpooledOnceThereIsRoom(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Settings{}, true)
	o.down.Store(true)
	o.start()
	o.awaitLog("listening")
	unblock := o.blockSpool()
	job := framed(records("LATER", 3))
	o.instrument.Send(job)
	o.awaitLog("is valid")
	unblock()
	o.stop()
	wantError(t, receive(t, o.ended), "waiting safely")

	o.down.Store(false)
	o.Sources, o.KeepListening = nil, false
	o.start()
	o.expect(Verified, job)
	o.finish()
}

func TestTransferThatNothingWillTakeIsAFailure(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Settings{}, true)
	o.down.Store(true)
	o.start()
	o.awaitLog("listening")
	o.blockSpool()
	o.instrument.Send(framed(records("LOST", 3)))
	o.awaitLog("is valid")
	o.stop()
	wantError(t, receive(t, o.ended), "TRANSFER LOST")
}

func TestJobsSentOneAfterAnotherAreAllTaken(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Settings{}, false)
	o.start()
	first, second := framed(records("FIRST", 2)), framed(records("SECOND", 3))
	o.instrument.Send(first + second[:100])
	o.expect(Verified, first)
	time.Sleep(2 * timing.settle) // a pause within the second is not its end
	o.instrument.Send(second[100:] + "\r\n")
	o.expect(Verified, second)
	o.finish()
}

// It is not parallel, as it takes every low descriptor of the process.
func TestPortWorksWithOverAThousandFilesOpen(t *testing.T) {
	o := newOffice(t, Settings{}, false)
	for range 1100 {
		f, err := os.Open(os.DevNull)
		o.must(err)
		t.Cleanup(func() { _ = f.Close() })
	}
	o.start()
	job := framed(records("CROWDED", 3))
	o.instrument.Send(job)
	o.expect(Verified, job)
	o.finish()
}
