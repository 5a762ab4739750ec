package sdi

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"fieldbook/format/internal/input"
	"fieldbook/internal/sditest"
	"fieldbook/survey"
)

var versions = []byte{0x10, 0x13, 0x16, 0x17, 0x20, 0x30, 0x31, 0x32, 0x33, 0x40, 0x41, 0x42, 0x43, 0x50}

// atOldRate makes records agree with the rate that versions up to 1.6 imply.
func atOldRate(records []sditest.Record) []sditest.Record {
	for i := range records {
		records[i].Rate, records[i].DepthRl = 25000, 0.5+0.03*float32(records[i].DepthPnt)
	}
	return records
}

func TestVersions(t *testing.T) {
	t.Parallel()
	offsets := map[byte]uint16{0x10: 49, 0x13: 49, 0x16: 49, 0x17: 57, 0x20: 57, 0x30: 73, 0x31: 76, 0x32: 76,
		0x33: 92, 0x40: 98, 0x41: 98, 0x42: 114, 0x43: 119, 0x50: 119}
	for _, v := range versions {
		t.Run(version(v).String(), func(t *testing.T) {
			t.Parallel()
			records := atOldRate(sditest.Pings(9))
			records[1].Event, records[4].Samples = "\x00\xE9 <4274", make([]uint16, 1072)
			records[7].Surplus = []byte{1, 2, 3}
			file, _ := sditest.File(v, records)
			r := read(t, file)
			if len(r.traces) != 9 || r.problems() != nil || !bytes.Equal(r.written(t), file) {
				t.Fatalf("%d traces, problems %v, or not written back alike", len(r.traces), r.problems())
			}
			second := r.traces[1]
			khz, transducer, options, soundings := 50.0, uint8(2), survey.Bipolar, 3
			if v <= 0x16 {
				khz, transducer, options, soundings = 200, 1, 0, 9
			}
			got := fmt.Sprint(second.DataOffset, string(second.Event), second.Rate, second.KHz, second.Transducer, second.Options, second.DraftM, r.traces[4].SampleCount)
			want := fmt.Sprint(offsets[v]+8, records[1].Event, 25000, khz, transducer, options, 0.5, 1072)
			if got != want {
				t.Errorf("got %s, want %s", got, want)
			}
			for since, n := range map[byte]survey.Number{0x30: second.Latitude, 0x33: second.Y, 0x40: second.Gain, 0x42: second.AntennaHeightM, 0x43: second.HDOP} {
				if n.Blank() != (v < since) {
					t.Errorf("the field added in %s is %q", version(since), n)
				}
			}
			if n := len(slices.DeleteFunc(r.traces, func(t survey.Trace) bool { return !t.Sounding })); n != soundings {
				t.Errorf("%d soundings, want %d", n, soundings)
			}
		})
	}
}

func TestRateFromResolution(t *testing.T) {
	t.Parallel()
	for resolution, want := range map[byte]int32{0: 25000, 1: 75000, 3: 25000, 7: 10714} {
		file, _ := sditest.File(0x15, sditest.Pings(1))
		file[resolutionAt] = resolution
		if r := read(t, file); r.traces[0].Rate != want || !bytes.Equal(r.written(t), file) {
			t.Errorf("%d cm: rate %d, want %d, or not written back alike", resolution, r.traces[0].Rate, want)
		}
	}
}

func TestUnits(t *testing.T) {
	t.Parallel()
	for unit, draft := range []float64{0.4572, 1.5, 2.7432} { // of 1.50 feet, metres, fathoms
		ping := sditest.Ping(1)
		ping.Units, ping.Draft100, ping.Tide100, ping.SpdosUnits, ping.Spdos, ping.DataOffset = uint8(unit), 150, -150, 0, 5000, 1
		ping.DepthRl = float32(draft + 101*0.01524) // 1524 m/s at 50,000 samples a second
		file, _ := sditest.File(0x33, []sditest.Record{ping})
		r := read(t, file)
		near(t, "draft", r.traces[0].DraftM.Float(), draft)
		near(t, "tide", r.traces[0].TideM.Float(), -draft)
		near(t, "depth of sample 100", r.traces[0].SampleDepthM(100), float64(ping.DepthRl))
		if r.problems() != nil {
			t.Errorf("unit %d: %v", unit, r.problems())
		}
	}
}

func TestGridInPlaceOfLatitude(t *testing.T) {
	t.Parallel()
	for v, options := range map[byte]uint8{0x30: 0, 0x32: 3} {
		records := sditest.Pings(2)
		records[0].Longitude, records[0].Latitude = 644300, 3347400
		records[1].Longitude, records[1].Latitude = 200, 100
		records[0].Options, records[1].Options = options, options
		file, _ := sditest.File(v, records)
		r := read(t, file)
		if got := fmt.Sprint(r.line.Grid, r.line.Extent); got != "{644300 3347400 644300 3347400} {   }" || !bytes.Equal(r.written(t), file) {
			t.Errorf("version %s: extents %s, or not written back alike", version(v), got)
		}
	}
}

