package queue

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"runtime/debug"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"

	"fieldbook/ingest"
	"fieldbook/store"
)

// fileArgs is the River job that ingests a ticket's file.
type fileArgs struct {
	Ticket ID `json:"ticket"`
	// Report is set by a submitter that has a webhook, since the worker may have none.
	Report bool `json:"report,omitempty"`
}

func (fileArgs) Kind() string { return "file" }

// InsertOpts keeps River from giving up. The worker does that, so that the
// ticket and the webhook hear of it.
func (fileArgs) InsertOpts() river.InsertOpts {
	return river.InsertOpts{Queue: filesQueue, MaxAttempts: math.MaxInt16}
}

type fileWorker struct {
	river.WorkerDefaults[fileArgs]
	queue    *Queue
	pipeline *ingest.Pipeline
}

var errPanic = errors.New("a fault in fieldbook, which should be reported with the file")

func (w *fileWorker) Work(ctx context.Context, job *river.Job[fileArgs]) error {
	q := w.queue
	if job.Attempt > q.opts.Attempts && len(job.Errors) > 0 {
		// The last attempt could not close the ticket; the file may have killed its worker.
		return w.finish(ctx, job, nil, errors.New(job.Errors[len(job.Errors)-1].Error))
	}
	results, err := w.ingest(ctx, job)
	lasting := errors.Is(err, errPanic) || errors.Is(err, store.ErrDamaged) || job.Attempt >= q.opts.Attempts
	if err == nil || lasting && ctx.Err() == nil {
		// A file that is loaded is worth its ticket even as the grace runs out.
		finishing, cancel := context.WithTimeout(context.WithoutCancel(ctx), q.opts.Lease)
		defer cancel()
		if err = w.finish(finishing, job, results, err); err == nil {
			return nil
		}
	}
	if ctx.Err() != nil {
		// Given this error, River makes the job available and does not count the attempt.
		q.opts.Log.Info("file handed back", "ticket", job.Args.Ticket)
		return ctx.Err()
	}
	q.metrics.fail(attemptFailed, 1)
	q.opts.Log.Warn("file will be tried again", "ticket", job.Args.Ticket, "attempt", job.Attempt, "error", err)
	return errors.New(store.Storable(err.Error()))
}

// ingest turns a panic into an error. Readers catch their own; this is for the rest.
func (w *fileWorker) ingest(ctx context.Context, job *river.Job[fileArgs]) (results []ingest.Result, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			w.queue.opts.Log.Error("panic", "ticket", job.Args.Ticket, "value", fault, "stack", string(debug.Stack()))
			err = fmt.Errorf("%w: %v", errPanic, fault)
		}
	}()
	return ingestTicket(ctx, w.pipeline, job.Args.Ticket, len(job.AttemptedBy) > 1)
}

// finish closes the ticket with results or a failure, ends the job and queues
// the webhook call, all or none. Of two workers with one job, the first counts.
func (w *fileWorker) finish(ctx context.Context, job *river.Job[fileArgs], results []ingest.Result, failure error) error {
	var (
		status  ingest.Status
		message string
		closed  []Ticket
	)
	if failure != nil {
		message = failure.Error()
	} else {
		status, message = sumUp(results)
	}
	kept, err := json.Marshal(keep(results))
	if err != nil {
		return err
	}
	err = pgx.BeginFunc(ctx, w.pipeline.Store.Pool(), func(tx pgx.Tx) error {
		tag, err := tx.Exec(ctx, `
			UPDATE queue.tickets SET (finished_at, attempts, status, message, results) = (now(), $3, nullif($4, ''), $5, $6)
			WHERE arrival_id = $1 AND river_job = $2 AND finished_at IS NULL`,
			job.Args.Ticket, job.ID, min(job.Attempt, w.queue.opts.Attempts), status, store.Storable(message), kept)
		if err != nil || tag.RowsAffected() == 0 {
			return err
		}
		if closed, err = tickets(ctx, tx, withoutResults, `WHERE id = $1`, job.Args.Ticket); err != nil {
			return err
		}
		closed[0].Results = results
		if job.Args.Report || w.queue.opts.Webhook.URL != "" {
			if err := w.queue.queueCall(ctx, tx, closed[0]); err != nil {
				return err
			}
		}
		_, err = river.JobCompleteTx[*riverpgxv5.Driver](ctx, tx, job)
		return err
	})
	if err != nil {
		return fmt.Errorf("close the ticket: %w", err)
	}
	for _, t := range closed {
		w.queue.record(t)
	}
	return nil
}

// record logs and counts a finished ticket.
func (q *Queue) record(t Ticket) {
	log := q.opts.Log.With("ticket", t.ID)
	if t.State == Failed {
		q.metrics.fail(fileFailed, 1)
		log.Error("file failed", "file", t.File, "attempts", t.Attempts, "error", t.Message)
	}
	for _, r := range t.Results {
		q.metrics.count(r)
		if r.Status == ingest.Rejected {
			log.Warn("file rejected", "file", r.File, "reason", r.Message)
			continue
		}
		log.Info("file "+string(r.Status), "file", r.File, "format", r.Format, "jobs", r.Jobs,
			"records", r.Records, "errors", r.Errors, "warnings", r.Warnings)
	}
}
