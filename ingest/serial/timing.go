package serial

import "time"

// timing holds the waits that no setting governs. Tests shorten them.
var timing = struct {
	guard   time.Duration // the silence around a modem's escape; it needs a second
	reply   time.Duration // for a modem's answer to a command
	settle  time.Duration // for the line end after a whole checksum, and for a job that follows
	through time.Duration // the silence after which stopping a capture cuts nothing off
	reopen  time.Duration // between attempts to open a port
	retry   time.Duration // between attempts to empty the spool
	parting time.Duration // for emptying the spool when asked to stop
}{
	guard: 1200 * time.Millisecond, reply: 3 * time.Second, settle: 2 * time.Second, through: 5 * time.Second,
	reopen: 2 * time.Second, retry: 15 * time.Second, parting: 20 * time.Second,
}
