package main

import (
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"fieldbook/survey"
)

func TestIngestPrintsTheFindingsThatStandAtTheEnd(t *testing.T) {
	t.Parallel()
	station := spot{n: 1000, e: 5000, z: 100}
	borrower := newCrew("TOPO", 2, survey.Metre).occupy("1", station).shoot("10", spot{n: 1030, e: 5040, z: 101}).String()
	lender := newCrew("CONTROL", 1, survey.Metre).store("1", station).String()
	// The backward running is 6 mm off, which shows only once its equipment is known.
	levels := strings.NewReplacer("MT6.48463", "MT6.48763", "MT-6.48422", "MT-6.48122").Replace(contentOf(t, sample("cedar-fork-2004.hgz")))
	for _, command := range []string{"ingest", "ingest --json", "watch --once"} {
		t.Run(command, func(t *testing.T) {
			t.Parallel()
			c := newCLI(t)
			c.configure("settle: 20ms")
			c.file("in/1.rw5", borrower)
			c.file("in/2.hgz", levels)
			c.file("in/3.rw5", lender)
			folder := filepath.Dir(c.file("in/4.hgz", contentOf(t, sample("cedar-fork-2000.hgz"))))
			r := c.want(exitDone, append(strings.Fields(command), "--workers", "1", "--project", "P", folder)...)

			standing := c.value("SELECT count(*) FROM findings WHERE severity = 'warning'")
			if strconv.Itoa(strings.Count(r.stderr, ": warning: ")) != standing || strings.Contains(r.stderr, "1.rw5:") ||
				strings.Contains(r.stderr, "unknown-equipment") || !strings.Contains(r.stderr, "section-misclosure") {
				t.Errorf("%s warnings stand, and it says:\n%s", standing, r.stderr)
			}
			lines := strings.Split(r.stdout, "\n")
			if command == "ingest --json" {
				wantText(t, lines[0], "1.rw5", `"warnings":0`)
				wantText(t, lines[1], "2.hgz", `"warnings":`+standing)
			} else if strings.Contains(lines[0], "warning") || !strings.Contains(lines[1], ", "+standing+" warning") {
				t.Errorf("results:\n%s", r.stdout)
			}
		})
	}
}

func TestReadingAgainIsADecisionThatLasts(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	// CET is two hours ahead of UTC on 14 May, when the line was recorded.
	const (
		ahead  = "SELECT DISTINCT local_time - utc_time FROM survey.jobs"
		logged = "SELECT decided_by, action, detail, reason FROM decisions"
	)
	c.ok("ingest", sample("24051402.bin"))
	c.ok("ingest", "--sonar-zone", "CET", "--who", "office", "--reason", "the boat's clock", sample("24051402.bin"))
	c.ok("reprocess")
	backup := filepath.Join(c.dir, "backup")
	c.ok("backup", backup)
	restored := newCLI(t)
	restored.ok("restore", backup)
	if got := restored.value(logged); got != "office,reread,read again with sonar zone CET (was not given),the boat's clock" {
		t.Errorf("logged: %s", got)
	}
	if got := restored.value(ahead); got != "02:00:00" {
		t.Errorf("the clock is %s ahead", got)
	}
}

func TestTheFirstFileNamedFixesANewProjectsUnit(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	// It is the slower to load, so that the second would otherwise overtake it.
	large := newCrew("LARGE", 1, survey.USFoot)
	for n := range 20_000 {
		large = large.store(strconv.Itoa(n+1), spot{float64(n), 5000, 100})
	}
	c.ok("ingest", "--project", "site", "--workers", "4", sample("24051402.bin"), c.file("large.rw5", large.String()),
		c.file("small.rw5", newCrew("SMALL", 2, survey.Metre).store("A", spot{1, 2, 3}).String()))
	if got := c.value("SELECT unit, job_count FROM projects"); got != "us-ft,3" {
		t.Errorf("the project has %s, want us-ft and 3 jobs", got)
	}
}
