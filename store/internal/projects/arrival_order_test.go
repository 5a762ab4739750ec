package projects_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"fieldbook/ingest"
	"fieldbook/internal/crewtest"
	"fieldbook/store"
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
			records := []string{crewtest.SDRDay(day), crewtest.SDRPosition(fmt.Sprint("00", name), near(name))}[r.IntN(2):]
			files = append(files, crewtest.SDRJob("JOB1", 1, records...), crewtest.SDRJob("JOB1", 2, records...))
			continue
		}
		w := crewtest.New("JOB1", day, units[r.IntN(3)]).Add("--crew %d", r.Int())
		for range 1 + r.IntN(3) {
			if name = r.IntN(names); r.IntN(20) == 0 {
				w.Store(fmt.Sprint(name), near(name))
			} else {
				target := (name + 1 + r.IntN(names-1)) % names
				w.Occupy(fmt.Sprint(name), near(name)).Shoot(fmt.Sprint(target), near(target))
			}
			if text := w.String(); r.IntN(3) == 0 {
				files = append(files, text[:len(text)-r.IntN(2)*(3+r.IntN(20))])
			}
		}
		files = append(files, w.String())
	}
	// Some jobs repeat a doubtful GNSS shot, or each other's shots from it, in any order of days.
	at := near(0)
	files = append(files, rtk("JOB1", 13, "R0", at, false).String(), rtk("JOB1", 13+r.IntN(4), "R1", near(1), true).String())
	for range 5 {
		leg := r.IntN(3)
		from := spot{at[0], at[1] + 100*float64(leg), at[2]}
		w := standingOn("JOB1", 13+r.IntN(4), fmt.Sprint("R", leg), from, fmt.Sprint("R", leg+1))
		files = append(files, w.Add("--crew %d", r.Int()).String())
	}
	// One job misses two keyed points.
	files = append(files, crewtest.New("JOB1", 13, survey.Metre).Store("K1", near(1)).Store("K2", near(2)).String(),
		crewtest.New("JOB1", 14, survey.Metre).Occupy("A0", near(0)).Shoot("K1", near(3)).Shoot("K2", near(4)).String())
	// One chain is sure to reach from control through three jobs.
	files = append(files, crewtest.SDRJob("JOB1", 1, crewtest.SDRPosition("A0", near(0))))
	for i, target := range []string{"A1", "A2", "0"} {
		files = append(files, crewtest.New("JOB1", 16-i, units[i]).Occupy(fmt.Sprint("A", i), near(i)).Shoot(target, near(i+1)).String())
	}
	return files
}

