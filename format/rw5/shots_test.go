package rw5_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"fieldbook/survey"
)

// Each record below describes the same 3-4-5 triangle: 80 m out at azimuth
// 120°, which is 40 m south and 69.2820 m east, and 60 m up, at zenith 53°07'48.368".
func TestEveryAngleAndDistanceForm(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ mode, backsight, fields string }{
		{"AU0", "BS0.0000,BC0.0000", "AR120.0000,ZE53.0748368,SD100"},
		{"AU0", "BS90.3,BC10.30", "AR40,ZE53.0748368,SD100"},
		{"AU0", "BS0,BC0", "AR300.0000,ZE306.5211632,SD100"},
		{"AU0", "BS0,BC0", "AL240.0000,VA36.5211632,SD100"},
		{"AU0", "BS270,BC0", "DR30.0000,CE60,SD100"},
		{"AU0", "BS330,BC0", "DL30.0000,CE60,HD80"},
		{"AU0", "BS15,BC0", "AZ120.0000,ZE53.0748368,HD80"},
		{"AU0", "BS15,BC0", "BRS60.0000E,CE60,HD80"},
		{"AU0", "BS0,BC0", "AR119.5960,CE60,HD80"},
		{"AU0", "BS0,BC0", "AR-240.0000,CE60,HD80"},
		{"AD1", "BS180,BC0", "AR120,CE60,HD80"},
		{"AD1", "BS0,BC0", "AZ300,CE60,HD80"},
		{"AU1", "BS100,BC50", "AR83.333333,ZE59.033447,SD100"},
		{"UN1.0,SF0.8", "BS0,BC0", "AR120,CE60,HD100"},
	} {
		t.Run(c.mode+","+c.fields, func(t *testing.T) {
			t.Parallel()
			r := read(t, metric+"MO,"+c.mode+"\n"+setup+"BK,OP1,BP2,"+c.backsight+"\nTR,OP1,FP9,"+c.fields+",--\n")
			r.wantFindings(t)
			r.wantPoint(t, "9", 960, 5069.2820, 160)
		})
	}
}

func TestBearingQuadrants(t *testing.T) {
	t.Parallel()
	for bearing, want := range map[string]float64{"N10.3000E": 10.5, "S10.3000E": 169.5, "s10.3000w": 190.5, "N10.3000W": 349.5} {
		if got := read(t, metric+setup+"SS,OP1,FP9,BR"+bearing+",ZE90,SD1,--\n").Observations[0].Azimuth; !near(got, want, 1e-12) {
			t.Errorf("%s is azimuth %v", bearing, got)
		}
	}
}

func TestCurvature(t *testing.T) {
	t.Parallel()
	// (1 - 0.14) × 1000² / (2 × 6371000) = 0.06749
	read(t, metric+"MO,EC1\n"+setup+"SS,OP1,FP9,AR0,ZE90,SD1000,--\n").wantPoint(t, "9", 2000, 5000, 100.06749)
}

func TestUnitsMayChangeWithinAJob(t *testing.T) {
	t.Parallel()
	r := read(t, metric+setup+"MO,UN2\nSP,PN7,N 3937,E 39370000,EL0,--\nMO,UN0,AU1\nLS,HR10\nSS,OP1,FP9,AR100,ZE100,SD100,--\n")
	r.wantFindings(t, "rw5-unit-changed", "rw5-unit-changed")
	r.wantPoint(t, "7", 1200, 12000000, 0)
	r.wantPoint(t, "9", 1000, 5030.48, 100+1.5-3.048)
}

func TestJobUnit(t *testing.T) {
	t.Parallel()
	const point = "SP,PN1,N 1,E 2,EL3,--\n"
	for text, want := range map[string]survey.LengthUnit{
		"MO,UN0\n" + point: survey.Foot, "--MO,AD0,UN2\n" + point: survey.USFoot,
		"--MO,UN2\n" + point + "MO,UN0\n": survey.Foot,
	} {
		r := read(t, text)
		r.wantFindings(t)
		if r.wantPoint(t, "1", 1, 2, 3); r.Unit != want {
			t.Errorf("%q is in %s", text, r.Unit)
		}
	}
	fragment := read(t, point)
	if fragment.wantFindings(t, "rw5-units-assumed"); fragment.Name != "test" {
		t.Errorf("a fragment is named %q", fragment.Name)
	}
	read(t, "MO,UN1,EO1.2\n"+point).wantFindings(t, "rw5-edm-offset")
}

