package sdr_test

import (
	"strings"
	"testing"
	"time"

	"fieldbook/survey"
)

// Over 1000 m at 1500 m, sea level takes off 1000 × 1500 / R = 0.235 m, and
// curvature less refraction adds (1 − k) × 1000² / 2R to the height.
func TestSpellingsOfCorrectionNotes(t *testing.T) {
	t.Parallel()
	r := readCase(t, "sdr22-correction-notes.sdr")
	r.wantDoubts()
	r.wantPoint("0003", 5000, 4999.765, 1500.067)

	shot := []string{"02TP|>1|0.000|0.000|1500.000|1.500", "07TP|>1|>9|0.0000|0.0000", "03NM|1.500", "09F1|>1|>2|1000.000|90.0000|90.0000"}
	for notes, want := range map[string][2]float64{
		"Sea level crn: Y/C and R crn: Y":         {999.765, 1500.067},
		"SEA LEVEL CN:YES/C&R CN:N/Atmos cn: Y":   {999.765, 1500},
		"Sea lvl crn No/Curv and refr crn Yes":    {1000, 1500.067},
		"C & R crn: Y/Refract const: 0.20":        {1000, 1500.063},
		"Refraction constant 0.20/C and R crn: Y": {1000, 1500.063},
	} {
		r := read(t, framed(header2x, join(job2x, strings.Split("13CP"+strings.ReplaceAll(notes, "/", "/13CP"), "/"), shot)...))
		r.wantDoubts()
		r.wantPoint("2", 0, want[0], want[1])
	}
	read(t, framed(header2x, job2x, "13CPSea level crn: maybe", pointOne)).wantDoubts("4:sdr-assumption")
}

func TestAtmosphereIsReportedOnceWithItsRange(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, "10NM|~T|=122111", "13TSTime Date 05/14/2024 Time 09:00:00", "05NM|999.3|2.0", "05NM|1013.25|20.0", pointOne))
	if message := r.finding("sdr-correction").Message; !strings.Contains(message, "-13.9 to +0.0 ppm") || !strings.Contains(message, "lines 5-6") {
		t.Error(message)
	}
}

func TestNarrowNumbersInAWideFile(t *testing.T) {
	t.Parallel()
	r := readCase(t, "narrow-instrument-record.sdr")
	r.wantDoubts()
	if got := r.record(4); got.Field("prism_constant_mm") != "-30.000000" || got.Field("reflector_offset") != "" {
		t.Errorf("the instrument is %+v", got)
	}
	wantRoundTrip(t, r.Job)

	r = read(t, framed(header33, job33, layOut(false, "01NM|=1|~|=000000|~|=000000|=32|0.000|0.00000000|0.00000000"), layOut(false, "05NM|1013.2|20.0"), pointOne))
	r.wantDoubts()
	if r.record(4).Field("prism_constant_mm") != "0.00000000" || r.record(5).Field("temperature") != "20.0" {
		t.Errorf("the records are %+v", r.Records[2:])
	}
	wantRoundTrip(t, r.Job)
}

func TestEachRowHasTheTimeOfItsOwnStamp(t *testing.T) {
	t.Parallel()
	// The last stamp can only be day first, so the others are too.
	stamp := func(day string) string { return "13TSTime Date " + day + "/03/2024 Time 09:00:00" }
	r := read(t, framed(header33, join(job33, stamp("04"), "08KI|>5|1.000|2.000|3.000", stamp("05"), setUp, stamp("06"), dueEast,
		stamp("11"), "12SC|>1|=002|=001|=111", "09F1|>1|>3|50.000|90.0000|0.0000", "09F2|>1|>3|50.000|270.0000|180.0000",
		stamp("12"), "98XF|>6|38.8|-94.5|330.0|~|=16", stamp("13"), "13TS00-000-00 00:00", "08TP|>7|1.000|2.000|3.000")...))
	at := func(day int) survey.Time { return survey.TimeOf(time.Date(2024, 3, day, 9, 0, 0, 0, time.UTC)) }
	for name, day := range map[string]int{"5": 4, "1": 5, "2": 6, "3": 11, "6": 12, "7": 13} {
		if got := r.point(name).Time.Local; got != at(day) {
			t.Errorf("point %s has %v, want day %d", name, got, day)
		}
	}
	if r.Surveyed.Local != at(4) || r.Observations[0].Time.Local != at(6) || r.Observations[2].Time.Local != at(11) || r.Fixes[0].Time.Local != at(12) {
		t.Errorf("the job is of %v, with %+v", r.Surveyed.Local, r.Observations)
	}
}
