package sdr_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"fieldbook/survey"
	"fieldbook/survey/leveling"
)

const (
	foresight = iota
	backsight
	turning
)

func levelSetup(number int, backsight string) string {
	return fmt.Sprintf("62LV|=%05d|>%s|=00000", number, backsight)
}

func levelReading(setup, role int, point, distance, reading string) string {
	flags := map[int]string{foresight: "0000000000", backsight: "0000100000", turning: "0000000001"}[role]
	return fmt.Sprintf("63LV|>%s|%s|%s|~|=%05d%s|0.000", point, distance, reading, setup, flags)
}

// levelRun goes from 1 by a turning point to 2, with a side shot to 9, and back.
var levelRun = []string{
	"60LV|=B|~NA3000|=091234|100", "61LV|>1|~BM|100.000",
	levelSetup(1, "1"), levelReading(1, backsight, "1", "30", "1.500"), levelReading(1, foresight, "9", "10", "2.000"), levelReading(1, turning, "", "32", "0.500"),
	levelSetup(2, ""), levelReading(2, backsight, "", "40", "1.800"), levelReading(2, foresight, "2", "41", "0.300"),
	levelSetup(3, "2"), levelReading(3, backsight, "2", "70", "0.200"), levelReading(3, turning, "1", "70", "2.698"),
}

func (r result) wantElevation(name string, elevation float64) {
	r.tb.Helper()
	if v := r.point(name); v.Source != survey.Leveled || !(math.Abs(v.Elevation.Float()-elevation) < 1e-9) {
		r.tb.Errorf("point %s is %s at %s, want leveled at %v", name, v.Source, v.Elevation, elevation)
	}
}

func TestLeveling(t *testing.T) {
	t.Parallel()
	for header, job := range map[string]string{header33: job33, header2x: job2x} {
		r := read(t, framed(header, append([]string{job}, levelRun...)...))
		r.wantDoubts()
		r.wantElevation("9", 99.5)
		r.wantElevation("2", 102.5)
		r.wantElevation("1", 100) // closing on it does not move it
		s := leveling.Reduce(&r.Leveling, leveling.Catalog{}).Sections[1]
		got := fmt.Sprintln(s.MeanM, s.MisclosureMM, s.LengthM, s.Runnings[0].ImbalanceM, s.Runnings[0].Setups)
		if want := "2.499 2 140 -3 2\n"; got != want {
			t.Errorf("mean, misclosure, length, imbalance and setups are %s want %s", got, want)
		}
		wantRoundTrip(t, r.Job)
	}
}

func TestLevelLoopOfTurningPoints(t *testing.T) {
	t.Parallel()
	r := read(t, framed(withOptions(header33, "123111"), job33, "61LV|>1|~BM|100.000",
		levelReading(1, backsight, "1", "100", "5.00"), levelReading(1, turning, "T", "100", "2.00"),
		levelReading(2, backsight, "T", "100", "1.00"), levelReading(2, turning, "1", "100", "3.90")))
	r.wantElevation("T", 103)
	r.finding("sdr-level-misclosure")
	// A tenth of a foot.
	if s := leveling.Reduce(&r.Leveling, leveling.Catalog{}).Sections; len(s) != 1 || s[0].MisclosureMM.Fixed(2) != "30.48" {
		t.Errorf("sections %+v", s)
	}
}

func TestThreeWiresAndOffset(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, job33, "60LV|=A|~B20|=000777|100", "08KI|>1|10|20|50.000|~",
		"64LV|>1||1.500|~|=000010000100000||1.701|1.302", "65LV|0.250", "64LV|>2||1.000|~|=000010000000000||1.200|0.809"))
	r.wantElevation("2", 50+1.501-1.003-0.25)
	r.finding("sdr-uneven-wires")
	r.finding("sdr-assumption")
	if got := r.Leveling.Runnings[0].LengthM.Fixed(1); got != "79.0" {
		t.Errorf("the stadia give %s m, want 39.9 + 39.1", got)
	}
}

func TestLostLevelReadingIsNotBridged(t *testing.T) {
	t.Parallel()
	for _, lost := range []int{3, 5, 7} { // a backsight, the turning point, the backsight on it
		run := slices.Clone(levelRun)
		run[lost] = levelReading(1, turning, "", "32", "0.5X0")
		r := read(t, framed(header33, append([]string{job33}, run...)...))
		r.wantNoPoint("2")
		r.finding("sdr-unleveled")
	}
}
