package main

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"fieldbook/survey"
)

// randomSite returns the files of a project whose jobs are all named JOB1. They
// restate each other's points, often on the same day; stand on each other's
// shots, in chains and loops; and come again longer, cut off, or with another header.
func randomSite(r *rand.Rand) []string {
	const names, jobs = 9, 14
	units := []survey.LengthUnit{survey.Metre, survey.Foot, survey.USFoot}
	near := func(name int) spot {
		return spot{1000 + 37*float64(name) + r.Float64()/10, 5000 + 11*float64(name*name) + r.Float64()/10, 100 + r.Float64()}
	}
	var files []string
	for range jobs {
		day, name := 13+r.IntN(4), r.IntN(names)
		if r.IntN(12) == 0 {
			records := []string{sdrDay(day), sdrPosition(fmt.Sprint("00", name), near(name))}[r.IntN(2):]
			files = append(files, sdrJob("JOB1", 1, records...), sdrJob("JOB1", 2, records...))
			continue
		}
		w := newCrew("JOB1", day, units[r.IntN(3)]).add("--crew %d", r.Int())
		for range 1 + r.IntN(3) {
			if name = r.IntN(names); r.IntN(20) == 0 {
				w.store(fmt.Sprint(name), near(name))
			} else {
				target := (name + 1 + r.IntN(names-1)) % names
				w.occupy(fmt.Sprint(name), near(name)).shoot(fmt.Sprint(target), near(target))
			}
			if text := w.String(); r.IntN(3) == 0 {
				files = append(files, text[:len(text)-r.IntN(2)*(3+r.IntN(20))])
			}
		}
		files = append(files, w.String())
	}
	// One chain is sure to reach from control through three jobs.
	files = append(files, sdrJob("JOB1", 1, sdrPosition("A0", near(0))))
	for i, target := range []string{"A1", "A2", "0"} {
		files = append(files, newCrew("JOB1", 16-i, units[i]).occupy(fmt.Sprint("A", i), near(i)).shoot(target, near(i+1)).String())
	}
	return files
}

// withoutIDs returns the reports that must not depend on the order of arrival.
func (c *cli) withoutIDs() []string {
	c.t.Helper()
	var reports []string
	for _, sql := range []string{
		`SELECT p.project, p.name, sha256, line, northing_m, easting_m, elevation_m FROM project_points p LEFT JOIN jobs USING (job_id) ORDER BY 1, 2`,
		`SELECT j.sha256, s.sha256, j.withdrawn, j.surveyed_at, j.point_count, j.warnings FROM jobs j LEFT JOIN jobs s ON s.job_id = j.superseded_by ORDER BY 1`,
		`SELECT sha256, line, h.name, northing, easting, elevation, reason FROM point_history h JOIN jobs USING (job_id) ORDER BY 1, 2, 3`,
		`SELECT sha256, line, code, message FROM findings JOIN jobs USING (job_id) ORDER BY 1, 2, 3, 4`,
		`SELECT sha256, c.name, shift_horizontal_m FROM point_conflicts c JOIN jobs USING (job_id) ORDER BY 1, 2`,
	} {
		reports = append(reports, c.value(sql))
	}
	return reports
}

func wantSameReports(t *testing.T, got, want []string) {
	t.Helper()
	for i := range want {
		if got[i] != want[i] {
			t.Errorf("report %d differs:\n%s\nwant:\n%s", i, got[i], want[i])
		}
	}
}

func TestAnyOrderOfArrivalGivesTheSameProject(t *testing.T) {
	t.Parallel()
	const seed = 20240514
	r, first := rand.New(rand.NewPCG(seed, 0)), newCLI(t)
	sites := map[string][]string{}
	for _, project := range []string{"", "a", "b", "c"} {
		for i, content := range randomSite(r) {
			sites[project] = append(sites[project], first.file(fmt.Sprintf("%s%d.txt", project, i), content))
		}
	}
	deliver := func(c *cli, r *rand.Rand, workers int) {
		for project, paths := range sites {
			paths = slices.Clone(paths)
			r.Shuffle(len(paths), func(i, j int) { paths[i], paths[j] = paths[j], paths[i] })
			args := append([]string{"ingest", "--project", project, "--workers", fmt.Sprint(workers)}, paths...)
			if ran := c.pipe("", args...); ran.status != exitDone && ran.status != exitTroubled {
				c.t.Fatal(ran.stderr)
			}
		}
	}
	deliver(first, r, 1)
	// The sites must give the rules something to do.
	first.wantValue(`SELECT max(depth) > 1, (SELECT count(superseded_by) > 10 AND count(unended) > 2 FROM survey.jobs) FROM survey.loans`, "t,t")
	want := first.withoutIDs()

	for i, workers := range []int{1, 4, 8} {
		t.Run(fmt.Sprint(workers, " workers"), func(t *testing.T) {
			t.Parallel()
			c := newCLI(t)
			deliver(c, rand.New(rand.NewPCG(seed, uint64(i+1))), workers)
			wantSameReports(t, c.withoutIDs(), want)
		})
	}
	t.Run("after decisions", func(t *testing.T) {
		t.Parallel()
		first.t = t
		for range 24 {
			job := fmt.Sprint(1 + r.IntN(80))
			first.pipe("", [][]string{
				{"withdraw", job, "--reason", "test"},
				{"redate", job, "2024-05-01", "--reason", "test"},
				{"project", "add", "a", job},
				{"pin", fmt.Sprint(r.IntN(9)), "--project", "b", "--reason", "test"},
			}[r.IntN(4)]...)
		}
		first.wantValue(`SELECT count(DISTINCT action) FROM report.decisions`, "4")
		decided := first.withoutIDs()
		// A restore works everything out afresh from the originals and the decisions.
		backup, restored := filepath.Join(t.TempDir(), "bag"), newCLI(t)
		first.ok("backup", backup)
		restored.ok("restore", backup)
		wantSameReports(t, restored.withoutIDs(), decided)
		for _, paths := range sites {
			first.pipe("", append([]string{"ingest", "--workers", "8", "--encoding", "windows-1252"}, paths...)...)
		}
		wantSameReports(t, first.withoutIDs(), decided)
	})
}
