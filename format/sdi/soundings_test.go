package sdi

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"fieldbook/internal/sditest"
	"fieldbook/survey"
)

func readCase(t *testing.T, name string) result {
	t.Helper()
	content, err := os.ReadFile("../../testdata/cases/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return read(t, content)
}

func (r result) soundings(t *testing.T, opts survey.SoundingOptions) (all []survey.Sounding) {
	t.Helper()
	for s, err := range r.line.Soundings(opts) {
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, s)
	}
	return all
}

func TestSoundingsGoOnWhenTheHighestChannelStops(t *testing.T) {
	t.Parallel()
	r := readCase(t, "channel-off.bin")
	if got := len(r.soundings(t, survey.SoundingOptions{})); got != 40 || r.problems() != nil {
		t.Errorf("%d soundings, problems %v", got, r.problems())
	}
	if !slices.ContainsFunc(r.findings, func(f survey.Finding) bool { return f.Code == "depth-channel-changes" && f.Line == 3 }) {
		t.Errorf("the findings are %v", r.findings)
	}
}

// Each pattern is a line's pings: a capital measures a depth, and a small letter repeats the last.
func TestEachMeasuredDepthIsOneSounding(t *testing.T) {
	t.Parallel()
	times := strings.Repeat
	for name, pattern := range map[string]string{
		"from mid-cycle":       "bc" + times("Abc", 12) + "Ab",
		"first channel off":    times("Abc", 9) + times("Bc", 20),
		"two channels off":     times("Abc", 9) + times("Bc", 20) + times("C", 20),
		"first channel late":   times("Bc", 20) + times("Abc", 9),
		"off for a while":      times("Ab", 12) + times("B", 40) + times("Ab", 12),
		"skipped pings":        times("Abc", 3) + "bc" + times("Abc", 2) + "bcbc" + times("Abc", 3),
		"a lower channel late": times("A", 20) + times("Ac", 9) + times("Abc", 9),
		"a lower channel off":  times("Abc", 9) + times("Ac", 20),
	} {
		for _, slope := range []int16{1, 0} {
			records, bottom := sditest.Pings(len(pattern)), int16(60)
			for i, ping := range pattern {
				if ping < 'a' {
					bottom += slope
				}
				r, channel := &records[i], (ping|0x20)-'a'
				r.Transducer, r.KHz = uint8(channel+1), []float32{200, 50, 24}[channel]
				r.DepthPnt, r.DepthRl = bottom, 0.5+0.015*float32(bottom)
			}
			file, _ := sditest.File(0x43, records)
			for i, got := range read(t, file).traces {
				measured := pattern[i] < 'a'
				if got.Sounding != measured || got.StandsIn != (measured && pattern[i] != 'A') {
					t.Errorf("%s, slope %d: trace %d has sounding %v, stands in %v", name, slope, i+1, got.Sounding, got.StandsIn)
				}
			}
		}
	}
}

func TestTideGivesTheElevation(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"tide-v41.bin", "tide-v43.bin"} {
		r := readCase(t, name)
		near(t, name+" deepest", r.line.MaxDepthM.Float(), 3.5)
		for opts, want := range map[survey.SoundingOptions][2]float64{
			{}:                               {3.5, -2},
			{WaterLevelM: survey.Known(1.5)}: {3.5, -2},
			{WaterLevelM: survey.Known(100)}: {3.5, 96.5},
			{SoundSpeed: survey.Known(1425)}: {3.35, -1.85}, // 5% off the 3 m below the transducer
		} {
			s := r.soundings(t, opts)[2]
			near(t, name+" depth", s.DepthM.Float(), want[0])
			near(t, name+" elevation", s.ElevationM.Float(), want[1])
		}
	}
}

// The bottom is always 2 m below the water line, at sample 100.
func TestDepthIsBelowTheWaterLineWhateverTheRecorderMeant(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		version        byte
		tide, recorded float32
		options        uint8
		level          float64
	}{
		"a bed above the geoid":           {0x41, 180, -178, 1, 180},
		"a bed on the geoid":              {0x33, 2, 0, 1, 2},
		"water below the geoid":           {0x40, -0.75, 2.75, 1, -0.75},
		"a tide too small for the sample": {0x41, 0.02, 1.98, 1, 0.02},
		"the same in a later version":     {0x42, 0.02, 2, 1, 0.02},
		"an old version that left it out": {0x41, 1.5, 2, 1, 1.5},
		"a later one that applied it":     {0x43, 1.5, 0.5, 1, 1.5},
		"RTK before there was an antenna": {0x41, 1.5, 0.5, 5, 1.5},
		"RTK before the tide":             {0x43, 1.5, 2, 5, 30},
		"no tide":                         {0x41, 0, 2, 1, math.NaN()},
	} {
		records := sditest.Pings(6)
		for i := range records {
			r := &records[i]
			r.Tide, r.Tide100, r.Options, r.AntennaEl, r.AntennaHt = c.tide, int16(math.Round(float64(c.tide)*100)), c.options, 32, 2
			if r.DepthRl, r.DepthPnt = c.recorded, 100; i >= 3 {
				r.DepthRl, r.DepthPnt = -3047.6953, 0
			}
		}
		file, _ := sditest.File(c.version, records)
		r := read(t, file)
		got := r.soundings(t, survey.SoundingOptions{})
		if want := survey.Known(c.level - 2).Fixed(4); len(got) != 1 || got[0].DepthM.Fixed(4) != "2.0000" || got[0].ElevationM.Fixed(4) != want || r.problems() != nil {
			t.Errorf("%s: soundings %v, problems %v", name, got, r.problems())
		}
	}
}

func TestTideOfZeroAndDamagedTide(t *testing.T) {
	t.Parallel()
	tides := []float32{0, 0, 0.02, 0.01, 0, 0, -0.01, 0.9, 0.9, 4, 0.9, 0, 0}
	records := sditest.Pings(len(tides))
	for i, tide := range tides {
		records[i].Tide = tide
	}
	file, _ := sditest.File(0x43, records)
	r := read(t, file)
	var levels []string
	for _, trace := range r.traces {
		levels = append(levels, trace.WaterLevelM().Fixed(2))
	}
	if got := strings.Join(levels, ","); got != ",,0.02,0.01,0.00,0.00,-0.01,0.90,0.90,,0.90,," || fmt.Sprint(r.problems()) != "[10 out-of-step]" {
		t.Errorf("the water levels are %s, with %v", got, r.problems())
	}
}

func TestPicksWithATideAreFlagged(t *testing.T) {
	t.Parallel()
	r := read(t, []byte("Depth\n1\nMETERS\n1500\n0.5\n1.5\nTRUE\n2\n-97.5 30.25 2.00 1\n"))
	if fmt.Sprint(r.problems()) != "[0 picks-with-tide]" {
		t.Errorf("the findings are %v", r.findings)
	}
}
