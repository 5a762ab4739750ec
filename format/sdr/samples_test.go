package sdr_test

import (
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fieldbook/survey"
)

var update = flag.Bool("update", false, "write the samples in testdata/samples again")

// mark is a point's true position.
type mark struct {
	name                   string
	north, east, elevation float64
	code                   string
}

// crew works out, from true positions, what an instrument would have recorded:
// distances to the thousandth and angles to the second.
type crew struct {
	records                 []string
	lengthForm, angleForm   string
	station                 mark
	circleZero              float64 // the azimuth at which the circle reads 0
	instrument, targetAbove float64
}

func (c *crew) add(format string, args ...any) {
	c.records = append(c.records, fmt.Sprintf(format, args...))
}

func (c *crew) length(v float64) string { return fmt.Sprintf(c.lengthForm, math.Round(v*1000)/1000) }

func (c *crew) angle(v float64) string {
	return fmt.Sprintf(c.angleForm, math.Mod(math.Round(v*3600)/3600+720, 360))
}

func (c *crew) coordinates(m mark) string {
	return fmt.Sprintf(">%s|%s|%s|%s", m.name, c.length(m.north), c.length(m.east), c.length(m.elevation))
}

func (c *crew) position(derivation string, m mark) {
	c.add("08%s|%s|~%s", derivation, c.coordinates(m), m.code)
}

// occupy sets up over a mark, of which the field book believes something else.
func (c *crew) occupy(truth, believed mark, height float64) {
	c.station, c.instrument = truth, height
	c.add("02TP|%s|%s|~%s", c.coordinates(believed), c.length(height), truth.code)
}

func (c *crew) target(height float64) {
	c.targetAbove = height
	c.add("03NM|%s", c.length(height))
}

// sight returns the line from a height over the station to one over a mark.
func (c *crew) sight(m mark, from, to float64) (slope, zenith, azimuth float64) {
	north, east, up := m.north-c.station.north, m.east-c.station.east, m.elevation+to-c.station.elevation-from
	slope = math.Sqrt(north*north + east*east + up*up)
	return slope, math.Acos(up/slope) * 180 / math.Pi, math.Atan2(east, north) * 180 / math.Pi
}

// zeroOn turns the circle to read 0 on a backsight, and returns the record of that.
func (c *crew) zeroOn(derivation string, m mark) string {
	_, _, azimuth := c.sight(m, 0, 0)
	c.circleZero = math.Round(azimuth*3600) / 3600
	return fmt.Sprintf("07%s|>%s|>%s|%s|%s", derivation, c.station.name, m.name, c.angle(azimuth), c.angle(0))
}

func (c *crew) observation(derivation string, m mark, slope, vertical, horizontal float64) {
	c.add("09%s|>%s|>%s|%s|%s|%s|~%s", derivation, c.station.name, m.name, c.length(slope), c.angle(vertical), c.angle(horizontal), m.code)
}

func (c *crew) shoot(marks ...mark) {
	for _, m := range marks {
		slope, zenith, azimuth := c.sight(m, c.instrument, c.targetAbove)
		c.observation("F1", m, slope, zenith, azimuth-c.circleZero)
	}
}

// round observes marks on face 1 and back on face 2, with an instrument that
// is a few seconds out of adjustment.
func (c *crew) round(marks ...mark) {
	const index, collimation = 4.0 / 3600, 3.0 / 3600
	for _, m := range marks {
		slope, zenith, azimuth := c.sight(m, c.instrument, c.targetAbove)
		c.observation("F1", m, slope, zenith+index, azimuth-c.circleZero+collimation)
	}
	for i := range marks {
		m := marks[len(marks)-1-i]
		slope, zenith, azimuth := c.sight(m, c.instrument, c.targetAbove)
		c.observation("F2", m, slope, 360-zenith+index, azimuth-c.circleZero+180-collimation)
	}
}