func TestSetIsTurnedFromItsOwnBacksightReadings(t *testing.T) {
	t.Parallel()
	r := read(t, metric+setup+`BD,OP1,FP2,AR359.5950,ZE90,SD50,--
LS,HR2.0
FD,OP1,FP9,AR89.5955,ZE89.5950,SD100.002,--
FR,OP1,FP9,AR270.0015,ZE269.5950,SD99.998,--
LS,HR1.5
BR,OP1,BP2,AR180.0020,ZE270,SD50,--
--SS,OP1,FP9,AR10,ZE90,SD100,--
--LS,HI9,HR9
SS,OP1,FP10,AR180,ZE90,SD10,--
`)
	r.wantFindings(t)
	r.wantNames(t, "1", "9", "10")
	r.wantPoint(t, "9", 1000, 5100, 99.5)
	r.wantPoint(t, "10", 990, 5000, 100)
}

func TestSetClosingOnAnOccupiedPointDoesNotMoveIt(t *testing.T) {
	t.Parallel()
	r := read(t, metric+setup+"FD,OP1,FP9,AR90,ZE90,SD10,--\nOC,OP9,N 1000,E 5010,EL100\n"+setup+"FD,OP1,FP9,AR90,ZE90,SD10.1,--\n")
	r.wantFindings(t, "check-misses")
	r.wantPoint(t, "9", 1000, 5010, 100)
}

func TestLastStoredWins(t *testing.T) {
	t.Parallel()
	r := read(t, metric+"SP,PN2,N 1050,E 5000,EL100,--\n"+setup+`BD,OP1,FP2,AR0,ZE90,SD50.01,--
SS,OP1,FP002,AR0,ZE90,SD50.02,--check
SS,OP1,FP9,AR90,ZE90,SD10,--
SS,OP1,FP9,AR90,ZE90,SD20,--
SS,OP1,FP10,AR90,ZE90,SD0,--angle only
AP,PN1,N 1001,E 5000,EL100,--
SS,OP1,FP11,AR90,ZE90,SD30,--
`)
	r.wantFindings(t, "point-moved")
	r.wantNames(t, "2", "9", "1", "11")
	r.wantPoint(t, "2", 1050, 5000, 100)
	r.wantPoint(t, "9", 1000, 5020, 100)
	r.wantPoint(t, "11", 1000, 5030, 100)
}

func TestEmptyAzimuthComesFromCoordinates(t *testing.T) {
	t.Parallel()
	const shot = "BK,OP1,BP3,BS,BC0\nSS,OP1,FP9,AR90,ZE90,SD10,--\n"
	read(t, metric+"SP,PN3,N 1000,E 5100,--\n"+setup+shot).wantPoint(t, "9", 990, 5000, 100)
	unknown := read(t, metric+setup+shot)
	unknown.wantFindings(t, "unresolved-shots")
	unknown.wantNames(t, "1")
}

func TestStationWithoutAnOCRecord(t *testing.T) {
	t.Parallel()
	r := read(t, metric+setup+`TR,OP1,FP9,AR90,ZE90,SD10,--
SS,OP9,FP10,AR90,ZE90,SD10,--not oriented
BK,OP9,BP1,BS,BC0
SS,OP9,FP11,AR90,ZE90,SD10,--
`)
	r.wantFindings(t, "unresolved-shots")
	r.wantNames(t, "1", "9", "11")
	r.wantPoint(t, "11", 1010, 5010, 100)
}

func TestDeletions(t *testing.T) {
	t.Parallel()
	text := metric
	for name := range strings.FieldsSeq("1 2 3 4 5 6 7 5-6 A") {
		text += "SP,PN" + name + ",N 1,E 1,EL1,--\n"
	}
	r := read(t, text+`--Deleted Point ID(s): 2-4, A,03 from the coordinate file on DT05-16-2024 at TM09:00:00
--Deleted Point ID(s): 5-6 from the coordinate file on DT05-16-2024 at TM09:00:00
DP,PN7
SP,PN3,N 9,E 9,EL9,--
--Deleted Point ID(s): 1-2000000000 from the coordinate file
`)
	r.wantNames(t, "1", "5", "6", "3")
	r.wantFindings(t, "rw5-bad-comment", "rw5-bad-comment")
	if v := r.Points[9]; v.Source != survey.Deletion || clock(v.Time.Local) != "2024-05-16 09:00:00" {
		t.Errorf("the first deletion is %+v", v)
	}
}

