package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fieldbook/ingest"
	"fieldbook/internal/corpus"
)

// jobRows returns the stored rows of a job in order, without what only says
// where they stood in the file: our writers frame a job and drop blank lines.
func (c *cli) jobRows(job string) map[string]string {
	c.t.Helper()
	rows := map[string]string{}
	for _, table := range []string{"records", "setups", "observations", "point_versions", "fixes", "vectors", "depths", "equipment"} {
		rows[table] = c.value(fmt.Sprintf(`
			SELECT to_jsonb(t) - '{job_id, line, backsight_line, base_line}'::text[] FROM survey.%s t
			WHERE job_id = %s ORDER BY line, 1`, table, job))
	}
	return rows
}

func TestRealCollectorFilesGoInAndComeBack(t *testing.T) {
	t.Parallel()
	paths, _ := filepath.Glob(filepath.Join(corpus.Path(t, "sdr"), "*"))
	rw5, _ := filepath.Glob(filepath.Join(corpus.Path(t, "rw5"), "*.rw5"))
	c, again := newCLI(t), newCLI(t)
	results := c.ingest(exitTroubled, append(paths, rw5...)...)
	if len(results) < 17 {
		t.Fatalf("only %d files", len(results))
	}
	for _, r := range results {
		name := filepath.Base(r.File)
		if name == "not-sdr.sdr" {
			if r.Status != ingest.Rejected || !strings.Contains(r.Message, "Nikon RAW") {
				t.Errorf("%s: %+v", name, r)
			}
			continue
		}
		if r.Status != ingest.Ingested || len(r.Jobs) != 1 {
			t.Fatalf("%s: %+v", name, r)
		}
		job := fmt.Sprint(r.Jobs[0])
		if c.ok("export", job) != contentOf(t, r.File) {
			t.Errorf("%s: the original differs", name)
		}
		native := c.ok("export", job, "--as", "native")
		if strings.HasPrefix(name, "ch4_") && native != contentOf(t, r.File) {
			t.Errorf("%s is in our own layout, yet native differs", name)
		}
		second := jsonLines[ingest.Result](t, again.pipe("", "ingest", "--json", again.file(name, native)).stdout)[0]
		if diff := cmp.Diff(c.jobRows(job), again.jobRows(fmt.Sprint(second.Jobs[0]))); diff != "" {
			t.Errorf("%s (-original +native):\n%s", name, diff)
		}
	}
	c.ok("verify", "--deep")
}

// wantPoints compares a job's CSV export with name, northing, easting and elevation.
func (c *cli) wantPoints(job string, want [][]string, within float64) {
	c.t.Helper()
	got := map[string][]string{}
	for _, row := range csvRows(c.t, c.ok("export", job, "--as", "csv")) {
		got[row[0]] = row
	}
	for _, point := range want {
		if got[point[0]] == nil {
			c.t.Fatalf("point %s is missing", point[0])
		}
		for i := 1; i <= 3; i++ {
			ours, ourErr := strconv.ParseFloat(got[point[0]][i], 64)
			theirs, err := strconv.ParseFloat(strings.TrimSpace(point[i]), 64)
			if ourErr != nil || err != nil || math.Abs(ours-theirs) > within {
				c.t.Errorf("got %v, want %v", got[point[0]], point)
			}
		}
	}
}

func csvRows(t *testing.T, text string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestPointsAgreeWithTheCollectorsOwn(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", corpus.Path(t, "rw5/ss.test.rw5"))
	stored := csvRows(t, string(corpus.Read(t, "rw5/ss.test.crdb.csv")))[1:]
	c.wantPoints("1", stored, 0.001)

	polar, position := string(corpus.Read(t, "sdr/sokkia_sdr33_polar.tops")), regexp.MustCompile(`(?m)^08TP *(\d+?)(.{16})(.{16})(.{16}).{16}\n`)
	var computed [][]string
	for _, match := range position.FindAllStringSubmatch(polar, -1) {
		computed = append(computed, match[1:])
	}
	c.ok("ingest", c.file("polar.sdr", position.ReplaceAllString(polar, "")))
	c.wantPoints("2", computed, 0.001)
	if len(stored) != 14 || len(computed) != 33 {
		t.Errorf("compared %d and %d points", len(stored), len(computed))
	}
}
