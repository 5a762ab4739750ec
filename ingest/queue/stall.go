package queue

import (
	"context"
	"time"
)

// awaitStall reports true once files have been due for a whole lease while this
// process had none in hand, or false when ctx ends. A connection that is lost
// as River starts can leave a client that runs and never fetches.
func (l *leases) awaitStall(ctx context.Context) bool {
	patience := max(l.term, 3*time.Second)
	look := time.NewTicker(patience / 3)
	defer look.Stop()
	for working := time.Now(); time.Since(working) < patience; {
		select {
		case <-ctx.Done():
			return false
		case <-look.C:
		}
		if !l.idleBesideWork(ctx, patience/3) {
			working = time.Now()
		}
	}
	return true
}

// idleBesideWork reports false if it cannot tell, since an outage is no stall.
func (l *leases) idleBesideWork(ctx context.Context, overdue time.Duration) bool {
	l.mu.Lock()
	idle := len(l.held) == 0
	l.mu.Unlock()
	if !idle {
		return false
	}
	var due bool
	err := l.pool.QueryRow(ctx, `
		SELECT EXISTS (SELECT FROM queue.river_job WHERE state = 'available' AND queue = $1 AND scheduled_at < now() - $2::interval)
		   AND NOT EXISTS (SELECT FROM queue.river_queue WHERE name = $1 AND paused_at IS NOT NULL)`, filesQueue, overdue).Scan(&due)
	return err == nil && due
}
