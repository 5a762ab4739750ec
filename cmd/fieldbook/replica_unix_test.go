//go:build unix

package main

import (
	"fmt"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"fieldbook/internal/await"
	"fieldbook/internal/pgtest"
)

func TestReportsReadAReplicaAndTheServiceFollowsAFailover(t *testing.T) {
	t.Parallel()
	pair := pgtest.NewPair(t)
	// The replica comes first, so that only the URL's attributes can find the primary.
	both := pair.URL(pair.Replica, pair.Primary)
	c, replica := newCLIAt(t, both+"&target_session_attrs=read-write"), newCLIAt(t, pair.Replica.URL)
	replayed := func(jobs string) {
		await.Until(t, "the replica has "+jobs+" jobs", func() bool {
			return strings.HasSuffix(replica.pipe("", "sql", "--csv", "SELECT count(*) FROM jobs").stdout, "\n"+jobs+"\n")
		})
	}
	c.ok("ingest", sample(controlSample))
	replayed("1")

	inbox := filepath.Dir(c.file("inbox/.keep", ""))
	c.configure(fmt.Sprintf("replica_url: %q\nsettle: 100ms\ninboxes: [{path: %q}]", both+"&target_session_attrs=prefer-standby", inbox))
	if got := c.value("SELECT pg_is_in_recovery()"); got != "t" {
		t.Error("reports do not read the replica")
	}
	service := c.spawn("serve", "--listen", "127.0.0.1:0")
	jobs := service.awaitLog(`(http://127\.0\.0\.1:\d+)`) + "/api/v1/jobs"

	pair.Primary.Crash()
	awaitPage(t, jobs, http.StatusOK, "MILL CREEK CTRL")
	if c.ok("export", "1", "--as", "native") != contentOf(t, sample(controlSample)) {
		t.Error("the replica gave another job back")
	}
	c.want(exitFailed, "ingest", sample("quarry-road.sdr"))

	c.file("inbox/later.sdr", positions("AFTER FAILOVER", 2))
	if err := replica.exec("SELECT pg_promote()"); err != nil {
		t.Fatal(err)
	}
	awaitPage(t, jobs, http.StatusOK, "MILL CREEK CTRL", "AFTER FAILOVER")
	c.ok("ingest", sample("quarry-road.sdr"))
	c.ok("verify", "--deep")
	service.terminate()
}
