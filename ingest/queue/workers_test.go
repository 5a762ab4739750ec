package queue

import (
	"strings"
	"testing"
	"time"

	"github.com/riverqueue/river/rivertype"

	"fieldbook/ingest"
	"fieldbook/internal/pgtest"
)

func TestPassingFaultIsRetried(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Options{})
	mend := o.breakLoads()
	o.work()
	id := o.submit(creek, sample(t, creek))
	if got := o.await(id, Retrying); !strings.Contains(got.Message, "no space") {
		t.Errorf("got %+v", got)
	}
	mend()
	if got := o.await(id, Done); got.Status != ingest.Ingested || got.Attempts < 2 || got.Message != "" {
		t.Errorf("got %+v", got)
	}
}

func TestBackoffDoublesUpToAnHour(t *testing.T) {
	t.Parallel()
	for attempt, want := range map[int]time.Duration{1: time.Second, 5: 16 * time.Second, 13: time.Hour, 1000: time.Hour} {
		before := time.Now()
		next := backoff{}.NextRetry(&rivertype.JobRow{Attempt: attempt})
		if next.Sub(before) < want*9/10 || time.Until(next) > want*11/10 {
			t.Errorf("after attempt %d: %v, want about %v", attempt, next.Sub(before), want)
		}
	}
}

func TestWorkersGiveUpAndRetryStartsAgain(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Options{Attempts: 2})
	mend := o.breakLoads()
	o.work()
	id := o.submit(creek, sample(t, creek))
	o.await(id, Failed)
	o.exec("DELETE FROM queue.river_job")
	if got := o.await(id, Failed); got.Attempts != 2 || !strings.Contains(got.Message, "no space") {
		t.Errorf("got %+v", got)
	}
	mend()
	must(t, o.Retry(t.Context(), id))
	if got := o.await(id, Done); got.Status != ingest.Ingested {
		t.Errorf("got %+v", got)
	}
}

func TestRetryEndsALongPause(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Options{})
	id := o.submit(creek, sample(t, creek))
	o.exec(`UPDATE queue.river_job SET state = 'retryable', attempt = 15, scheduled_at = now() + '1 hour', errors = ARRAY['{"error": "x"}'::jsonb]`)
	o.work()
	must(t, o.Retry(t.Context(), id))
	o.await(id, Done)
}

func TestPanicFailsThatFileAlone(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Options{})
	o.pipeline.Progress = func(bytes int64) {
		if bytes > 5000 { // only the large file gets this far in one step
			panic("index out of range")
		}
	}
	bad, good := o.submit("large", strings.Repeat("x", 100_000)), o.submit(creek, sample(t, creek))
	o.work()
	if got := o.await(bad, Failed); got.Attempts != 1 || !strings.Contains(got.Message, "index out of range") {
		t.Errorf("got %+v", got)
	}
	o.await(good, Done)
}

func TestDamagedOriginalIsNotRetried(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Options{})
	id := o.submit(creek, sample(t, creek))
	o.exec(`ALTER TABLE archive.chunks DISABLE TRIGGER never_changed; UPDATE archive.chunks SET data = set_byte(data, 100, 0)`)
	o.work()
	if got := o.await(id, Failed); got.Attempts != 1 || !strings.Contains(got.Message, "damaged") {
		t.Errorf("got %+v", got)
	}
}

func TestLongFileKeepsItsLease(t *testing.T) {
	t.Parallel()
	opts := Options{Lease: 2 * time.Second}
	o := newOffice(t, opts)
	o.work()
	o.colleague(opts).work()
	release := o.stall()
	id := o.submit(creek, sample(t, creek))
	o.await(id, Running)
	time.Sleep(2 * opts.Lease)
	release()
	if got := o.await(id, Done); got.Attempts != 1 {
		t.Errorf("got %+v", got)
	}
	// Outlasting River's default for real would take over a minute.
	if timeout := o.workConfig(nil, nil).JobTimeout; timeout != -1 {
		t.Errorf("files time out after %v", timeout)
	}
}

func TestWorkOfAKilledWorkerIsReportedAsIngested(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Options{Lease: time.Second})
	before := o.submit("before.sdr", sample(t, quarry))
	stop := o.work()
	o.await(before, Done)
	stop()
	o.exec("DELETE FROM queue.river_job")

	// The worker died after its loads, and before it closed the ticket.
	id := o.submit("week.zip", zipOf(t, "new.sdr", sample(t, creek), "old.sdr", sample(t, quarry)))
	first, err := o.pipeline.IngestArrival(t.Context(), int64(id), false)
	must(t, err)
	o.strand(1)
	o.work()
	got := o.await(id, Done)
	if r := got.Results; got.Attempts != 2 || r[0].Status != ingest.Ingested || r[0].Records != first[0].Records || r[1].Status != ingest.Duplicate {
		t.Errorf("got %+v", got)
	}
	o.wantCount("report.jobs", 4)
}

func TestFileThatKeepsKillingWorkersIsGivenUp(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Options{Lease: time.Second, Attempts: 2})
	id := o.submit(creek, sample(t, creek))
	o.strand(2)
	o.work()
	if got := o.await(id, Failed); got.Message != "worker gone stopped answering" {
		t.Errorf("got %+v", got)
	}
	o.wantCount("report.jobs", 0)
}

func TestStoppingHandsBackALongFile(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Options{Grace: 100 * time.Millisecond})
	stop, release := o.work(), o.stall()
	id := o.submit(creek, sample(t, creek))
	o.await(id, Running)
	stop()
	if got, err := o.Ticket(t.Context(), id); err != nil || got.State != Waiting || got.Attempts != 0 {
		t.Errorf("got %+v, %v", got, err)
	}
	release()
	o.work()
	o.await(id, Done)
}

func TestStoppingFinishesAShortFile(t *testing.T) {
	t.Parallel()
	o := newOffice(t, Options{Grace: time.Minute})
	stop, release := o.work(), o.stall()
	id := o.submit(creek, sample(t, creek))
	o.await(id, Running)
	time.AfterFunc(300*time.Millisecond, release)
	stop()
	if got, err := o.Ticket(t.Context(), id); err != nil || got.State != Done {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestWorkersRideOutTheDatabase(t *testing.T) {
	t.Parallel()
	server := pgtest.Server(t)
	o := newOfficeAt(t, server.URL, Options{Lease: time.Second})
	release := o.stall()
	id := o.submit(creek, sample(t, creek))
	server.Stop() // down at the start
	release()
	o.work()
	time.Sleep(300 * time.Millisecond)
	server.Start()
	o.await(id, Done)

	release = o.stall()
	id = o.submit(quarry, sample(t, quarry))
	o.await(id, Running)
	server.Crash() // and in mid-file
	release()
	server.Start()
	if got := o.await(id, Done); got.Status != ingest.Ingested || got.Attempts < 2 {
		t.Errorf("got %+v", got)
	}
}
