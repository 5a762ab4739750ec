package main

import (
	"strings"
	"testing"

	"fieldbook/internal/officetest"
	"fieldbook/internal/sditest"
)

// answers checks the answer to each query.
func (c *cli) answers(want map[string]string) {
	c.t.Helper()
	for sql, rows := range want {
		c.wantValue(sql, rows)
	}
}

func TestSonarFlags(t *testing.T) {
	t.Parallel()
	c, records := newCLI(t), sditest.Pings(12)
	unrelated := officetest.PicksBy("unrelated.pic", 1, 3, records, func(sditest.Record) string { return "0 20" })
	c.ok("ingest", "--workers", "1", "--sonar-zone", "Europe/Zurich",
		c.file("a.bin", officetest.Line("", 0x43, records).Content), c.file(unrelated.Name, unrelated.Content))
	wantText(t, c.ok("show", unrelated.Name), "No sonar line in the archive matches")
	wantText(t, c.ok("export", "1", "--as", "csv"), "T07:30:00.30Z")
	wantText(t, c.ok("export", "1", "--as", "xyz", "--grid", "--water-level", "100", "--sound-speed", "1400", "--interpolate"),
		"\n644300.000 3347400.600 98.086\n")
	for want, args := range map[string][]string{
		"it has 200 kHz, 50 kHz, 24 kHz": {"--as", "png", "--khz", "12"},
		"cannot be 9 by 400 pixels":      {"--as", "png", "--width", "9", "--height", "400"},
		"a water level applies only":     {"--as", "segy", "--water-level", "0"},
		"write a number":                 {"--as", "csv", "--water-level", "NaN"},
	} {
		r := c.want(exitUsage, append([]string{"export", "1"}, args...)...)
		if wantText(t, r.stderr, want); r.stdout != "" {
			t.Errorf("%v wrote %q", args, r.stdout)
		}
	}
	for args, want := range map[string]int{
		"--bbox -98,30,-97,31": 1, "--bbox -99,30,-98,31": 0, "--bbox -98,30,-97,31 --to 2024-05-13": 0,
		"--format sdi --from 2024-05-14 --to 2024-05-14": 1, "--from 2024-05-15": 0, "--format rw5": 0,
	} {
		if got := strings.Count(c.ok(append([]string{"jobs", "--json"}, strings.Fields(args)...)...), `"a.bin"`); got != want {
			t.Errorf("%s lists the line %d times", args, got)
		}
	}
	c.want(exitUsage, "jobs", "--bbox", "1,2,3")
}

func TestStatedZoneCorrectsTheAssumedOne(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	path := c.file("line.bin", officetest.Line("", 0x43, sditest.Pings(3)).Content)
	const sql = `SELECT job_id, time_zone, zone_assumed, to_char(started_at AT TIME ZONE 'UTC', 'HH24:MI'), (SELECT count(*) FROM report.findings) FROM report.sonar_lines`
	c.ok("ingest", path)
	c.answers(map[string]string{sql: "1,UTC,t,09:30,1"})
	c.configure("sonar_zone: America/Chicago")
	c.ok("ingest", path)
	c.answers(map[string]string{sql: "1,America/Chicago,f,14:30,0"})
}
