package sdr_test

import (
	"strings"
	"testing"

	"fieldbook/survey"
)

// The expected values are worked by hand for a shot of 1000 m due east.
func TestCorrections(t *testing.T) {
	t.Parallel()
	const (
		level   = "09F1|>1|>2|1000.000|90.0000|90.0000"
		trimble = "13TSTime Date 06/01/2024 Time 09:30:15"
		minute  = "04CL|0.016666667|0.016666667"
	)
	for name, c := range map[string]struct {
		header                 string
		before                 []string
		shot                   string
		north, east, elevation float64
	}{
		"none":  {header33, []string{job33}, level, 1000, 3000, 100},
		"scale": {header33, []string{job33, "06NM|0.99960000"}, level, 1000, 2999.6, 100},
		// (1 - k) s² / 2R
		"curvature, k 0.14": {header33, []string{"10NM|~J|=121211"}, level, 1000, 3000, 100.0675},
		"curvature, k 0.20": {header33, []string{"10NM|~J|=121221"}, level, 1000, 3000, 100.0628},
		"curvature by note": {header2x, []string{job2x, "13CPC and R crn: Y"}, level, 1000, 3000, 100.0675},
		// s h / R
		"sea level":         {header33, []string{"10NM|~J|=121112"}, level, 1000, 2999.9843, 100},
		"sea level by note": {header2x, []string{job2x, "13CPSea level crn: Y"}, level, 1000, 2999.9843, 100},
		"switched off":      {header2x, []string{job2x, "13CPSea level crn: Y", "13CPSea level crn: N"}, level, 1000, 3000, 100},
		// One minute is 0.2909 in 1000. The backsight was read on face 1, with the same error.
		"collimation":            {header33, []string{job33, minute}, level, 1000, 3000, 99.7091},
		"collimation on face 2":  {header33, []string{job33, minute}, "09F2|>1|>2|1000.000|270.0000|270.0000", 1000.5818, 2999.9998, 100.2909},
		"collimation, new model": {header33, []string{job33, minute, "01NM|=:|~SET2|=000001|~SET2|=000001|=31"}, level, 1000, 3000, 100},
		// Trimble's own points lie 13.9 ppm short at 999.3 hPa and 2 °C.
		"Sokkia's atmosphere":  {header33, []string{"10NM|~J|=122111", "05NM|999.3|2.0"}, level, 1000, 3000, 100},
		"Trimble's atmosphere": {header33, []string{"10NM|~J|=122111", trimble, "05NM|999.3|2.0"}, level, 1000, 2999.9861, 100},
		"in inches and °F":     {withOptions(header33, "112211"), []string{"10NM|~J|=122111", trimble, "05NM|29.509|35.6"}, level, 1000, 2999.9861, 100},
		"atmosphere off":       {header33, []string{job33, trimble, "05NM|999.3|2.0"}, level, 1000, 3000, 100},
		"multiple distances":   {header33, []string{job33}, "09MD|>1|>2|1000.000|90.0000|90.0000", 1000, 3000, 100},
		"MC takes scale only":  {header33, []string{"10NM|~J|=121211", "06NM|0.99960000"}, "09MC|>1|>2|1000.000|90.0000|90.0000", 1000, 2999.6, 100},
		"RED takes nothing":    {header33, []string{"10NM|~J|=121212", "06NM|0.99960000"}, "11TP|>1|>2|90.0000|1000.000|-2.500", 1000, 3000, 97.5},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := read(t, framed(c.header, join(c.before, setUp, c.shot)...))
			r.wantDoubts()
			r.wantPoint("2", c.north, c.east, c.elevation)
		})
	}
}

func TestChangesApplyOnlyToLaterShots(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, join(job33, setUp, dueEast,
		"06NM|0.50000000", "09F1|>1|>3|100.000|90.0000|90.0000",
		"07TP|>1|>8|180.0000|0.0000", "09F1|>1|>4|100.000|90.0000|90.0000",
		"02TP|>5|0.000|0.000|10.000|1.600", "09F1|>5|>6|100.000|90.0000|90.0000")...))
	r.wantDoubts()
	r.wantPoint("2", 1000, 2100, 100)
	r.wantPoint("3", 1000, 2050, 100)
	r.wantPoint("4", 1000, 1950, 100)
	r.wantPoint("6", 0, 50, 10.1) // target height and scale persist, the orientation does not
}

