package queue

import (
	"context"
	"fmt"
	"log/slog"
	"math"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivertype"

	"fieldbook/store"
)

// River's queues. Calls have their own, so that a slow receiver holds up no
// file, and only a process that knows the webhook takes them.
const (
	filesQueue = "files"
	callsQueue = "calls"
)

// controlConns serve River's fetches and upkeep, and the leases.
const controlConns = 3

// Work works on queued files until ctx ends, and waits for the database
// whenever it is down. Files in hand then have Options.Grace to finish, and
// are otherwise handed back to the queue.
func (q *Queue) Work(ctx context.Context) error {
	// A file holds a connection for as long as it loads. With pools of their
	// own, files cannot starve the leases that keep them, or the caller.
	loading, err := q.pipeline.Store.Fork(ctx, 2*q.opts.Workers)
	if err != nil {
		return err
	}
	defer loading.Close()
	control, err := q.pipeline.Store.Fork(ctx, controlConns)
	if err != nil {
		return err
	}
	defer control.Close()

	for ctx.Err() == nil {
		if err := q.runClient(ctx, loading, control); err != nil {
			return err
		}
	}
	return nil
}

// runClient works until ctx ends, or until its client is seen to fetch nothing.
func (q *Queue) runClient(ctx context.Context, loading, control *store.Store) error {
	ctx, giveUp := context.WithCancel(ctx)
	defer giveUp()
	leases := &leases{pool: control.Pool(), term: q.opts.Lease, log: q.opts.Log, metrics: q.metrics}
	client, err := q.start(ctx, q.workConfig(loading, leases), control)
	if client == nil {
		return err
	}
	q.opts.Log.Info("working on the queue", "workers", q.opts.Workers)
	// Leases are kept until the last file has finished or been handed back.
	keeping, stop := context.WithCancel(context.WithoutCancel(ctx))
	var keeper sync.WaitGroup
	keeper.Go(func() { leases.keep(keeping) })
	keeper.Go(func() {
		if leases.awaitStall(keeping) {
			q.opts.Log.Warn("files are waiting and no worker takes them; starting the workers again")
			giveUp()
		}
	})
	<-client.Stopped()
	stop()
	keeper.Wait()
	return nil
}

// start returns a running client, or none if ctx ends first.
func (q *Queue) start(ctx context.Context, config *river.Config, control *store.Store) (*river.Client[pgx.Tx], error) {
	for {
		client, err := river.NewClient(riverpgxv5.New(control.Pool()), config)
		if err != nil {
			return nil, fmt.Errorf("set up the workers: %w", err)
		}
		if err = client.Start(ctx); err == nil {
			return client, nil
		}
		if ctx.Err() == nil {
			q.opts.Log.Warn("the workers cannot start yet", "error", err)
		}
		select {
		case <-ctx.Done():
			return nil, nil
		case <-time.After(q.opts.Lease / beatsPerTerm):
		}
	}
}

func riverConfig(opts Options) *river.Config {
	return &river.Config{
		Schema: schema,
		Logger: slog.New(riverLog{opts.Log.Handler()}),
		// River's default of 100 ms would allow each worker ten files a second.
		FetchCooldown: 5 * time.Millisecond,
		// River takes a connection lost during its first LISTENs for a shutdown: Start
		// succeeds, and nothing is ever fetched. Polling has no such moment.
		PollOnly:          true,
		FetchPollInterval: 200 * time.Millisecond,
	}
}

func (q *Queue) workConfig(loading *store.Store, leases *leases) *river.Config {
	pipeline := *q.pipeline
	pipeline.Store = loading
	config := riverConfig(q.opts)
	config.Queues = map[string]river.QueueConfig{filesQueue: {MaxWorkers: q.opts.Workers}}
	if q.opts.Webhook.URL != "" {
		config.Queues[callsQueue] = river.QueueConfig{MaxWorkers: 2}
	}
	config.Workers = river.NewWorkers()
	river.AddWorker(config.Workers, &fileWorker{queue: q, pipeline: &pipeline})
	river.AddWorker(config.Workers, &callWorker{queue: q})
	config.Middleware = []rivertype.Middleware{leases}
	// No time limit fits every file. River's rescuer leaves jobs that have none
	// alone, and leases take its place.
	config.JobTimeout = -1
	config.SoftStopTimeout = q.opts.Grace
	config.RetryPolicy = backoff{}
	return config
}

// backoff waits a second after the first failure and twice as long after each
// further one, up to an hour.
type backoff struct{}

func (backoff) NextRetry(job *rivertype.JobRow) time.Time {
	seconds := min(math.Exp2(float64(job.Attempt-1)), time.Hour.Seconds())
	spread := 0.9 + 0.2*rand.Float64() // files that failed together do not return together
	return time.Now().Add(time.Duration(seconds * spread * float64(time.Second)))
}

// riverLog passes on River's messages as detail. While the database is down it
// writes several a second; the leases report an outage once.
type riverLog struct{ slog.Handler }

func (h riverLog) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelInfo && h.Handler.Enabled(ctx, slog.LevelDebug)
}