func TestWordingsOfADeletion(t *testing.T) {
	t.Parallel()
	const points = "SP,PN1,N 1,E 1\nSP,PN2,N 1,E 1\nSP,PN3,N 1,E 1\nSP,PNS1,N 1,E 1\nSP,PNCP 1,N 1,E 1\n"
	for comment, left := range map[string]string{
		"Deleted Point ID 1 from the coordinate file on DT05-16-2024 at TM09:00:00": "2,3,S1,CP 1",
		"Deleted Point ID(s): 1 on DT05-16-2024 at TM09:00:00":                      "2,3,S1,CP 1",
		"Deleted Point ID(s): 1 2 from coordinate file":                             "3,S1,CP 1",
		"Deleted Point IDs: 1;3":                                                    "2,S1,CP 1",
		"Deleted Point(s): 1 to 3":                                                  "S1,CP 1",
		"deleted points: 2,CP 1":                                                    "1,3,S1",
		"Deleted\u00a0Point\u00a0ID(s):\u00a01-2":                                   "3,S1,CP 1",
		"Deleted Point S1":                                                          "1,2,3,CP 1",
	} {
		r := read(t, metric+points+"--"+comment+"\n")
		r.wantNames(t, strings.Split(left, ",")...)
		r.wantFindings(t)
	}
	r := read(t, metric+points+"--Deleted point 2 by mistake\n")
	r.wantNames(t, "1", "2", "3", "S1", "CP 1")
	r.wantFindings(t, "rw5-bad-comment", "rw5-bad-comment")
}

func TestResectionReadingsAreListedButMoveNothing(t *testing.T) {
	t.Parallel()
	r := read(t, metric+`SP,PN50,N 10,E 20,EL30,--
--Resection: 50
--Reading 1(D): FP2,AR10.3000,ZE91.1500,SD45.678IRON PIN,HR1.800
--Reading 2(D): lost
`)
	r.wantNames(t, "50")
	r.wantFindings(t, "rw5-bad-comment")
	o := r.Observations[0]
	if o.Station != "50" || o.Target != "2" || o.Description != "IRON PIN" || !near(o.Horizontal, 10.5, 0) ||
		!near(o.Zenith, 91.25, 0) || !near(o.SlopeDistance, 45.678, 0) || !near(o.TargetHeight, 1.8, 0) {
		t.Errorf("the reading is %+v", o)
	}
}

func TestFieldGenius(t *testing.T) {
	t.Parallel()
	r := read(t, "--FieldGenius v11.2\n"+metric+"NEZ,OP1,1000,5000,100\nLS,HI1,HR1\nBK,OP1,BP2,BS0,BC0\nBR,OP1,BP2,AR0,ZE90,SD5\n"+
		metric+"SS,OP1,FP9,AR90,ZE90,SD10,--\n")
	r.wantFindings(t)
	if r.wantPoint(t, "9", 1000, 5010, 100); len(r.jobs) != 1 || r.Dialect != "FieldGenius 11.2" {
		t.Errorf("%d jobs, written by %q", len(r.jobs), r.Dialect)
	}
}

func TestAPointingWithNoZenithIsOnTheFaceOfItsRecord(t *testing.T) {
	t.Parallel()
	const foresight = "FD,OP1,FP9,AR90,ZE90,SD10,--\n"
	for _, text := range []string{
		metric + setup + "BR,OP1,FP2,AR180,--\n" + foresight,
		metric + setup + "BR,OP1,FP2,AR180,ZE0,SD0,--\n" + foresight,
		"--FieldGenius v11.2\n" + metric + setup + "BR,OP1,BP2,AR0,--\n" + foresight,
	} {
		r := read(t, text)
		r.wantFindings(t)
		r.wantPoint(t, "9", 1000, 5010, 100)
	}
}

func TestTDSRecordsKeepTheirFields(t *testing.T) {
	t.Parallel()
	r := read(t, metric+"SP,PN1,N 1,E 1,--\nCF,EL10.5,GD9.25\nBL,DC3,PN7,DX1,DY2,DZ3,--oak, big,GM4,CL1\nCF,EL1,GD2\n")
	r.wantFindings(t, "rw5-tds-records")
	want := []survey.Field{{Name: "--", Value: "oak, big"}, {Name: "GM", Value: "4"}, {Name: "CL", Value: "1"}}
	if r.Records[2].Field("GD") != "9.25" || !slices.Equal(r.Records[3].Fields[5:], want) {
		t.Errorf("the records are %+v", r.Records)
	}
}

func TestMissingHeightsAreNotZero(t *testing.T) {
	t.Parallel()
	r := read(t, metric+"OC,OP1,N 0,E 0,EL10\nBK,OP1,BP2,BS0,BC0\nSS,OP1,FP9,AR0,ZE90,SD10,--\n")
	r.wantFindings(t, "no-heights")
	r.wantPoint(t, "9", 10, 0, math.NaN())
}
