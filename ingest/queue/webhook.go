package queue

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"

	"fieldbook/ingest"
	"fieldbook/store"
)

// Webhook is where each finished ticket's Report is posted, at least once.
type Webhook struct {
	URL string // "" for none
	// Secret, if set, signs each call with HMAC-SHA256.
	Secret string
}

const callTimeout = 15 * time.Second

// callArgs is the River job that posts a report. It holds the body, since a
// retry may reopen the ticket before the call gets through.
type callArgs struct {
	Ticket ID     `json:"ticket"`
	Body   []byte `json:"body"`
	// Delivery is random, since a restore would start any counter again. A call
	// queued without one goes by the id of its job.
	Delivery int64 `json:"delivery,omitempty"`
}

func (callArgs) Kind() string { return "call" }

func (q *Queue) queueCall(ctx context.Context, tx pgx.Tx, t Ticket) error {
	body, err := json.Marshal(t.Report())
	if err != nil {
		return err
	}
	_, err = q.river.InsertTx(ctx, tx, callArgs{t.ID, body, rand.Int64()}, &river.InsertOpts{Queue: callsQueue, MaxAttempts: q.opts.Attempts})
	return err
}

// Announce gives the metrics and the webhook a result that has no ticket: that
// of a serial transfer, or of a file that could not be submitted. Its report
// has the id 0, and is lost if the database is down just then.
func (q *Queue) Announce(channel store.Channel, r ingest.Result) {
	q.metrics.count(r)
	if q.opts.Webhook.URL == "" {
		return
	}
	now := time.Now()
	t := Ticket{
		File: r.File, State: Done, Status: r.Status, Channel: channel, FileID: r.FileID,
		SubmittedAt: now, FinishedAt: &now, Attempts: 1, Message: r.Message, Results: []ingest.Result{r},
	}
	if r.Status == ingest.Failed {
		t.State, t.Status = Failed, ""
	}
	// A transfer that ends as the program stops is announced all the same.
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	if err := pgx.BeginFunc(ctx, q.pipeline.Store.Pool(), func(tx pgx.Tx) error { return q.queueCall(ctx, tx, t) }); err != nil {
		q.metrics.fail(callFailed, 1)
		q.opts.Log.Warn("webhook call not queued", "file", r.File, "error", err)
	}
}

// Flush waits until each webhook call has been tried once, for a program that
// is about to stop its workers. Calls that failed stay queued.
func (q *Queue) Flush(ctx context.Context) error {
	for untried := q.opts.Webhook.URL != ""; untried; {
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(50 * time.Millisecond):
		}
		err := q.pipeline.Store.Pool().QueryRow(ctx, `
			SELECT EXISTS (SELECT FROM queue.river_job WHERE state IN ('available', 'running') AND queue = $1 AND errors IS NULL)`,
			callsQueue).Scan(&untried)
		if err != nil {
			return fmt.Errorf("wait for webhook calls: %w", err)
		}
	}
	return nil
}

type callWorker struct {
	river.WorkerDefaults[callArgs]
	queue *Queue
}

func (w *callWorker) Work(ctx context.Context, job *river.Job[callArgs]) error {
	q := w.queue
	err := q.opts.Webhook.post(ctx, cmp.Or(job.Args.Delivery, job.ID), job.Args.Body)
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		q.metrics.fail(callFailed, 1)
		q.opts.Log.Warn("webhook call failed", "ticket", job.Args.Ticket, "attempt", job.Attempt, "of", job.MaxAttempts, "error", err)
	}
	return err
}

func (h Webhook) post(ctx context.Context, delivery int64, body []byte) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, h.URL, bytes.NewReader(body))
	if err != nil {
		return withoutURL(err)
	}
	request.Header = h.headers(strconv.FormatInt(delivery, 10), time.Now(), body)
	client := http.Client{
		Timeout: callTimeout,
		// Following one would turn the POST into a GET, and call that a delivery.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	response, err := client.Do(request)
	if err != nil {
		return withoutURL(err)
	}
	defer response.Body.Close()
	if response.StatusCode/100 != 2 {
		return fmt.Errorf("the receiver answered %d %s", response.StatusCode, http.StatusText(response.StatusCode))
	}
	return nil
}

// withoutURL keeps the URL, which often holds a token, out of logs and tables.
func withoutURL(err error) error {
	if wrapper, ok := errors.AsType[*url.Error](err); ok {
		return wrapper.Err
	}
	return err
}
