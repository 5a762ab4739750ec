package main

import (
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"fieldbook/ingest"
	"fieldbook/ingest/queue"
)

func TestWatchOnceFinishesTheWork(t *testing.T) {
	t.Parallel()
	var calls atomic.Int32
	hook := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { calls.Add(1) }))
	defer hook.Close()
	c := newCLI(t)
	c.configure("settle: 20ms\nwebhook: {url: " + hook.URL + "}")
	inbox := filepath.Dir(c.file("in/list.txt", "eggs"))
	wantStatuses(t, jsonLines[ingest.Result](t, c.want(exitTroubled, "watch", inbox, "--once", "--json").stdout), ingest.Rejected)

	c.file("in/a.sdr", positions("A", 2))
	wantText(t, c.ok("watch", inbox, "--once", "--project", "P"), "ingested", "a.sdr: sdr job 1")
	if got := c.value("SELECT project, point_count FROM jobs"); got != "P,2" || calls.Load() != 2 {
		t.Errorf("the archive has %s, and the webhook had %d calls", got, calls.Load())
	}
	if r := c.want(exitDone, "watch", inbox, "--once"); r.stdout+r.stderr != "" {
		t.Errorf("with nothing to do, cron would mail %q", r.stdout+r.stderr)
	}
}

func TestWatchOnceTakesEveryConfiguredInbox(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	kept := c.file("kept/a.sdr", positions("A", 1))
	c.configure("settle: 20ms\ninboxes:\n- path: " + filepath.Join(c.dir, "away") +
		"\n- {keep: true, schedule: '@yearly', encoding: windows-1251, path: '" + filepath.Dir(kept) + "'}")
	r := c.want(exitFailed, "watch", "--once")
	wantText(t, r.stdout+r.stderr, "away", "ingested")
	if got := c.value("SELECT hints ->> 'encoding' FROM archive.arrivals"); got != "windows-1251" || contentOf(t, kept) == "" {
		t.Errorf("encoding %q", got)
	}
}

func TestQueueShowsAndRetries(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.configure("settle: 20ms\nqueue: {attempts: 1}")
	c.ok("db", "migrate")
	c.tamper(`CREATE FUNCTION full_disk() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;
		CREATE TRIGGER full_disk BEFORE INSERT ON survey.readings EXECUTE FUNCTION full_disk()`)
	c.want(exitFailed, "watch", "--once", filepath.Dir(c.file("in/a.sdr", positions("A", 1))))
	r := c.want(exitDone, "queue")
	wantText(t, r.stdout+r.stderr, "a.sdr", "disk_full", "0 waiting, 0 running, 0 retrying, 1 failed.")

	wantText(t, c.want(exitDone, "queue", "retry", "--failed").stderr, "1 file queued again")
	if got := jsonLines[queue.Ticket](t, c.ok("queue", "--state", "waiting", "--json")); len(got) != 1 {
		t.Errorf("waiting: %+v", got)
	}
	wantText(t, c.want(exitFailed, "queue", "retry", "1", "7").stderr, "ticket 1: it is waiting", "ticket 7: not found")
}

func TestDaemonMistakes(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	for _, mistake := range []struct {
		status     int
		args, want string
	}{
		{exitUsage, "watch", "name a DIR"},
		{exitUsage, "watch --keep", "go with a DIR"},
		{exitUsage, "watch DIR --json", "go with --once"},
		{exitUsage, "watch DIR --schedule nightly", `schedule "nightly"`},
		{exitUsage, "watch DIR --encoding klingon", "klingon"},
		{exitFailed, "watch DIR/absent", "absent"},
		{exitFailed, "watch DIR/.config.yaml", "not a folder"},
		{exitFailed, "worker --metrics-listen 9464", "serve metrics"},
		{exitUsage, "queue --state stuck", `unknown state "stuck"`},
		{exitUsage, "queue retry", "give IDs"},
	} {
		args := strings.Fields(mistake.args)
		for i := range args {
			args[i] = strings.Replace(args[i], "DIR", c.dir, 1)
		}
		wantText(t, c.want(mistake.status, args...).stderr, mistake.want)
	}
	// Waiting would not bring a database that does not exist.
	absent := newCLIAt(t, strings.Replace(c.url, "fieldbook_test_", "absent_", 1))
	wantText(t, absent.want(exitFailed, "worker").stderr, "createdb")
}
