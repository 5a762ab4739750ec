package sdr_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"fieldbook/survey"
)

const roadRecord, northward = "28KI|~R|=1", "29NM|0.000|0.0000|1000.000|2000.000"

func wantNumbers(t *testing.T, what string, got []survey.Number, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(n survey.Number, w float64) bool {
		return n.Blank() && math.IsNaN(w) || math.Abs(n.Float()-w) <= printed
	}) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// sectionAt returns offsets and heights in turn, from left to right.
func sectionAt(road *survey.Road, station float64) (values []survey.Number) {
	for _, p := range road.Sections {
		if p.Station.Float() == station {
			values = append(values, p.Offset, p.Height)
		}
	}
	return values
}

// The end is 220 ft at 20°, a chord of 800 sin 0.225 at 20° + 0.225 rad, and 35 ft at 45.7831°.
func TestSampleRoad(t *testing.T) {
	t.Parallel()
	r := read(t, quarryRoad())
	road := r.Jobs[1].Road
	r.wantDoubts()
	wantNear(t, "the end", road.Stations[len(road.Stations)-1].Coordinates, printed, 20405.8245, 10248.6255, 819.4)
	wantNumbers(t, "a section", sectionAt(road, 1300), -19, -1.54, -15, -0.54, -12, -0.36, 0, 0, 12, -0.36, 15, -0.54, 19, -1.54)
	slope := r.Jobs[2].Template[3]
	wantNumbers(t, "the side slope", []survey.Number{slope.Offset, slope.CutGrade, slope.FillGrade}, blank, 50, 33.333)
}

// One road in each set of units: east for 100, and then a spiral of 64 into a radius of 100,
// which ends 63.348 along its tangent and 6.777 to the side.
func TestRoadInEveryUnit(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ header, options, east, first, second, radius string }{
		{header33, "113111", "90.0000", "1000.000", "2000.000", "100.000"},
		{header33, "223121", "100.0000", "2000.000", "1000.000", "-100.000"},
		{header2x, "323111", "1600.00", "1000.000", "2000.000", "-100.000"},
		{header2x, "213112", "100.0000", "1000.000", "2000.000", "100.000"},
	} {
		r := read(t, framed(withOptions(c.header, c.options), "28KI|~R", "29NM|500.000||"+c.first+"|"+c.second,
			"31NM|"+c.east+"|100.000", "33NM|64.000|"+c.radius, "32NM|10.000|"+c.radius, "34NM|500.000|10.000", "35NM|580.000|10.000|1000.000", "37NM|680.000|14.000"))
		north := 1000 - 6.777
		if c.radius[0] == '-' {
			north = 1000 + 6.777
		}
		wantNear(t, c.options, r.Road.Elements[1].End, printed, north, 2163.348, blank)
		// The tangent is 1000 tan(atan 0.04 / 2).
		wantNumbers(t, c.options, []survey.Number{r.Road.Elements[2].Station, r.Road.Profile[1].StartStation}, 664, 580-19.992)
		wantRoundTrip(t, r.Job)
	}
}

func TestRoadOfVersion403(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, "39KI|~T|=1",
		"46NM|=3|-2.0|3.000|-0.060|3.000|-0.060|=22|~LANE", "46NM|=1|||0.150|||=11|~KERB", "46NM|=0||1.000||||=11|~WALK",
		"46NM|=2|||0.100|||=11|~", "46NM|=5||||6.000|-0.500|=11|~", "47NM|=4|50.0|=2|",
		roadRecord, "06NM|0.9996", northward, "30NM|1099.960|2000.000", "38NM|0.000|~|~T",
		"45NM|10.000|60.000", "44NM|20.000|=5||=3|-2.0|0.000|0.000|=2", "44NM|40.000|=5||=3|4.0|0.000|1.000|=3"))
	r.wantDoubts()
	road := r.Jobs[1].Road
	plain := []float64{0, 0, 3, -0.06, 3, 0.09, 4, 0.09, 4, -0.01, 6, -0.5}
	wantNumbers(t, "before", sectionAt(road, 0), plain...)
	wantNumbers(t, "after", sectionAt(road, 70), plain...)
	// The lane's edge stays at 4 × −2%, so the centre lies 4 × 4% below that.
	wantNumbers(t, "to the span's end", sectionAt(road, 60), 0, -0.24, 4, -0.08, 4, 0.07, 5, 0.07, 5, -0.03, 7, -0.52)
	wantNumbers(t, "the length", []survey.Number{road.Elements[0].Length}, 100)
}

func TestRoadTakesTheTemplateSentWithIt(t *testing.T) {
	t.Parallel()
	road := []string{"28KI|~R", northward, "31NM||10.000", "38NM|0.000|~|~T"}
	template := func(width string) []string { return []string{"39KI|~T", "41NM|0.000|" + width} }
	inFeet := framed(withOptions(header2x, "123111"), template("100.000")...)
	for name, c := range map[string]struct {
		text string
		want []float64
	}{
		"its own":      {framed(header2x, join(road, template("3.000"))...) + inFeet, []float64{0, 0, 3, 0}},
		"another unit": {framed(header2x, road...) + inFeet, []float64{0, 0, 30.48, 0}},
		"garbled":      {framed(header2x, road...) + garbled(inFeet), nil},
	} {
		wantNumbers(t, name, sectionAt(read(t, c.text).Road, 0), c.want...)
	}
}

func TestDamageNeverBendsARoadInSilence(t *testing.T) {
	t.Parallel()
	for damaged, want := range map[string]struct {
		elements int
		doubt    survey.Code
	}{
		"32NM|5x.000|100.000":                {1, ""},
		"#2NM|50.000|100.000":                {2, "sdr-garbled-line"},
		"72NM|50.000|100.000":                {2, "sdr-unknown-record"},
		"32NM|= 50.000         |100.000":     {3, "sdr-misaligned"},
		"44NM|x|=3|2.0|=3|2.0|0.0|0.0|=2":    {2, "sdr-bad-field"},
		"38NM||~T|~T":                        {2, "sdr-design-rule"},
		"29NM|0.000|0.0000|5000.000|900.000": {1, ""},
	} {
		r := read(t, framed(header33, roadRecord, northward, "31NM||10.000", damaged, "31NM||10.000"))
		if len(r.Road.Elements) != want.elements || r.Road.Doubt != want.doubt || r.Findings.Count(survey.Error)+r.Findings.Count(survey.Warning) != 1 {
			t.Errorf("%q gives %d elements and doubt %q, with %v", damaged, len(r.Road.Elements), r.Road.Doubt, r.Findings.List())
		}
	}
}

func TestManyLongRoadsShareOneLimit(t *testing.T) {
	t.Parallel()
	records := join("39KI|~T", slices.Repeat([]string{"41NM|1.000|1.000"}, 200))
	for i := range 2000 {
		records = append(records, fmt.Sprint("28KI|~R", i), northward, "31NM||"+strings.Repeat("8", 10), "38NM|0.000|~T|~T")
	}
	points := 0
	for _, job := range read(t, framed(header2x, records...)).Jobs[1:] {
		points += len(job.Road.Stations) + len(job.Road.Sections)
	}
	if points > 500_000 || points < 2*2000 {
		t.Errorf("the roads have %d points", points)
	}
}
