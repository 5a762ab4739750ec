package sdr_test

import (
	"math"
	"testing"

	"fieldbook/survey"
)

// The figures are those printed in chapter 2 of "Interfacing with the SOKKIA
// SDR Electronic Field Book" and in the SDR33 Getting Started Guide.

// inBothLayouts runs a test with the header and job record of each layout.
func inBothLayouts(t *testing.T, options string, test func(t *testing.T, header, job string)) {
	t.Helper()
	for name, start := range map[string][2]string{"SDR33": {header33, job33}, "SDR2x": {header2x, job2x}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, withOptions(start[0], options), start[1])
		})
	}
}

func TestTopoExample(t *testing.T) {
	t.Parallel()
	inBothLayouts(t, "122211", func(t *testing.T, header, job string) { //nolint:thelper // a test body
		r := read(t, framed(header, job,
			"02TP|>0100|745256.356|415265.958|23.256|5.230|~OIT II",
			"11KI|>0100|>0101|"+dms(23, 56, 15)+"|||~BS AZ",
			"03NM|5.840",
			"09F1|>0100|>0101|||0.0000|~BS",
			"09F1|>0100|>1000|265.250|"+dms(88, 54, 28)+"|"+dms(25, 48, 59)+"|~TREE",
			"09F1|>0100|>1001|100.000|90.0000|90.0000|~F1",
			"09F2|>0100|>1001|100.005|"+dms(270, 0, 40)+"|"+dms(270, 0, 20)+"|~F2",
			"09MC|>0100|>1001|100.0043|"+dms(90, 20, 38.2)+"|"+dms(113, 56, 25)+"|~AVERAGE"))
		r.wantDoubts()
		r.wantPoint("1000", 745427.696, 415468.380, 27.702)
		wantNear(t, "face 1", r.versions("1001")[0].Coordinates, printed, 745215.782, 415357.357, 22.646)
		wantNear(t, "face 2", r.versions("1001")[1].Coordinates, printed, 745215.771, 415357.357, 22.665)
		r.wantPoint("1001", 745215.777, 415357.357, 22.656)
		wantRoundTrip(t, r.Job)
	})
}

// wantMarkToMark compares a point with a printed MC record, to its last digit.
func (r result) wantMarkToMark(name string, slope, zenith, azimuth float64) {
	r.tb.Helper()
	from, to := r.Setups[0].At, r.point(name).Coordinates
	north, east, up := to.Northing.Float()-from.Northing.Float(), to.Easting.Float()-from.Easting.Float(), to.Elevation.Float()-from.Elevation.Float()
	gotSlope := math.Sqrt(north*north + east*east + up*up)
	gotZenith, gotAzimuth := math.Acos(up/gotSlope)*180/math.Pi, math.Atan2(east, north)*180/math.Pi
	if !(math.Abs(gotSlope-slope) < printed && math.Abs(gotZenith-zenith)*3600 < 0.51 && math.Abs(gotAzimuth-azimuth)*3600 < 0.51) {
		r.tb.Errorf("the MC to %s is %v %v %v, want %v %v %v", name, gotSlope, gotZenith, gotAzimuth, slope, zenith, azimuth)
	}
}

func TestTopoExampleMean(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, job33,
		"02TP|>100|745256.356|415265.958|23.256|5.230",
		"07TP|>100|>101|"+dms(23, 56, 15)+"|0.0000",
		"03NM|5.840",
		"12SC|>100|=002001111",
		"09F1|>100|>1001|100.000|90.0000|90.0000",
		"09F2|>100|>1001|100.005|"+dms(270, 0, 40)+"|"+dms(270, 0, 20)))
	r.wantMarkToMark("1001", 100.004, degrees(90, 20, 38), degrees(113, 56, 25))
	r.wantPoint("1001", 745215.777, 415357.357, 22.656)
}

func TestSetExample(t *testing.T) {
	t.Parallel()
	const station = "02SC|>0100|256356.250|548125.250|62.350|5.200|~OIT III"
	shots := []string{
		"03NM|5.450", "09F1|>0100|>0101|100.000|90.0000|0.0000",
		"03NM|4.850", "09F1|>0100|>0102|200.000|90.0000|90.0000",
		"09F2|>0100|>0102|200.005|" + dms(270, 0, 20) + "|" + dms(270, 0, 10),
		"03NM|5.450", "09F2|>0100|>0101||" + dms(270, 0, 2) + "|" + dms(180, 0, 30),
	}
	bearing := "07SC|>0100|>0101|" + dms(25, 36, 45) + "|" + dms(0, 0, 15)
	for name, text := range map[string]string{
		"SDR33":                   framed(header33, join(job33, station, "12SC|>0100|=004001111", shots, bearing)...),
		"SDR2x, set record first": framed(header2x, join(job2x, station, "12SC|>0100|=004", shots, bearing)...),
		"SDR2x, set record last":  framed(header2x, join(job2x, station, shots, "12SC|>0100|=004", bearing)...),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := read(t, text)
			r.wantDoubts()
			r.wantMarkToMark("0101", 100.000, degrees(90, 8, 35), degrees(25, 36, 45))
			r.wantMarkToMark("0102", 200.003, degrees(89, 53, 49), degrees(115, 36, 35))
			wantRoundTrip(t, r.Job)
		})
	}
}

