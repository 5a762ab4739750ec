package rw5_test

import (
	"math"
	"testing"

	"fieldbook/survey"
)

func TestCollectorsCheckReachesItsSetup(t *testing.T) {
	t.Parallel()
	const (
		reading = "BD,OP1,FP2,AR0.0000,ZE90.0000,SD60.550,--\n"
		missed  = "--Calculated: AR0°00'00\", HD60.000, Z20.300\n--Measured: AR359°59'24\", HD60.550, Z20.000\n--Delta: AR0°00'36\", HD0.550, Z-0.300\n"
	)
	none := math.NaN()
	for name, c := range map[string]struct {
		text                    string
		angle, distance, height float64
	}{
		"after a backsight reading": {reading + missed, -0.01, 0.55, -0.3},
		"under a heading":           {sideShot + "--Backsight Check: PT 2\n" + missed, -0.01, 0.55, -0.3},
		"on another point":          {reading + "--Backsight Check: PT 8\n" + missed, none, none, none},
		"after a side shot":         {sideShot + missed, none, none, none},
		"a lost degree sign":        {reading + "--Delta: AR-0?00'36\", HD0.550, Z-0.300\n", -0.01, 0.55, -0.3},
		"the angle alone":           {reading + "--Calculated: AR0°00'00\"\n--Measured: AR0°00'36\"\n--Delta: AR0°00'36\"\n", 0.01, none, none},
		"a backsight with no elevation": {reading + "--Calculated: AR0°00'00\", HD60.000, Z0.000\n--Delta: AR0°00'00\", HD0.550, Z20.000\n",
			0, 0.55, none},
		"in another unit": {"MO,UN0\n" + reading + "--Delta: AR0°00'00\", HD1.000, Z-10.000\n", 0, 0.3048, -3.048},
	} {
		setups := read(t, metric+setup+c.text).Setups
		got := setups[len(setups)-1].Check
		if !near(got.AngleMiss, c.angle, 1e-9) || !near(got.DistanceMiss, c.distance, 1e-9) || !near(got.HeightMiss, c.height, 1e-9) {
			t.Errorf("%s: the misses are %v°, %v and %v", name, got.AngleMiss, got.DistanceMiss, got.HeightMiss)
		}
	}
}

func TestMissedBacksightPutsItsShotsInDoubt(t *testing.T) {
	t.Parallel()
	r := readCase(t, "backsight-delta-ignored.rw5")
	if len(r.findings) != 1 || r.findings[0].Severity != survey.Warning || r.current()["200"].Doubt != r.findings[0].Code {
		t.Errorf("the findings are %+v, and the point is %+v", r.findings, r.current()["200"])
	}
}
