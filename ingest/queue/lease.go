package queue

import (
	"context"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"
)

// beatsPerTerm is how many renewals in a row must fail before a lease is lost.
const beatsPerTerm = 6

// leases tell a long job from a dead one, which River's rescuer cannot. Each
// process stamps the jobs it is working on, and frees any whose stamp is old.
//
// The stamp is per job and not per process, because a living process can strand
// a job too: when the database goes down between a fetch and its answer, or
// stays down for longer than River tries to report an outcome.
type leases struct {
	river.MiddlewareDefaults
	pool    *pgxpool.Pool
	term    time.Duration
	log     *slog.Logger
	metrics *metrics

	mu   sync.Mutex
	held map[*rivertype.JobRow]int64 // by attempt, as one job can be here twice
}

// Work holds a job's lease while it is worked on.
func (l *leases) Work(ctx context.Context, job *rivertype.JobRow, work func(context.Context) error) error {
	l.mu.Lock()
	if l.held == nil {
		l.held = map[*rivertype.JobRow]int64{}
	}
	l.held[job] = job.ID
	l.mu.Unlock()
	defer func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		delete(l.held, job)
	}()
	return work(ctx)
}

// keep renews and reclaims leases until ctx ends.
func (l *leases) keep(ctx context.Context) {
	beat := time.NewTicker(l.term / beatsPerTerm)
	defer beat.Stop()
	for down := false; ; {
		err := l.beat(ctx)
		switch {
		case ctx.Err() != nil:
			return
		case err != nil && !down:
			l.log.Warn("the database does not answer; waiting for it", "error", err)
		case err == nil && down:
			l.log.Info("the database is back")
		}
		down = err != nil
		select {
		case <-ctx.Done():
			return
		case <-beat.C:
		}
	}
}

// Rows that are locked are being ended or stamped, so both statements pass over
// them and cannot deadlock. All times are the server's, so workers' clocks do
// not matter.
const (
	renewLeases = `
		UPDATE queue.river_job SET metadata = metadata || jsonb_build_object('renewed_at', now())
		WHERE id IN (SELECT id FROM queue.river_job WHERE id = ANY ($1) AND state = 'running' FOR UPDATE SKIP LOCKED)`

	// Nobody could renew while the server was down, so its start counts as a
	// renewal. A job that is lost again and again may be killing its workers: the
	// random delay parts it from those that died with it.
	reclaimLeases = `
		UPDATE queue.river_job
		SET state = 'available',
		    scheduled_at = now() + $1::interval * random() * greatest(attempt - 2, 0),
		    errors = errors || jsonb_build_object('at', now(), 'attempt', attempt,
		        'error', 'worker ' || attempted_by[cardinality(attempted_by)] || ' stopped answering')
		WHERE id IN (
			SELECT id FROM queue.river_job
			WHERE state = 'running'
			  AND greatest(attempted_at, (metadata ->> 'renewed_at')::timestamptz, pg_postmaster_start_time()) < now() - $1::interval
			FOR UPDATE SKIP LOCKED)`
)

func (l *leases) beat(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, l.term/2)
	defer cancel()
	l.mu.Lock()
	held := slices.Collect(maps.Values(l.held))
	l.mu.Unlock()
	if len(held) > 0 {
		if _, err := l.pool.Exec(ctx, renewLeases, held); err != nil {
			return err
		}
	}
	tag, err := l.pool.Exec(ctx, reclaimLeases, l.term)
	if n := int(tag.RowsAffected()); n > 0 {
		l.metrics.fail(workerLost, n)
		l.log.Warn("took back work from a worker that stopped answering", "jobs", n)
	}
	return err
}
