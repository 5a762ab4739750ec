package sdr_test

import (
	"math"
	"testing"

	"fieldbook/survey"
)

const base = "15RK|>B|100.000|200.000|50.000||||1.500|~|=16"

func TestRTKRecords(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, job33, "08KI|>CP|100.000|210.010|49.500", base, "57RK|2.000",
		"16RK|>B|>1|30.000|90.0000|90.0000||~|=16",
		"16RK|>B|>2|30.000|90.0000|0.0000|1.000|~|=16",
		"17RK|>B|>3|180.0000|40.000|-1.250|~|=16",
		"16RK|>B|>CP|10.000|90.0000|90.0000||~|=16",
		"16RK|>B|>4|20.000|90.0000|90.0000||~|=16", "18RK|>4|100.000|220.000|49.500|~|=16",
		"16RK|>B|>5|15.000|90.0000|90.0000|~OLD FORM|=16"))
	r.wantDoubts("13:sdr-assumption")
	r.wantPoint("1", 100, 230, 49.5)
	r.wantPoint("2", 130, 200, 50.5)
	r.wantPoint("3", 60, 200, 48.75)
	r.wantPoint("CP", 100, 210.01, 49.5)
	r.wantPoint("5", 100, 215, 49.5)
	if n := len(r.versions("4")); n != 1 {
		t.Errorf("a shot sent in two views has %d versions", n)
	}
	wantRoundTrip(t, r.Job)
}

// A baseline and a position on the same spot must stay together.
func TestRTKAdjustmentAboutAnOrigin(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, job33, base,
		"17RK|>B|>1|90.0000|30.000|1.000|~|=16", "18RK|>2|100.000|230.000|51.000|~|=16",
		"50RK|100.000|200.000|1000.000|2000.000|90.0000|2.0", "21RK|=1|100.000|200.000|5.000|0.5|0.01"))
	r.wantDoubts()
	r.wantPoint("B", 1100, 2200, 55)
	r.wantPoint("1", 1160, 2200, 56.3)
	r.wantPoint("2", 1160, 2200, 56.3)
}

func TestUnreadableRTKRecords(t *testing.T) {
	t.Parallel()
	const shot, position = "16RK|>B|>1|30.000|90.0000|90.0000||~|=16", "18RK|>2|100.000|230.000|51.000|~|=16"
	job := func(records ...string) result {
		return read(t, framed(header33, join(job33, base, "57RK|2.000", records, shot, position)...))
	}
	job("57RK|2.x").wantPoint("1", 100, 230, blank)
	job("15RK|>B|x").wantNoPoint("1")

	r := job("21RK|=1|||x")
	r.wantPoint("1", 100, 230, blank)
	r.wantPoint("2", 100, 230, blank)

	r = job("50RK|||x")
	r.wantNoPoint("1")
	r.wantPoint("2", blank, blank, 51)
}

func TestLatitudesAndLongitudes(t *testing.T) {
	t.Parallel()
	r := read(t, framed(withOptions(header33, "223111"), job33,
		"96XF|>B|38.97838517|-94.70827208|1000.000|5.000|~BASE|=53",
		"98XF|>1|38.97840000|265.29170000|900.000|~HUB|=16",
		"24KP|>2|38.97850000|-94.70840000|880.000|~",
		"08KI|>3|10.000|20.000|30.000", "98XF|>3|38.97860000|-94.70850000|900.000|~|=55",
		"98XF|>4|38.97870000|-94.70860000|900.000|~|=16", "11KI|>3|>4|0.0000|5.000|0.000"))
	r.wantDoubts("4:imprecise-fix", "8:imprecise-fix")
	b, rover := r.Fixes[0], r.Fixes[1]
	if !b.Base || b.Solution != survey.AutonomousSolution || math.Abs(b.EllipsoidHeightM.Or(0)-304.8) > 1e-9 || math.Abs(b.AntennaHeightM.Or(0)-1.524) > 1e-9 {
		t.Errorf("the base is %+v", b)
	}
	if rover.Base || rover.BaseLine != b.Line || rover.Solution != survey.FixedSolution {
		t.Errorf("the rover is %+v", rover)
	}
	if p := r.point("1"); p.Latitude.Float() != 38.9784 || math.Abs(p.Longitude.Or(0)+94.7083) > 1e-9 || !p.Elevation.Blank() {
		t.Errorf("point 1 is %+v", p)
	}
	r.wantPoint("2", blank, blank, 880)
	// Grid coordinates hold, whichever comes first.
	r.wantPoint("3", 10, 20, 30)
	r.wantPoint("4", 15, 20, 30)
	wantRoundTrip(t, r.Job)
}

func TestLocalDatumNeverPassesForWGS84(t *testing.T) {
	t.Parallel()
	r := readCase(t, "local-datum-wins.sdr")
	r.wantDoubts()
	if p := r.point("17"); p.Longitude.Float() != -94.5 || p.Latitude.Float() != 38.8 || len(r.Fixes) != 1 {
		t.Errorf("point 17 is %+v, among %d fixes", p, len(r.Fixes))
	}
	wantRoundTrip(t, r.Job)

	r = read(t, framed(header33, job33, pointOne, "99XF|>2|38.801|-94.501|330.0|~|=16", "99XF|>3|38.802|-94.502|330.0|~|=16"))
	r.wantDoubts("5:sdr-local-datum")
	r.wantNoPoint("2")
}