var (
	millControl = []mark{
		{"1", 1000.000, 5000.000, 100.000, "CP IRON PIN"},
		{"2", 1085.320, 5121.450, 101.872, "CP BRASS CAP"},
		{"3", 962.115, 5190.780, 98.415, "CP MAG NAIL"},
	}
	millWest = []mark{
		{"101", 1012.480, 5018.215, 100.132, "EP"},
		{"102", 1021.905, 5037.660, 100.355, "EP"},
		{"103", 1038.772, 5071.048, 100.811, "EP"},
		{"104", 1030.250, 5060.500, 100.640, "MH SAN"},
		{"105", 1044.310, 5022.876, 100.927, "TREE OAK 0.6"},
		{"106", 985.634, 5041.392, 99.468, "FENCE COR"},
		{"107", 978.120, 5079.905, 99.106, "FENCE"},
	}
	millEast = []mark{
		{"110", 971.446, 5118.530, 98.774, "FENCE END"},
		{"111", 948.902, 5131.268, 97.652, "TOP BANK"},
		{"112", 941.375, 5160.714, 97.401, "TOP BANK"},
		{"113", 938.058, 5196.322, 97.188, "TOP BANK"},
		{"114", 1003.517, 5172.094, 99.530, "BLDG COR MILL"},
		{"115", 1009.862, 5189.441, 99.575, "BLDG COR MILL"},
	}
	millCreekBed = []mark{
		{"116", 943.211, 5129.870, 95.934, "CREEK CL"},
		{"117", 935.640, 5159.505, 95.781, "CREEK CL"},
		{"118", 932.187, 5195.963, 95.602, "CREEK CL"},
	}
)

// millCreek runs from 1 to 3 and closes on 2. The prism stood 8 mm beyond 3
// and 4 mm high, which the closing shot finds and the adjustment takes out.
func millCreek() string {
	one, two, three := millControl[0], millControl[1], millControl[2]
	beyond := 0.008 / math.Hypot(three.north-one.north, three.east-one.east)
	prism := three
	prism.north, prism.east = three.north+(three.north-one.north)*beyond, three.east+(three.east-one.east)*beyond
	prism.elevation += 0.004

	c := &crew{lengthForm: "%.8f", angleForm: "%.8f"}
	c.add("10NM|~MILL CREEK CTRL|=121111")
	c.add("06NM|1.00000000")
	c.add("13TS14-May-24 08:42")
	c.add("13NMMill Creek bridge: control and detail. Clear, calm, 16 C.")
	c.add("01NM|==|~SET530R V31-12|=152207|~SET530R V31-12|=152207|=31|||-30.00000000")
	c.add("13PCP.C. mm Applied:-30.000")
	c.position("KI", one)
	c.position("KI", two)

	c.occupy(one, one, 1.562)
	bearing := c.zeroOn("SC", two)
	c.add("12SC|>1|=004001111")
	c.target(1.650)
	c.round(two, prism)
	c.add("13SCThe following MCs are derived from set(s) 1.")
	for _, m := range []mark{two, prism} {
		slope, zenith, azimuth := c.sight(m, 0, 0)
		c.observation("MC", m, slope, zenith, azimuth)
	}
	c.add("%s", bearing)
	c.add("13TS14-May-24 09:15")
	c.target(1.800)
	c.shoot(millWest...)

	c.add("13TS14-May-24 10:31")
	c.occupy(three, prism, 1.488)
	c.add("%s", c.zeroOn("TP", one))
	c.target(1.650)
	c.shoot(one)
	c.target(1.800)
	c.shoot(millEast...)
	c.target(2.600)
	c.shoot(millCreekBed...)
	c.add("13TS14-May-24 11:20")
	c.target(1.650)
	c.add("13TPAction Check only")
	c.shoot(two)
	c.add("13TVStart 1  To pt 3  Closed On FS Coord 2")
	c.position("AJ", three)
	return framed("00NMSDR33 V04-04.02     14-May-24 16:05 113111", c.records...)
}

var (
	quarryControl = []mark{
		{"0501", 20000.000, 10000.000, 812.400, "CP REBAR"},
		{"0502", 20412.660, 10138.250, 819.730, "CP REBAR"},
	}
	quarryDetail = []mark{
		{"0510", 20024.810, 10051.370, 812.120, "CL GRAVEL"},
		{"0511", 20118.450, 10086.020, 813.940, "CL GRAVEL"},
		{"0512", 20213.090, 10119.880, 815.610, "CL GRAVEL"},
		{"0513", 20301.730, 10168.540, 817.880, "CL GRAVEL"},
		{"0514", 20371.260, 10240.110, 819.020, "CL GRAVEL"},
		{"0515", 20160.330, 10081.760, 811.270, "CULVERT 18 CMP"},
		{"0516", 20148.970, 10118.420, 810.850, "CULVERT 18 CMP"},
		{"0517", 20395.580, 10262.940, 819.460, "GATE POST"},
	}
)

