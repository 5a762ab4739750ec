package serial

import (
	"errors"
	"fmt"
	"sync"
	"time"
)

// ErrLost is wrapped by the failure of a capture that ended with a transfer
// that neither the spool nor the archive would take.
var ErrLost = errors.New("TRANSFER LOST")

// unspooled holds the transfers that are whole only in memory. Any port may
// add to it; one goroutine takes from it.
type unspooled struct {
	mu        sync.Mutex
	transfers []*incoming
}

func (u *unspooled) add(in *incoming) {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.transfers = append(u.transfers, in)
}

func (u *unspooled) takeAll() []*incoming {
	u.mu.Lock()
	defer u.mu.Unlock()
	all := u.transfers
	u.transfers = nil
	return all
}

// try offers each transfer to save, and goes on holding those that it fails on.
func (u *unspooled) try(save func(transfer) error) {
	for _, in := range u.takeAll() {
		if in.spoolErr = save(in.transfer(in.Ending)); in.spoolErr == nil {
			in.discard()
		} else {
			u.add(in)
		}
	}
}

// giveUp names the transfers that are lost if the program ends now.
func (u *unspooled) giveUp() error {
	var losses []error
	for _, in := range u.takeAll() {
		in.release()
		losses = append(losses, fmt.Errorf("%w: the %d bytes that came on %s at %s could be neither spooled nor archived (%w). Send the job again",
			ErrLost, len(in.data), in.Settings.Port, in.Began.Format(time.DateTime), in.spoolErr))
	}
	return errors.Join(losses...)
}
