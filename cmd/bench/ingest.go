//go:build unix

package main

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/jackc/pgx/v5"
)

const (
	peerProgram = "totalopenstation-cli-parser"
	oneFile     = 200_000 // records
)

// peers compares ingest and check with Total Open Station's conversion to CSV.
func (b *bench) peers() {
	if _, err := exec.LookPath(peerProgram); err != nil {
		check(fmt.Errorf("install Debian's totalopenstation, or leave the stage peers out with -only: %w", err))
	}
	n := b.size(oneFile)
	heading(fmt.Sprintf("%d records", n), "Total Open Station", "`ingest`", "Times as fast", "`check`", "Times as fast")
	for _, job := range []struct {
		name, peerFormat string
		make             maker
		points           int
	}{{"SDR positions", "sokkia_sdr33", sdrPositions, n}, {"RW5 side shots", "carlson_rw5", rw5Shots, rw5Points(n)}} {
		path, csv := b.file("peer", job.make, n, 1), filepath.Join(b.dir, "peer.csv")
		costs := b.medians(
			func() cost {
				defer os.Remove(csv)
				c := b.timed(peerProgram, "-i", path, "-f", job.peerFormat, "-t", "csv", "-o", csv)
				if rows := countLines(csv); rows < n {
					check(fmt.Errorf("%s wrote %d rows for %d %s", peerProgram, rows, n, job.name))
				}
				return c
			},
			b.ingest("points", job.points, path),
			func() cost { return b.timed(b.program, "check", path) },
		)
		peer, ingest, checked := costs[0].seconds, costs[1].seconds, costs[2].seconds
		row("%s | %.0f/s | %.0f/s | %.1f | %.0f/s | %.1f", job.name,
			float64(n)/peer, float64(n)/ingest, peer/ingest, float64(n)/checked, peer/checked)
	}
}

func countLines(path string) (count int) {
	f := must(os.Open(path))
	defer f.Close()
	lines := bufio.NewScanner(f)
	for lines.Scan() {
		count++
	}
	check(lines.Err())
	return count
}

// floor compares ingest with psql copying the very rows that it made, in
// binary and in one transaction, into the same schema.
func (b *bench) floor() {
	n, marks, traces := b.size(oneFile), b.size(9999), b.size(50_000)
	heading("One file", "Size", "`ingest`", "Bare COPY", "Share of the floor's rate", "On disk")
	for _, job := range []struct {
		name, view string
		make       maker
		size, rows int
	}{
		{"SDR positions", "points", sdrPositions, n, n},
		{"RW5 side shots", "observations", rw5Shots, n, n},
		{"VERT OBS runnings", "runnings", levelLine, marks, 2 * (marks - 1)},
		{"SDI traces", "sonar_traces", sonarLine, traces, traces},
	} {
		path := b.file("floor", job.make, job.size, 1)
		var stored int64
		script := withArchive(b, func(database string) string {
			const size = "SELECT pg_database_size(current_database())"
			empty := ask[int64](b, database, size)
			b.fieldbook(database, "ingest", path)
			stored = ask[int64](b, database, size) - empty
			return b.dump(database)
		})
		costs := b.medians(b.ingest(job.view, job.rows, path), func() cost {
			return withArchive(b, func(database string) cost {
				return b.timed("psql", "-X", "-q", "-1", "-v", "ON_ERROR_STOP=1", "-f", script, database)
			})
		})
		row("%d %s | %.1f MB | %.2f s | %.2f s | %.0f%% | %d bytes each", job.rows, job.name, float64(must(os.Stat(path)).Size())/1e6,
			costs[0].seconds, costs[1].seconds, 100*costs[1].seconds/costs[0].seconds, stored/int64(job.rows))
	}
}

// dump writes every table that has rows to a file, and returns a psql script that loads them.
func (b *bench) dump(database string) string {
	conn := must(pgx.Connect(b.ctx, database))
	defer conn.Close(b.ctx)
	var script strings.Builder
	// In order of creation, which puts a table after those it refers to.
	for _, table := range ask[[]string](b, database, `
		SELECT array_agg(oid::regclass::text ORDER BY oid) FROM pg_class
		WHERE relkind = 'r' AND relnamespace IN ('archive'::regnamespace, 'survey'::regnamespace)
		  AND oid <> 'archive.identity'::regclass -- every archive has its own`) {
		f := must(os.Create(filepath.Join(b.dir, table)))
		tag := must(conn.PgConn().CopyTo(b.ctx, f, "COPY "+table+" TO STDOUT (FORMAT binary)"))
		if check(f.Close()); tag.RowsAffected() > 0 {
			fmt.Fprintf(&script, "\\copy %s FROM '%s' (FORMAT binary)\n", table, f.Name())
		}
	}
	path := filepath.Join(b.dir, "floor.sql")
	check(os.WriteFile(path, []byte(script.String()), 0o666))
	return path
}

// smallFiles compares a folder of small jobs with one large one.
func (b *bench) smallFiles() {
	const each = 200
	n, files := b.size(oneFile), b.size(10_000)
	large := b.median(b.ingest("points", n, b.file("large", sdrPositions, n, 1)))
	folder := b.folder("small", sdrPositions, files, each, 1)
	defer os.RemoveAll(folder)
	small := b.ingest("points", files*each, folder)()
	largeRate, smallRate := float64(n)/large.seconds, float64(files*each)/small.seconds
	heading("SDR positions", "Records a second", "Share of one large file's rate")
	row("One file of %d | %.0f | ", n, largeRate)
	row("%d files of %d, one run | %.0f | %.0f%%", files, each, smallRate, 100*smallRate/largeRate)
}

// growth shows what ten times the input costs.
func (b *bench) growth() {
	heading("Ten times the input", "Time before", "Time after", "Ratio", "Peak memory after")
	for _, job := range []struct {
		name, view string
		make       maker
		size       int
	}{
		{"SDR positions", "points", sdrPositions, b.size(100_000)},
		{"RW5 side shots", "observations", rw5Shots, b.size(100_000)},
		{"VERT OBS marks", "bench_marks", levelLine, b.size(999)},
		{"SDI traces", "sonar_traces", sonarLine, b.size(20_000)},
	} {
		costs := b.medians(
			b.ingest(job.view, job.size, b.file("once", job.make, job.size, 1)),
			b.ingest(job.view, 10*job.size, b.file("tenfold", job.make, 10*job.size, 1)))
		row("%d to %d %s | %.2f s | %.2f s | %.1f | %.0f MB", job.size, 10*job.size, job.name,
			costs[0].seconds, costs[1].seconds, costs[1].seconds/costs[0].seconds, costs[1].peakMB)
	}
}
