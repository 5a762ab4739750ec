package rw5_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"fieldbook/survey"
)

const rover = "GPS,PN7,LA45.3000,LN-66.1530,EL20.5,--oak\n"

func TestShotGathersItsBlock(t *testing.T) {
	t.Parallel()
	r := read(t, `MO,UN0
--SurvPC Version 7.02
BP,PNB,LA45.3100,LN-66.1600,EL10,AG2.0,PA0.125,--
--GS,PNB,N 1,E 2,EL3,--Base
LS,HR10
`+rover+`--GS,PN7,N 100,E 200,EL30,--oak
--GT,PN7,SW1930,ST18000,EW1930,ET19000
--G1,BPB,PN7,DX1,DY2,DZ3
G2,VX4,VY5,VZ6
G3,XY7,XZ8,YZ-9--HSDV:0.100, VSDV:0.200, STATUS:FLOTANTE, SATS:9, AGE:2.0, PDOP:1.5, HDOP:0.9, VDOP:1.2, NSD
DZ,PN7,DZ11.5,WE30
--DT12-31-2016
--TM20:00:00
--DT01-15-2017
--TM07:00:00
`)
	r.wantFindings(t, "imprecise-fix")
	r.wantNames(t, "7")
	r.wantPoint(t, "7", 100, 200, 30)
	k, when := survey.Known, r.Fixes[1].Time
	// Week 1930 began on 1 January 2017, as GPS time went 18 s ahead of UTC.
	if clock(when.UTC) != "2017-01-01 00:00:00" || clock(when.Local) != "2016-12-31 20:00:00" || r.Points[0].Time != when {
		t.Errorf("the shot was at %s, or %s UTC", clock(when.Local), clock(when.UTC))
	}
	f := r.Fixes[1]
	if !near(f.Latitude, 45.5, 0) || !near(f.Longitude, -66.258333333, 1e-9) || !near(f.AntennaHeightM, 3.048, 1e-9) ||
		!near(f.HorizontalRMSM, 0.03048, 1e-9) || f.Solution != survey.FloatSolution || f.Satellites != k(9) || f.BaseLine != 3 {
		t.Errorf("the fix is %+v", f)
	}
	want := survey.Vector{Line: 9, Name: "7", Base: "B", BaseLine: 3, DX: k(1), DY: k(2), DZ: k(3),
		XX: k(4), YY: k(5), ZZ: k(6), XY: k(7), XZ: k(8), YZ: k(-9), Time: when}
	if r.Vectors[0] != want || r.Fixes[0].AntennaHeightM != k(2.125) || r.Depths[0] != (survey.Depth{Line: 12, Name: "7", Depth: k(11.5), WaterElevation: k(30)}) {
		t.Errorf("vector %+v, base %+v, depth %+v", r.Vectors, r.Fixes[0], r.Depths)
	}
}

func TestAveragingBlock(t *testing.T) {
	t.Parallel()
	f := read(t, metric+rover+`--Valid Readings: XY: 10 Z: 10
--Fixed Readings: 10 of 10
--Nor Avg: 5.0  SD: 0.004
--HSDV Avg: 0.0125 SD: 0.0002 Min: 0.01 Max: 0.02
--Number of Satellites Avg: 17 Min: 16 Max: 18
`).Fixes[0]
	if !near(f.Readings, 10, 0) || !near(f.HorizontalRMSM, 0.0125, 0) || !near(f.Satellites, 17, 0) || f.Solution != survey.FixedSolution {
		t.Errorf("the fix is %+v", f)
	}
}

func TestGPSTime(t *testing.T) {
	t.Parallel()
	for record, want := range map[string]string{
		"--GT,PN7,SW-522,ST-259200000,EW-522,ET-259200000": "",
		"--GT,PN7,SW1024,ST0":                              "1999-08-21 23:59:47", // the first rollover
		"--GT,PN7,SW2048,ST0":                              "2019-04-06 23:59:42", // the second
		"--GT,PN8,SW2048,ST0":                              "",
		"G0,2024/05/06 12:00:01,Base, ID 1":                "2024-05-06 12:00:01",
		"G0,05/06/2024 12:00:01,Base":                      "2024-05-06 12:00:01",
	} {
		if got := clock(read(t, metric+rover+record+"\n").Fixes[0].Time.UTC); got != want {
			t.Errorf("%s gives %q, want %q", record, got, want)
		}
	}
}

