package main

import (
	"strings"
	"testing"

	"fieldbook/internal/officetest"
)

func TestIngestWarnsOnceOfAnEPSGCodeThatItsJobsBelie(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("db", "gis")
	c.ok("project", "create", "site", "--epsg", "32616") // the job lies in zone 14
	job := c.file("mixed.rw5", officetest.MixedJob)
	wantText(t, c.want(exitDone, "ingest", "--project", "site", job).stderr, `Warning: in project "site"`, "32616")
	if said := c.want(exitDone, "ingest", "--project", "site", job).stderr; strings.Contains(said, "32616") {
		t.Errorf("an ingest that changed nothing said %s", said)
	}
	wantText(t, c.want(exitDone, "jobs", "--from", "2100-01-01").stderr, "No jobs match.")
}

func TestPinningADoubtfulVersionSaysSo(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", "--project", "site", "../../testdata/cases/rounds-disagree.rw5")
	for name, doubtful := range map[string]bool{"1": false, "3": true} {
		r := c.want(exitDone, "pin", name, "--reason", "the best we have")
		if said := r.stdout + r.stderr; strings.Contains(said, "in doubt") != doubtful {
			t.Errorf("pinning %s said %s", name, said)
		}
	}
}
