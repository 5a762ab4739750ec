package sdi

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"flag"
	"fmt"
	"iter"
	"os"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fieldbook/internal/corpus"
	"fieldbook/internal/sditest"
	"fieldbook/survey"
)

func hashSamples(t *testing.T, line *survey.Sonar, traces iter.Seq2[*survey.Trace, error]) string {
	t.Helper()
	hash := sha256.New()
	for trace, err := range traces {
		if err != nil {
			t.Fatal(err)
		}
		samples, err := line.ReadSamples(trace, nil)
		if err != nil {
			t.Fatal(err)
		}
		hash.Write(samples)
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

func TestRealLine(t *testing.T) {
	t.Parallel()
	file, answers := corpus.Read(t, sditest.RealLine), sditest.Expected(t)
	r, want := read(t, file), answers.Peer
	if len(r.findings) > 0 || r.job.Name != "09112303" || r.job.Dialect != "SDI 4.3" || !bytes.Equal(r.written(t), file) {
		t.Errorf("%s, %s, findings %v, or not written back alike", r.job.Name, r.job.Dialect, r.findings)
	}
	if r.line.TraceCount != want.TraceCount || r.line.MaxDepthM.Float() != want.DepthMax || hashSamples(t, r.line, r.line.Traces) != want.SamplesSHA256 {
		t.Errorf("%d traces to %s m, or other samples", r.line.TraceCount, r.line.MaxDepthM)
	}
	box := func(x, y [2]float64) survey.Extent {
		return survey.Extent{West: survey.Known(x[0]), East: survey.Known(x[1]), South: survey.Known(y[0]), North: survey.Known(y[1])}
	}
	if r.line.Extent != box(want.BBox.Longitude, want.BBox.Latitude) || r.line.Grid != box(want.BBox.Easting, want.BBox.Northing) {
		t.Errorf("extents %v %v, want %v", r.line.Extent, r.line.Grid, want.BBox)
	}
	for _, f := range want.Frequencies {
		c, err := r.line.Channel(f.KHz)
		if err != nil || c.KHz != f.KHz || c.Transducer != f.Transducer || c.Traces != f.TraceCount ||
			hashSamples(t, r.line, r.line.ChannelTraces(c)) != f.SamplesSHA256 {
			t.Errorf("channel %+v (%v), want %+v", c, err, f)
		}
	}
	if len(want.Frequencies) != len(r.line.Channels) || len(answers.Independent.StoredFields) == 0 {
		t.Fatalf("%d channels, or no headers to compare", len(r.line.Channels))
	}
	for number, fields := range answers.Independent.StoredFields {
		if diff := cmp.Diff(fields, storedFields(t, r.traces[number-1])); diff != "" {
			t.Errorf("trace %d:\n%s", number, diff)
		}
	}
}

// The flips of one damaged record seen in the field, made in a sound real line.
func TestRealLineWithFlippedBits(t *testing.T) {
	t.Parallel()
	const hit = 344
	file := corpus.Read(t, sditest.RealLine)
	sound := read(t, file)
	record := file[sound.traces[hit-1].ByteOffset:]
	record[7] ^= 0x10    // the unit of sound speed
	record[67+5] ^= 0x02 // latitude, by 1.7 km
	record[22] ^= 0x01   // the last bit of the depth
	r := read(t, file)
	if diff := cmp.Diff([]string{"344 bad-unit-code", "344 position-jump"}, r.problems()); diff != "" {
		t.Error(diff)
	}
	if r.line.SuspectCount != 1 || r.line.Extent != sound.line.Extent || !bytes.Equal(r.written(t), file) {
		t.Errorf("%d suspect, extent %v, or not written back alike", r.line.SuspectCount, r.line.Extent)
	}
}

// storedFields returns a header in the terms of the expected answers.
func storedFields(t *testing.T, h survey.Trace) (fields map[string]any) {
	t.Helper()
	text, err := json.Marshal(map[string]any{
		"record_byte_offset": h.ByteOffset, "offset": h.DataOffset, "trace": h.RecordedNumber, "units": h.Unit,
		"spdunits": h.SpeedUnit, "spdos": h.Speed, "minw": h.WindowTop10, "maxw": h.WindowBottom10, "draft100": h.Draft100,
		"tide100": h.Tide100, "heave": h.HeaveCM, "range": h.Range10, "depth": h.Depth, "minpnt": h.WindowFirst,
		"numpntrl": h.WindowLength, "blank": h.BlankingIndex, "depthpnt": h.DepthIndex, "rangepnt": h.RangeIndex,
		"npts": h.SampleCount, "clock": h.Ticks, "h": h.Hour, "m": h.Minute, "s": h.Second, "cs": h.Hundredth, "rate": h.Rate,
		"khz": h.KHz, "evlen": len(h.Event), "event": string(h.Event), "lon": h.Longitude, "lat": h.Latitude,
		"xd": h.Transducer, "opt": h.Options, "doff": h.Delay, "x": h.X, "y": h.Y, "cycles": h.Cycles, "volts": h.Volts,
		"power": h.Power, "gain": h.Gain, "prev": h.PreviousSize, "antel": h.AntennaElevationM, "antht": h.AntennaHeightM,
		"draft": h.DraftM, "tide": h.TideM, "gps": h.GPSMode, "hdop": h.HDOP,
	})
	if err == nil {
		err = json.Unmarshal(text, &fields)
	}
	if err != nil {
		t.Fatal(err)
	}
	return fields
}

func TestRealPicks(t *testing.T) {
	t.Parallel()
	for name, want := range map[string][2]int{"09112303.pic": {1, 684}, "09112303.original.pre": {2, 681}} {
		file := corpus.Read(t, "sdi/"+name)
		r := read(t, file)
		if got := [2]int{int(r.job.Picks.Surface), len(r.job.Picks.Rows)}; got != want || len(r.findings) > 0 {
			t.Errorf("%s: surface and rows %v, want %v; %v", name, got, want, r.findings)
		}
		for _, p := range r.job.Picks.Rows {
			if p.Text != "" {
				t.Fatalf("%s:%d is not in the layout that is written", name, p.Line)
			}
		}
		if !bytes.Equal(r.written(t), file) {
			t.Errorf("%s was not written back alike", name)
		}
	}
}

var update = flag.Bool("update", false, "write the sample line and its picks again")

func TestSamplesAreSound(t *testing.T) {
	t.Parallel()
	bin, pic, pre := sditest.Lake()
	for extension, made := range map[string][]byte{".bin": bin, ".pic": pic, ".pre": pre} {
		name := "../../testdata/samples/" + sditest.LakeLabel + extension
		if *update {
			if err := os.WriteFile(name, made, 0o644); err != nil {
				t.Fatal(err)
			}
		}
		file, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		// Only the length is compared: the last bit of a sine differs between processors.
		if r := read(t, file); len(r.findings) > 0 || len(file) != len(made) || !bytes.Equal(r.written(t), file) {
			t.Errorf("%s: findings %v, out of date, or not written back alike", name, r.findings)
		}
	}
}