func TestDateOrder(t *testing.T) {
	t.Parallel()
	const job = "JB,NMA,DT03-04-2024,TM08:00:00\nMO,UN1\n" + rover
	for _, c := range []struct {
		text     string
		hint     survey.DateOrder
		want     string
		findings []survey.Code
	}{
		{job, "", "2024-03-04", []survey.Code{"rw5-date-order"}},
		{job, survey.DayFirst, "2024-04-03", nil},
		{job + "--DT13-04-2024\n--TM09:00:00\n", "", "2024-04-03", nil},
		{job + "--DT03-13-2024\n--TM09:00:00\n", "", "2024-03-04", nil},
		{job + "--DT13-04-2024\n--TM09:00:00\n", survey.MonthFirst, "2024-03-04", []survey.Code{"rw5-bad-time"}},
		{job + "--GT,PN7,SW2308,ST288000000\n--DT03-04-2024\n--TM08:00:00\n", "", "2024-04-03", nil},
	} {
		r := readWith(t, c.text, survey.Hints{DateOrder: c.hint})
		if r.wantFindings(t, c.findings...); clock(r.Surveyed.Best()) != c.want+" 08:00:00" {
			t.Errorf("%q with %q was surveyed at %s", c.text, c.hint, clock(r.Surveyed.Best()))
		}
	}
}

func TestPackedOrDecimalDegrees(t *testing.T) {
	t.Parallel()
	// At latitude 45°, a second is 30.87 m and a ten-thousandth of a degree 11.11 m.
	shots := func(north float64) string {
		return fmt.Sprintf("GPS,PN1,LA45.3000,LN10.1,EL1--a\n--GS,PN1,N 0,E 0\nGPS,PN2,LA45.3001,LN10.1,EL1,--\n--GS,PN2,N %v,E 0\n", north)
	}
	const heading = "LandStar 7.3\nMO,UN1\nBP,PN,LA45.3000,LN10.1000,EL1,AG1,PA0\n"
	for _, c := range []struct {
		text     string
		want     float64
		findings []survey.Code
	}{
		{heading + shots(30.87), 45.5, []survey.Code{"rw5-plain-text"}},
		{heading + shots(11.11), 45.3, []survey.Code{"rw5-plain-text"}},
		{heading + rover, 45.5, []survey.Code{"rw5-plain-text", "rw5-degrees-assumed"}},
		{metric + rover + "GPS,PN8,LA45.3071,LN10.1\n", 45.3, []survey.Code{"rw5-degrees-assumed"}},
		{metric + "--SurvCE Version 6\n" + rover + "GPS,PN8,LA45.3071,LN10.1\n", 45.5, []survey.Code{"rw5-bad-record"}},
	} {
		r := read(t, c.text)
		if r.wantFindings(t, c.findings...); !near(r.Points[0].Latitude, c.want, 1e-9) {
			t.Errorf("%q is at latitude %v, want %v", c.text, r.Points[0].Latitude, c.want)
		}
	}
}

func TestCubeA(t *testing.T) {
	t.Parallel()
	r := read(t, metric+`--Stonex Cube-a v6.1
EP,TM10:00:00,LA45.75,LN9.25,HT210.5,RH0.01,RV0.02,GM4
BL,DC3,PN7,DX1,DY2,DZ3,--oak,GM4,CL1
GS,PN7,N 10,E 20,EL30,--oak
`)
	r.wantFindings(t)
	r.wantPoint(t, "7", 10, 20, 30)
	if f := r.Fixes[0]; f.Name != "7" || f.Solution != survey.FixedSolution || !near(r.Points[0].Latitude, 45.75, 0) || len(r.Vectors) != 1 {
		t.Errorf("fix %+v, point %+v", f, r.Points[0])
	}
}

func TestGridPositionOfALostShotStaysWithItsName(t *testing.T) {
	t.Parallel()
	r := read(t, metric+rover+"GPS,PN8,LA4x,LN1\n--GS,PN8,N 1,E 2,EL3\n--HRMS:0.5, VRMS:0.5\n")
	r.wantFindings(t, "rw5-bad-record")
	r.wantPoint(t, "8", 1, 2, 3)
	if r.wantPoint(t, "7", math.NaN(), math.NaN(), math.NaN()); !r.Points[0].Current || !r.Fixes[0].HorizontalRMSM.Blank() {
		t.Errorf("point %+v, fix %+v", r.Points[0], r.Fixes[0])
	}
}

func TestEquipment(t *testing.T) {
	t.Parallel()
	const receiver = "--Equipment:  Acme,  R9, SN:A-17, FW:1.2,3\n--Antenna Type: [ACMR9     NONE],RA0.1m,--\n"
	var got []string
	for _, e := range read(t, metric+receiver+rover+"--Equipment: Manual\n--TS Scale: 1.0\n"+receiver).Equipment {
		got = append(got, fmt.Sprintf("%s|%s|%s|%s|%s", e.Kind, e.Maker, e.Model, e.Serial, e.Firmware))
	}
	if want := []string{"gnss receiver|Acme|R9|A-17|1.2,3", "gnss antenna||ACMR9 NONE||", "total station||Manual||"}; !slices.Equal(got, want) {
		t.Errorf("the equipment is %q", got)
	}
}