func TestNoFixAndNoBottom(t *testing.T) {
	t.Parallel()
	records := sditest.Pings(9)
	records[0].Longitude, records[0].Latitude, records[0].X, records[0].Y = 200, 100, 0, 0
	records[3].DepthRl, records[3].DepthPnt = -3047.6953, 0
	records[5].AntennaEl = math.Float32frombits(0x7F800123) // a signalling NaN
	file, _ := sditest.File(0x43, records)
	r := read(t, file)
	if _, latitude := r.traces[0].Position(); !latitude.Blank() || r.line.Extent.North.Float() != 30.25 || r.line.Grid.West.Float() != 644300 {
		t.Errorf("no fix gave latitude %q and extents %v %v", latitude, r.line.Extent, r.line.Grid)
	}
	if lost := r.traces[3]; !lost.BottomM().Blank() || lost.Sounding {
		t.Errorf("no bottom gave depth %q", lost.BottomM())
	}
	if r.problems() != nil || len(r.findings) != 2 || !bytes.Equal(r.written(t), file) {
		t.Errorf("findings %v, or not written back alike", r.findings)
	}
}

func TestSoundingsWithoutFirstTransducer(t *testing.T) {
	t.Parallel()
	file, _ := sditest.File(0x43, slices.DeleteFunc(sditest.Pings(3), func(r sditest.Record) bool { return r.Transducer == 1 }))
	if r := read(t, file); !r.traces[0].Sounding || r.traces[1].Sounding {
		t.Error("the highest frequency there is should measure the depth")
	}
}

func TestClock(t *testing.T) {
	t.Parallel()
	const h, s = time.Hour, time.Second
	for name, c := range map[string]struct {
		label, zone string
		clock       []time.Duration
		want        string
	}{
		"midnight":         {"24123101", "", []time.Duration{24*h - s, 0, s}, "2024-12-31 23:59:59, 2025-01-01 00:00:00, 2025-01-01 00:00:01"},
		"to and fro":       {"24051401", "", []time.Duration{24*h - s, 0, 24*h - s, s}, "2024-05-14 23:59:59, 2024-05-15 00:00:00, 2024-05-14 23:59:59, 2024-05-15 00:00:01"},
		"clock set back":   {"24051401", "", []time.Duration{10 * h, 9 * h}, "2024-05-14 10:00:00, 2024-05-14 09:00:00"},
		"summer in a zone": {"2405149A", "America/Chicago", []time.Duration{20 * h}, "2024-05-15 01:00:00"},
		"last century":     {"97010201", "America/Chicago", []time.Duration{8 * h}, "1997-01-02 14:00:00"},
		"no date":          {"LINE0001", "", []time.Duration{8 * h}, "0001-01-01 00:00:00"},
	} {
		records := sditest.Pings(len(c.clock))
		for i, clock := range c.clock {
			records[i].Time = clock
		}
		file, _ := sditest.File(0x43, records)
		copy(file, c.label)
		r := readIn(t, file, c.zone)
		var got []string
		for _, trace := range r.traces {
			got = append(got, trace.Time.Format(time.DateTime))
		}
		if strings.Join(got, ", ") != c.want || r.line.SuspectCount > 0 {
			t.Errorf("%s: got %v with %d suspect, want %s", name, got, r.line.SuspectCount, c.want)
		}
		if unsure := c.zone == ""; r.line.ZoneAssumed != unsure || (len(r.findings) == 1) != unsure {
			t.Errorf("%s: zone assumed %v, findings %v", name, r.line.ZoneAssumed, r.findings)
		}
	}
}

func TestRandomFilesAreWrittenBackAlike(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(4, 4))
	for range 200 {
		v, records := versions[random.IntN(len(versions))], sditest.Pings(1+random.IntN(150))
		for i := range records {
			r := &records[i]
			r.Event, r.Surplus = strings.Repeat("\xFF", random.IntN(32)), make([]byte, random.IntN(3))
			r.Samples = r.Samples[:random.IntN(200)]
			r.DepthRl, r.Tide = math.Float32frombits(random.Uint32()), math.Float32frombits(random.Uint32())
			r.Latitude, r.Heave, r.Options = math.Float64frombits(random.Uint64()), int16(random.Int()), uint8(random.Int())
		}
		file, _ := sditest.File(v, records)
		if r := read(t, file); !bytes.Equal(r.written(t), file) {
			t.Fatalf("version %s with %d records was not written back alike", version(v), len(records))
		}
	}
}

func TestOtherFilesAreNotDetected(t *testing.T) {
	t.Parallel()
	for _, content := range []string{"", "24051401\r\n", "24051401\r\n1,100.0,200.0,3.5\r\n" + strings.Repeat("2,1,2,3\r\n", 99),
		"Depth\r\n1\r\n2\r\n3\r\n", strings.Repeat("\x00", 4000)} {
		if Detect(input.FromString("24051401.bin", content)) {
			t.Errorf("%.30q was detected", content)
		}
	}
}

type failingAfter struct {
	io.ReaderAt
	limit int64
}

func (f failingAfter) ReadAt(p []byte, at int64) (int, error) {
	if at > f.limit {
		return 0, io.ErrClosedPipe
	}
	return f.ReaderAt.ReadAt(p, at)
}

func TestFailedReadIsNoDamage(t *testing.T) {
	t.Parallel()
	file, _ := sditest.File(0x43, sditest.Pings(3000))
	f := input.FromString("line.bin", string(file))
	f.Data = io.NewSectionReader(failingAfter{f.Data, 1000}, 0, f.Data.Size())
	if _, err := Read(f); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v, want the reader's error", err)
	}
}

func BenchmarkRead(b *testing.B) {
	records := sditest.Pings(20000)
	for i := range records {
		records[i].Samples = append(records[i].Samples, make([]uint16, 372)...)
	}
	file, _ := sditest.File(0x43, records)
	content := string(file)
	b.SetBytes(int64(len(file)))
	for b.Loop() {
		if _, err := Read(input.FromString("line.bin", content)); err != nil {
			b.Fatal(err)
		}
	}
}
