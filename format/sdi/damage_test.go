package sdi

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"fieldbook/format/internal/input"
	"fieldbook/internal/sditest"
	"fieldbook/survey"
)

func TestFlippedBits(t *testing.T) {
	t.Parallel()
	sound, starts := sditest.File(0x43, sditest.Pings(60))
	clean := read(t, sound)
	for name, c := range map[string]struct {
		trace, at int // the byte in the record, as the specification counts
		bit       byte
		code      string
	}{
		"depth unit":            {25, 6, 0x08, "bad-unit-code"},
		"speed unit":            {25, 7, 0x10, "bad-unit-code"},
		"first record":          {1, 7, 0x10, "bad-unit-code"},
		"last record":           {60, 7, 0x10, "bad-unit-code"},
		"latitude by 1.7 km":    {25, 67 + 5, 0x04, "position-jump"},
		"latitude by 7 m":       {25, 67 + 4, 0x04, "position-jump"},
		"first latitude":        {1, 67 + 5, 0x04, "position-jump"},
		"at a new fix":          {31, 67 + 5, 0x04, "position-jump"},
		"northing over 16":      {25, 86 + 6, 0x40, "position-jump"},
		"depth":                 {25, 22 + 2, 0x10, "depth-mismatch"},
		"sign of depth":         {25, 22 + 3, 0x80, "depth-mismatch"},
		"depth index":           {25, 36, 0x10, "depth-mismatch"},
		"rate of a low channel": {26, 50 + 2, 0x10, "depth-mismatch"},
		"negative rate":         {25, 50 + 3, 0x80, "impossible-value"},
		"hour 41":               {25, 46, 0x20, "impossible-value"},
		"hour 1":                {25, 46, 0x08, "out-of-step"},
		"trace number":          {25, 3, 0x01, "out-of-step"},
		"transducer 3 to 1":     {27, 75, 0x02, "out-of-step"},
		"transducer 0":          {25, 75, 0x01, "impossible-value"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			file := bytes.Clone(sound)
			file[starts[c.trace-1]+c.at] ^= c.bit
			r := read(t, file)
			if want := []string{fmt.Sprint(c.trace, " ", c.code)}; !slices.Equal(r.problems(), want) {
				t.Fatalf("got %v, want %v", r.findings, want)
			}
			if hit := r.traces[c.trace-1]; !hit.Suspect || hit.Sounding || r.findings[0].Offset != int64(starts[c.trace-1]) {
				t.Errorf("suspect %v, sounding %v, at byte %d", hit.Suspect, hit.Sounding, r.findings[0].Offset)
			}
			r.traces[c.trace-1] = clean.traces[c.trace-1]
			if diff := cmp.Diff(clean.traces, r.traces); diff != "" {
				t.Errorf("the neighbours changed:\n%s", diff)
			}
			if r.line.Extent != clean.line.Extent || r.line.Grid != clean.line.Grid || !bytes.Equal(r.written(t), file) {
				t.Errorf("extents %v %v, or the raw values were not kept", r.line.Extent, r.line.Grid)
			}
		})
	}
}

func TestWhatOnlyLooksLikeDamage(t *testing.T) {
	t.Parallel()
	for name, change := range map[string]func(n int, r *sditest.Record){
		"a pause and a move": func(n int, r *sditest.Record) {
			if n > 4 {
				r.Time, r.Latitude = r.Time+time.Hour, r.Latitude+0.1
			}
		},
		"a step in the fixes": func(n int, r *sditest.Record) { r.Latitude += 0.01 * float64(n/31) },
		"heave":               func(_ int, r *sditest.Record) { r.Heave, r.DepthRl = 40, r.DepthRl-0.4 },
		"a rate for each channel": func(_ int, r *sditest.Record) {
			r.Rate /= int32(r.Transducer)
		},
	} {
		records := sditest.Pings(60)
		for i := range records {
			change(i+1, &records[i])
		}
		file, _ := sditest.File(0x43, records)
		if r := read(t, file); r.problems() != nil {
			t.Errorf("%s: %v", name, r.problems())
		}
	}
}

func TestBadFixRepeatedForASecond(t *testing.T) {
	t.Parallel()
	records := sditest.Pings(60)
	for i := 20; i < 30; i++ {
		records[i].Latitude += 0.02
	}
	file, _ := sditest.File(0x43, records)
	for i, trace := range read(t, file).traces {
		if trace.Suspect != (i >= 20 && i < 30) {
			t.Errorf("trace %d: suspect %v", i+1, trace.Suspect)
		}
	}
}