func quarryRoad() string {
	c := &crew{lengthForm: "%.3f", angleForm: "%.5f"}
	c.records = []string{
		"10NM|~QUARRY TOPO", "13CPSea level crn: N", "13CPC and R crn: N", "13CPAtmos crn: N", "06NM|1.00000000",
		"13TS09-Oct-97 07:55", "01NM|=:|~SET3B|=018834|~SET3B|=018834|=31|||0.000",
	}
	c.position("KI", quarryControl[0])
	c.position("KI", quarryControl[1])
	c.occupy(quarryControl[0], quarryControl[0], 5.18)
	c.add("%s", c.zeroOn("TP", quarryControl[1]))
	c.target(5.00)
	c.shoot(quarryControl[1])
	c.shoot(quarryDetail...)
	c.records = append(c.records,
		"28KI|~QUARRY ROAD", "06NM|1.00000000", "13NMHaul road, county road to quarry gate",
		"29NM|1000.000|20.00000|20024.810|10051.370", "31NM|20.00000|220.000", "32NM|180.000|400.000", "31NM|45.78310|35.000",
		"34NM|1000.000|812.120", "36NM|1220.000|816.300|150.000", "37NM|1435.000|819.400",
		"38NM|1000.000|~HAUL 24|~HAUL 24",
		"39KI|~HAUL 24", "13NM12 ft lane, 3 ft shoulder, ditch",
		"41NM|-3.000|12.000", "41NM|-6.000|3.000", "40NM|19.000|-1.540", "42NM|50.000|33.333")
	return framed("00NMSDR20     V03-05    09-Oct-97 15:40 122211", c.records...)
}

// sample returns a sample file, having checked that it is what the crew recorded.
func sample(t *testing.T, name, want string) string {
	t.Helper()
	path := filepath.Join("..", "..", "testdata", "samples", name)
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	got, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if string(got) != want {
		t.Fatalf("%s is out of date; run the test with -update", name)
	}
	return want
}

func (r result) wantMarks(within float64, groups ...[]mark) {
	r.tb.Helper()
	for _, marks := range groups {
		for _, m := range marks {
			v := r.point(m.name)
			if wantNear(r.tb, m.name, v.Coordinates, within, m.north, m.east, m.elevation); v.Description != m.code {
				r.tb.Errorf("%s is described as %q, want %q", m.name, v.Description, m.code)
			}
		}
	}
}

func TestMillCreekSample(t *testing.T) {
	t.Parallel()
	text := sample(t, "mill-creek-control.sdr", millCreek())
	r := read(t, text)
	r.wantDoubts()
	r.wantMarks(0.001, millControl, millWest, millEast, millCreekBed)
	if source := r.point("2").Source; source != survey.Keyed {
		t.Errorf("the check shot replaced keyed control with a %s", source)
	}
	if source := r.point("3").Source; source != survey.Adjusted {
		t.Errorf("point 3 is a %s, not the adjusted position", source)
	}
	shot := r.point("114")
	if across, up := shot.AsObserved.Shift(shot.Coordinates); !(math.Abs(across.Float()-0.008) < 0.001 && math.Abs(up.Float()-0.004) < 0.001) {
		t.Errorf("the adjustment moved 114 by %v and %v, want 8 and 4 mm", across, up)
	}
	if write(t, r.Job) != text {
		t.Error("the sample is not in the writer's layout")
	}
}

func TestQuarryRoadSample(t *testing.T) {
	t.Parallel()
	text := sample(t, "quarry-road.sdr", quarryRoad())
	r := read(t, text)
	r.wantDoubts()
	r.wantMarks(0.002, quarryControl, quarryDetail)
	var jobs []string
	for _, job := range r.Jobs {
		jobs = append(jobs, fmt.Sprint(job.Kind, " ", job.Name, " ", job.Unit))
		if write(t, job) != excerpt(t, text, job) {
			t.Errorf("%s is not in the writer's layout", job.Name)
		}
		wantRoundTrip(t, job)
	}
	if got := strings.Join(jobs, ", "); got != "survey QUARRY TOPO ft, road QUARRY ROAD ft, template HAUL 24 ft" {
		t.Errorf("the jobs are %s", got)
	}
}