func TestCheckShotDoesNotMoveControl(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, join(job33, "08KI|>2|1000.000|2100.200|100.000", setUp, dueEast)...))
	r.wantDoubts("8:check-misses")
	r.wantPoint("2", 1000, 2100.2, 100)
}

func TestAdjustedStationMovesItsShots(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, join(job33, setUp, dueEast, "08AJ|>1|1000.100|1999.800|100.030")...))
	r.wantPoint("2", 1000.1, 2099.8, 100.03)
	wantNear(t, "2 as observed", r.point("2").AsObserved, printed, 1000, 2100, 100)
	r.finding("station-moved")
}

func TestRoadStationAndPosition(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, job33, "28NM|~MAIN|=1",
		"25RO|>1|1000.000|2000.000|100.000|1.500|~|120.000|-5.000|~MAIN", setUp[1], setUp[2], dueEast,
		"26RO|>3|1010.000|2020.000|99.000|~KERB|140.000|3.500",
		"27RO|>4|140.000|3.500|99.000|0.010|0.020|0.030|~"))
	r.wantDoubts()
	r.wantPoint("2", 1000, 2100, 100)
	r.wantPoint("3", 1010, 2020, 99)
	if r.wantNoPoint("4"); len(r.Jobs) != 1 || r.Kind != survey.SurveyJob {
		t.Errorf("naming a road made %d jobs, the first a %s", len(r.Jobs), r.Kind)
	}
}

func TestSets(t *testing.T) {
	t.Parallel()
	// round reads the backsight at zero and point 2 a right angle from it.
	round := func(zero, right, distance string) []string {
		return []string{"09F1|>1|>9||90.0000|" + zero, "09F1|>1|>2|" + distance + "|90.0000|" + right}
	}
	station, bearing := []string{setUp[0], setUp[2]}, "07SC|>1|>9|0.0000|10.0000"

	t.Run("a bad set is left out", func(t *testing.T) {
		t.Parallel()
		r := read(t, framed(header33, join(job33, station, "12SC|>1|=002001111", round("10.0", "100.0", "100.000"),
			"12SC|>1|=002002211", round("10.0", "100.0", "150.000"), bearing)...))
		r.wantDoubts()
		r.finding("sdr-bad-set")
		r.wantPoint("2", 1000, 2100, 100)
	})
	t.Run("each set has its own circle", func(t *testing.T) {
		t.Parallel()
		r := read(t, framed(header2x, join(job2x, station, round("10.0", "100.0", "100.000"), "12SC|>1|=002",
			round("70.0", "160.0", "100.000"), "12SC|>1|=002", bearing)...))
		r.wantDoubts()
		for _, v := range r.versions("2") {
			wantNear(t, "2", v.Coordinates, printed, 1000, 2100, 100)
		}
		if sets := [2]int{r.Observations[1].Set, r.Observations[2].Set}; sets != [2]int{1, 2} {
			t.Errorf("the observations are in sets %v", sets)
		}
	})
	t.Run("its bearing spares earlier shots and serves later ones", func(t *testing.T) {
		t.Parallel()
		r := read(t, framed(header33, join(job33, setUp, "09F1|>1|>3|50.000|90.0000|90.0000",
			"12SC|>1|=002001111", round("10.0", "100.0", "100.000"), bearing, "09F1|>1|>4|20.000|90.0000|100.0000")...))
		r.wantDoubts()
		r.wantPoint("3", 1000, 2050, 100)
		r.wantPoint("2", 1000, 2100, 100)
		r.wantPoint("4", 1000, 2020, 100)
	})
	t.Run("a new backsight after it is not its own", func(t *testing.T) {
		t.Parallel()
		r := read(t, framed(header33, join(job33, setUp, "12SC|>1|=002001111", round("0.0", "90.0", "100.000"), "07TP|>1|>8|45.0000|0.0000")...))
		r.wantPoint("2", 1000, 2100, 100)
	})
	t.Run("a short set is reported", func(t *testing.T) {
		t.Parallel()
		read(t, framed(header33, join(job33, station, "12SC|>1|=004001111", round("10.0", "100.0", "100.000"), bearing)...)).
			wantDoubts("6:sdr-short-set")
	})
}

