//go:build unix

package main

import (
	"bytes"
	"cmp"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"syscall"
	"time"

	"github.com/jackc/pgx/v5"
)

// cost is what a process took.
type cost struct {
	seconds float64
	peakMB  float64
}

// timed runs a program, which must succeed.
func (b *bench) timed(program string, args ...string) cost {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(b.ctx, program, args...)
	cmd.Env = append(os.Environ(), "FIELDBOOK_CONFIG="+os.DevNull, "FIELDBOOK_REPLICA_URL=")
	cmd.Stderr = &stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		check(fmt.Errorf("%s %q: %w\n%s", program, args, err, stderr.Bytes()[max(stderr.Len()-2000, 0):]))
	}
	c := cost{time.Since(start).Seconds(), float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1e6}
	if runtime.GOOS != "darwin" { // which counts bytes, not KiB
		c.peakMB *= 1024
	}
	return c
}

func (b *bench) fieldbook(database string, args ...string) cost {
	return b.timed(b.program, append([]string{"--database-url", database}, args...)...)
}

func (b *bench) median(measure func() cost) cost { return b.medians(measure)[0] }

// medians takes the measurements in turn, so that a slow spell of the machine
// falls on all of them alike.
func (b *bench) medians(measures ...func() cost) []cost {
	costs := make([][]cost, len(measures))
	for range b.runs {
		for i, measure := range measures {
			costs[i] = append(costs[i], measure())
		}
	}
	middle := make([]cost, len(measures))
	for i, all := range costs {
		slices.SortFunc(all, func(a, b cost) int { return cmp.Compare(a.seconds, b.seconds) })
		middle[i] = all[len(all)/2]
	}
	return middle
}

// ask returns the one value that a statement gives.
func ask[T any](b *bench, database, sql string) (value T) {
	conn := must(pgx.Connect(b.ctx, database))
	defer conn.Close(b.ctx)
	check(conn.QueryRow(b.ctx, sql).Scan(&value))
	return value
}

func (b *bench) exec(database, sql string) {
	conn := must(pgx.Connect(b.ctx, database))
	defer conn.Close(b.ctx)
	must(conn.Exec(b.ctx, sql))
}

// withArchive runs use on an empty archive whose schema is in place, with no
// checkpoint owed from earlier work.
func withArchive[T any](b *bench, use func(database string) T) T {
	b.databases++
	name := fmt.Sprintf("bench_%d", b.databases)
	b.exec(b.serverURL, "CREATE DATABASE "+name)
	address := must(url.Parse(b.serverURL))
	address.Path = "/" + name
	b.fieldbook(address.String(), "db", "migrate")
	b.exec(b.serverURL, "CHECKPOINT")
	result := use(address.String())
	b.exec(b.serverURL, "DROP DATABASE "+name+" WITH (FORCE)")
	return result
}

// ingest returns a measurement of ingesting into an empty archive, which must
// then hold that many rows of a view.
func (b *bench) ingest(view string, rows int, args ...string) func() cost {
	return func() cost {
		return withArchive(b, func(database string) cost {
			c := b.fieldbook(database, append([]string{"ingest"}, args...)...)
			if got := ask[int](b, database, "SELECT count(*) FROM report."+view); got != rows {
				check(fmt.Errorf("%q gave %d %s, not %d", args, got, view, rows))
			}
			return c
		})
	}
}
