package rw5_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"unicode"

	"fieldbook/format"
	"fieldbook/format/rw5"
	"fieldbook/survey"
)

func TestEveryRecordTypeIsWrittenBackExactly(t *testing.T) {
	t.Parallel()
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 5))
		lines := []string{"JB,NMP,DT05-16-2024,TM08:00:00", []string{"--SurvCE Version 6", "--Cube-a 6"}[seed%2]}
		kinds := append(rw5.Kinds(), strings.Fields(strings.Repeat("SS FD BR SP OC BK LS ", 20))...)
		random.Shuffle(len(kinds), func(i, j int) { kinds[i], kinds[j] = kinds[j], kinds[i] })
		for i, kind := range kinds {
			if i%80 == 0 {
				lines = append(lines, fmt.Sprintf("MO,AD%d,UN%d,SF0.9996,EC%d,EO0.0,AU%d", random.IntN(2), random.IntN(3), random.IntN(2), random.IntN(2)))
			}
			lines = append(lines, rw5.RandomRecord(random, kind))
			if i%9 == 0 {
				lines = append(lines, "--"+rw5.RandomRecord(random, kind), "")
			}
		}
		text := strings.Join(lines, "\r\n") + "\r\n--end\r\n"
		r := read(t, text)
		for _, f := range r.findings {
			if f.Severity == survey.Error {
				t.Fatalf("seed %d: %+v", seed, f)
			}
		}
		if got := write(t, r.Job); got != text {
			t.Fatalf("seed %d: wrote\n%s\nfor\n%s", seed, got, text)
		}
		checkRows(t, r.Job)
		if sources := sourceRows(r.Job); sources != r.Trail.Len() || sources == len(r.Records) {
			t.Fatalf("seed %d: %d source rows, %d of them general, for %d records", seed, sources, len(r.Records), r.Trail.Len())
		}
	}
}

func sourceRows(job *survey.Job) int {
	count := len(job.Records)
	for _, o := range job.Observations {
		count += min(len(o.Spelling), 1)
	}
	for _, v := range job.Points {
		count += min(len(v.Spelling), 1)
	}
	return count
}

// checkRows checks the keys that the database relies on.
func checkRows(t *testing.T, job *survey.Job) {
	t.Helper()
	ascending(t, job.Records, func(r survey.Record) int { return r.Line })
	ascending(t, job.Observations, func(o survey.Observation) int { return o.Line })
	ascending(t, job.Fixes, func(f survey.Fix) int { return f.Line })
	ascending(t, job.Vectors, func(v survey.Vector) int { return v.Line })
	ascending(t, job.Depths, func(d survey.Depth) int { return d.Line })
	ascending(t, job.Equipment, func(e survey.Equipment) int { return e.Line })
	seen := map[string]bool{}
	for _, v := range job.Points {
		key, version := survey.PointKey(v.Name), fmt.Sprint(v.Line, ",", survey.PointKey(v.Name))
		if v.Name == "" || seen[version] || v.Current && seen[key] {
			t.Fatalf("%+v has no name or is one too many", v)
		}
		seen[version], seen[key] = true, seen[key] || v.Current
	}
}

func ascending[T any](t *testing.T, rows []T, line func(T) int) {
	t.Helper()
	for i := 1; i < len(rows); i++ {
		if line(rows[i]) <= line(rows[i-1]) {
			t.Fatalf("%+v follows %+v", rows[i], rows[i-1])
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, name := range []string{"mill-creek-topo.rw5", "mill-creek-rtk.rw5"} {
		content, err := os.ReadFile("../../testdata/samples/" + name)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(content[:1500]))
	}
	random := rand.New(rand.NewPCG(1, 5))
	for _, kind := range rw5.Kinds()[:30] {
		f.Add(setup + rw5.RandomRecord(random, kind) + "\n")
	}
	f.Add("--Deleted Point ID(s): 1-3,A from the coordinate file on DT01-02-2024 at TM01:02:03\nSP,PN1,N 1,E 1\n--Resection:\n--Reading 1(D): AR1,ZE2,SD3a\n")
	f.Add("BP,b,LA1.7,LN1.7\nGS,PN,N1,E1\nAH,RA2\nEP,TM10:00:00,LA1,LN1\nHCRV,HCTM2024Y05M16D10H15M02S\n" + everyKind)
	f.Fuzz(func(t *testing.T, body string) {
		text := metric + body
		reading, err := format.Read("test.rw5", section(text), format.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, finding := range reading.Findings.List() {
			if finding.Code == "parser-fault" {
				t.Fatal(finding.Message)
			}
		}
		if reading.Format != survey.RW5 {
			return
		}
		for _, job := range reading.Jobs {
			checkRows(t, job)
			write(t, job)
		}
		// Other bytes may be replaced or dropped in decoding, and do not come back.
		if !strings.ContainsFunc(text, func(c rune) bool { return !unicode.IsPrint(c) && !unicode.IsSpace(c) || c == unicode.ReplacementChar }) {
			read(t, text)
		}
	})
}

func BenchmarkSideShots(b *testing.B) {
	const shots = 200_000
	var text strings.Builder
	text.WriteString(metric + setup)
	for i := range shots {
		fmt.Fprintf(&text, "SS,OP1,FP%d,AR%d.%02d%02d,ZE%d.%02d%02d,SD%.4f,--EP\r\n", 100+i, i%360, i%60, i%59, 85+i%10, i%58, i%57, 5+float64(i%9973)/31)
	}
	b.Run("read", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			if r := readWith(b, text.String(), survey.Hints{}); len(r.Points) != shots+1 {
				b.Fatalf("%d points", len(r.Points))
			}
		}
		b.ReportMetric(float64(shots*b.N)/b.Elapsed().Seconds(), "shots/s")
	})
	b.Run("write", func(b *testing.B) {
		job := readWith(b, text.String(), survey.Hints{}).Job
		for b.Loop() {
			write(b, job)
		}
		b.ReportMetric(float64(shots*b.N)/b.Elapsed().Seconds(), "shots/s")
	})
}
