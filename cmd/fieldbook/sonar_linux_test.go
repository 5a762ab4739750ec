package main

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"flag"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"

	"fieldbook/internal/sditest"
)

var sonarMB = flag.Int64("sonar-mb", 100, "size of the line that BenchmarkLargeSonarLine makes, in millions of bytes")

// BenchmarkLargeSonarLine holds a large line to the promised memory and disk,
// in whole processes against a managed server of its own. Linux starts a child's
// peak at its parent's, so run no tests before it: -run '^$'.
func BenchmarkLargeSonarLine(b *testing.B) {
	const mostMB, mostDisk = 200, 1.25
	path := filepath.Join(b.TempDir(), "large.bin")
	size, sum := writeLargeLine(b, path, *sonarMB*1e6)
	for b.Loop() {
		run, stop := scratchArchive(b)
		stored := func() float64 {
			var out strings.Builder
			run(&out, "sql", "--csv", "SELECT pg_database_size(current_database()) AS size")
			n, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimPrefix(out.String(), "size")), 64)
			if err != nil {
				b.Fatal(err)
			}
			return n
		}
		measure := func(name string, out io.Writer, args ...string) {
			peak := run(out, args...)
			if b.ReportMetric(peak, name+"-peak-MB"); peak > mostMB {
				b.Errorf("%s took %.0f MB", name, peak)
			}
		}
		empty, native := stored(), sha256.New()
		measure("ingest", io.Discard, "ingest", path)
		disk := (stored() - empty) / float64(size)
		if b.ReportMetric(disk, "disk/file"); disk > mostDisk {
			b.Errorf("the line takes %.3f times its size", disk)
		}
		if measure("native", native, "export", "1", "--as", "native"); !bytes.Equal(native.Sum(nil), sum) {
			b.Error("the line was not given back alike")
		}
		for _, format := range []string{"original", "png", "segy", "geojson"} {
			measure(format, io.Discard, "export", "1", "--as", format)
		}
		stop()
	}
}

// scratchArchive returns a function that runs fieldbook on a new managed server
// and returns its peak memory in MB, and one that removes the server.
func scratchArchive(b *testing.B) (run func(stdout io.Writer, args ...string) float64, stop func()) {
	b.Helper()
	dir, err := os.MkdirTemp("", "fieldbook-bench-") //nolint:usetesting // under root, the server's user must reach it
	if err == nil {
		err = os.Chmod(dir, 0o755)
	}
	if err != nil {
		b.Fatal(err)
	}
	run = func(stdout io.Writer, args ...string) float64 {
		var stderr strings.Builder
		cmd := exec.Command(os.Args[0], args...)
		cmd.Env = append(os.Environ(), asProgram+"=1", "FIELDBOOK_DATA_DIR="+filepath.Join(dir, "data"),
			"FIELDBOOK_DATABASE_URL=", "XDG_CONFIG_HOME="+dir)
		cmd.Stdout, cmd.Stderr = stdout, &stderr
		if err := cmd.Run(); err != nil {
			b.Fatalf("fieldbook %q: %v\n%s", args, err, stderr.String())
		}
		return float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6
	}
	stop = sync.OnceFunc(func() {
		defer os.RemoveAll(dir)
		run(io.Discard, "db", "stop")
	})
	b.Cleanup(stop)
	return run, stop
}

// writeLargeLine writes the hardest real case: the shortest records met, whose
// rows weigh the most, with samples that do not compress.
func writeLargeLine(b *testing.B, path string, least int64) (size int64, sum []byte) {
	b.Helper()
	f, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	defer f.Close()
	hash, noise, samples := sha256.New(), rand.NewPCG(1, 2), make([]uint16, 572)
	out := bufio.NewWriter(io.MultiWriter(f, hash))
	for n, previous, record := 1, 0, sditest.Header(sditest.Label, 0x43); ; n++ {
		_, _ = out.Write(record) // Flush repeats any error
		if size += int64(len(record)); size >= least {
			break
		}
		for i := range samples {
			samples[i] = uint16(noise.Uint64())
		}
		ping := sditest.Ping(n)
		ping.Samples = samples
		record = ping.Append(record[:0], 0x43, previous)
		previous = len(record)
	}
	if err := out.Flush(); err != nil {
		b.Fatal(err)
	}
	return size, hash.Sum(nil)
}