func TestBadRecordCostsWhatDependsOnIt(t *testing.T) {
	t.Parallel()
	const unresolved, noElevation, unharmed = "unresolved", "no elevation", "unharmed"
	for _, c := range []struct {
		record, field, value string
		column               int
		code                 survey.Code
		then                 string
	}{
		{"02TP|>1|1000.000|2O00.000|100.000|1.500", "easting", "2O00.000", 37, "sdr-bad-field", unresolved},
		{"02TP|>|1000.000|2000.000|100.000|1.500", "point", "", 5, "sdr-bad-field", unresolved},
		{"07TP|>1|>9|1e2|0.0000", "azimuth", "1e2", 37, "sdr-bad-field", unresolved},
		{"06NM|0.99.6", "scale_factor", "0.99.6", 5, "sdr-bad-field", unresolved},
		{"04CL|0.001|NaN", "horizontal_collimation", "NaN", 21, "sdr-bad-field", unresolved},
		{"03NM|1.8#0", "target_height", "1.8#0", 5, "sdr-bad-field", noElevation},
		{"03NM|1.800|=03NM", "", "03NM", 21, "sdr-bad-field", noElevation},
		{"03NM\t1.800", "target_height", "\t", 5, "sdr-control-character", noElevation},
		{"05NM|10l3|20.0", "pressure", "10l3", 5, "sdr-bad-field", unharmed},
		{"09F1|>1|>7|-5.000|90.0000|0.0000", "slope_distance", "-5.000", 37, "sdr-bad-field", unharmed},
		{"08KI|>7|1 000.000|5.000|5.000", "northing", "1 000.000", 21, "sdr-bad-field", unharmed},
		{"98XF|>7|91.000|5.000|5.000", "latitude", "91.000", 21, "sdr-bad-field", unharmed},
		{"0#NM|1.800", "type", "0#NM", 1, "sdr-garbled-line", noElevation},
		{"83NM|1.800", "type", "83", 1, "sdr-unknown-record", noElevation},
		{"77ZZwhat is this", "type", "77", 1, "sdr-unknown-record", unharmed},
		{"}{~x#", "type", "}{~X", 1, "sdr-garbled-line", unharmed},
	} {
		t.Run(c.record, func(t *testing.T) {
			t.Parallel()
			r := read(t, framed(header33, join(job33, setUp, dueEast, c.record, "09F1|>1|>3|50.000|90.0000|90.0000",
				"06NM|1.00000000", "04CL|0.000|0.000", setUp, "09F1|>1|>4|20.000|90.0000|90.0000")...))
			if f := r.finding(c.code); f.Line != 8 || f.Column != c.column || f.Field != c.field || f.Value != c.value {
				t.Errorf("the finding is %+v", f)
			}
			if kept := r.record(8); kept.Kind != "" || kept.Text != strings.TrimSpace(layOut(true, c.record)) {
				t.Errorf("the line is kept as %+v", kept)
			}
			r.wantPoint("2", 1000, 2100, 100)
			r.wantPoint("4", 1000, 2020, 100)
			r.wantNoPoint("7")
			switch c.then {
			case unresolved:
				r.wantNoPoint("3")
				r.finding("unresolved-shots")
			case noElevation:
				r.wantPoint("3", 1000, 2050, blank)
			default:
				r.wantPoint("3", 1000, 2050, 100)
			}
			wantRoundTrip(t, r.Job)
		})
	}
}

func TestShiftedColumnsAreReported(t *testing.T) {
	t.Parallel()
	line := layOut(true, "08KI|>12|100.000|200.000|30.000")
	read(t, framed(header33, job33, line[:4]+" "+line[4:])).wantDoubts("4:sdr-misaligned")
	read(t, framed(header33, job33, pointOne+"|=AND MORE OF IT")).wantDoubts("4:sdr-misaligned")
}

func TestLostLineEnd(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, join(job33, setUp, dueEast+"|~|=03NM|2.500", "09F1|>1|>3|50.000|90.0000|90.0000")...))
	r.wantDoubts("7:sdr-misaligned", "7:sdr-garbled-line", "8:no-heights")
	r.wantPoint("2", 1000, 2100, 100)
	r.wantPoint("3", 1000, 2050, blank)
	wantRoundTrip(t, r.Job)
}

func TestShotFromAnotherStation(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, join(job33, "08KI|>5|0.000|0.000|0.000", setUp, "09F1|>5|>6|100.000|90.0000|90.0000", dueEast)...))
	r.wantDoubts("8:sdr-no-station-record", "8:unresolved-shots")
	r.wantNoPoint("6")
	r.wantPoint("2", 1000, 2100, 100)
}