func TestFramingErrors(t *testing.T) {
	t.Parallel()
	noise := make([]byte, 2*windowSize)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	flip := func(at int, bit byte) func([]byte, []int) []byte {
		return func(file []byte, starts []int) []byte { file[starts[4]+at] ^= bit; return file }
	}
	for name, c := range map[string]struct {
		damage func(file []byte, starts []int) []byte
		lost   []int32
	}{
		"huge offset":     {flip(1, 0x40), []int32{5}},
		"longer offset":   {flip(0, 0x80), []int32{5}},
		"more samples":    {flip(41, 0x04), []int32{5}},
		"beyond the file": {flip(41, 0x40), []int32{5}},
		"fewer samples":   {flip(40, 0x80), []int32{5}},
		"negative count":  {flip(41, 0x80), []int32{5}},
		"first record":    {func(f []byte, s []int) []byte { f[s[0]+1] = 0xFF; return f }, []int32{1}},
		"missing block":   {func(f []byte, s []int) []byte { return slices.Delete(f, s[4]+300, s[6]+400) }, []int32{5, 6, 7}},
		"zeroed block":    {func(f []byte, s []int) []byte { clear(f[s[4] : s[5]+9]); return f }, []int32{5, 6}},
		"one stray byte":  {func(f []byte, s []int) []byte { return slices.Insert(f, s[4], 0) }, nil},
		"inserted noise":  {func(f []byte, s []int) []byte { return slices.Insert(f, s[4], noise...) }, nil},
	} {
		for _, v := range []byte{0x16, 0x33, 0x43} {
			t.Run(fmt.Sprint(name, " in ", version(v)), func(t *testing.T) {
				t.Parallel()
				sound, starts := sditest.File(v, atOldRate(sditest.Pings(12)))
				want := bytes.Clone(sound)
				for _, n := range slices.Backward(c.lost) {
					want = slices.Delete(want, starts[n-1], starts[n])
				}
				file := c.damage(sound, starts)
				r := read(t, file)
				if !bytes.Equal(r.written(t), want) || r.line.UnreadBytes != int64(len(file)-len(want)) {
					t.Errorf("%d traces and %d unread bytes; only %v should be lost", len(r.traces), r.line.UnreadBytes, c.lost)
				}
				if p := r.problems(); len(p) != 1 || !strings.HasSuffix(p[0], " framing-error") {
					t.Errorf("findings: %v", r.findings)
				}
			})
		}
	}
}

func TestEveryCutKeepsTheCompleteTraces(t *testing.T) {
	t.Parallel()
	file, starts := sditest.File(0x43, sditest.Pings(3))
	for size := starts[1]; size < len(file); size++ {
		complete := 1
		if size >= starts[2] {
			complete = 2
		}
		var want []string
		if size > starts[complete] {
			want = []string{fmt.Sprint(complete+1, " cut-off-tail")}
		}
		if r := read(t, file[:size]); !slices.Equal(r.problems(), want) || !bytes.Equal(r.written(t), file[:starts[complete]]) {
			t.Fatalf("cut at %d: %d traces, %v", size, len(r.traces), r.problems())
		}
	}
	f := input.FromString("line.bin", string(file[:starts[1]-1]))
	if _, err := Read(f); !errors.Is(err, input.ErrRefused) || f.Findings.List()[0].Code != "no-traces" {
		t.Errorf("with no complete trace: %v, %v", err, f.Findings.List())
	}
}

// Whatever bit of one header flips, the other records are read as before.
func TestNoFlipCostsANeighbour(t *testing.T) {
	t.Parallel()
	const hit = 19
	sound, starts := sditest.File(0x43, sditest.Pings(40))
	key := func(t survey.Trace) string { return fmt.Sprint(t.ByteOffset, t.Suspect, t.Sounding, t.Time.Unix()) }
	others := func(r result) (keys []string) {
		for _, t := range r.traces {
			if t.ByteOffset != int64(starts[hit]) {
				keys = append(keys, key(t))
			}
		}
		return keys
	}
	want := others(read(t, sound))
	for bit := range 121 * 8 {
		file := bytes.Clone(sound)
		file[starts[hit]+bit/8] ^= 1 << (bit % 8)
		if r := read(t, file); !slices.Equal(others(r), want) {
			t.Errorf("bit %d of byte %d: %v", bit%8, bit/8, r.problems())
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, v := range versions {
		records := sditest.Pings(5)
		for i := range records {
			records[i].Samples = records[i].Samples[:4]
		}
		file, _ := sditest.File(v, records)
		f.Add(file)
	}
	f.Add([]byte(plainPicks))
	f.Fuzz(func(t *testing.T, content []byte) {
		file := input.FromString("fuzz", string(content))
		file.Findings.Limit = 10
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		if !Detect(file) {
			return
		}
		jobs, err := Read(file)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; used > 1<<20+400*uint64(len(content)) {
			t.Fatalf("%d bytes were allocated to read %d", used, len(content))
		}
		if errors.Is(err, input.ErrRefused) {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		var out bytes.Buffer
		if err := Write(&out, jobs[0]); err != nil {
			t.Fatal(err)
		}
		line := jobs[0].Sonar
		switch {
		case line == nil:
			if again := read(t, out.Bytes()).job.Picks; len(again.Rows) != len(jobs[0].Picks.Rows) {
				t.Fatalf("%d picks became %d", len(jobs[0].Picks.Rows), len(again.Rows))
			}
		case int64(out.Len())+line.UnreadBytes != int64(len(content)):
			t.Fatalf("%d bytes written and %d unread of %d", out.Len(), line.UnreadBytes, len(content))
		case line.UnreadBytes == 0 && !bytes.Equal(out.Bytes()[versionAt:], content[versionAt:]):
			t.Fatal("the records were not written back alike")
		}
	})
}
