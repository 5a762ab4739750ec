//go:build unix

package main

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"fieldbook/query"
	"fieldbook/store"
)

const (
	shotsPerJob = 500
	largeSite   = "Large site"
)

// largeArchive measures look-ups in, and ingest into, an archive of ten million
// observations. Every job is named JOB1 and has a point 1, as in real offices.
func (b *bench) largeArchive() {
	jobs, inProject, levelings, extra := b.size(20_000), b.size(1000), b.size(100), b.size(500)
	seed := 1
	ingestNew := func(database string, write maker, count, size int, args ...string) cost {
		folder := b.folder("jobs", write, count, size, seed)
		defer os.RemoveAll(folder)
		seed += count
		b.exec(database, "CHECKPOINT")
		return b.fieldbook(database, append([]string{"ingest", folder}, args...)...)
	}
	withArchive(b, func(database string) (none struct{}) {
		ingestNew(database, rw5Shots, inProject, shotsPerJob, "--project", largeSite)
		ingestNew(database, rw5Shots, jobs-inProject, shotsPerJob)
		ingestNew(database, levelLine, levelings, 50)
		b.exec(database, "VACUUM ANALYZE") // as autovacuum does within minutes
		fmt.Printf("\nAn archive of %d observations in %d jobs, %s on disk:\n",
			ask[int](b, database, "SELECT sum(observation_count) FROM report.jobs"), ask[int](b, database, "SELECT count(*) FROM report.jobs"),
			ask[string](b, database, "SELECT pg_size_pretty(pg_database_size(current_database()))"))
		b.lookUps(database, jobs)
		b.commandLookUps(database)

		costs := b.medians(
			func() cost {
				return withArchive(b, func(empty string) cost { return ingestNew(empty, rw5Shots, extra, shotsPerJob) })
			},
			func() cost { return ingestNew(database, rw5Shots, extra, shotsPerJob) },
			func() cost { return ingestNew(database, rw5Shots, extra, shotsPerJob, "--project", largeSite) })
		heading(fmt.Sprintf("%d jobs of %d side shots into", extra, shotsPerJob), "Records a second", "Share of the empty archive's rate")
		for i, where := range []string{"An empty archive", "The large archive", fmt.Sprintf("A project there of %d jobs or more", inProject)} {
			row("%s | %.0f | %.0f%%", where, float64(extra*shotsPerJob)/costs[i].seconds, 100*costs[0].seconds/costs[i].seconds)
		}
		return none
	})
}

// lookUps times the queries behind the commands and pages, round trips included.
func (b *bench) lookUps(database string, jobs int) {
	const tries, pageSize = 200, 50
	ctx, random, page := b.ctx, randomFor(0), query.Page{Limit: pageSize}
	anyJob := func() store.JobID { return store.JobID(1 + random.IntN(jobs)) }
	commonName := func() string { return strconv.Itoa(1 + random.IntN(shotsPerJob)) }
	rareName := func() string { return fmt.Sprintf("S%d-1", anyJob()) }
	heading(fmt.Sprintf("Look-up, %d times", tries), "Median", "95th percentile", "Scans of a bulk table")
	for _, lookUp := range []struct {
		name string
		rows func(*query.Archive) int
	}{
		{"A point's history in a job", func(a *query.Archive) int { return len(must(a.PointHistory(ctx, commonName(), anyJob(), page))) }},
		{"A point's history, a name that one job has", func(a *query.Archive) int { return len(must(a.PointHistory(ctx, rareName(), 0, page))) }},
		{"A point's history, a page of a name that all have", func(a *query.Archive) int { return len(must(a.PointHistory(ctx, commonName(), 0, page))) }},
		{"A point's history in the project, a page of it", func(a *query.Archive) int {
			return len(must(a.ProjectPointHistory(ctx, query.Project{Name: largeSite, Unit: "m"}, commonName(), false, page)))
		}},
		{"A rod's history", func(a *query.Archive) int {
			return len(must(a.History(ctx, must(a.Inventory(ctx, query.ItemFilter{Rods: true, Serial: "7001"}, page))[0])))
		}},
		{"A job's points", func(a *query.Archive) int { return len(must(a.Points(ctx, anyJob(), query.Page{}))) }},
		{"A page of jobs, of the first 20", func(a *query.Archive) int {
			return len(must(a.Jobs(ctx, query.JobFilter{}, query.Page{Limit: pageSize, Offset: random.IntN(min(20*pageSize, jobs))})))
		}},
		{"Search, a name that one job has", func(a *query.Archive) int { return len(must(a.Search(ctx, rareName(), 10)).Points) }},
		{"Search, a name that all have", func(a *query.Archive) int { return len(must(a.Search(ctx, commonName(), 10)).Points) }},
	} {
		before := b.bulkScans(database)
		s := must(store.Open(ctx, database))
		times := make([]time.Duration, tries)
		for i := range times {
			start := time.Now()
			if lookUp.rows(query.New(s)) == 0 {
				check(fmt.Errorf("%s: nothing was found", lookUp.name))
			}
			times[i] = time.Since(start)
		}
		s.Close()
		slices.Sort(times)
		row("%s | %.1f ms | %.1f ms | %d", lookUp.name, times[tries/2].Seconds()*1000, times[tries*95/100].Seconds()*1000, b.bulkScans(database)-before)
	}
}

// bulkScans counts the sequential scans there have been of tables with a row
// per record. A session reports its counts as it ends.
func (b *bench) bulkScans(database string) int {
	for ask[bool](b, database, "SELECT EXISTS (SELECT FROM pg_stat_activity WHERE application_name = 'fieldbook')") {
		time.Sleep(10 * time.Millisecond)
	}
	return ask[int](b, database, `
		SELECT sum(seq_scan) FROM pg_stat_user_tables WHERE relname IN ('records', 'observations', 'point_versions')`)
}

func (b *bench) commandLookUps(database string) {
	heading("Whole command", "Time")
	for _, args := range [][]string{{"jobs", "--limit", "50"}, {"show", "7"}, {"points", "7"}, {"point", "S7-1"}, {"rod", "7001"}} {
		row("`%s` | %.0f ms", strings.Join(args, " "), 1000*b.median(func() cost { return b.fieldbook(database, args...) }).seconds)
	}
}