// withoutIDs returns the reports that must not depend on the order of arrival.
func (a *archive) withoutIDs() []string {
	a.t.Helper()
	var reports []string
	for _, sql := range []string{
		`SELECT p.project, p.name, sha256, line, northing_m, easting_m, elevation_m, doubt FROM project_points p LEFT JOIN jobs USING (job_id) ORDER BY 1, 2`,
		`SELECT j.sha256, s.sha256, j.withdrawn, j.surveyed_at, j.point_count, j.warnings FROM jobs j LEFT JOIN jobs s ON s.job_id = j.superseded_by ORDER BY 1`,
		`SELECT sha256, line, h.name, northing, easting, elevation, reason FROM point_history h JOIN jobs USING (job_id) ORDER BY 1, 2, 3`,
		`SELECT sha256, line, code, message FROM findings JOIN jobs USING (job_id) ORDER BY 1, 2, 3, 4`,
		`SELECT sha256, c.name, shift_horizontal_m, is_open FROM point_conflicts c JOIN jobs USING (job_id) ORDER BY 1, 2`,
	} {
		reports = append(reports, a.value(sql))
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
	r, first := rand.New(rand.NewPCG(seed, 0)), newArchive(t)
	sites := map[string][]string{}
	for _, project := range []string{"", "a", "b", "c"} {
		sites[project] = randomSite(r)
	}
	// Some stations are doubtful, some leveled later, and some jobs change the guess at the clocks.
	sound := sealed(crewtest.SDRJob("JOB1", 1, crewtest.SDRDay(14), crewtest.SDRPosition("D", spot{7, 7, 7})))
	sites["a"] = append(sites["a"], sound, strings.Replace(sound, "7.000000", "6.000000", 1), leveling(20, "D", 8), leveling(21, "A1", 90),
		gnss("JOB1", "A0", 1000.01, "2024-05-14 13:00", "").String(), gnss("JOB1", "A0", 1000.02, "2024-05-14 15:00", "11:00").String(),
		crewtest.New("JOB1", 15, survey.Metre).Occupy("D", spot{7, 7, 7}).Shoot("E", spot{9, 9, 9}).String())
	deliver := func(a *archive, r *rand.Rand, workers int) {
		for _, project := range []string{"", "a", "b", "c"} {
			files := slices.Clone(sites[project])
			r.Shuffle(len(files), func(i, j int) { files[i], files[j] = files[j], files[i] })
			a.ingestAll(project, files, workers, survey.Hints{})
		}
	}
	deliver(first, r, 1)
	// The sites must give the rules something to do.
	first.wantValue(`SELECT max(depth) > 1, (SELECT count(superseded_by) > 10 AND count(unended) > 2 AND count(doubt) > 0 FROM survey.jobs) FROM survey.loans`, "t,t")
	first.wantValue(`SELECT count(message) > 2, count(northing_m) > 0, (SELECT count(*) > 5 FROM survey.repeats) FROM survey.cautions`, "t,t,t")
	want := first.withoutIDs()

	for i, workers := range []int{1, 4, 8} {
		t.Run(fmt.Sprint(workers, " workers"), func(t *testing.T) {
			t.Parallel()
			a := newArchive(t)
			deliver(a, rand.New(rand.NewPCG(seed, uint64(i+1))), workers)
			wantSameReports(t, a.withoutIDs(), want)
		})
	}
	t.Run("after decisions", func(t *testing.T) {
		t.Parallel()
		first.t = t
		ctx, mayDay := t.Context(), survey.TimeOf(time.Date(2024, 5, 1, 0, 0, 0, 0, time.UTC))
		for range 24 {
			var err error
			switch job := store.JobID(1 + r.IntN(80)); r.IntN(4) {
			case 0:
				err = first.Withdraw(ctx, job, byPat)
			case 1:
				err = first.Redate(ctx, job, mayDay, byPat)
			case 2:
				err = first.AddJobs(ctx, "a", []store.JobID{job}, byPat)
			default:
				err = first.Pin(ctx, store.Pin{Project: "b", Name: fmt.Sprint(r.IntN(9))}, byPat)
			}
			if !errors.Is(err, store.ErrRefused) && !errors.Is(err, store.ErrNotFound) {
				first.must(err)
			}
		}
		first.wantValue(`SELECT count(DISTINCT action) FROM report.decisions`, "4")
		decided := first.withoutIDs()
		// A restore works everything out afresh from the originals and the decisions.
		wantSameReports(t, first.restored().withoutIDs(), decided)
		for _, files := range sites {
			first.ingestAll("", files, 8, survey.Hints{Encoding: "windows-1252"})
		}
		wantSameReports(t, first.withoutIDs(), decided)
	})
}

func TestDecisionsAndLoadsAtOnceLeaveNothingStale(t *testing.T) {
	t.Parallel()
	r, a := rand.New(rand.NewPCG(7, 0)), newArchive(t)
	a.ingestAll("a", randomSite(r), 1, survey.Hints{})
	a.ingestAll("b", randomSite(r), 1, survey.Hints{})
	jobs, ctx := len(a.files()), t.Context()
	var steps []func() error
	for i, content := range randomSite(r) {
		project, job, point := []string{"a", "b"}[i%2], store.JobID(1+r.IntN(jobs)), fmt.Sprint(r.IntN(9))
		steps = append(steps, func() error {
			_, err := a.send(ctx, project, "job.txt", content, survey.Hints{})
			return err
		}, []func() error{
			func() error { return a.AddJobs(ctx, "a", []store.JobID{job}, byPat) },
			func() error { return a.RemoveJobs(ctx, "a", []store.JobID{job}, byPat) },
			func() error { return a.Withdraw(ctx, job, byPat) },
			func() error { return a.Pin(ctx, store.Pin{Project: project, Name: point}, byPat) },
		}[r.IntN(4)])
	}
	a.must(ingest.Batch(ctx, steps, 4, func(_ context.Context, step func() error) ([]struct{}, error) {
		if err := step(); !errors.Is(err, store.ErrRefused) && !errors.Is(err, store.ErrNotFound) {
			return nil, err
		}
		return nil, nil
	}, func(struct{}) {}))
	a.wantValue(`SELECT count(DISTINCT action) >= 3 FROM decisions`, "t")
	wantSameReports(t, a.withoutIDs(), a.restored().withoutIDs())
}