// join flattens records and lists of records.
func join(parts ...any) []string {
	var records []string
	for _, part := range parts {
		if list, ok := part.([]string); ok {
			records = append(records, list...)
		} else {
			records = append(records, part.(string))
		}
	}
	return records
}

func TestGettingStartedSet(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, job33,
		"02SC|>A|1000.000|1000.000|100.000|1.570",
		"12SC|>A|=004001111",
		"03NM|1.750",
		"09F1|>A|>BS|||"+dms(72, 0, 20),
		"09F1|>A|>B|215.316|"+dms(89, 16, 24)+"|"+dms(93, 5, 17),
		"09F2|>A|>B|215.318|"+dms(270, 43, 33)+"|"+dms(273, 5, 20),
		"09F2|>A|>BS|||"+dms(252, 0, 15),
		"07SC|>A|>BS|"+dms(72, 0, 20)+"|"+dms(72, 0, 17.5)))
	r.wantDoubts()
	r.wantMarkToMark("B", 215.315, degrees(89, 19, 18), degrees(93, 5, 21))
}

// The side shots are given here as the observations that the printed
// positions imply: 100 ft, level, at right angles to the traverse.
func TestTraverseExample(t *testing.T) {
	t.Parallel()
	observed := []string{
		job2x,
		"08KI|>0001|0.000|0.000|0.000", "08KI|>0004|0.000|300.000|0.000", "08KI|>0005|100.000|0.000|",
		"02TP|>0001|0.000|0.000|0.000|0.000", "07TP|>0001|>0005|0.0000|0.0000", "03NM|0.000",
		"08TP|>0002|0.000|100.000|0.000",
		"02TP|>0002|0.000|100.000|0.000|0.000", "07TP|>0002|>0001|270.0000|270.0000",
		"09F1|>0002|>1000|100.000|90.0000|0.0000",
		"02TP|>0003|0.005|200.005|0.010|0.000", "07TP|>0003|>0002|" + dms(269, 59, 50) + "|270.0000",
		"09F1|>0003|>1001|100.000|90.0000|0.0000",
		"09F1|>0003|>0004|100.008|" + dms(90, 0, 10) + "|" + dms(90, 0, 20),
	}
	header := withOptions(header2x, "122211")

	r := read(t, framed(header, observed...))
	r.wantDoubts()
	r.wantPoint("0004", 0, 300, 0) // the closing shot does not move control
	wantNear(t, "the misclosure", r.versions("0004")[1].Coordinates, printed, 0, 300.013, 0.005)

	r = read(t, framed(header, join(observed, "08AJ|>0002|-0.002|99.996|-0.002", "08AJ|>0003|0.004|199.996|0.006")...))
	r.wantDoubts()
	r.wantPoint("1000", 99.998, 99.996, -0.002)
	r.wantPoint("1001", 100.004, 199.991, 0.006)
	wantNear(t, "1000 as observed", r.point("1000").AsObserved, printed, 100, 100, 0)
}

// The example is east first, and so is its horizontal adjustment, though the
// printout labels that north first. Its slopes are printed as 0.001 only.
func TestRTKExample(t *testing.T) {
	t.Parallel()
	inBothLayouts(t, "122221", func(t *testing.T, header, job string) { //nolint:thelper // a test body
		r := read(t, framed(header, job,
			"14RK|=1|~GSR2200|=000000|=23|=00110|=12|=000000|=1",
			"15RK|>0001|0.000|0.000|0.000||||2.000|~|=14",
			"57RK|2.000",
			"18TP|>1002|23.939|-12.795|0.055|~CONT|=24",
			"16TP|>0001|>1006|27.141|"+dms(89, 53, 37)+"|"+dms(118, 7, 44)+"||~EVENT|=14",
			"16TP|>0001|>1010|52.160|"+dms(89, 53, 53)+"|"+dms(118, 6, 38)+"|2.000|~OFFSET|=14",
			"08KI|>1010|5046.000|4976.500|250.100|~OFFSET",
			"21RK|=1|||250.012|~0.001|~0.001",
			"50RK|||4999.958|5000.013|~"+dms(0, 27, 50)+"|~0.99643189",
			"15RK|>1005|23.938|-12.800|0.067||||0.000|~EVENT|=14",
			"16TP|>1005|>1020|27.155|"+dms(89, 49, 3)+"|"+dms(118, 8, 31)+"|2.000|~A B|=14",
			"18SO|>1022|47.891|-25.600|-1.844|~1009|=14"))
		r.wantPoint("0001", 5000.013, 4999.958, 250.012)
		r.wantPoint("1010", 4976.5, 5046, 250.1)
		// These were taken on one spot, as was the printed POS 1004.
		for _, name := range []string{"1002", "1005", "1006"} {
			wantNear(t, name, r.point(name).Coordinates, 0.015, 4987.453, 5023.912, 250.086)
		}
		// And these on another, as was POS 1021.
		spot := r.point("1022")
		wantNear(t, "1022 in plan", spot.Coordinates, 0.015, 4974.902, 5047.880, spot.Elevation.Float())
		wantNear(t, "1020", r.point("1020").Coordinates, 0.015, spot.Northing.Float(), spot.Easting.Float(), spot.Elevation.Float())
		if e := r.Equipment; len(e) != 1 || e[0].Kind != survey.Receiver || e[0].Model != "GSR2200" || e[0].Serial != "" {
			t.Errorf("the equipment is %+v", e)
		}
		wantRoundTrip(t, r.Job)
	})
}
