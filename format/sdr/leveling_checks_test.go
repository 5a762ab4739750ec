package sdr_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"fieldbook/survey"
	"fieldbook/survey/leveling"
)

// levels writes a setup between each pair of neighbours on a route. A slip is added to the rise of its setup.
func levels(names []string, heights map[string]float64, slips map[int]float64) (records []string) {
	for i := 1; i < len(names); i++ {
		rise := heights[names[i]] - heights[names[i-1]] + slips[i]
		records = append(records,
			levelReading(i, backsight, names[i-1], "50", "2.000"), levelReading(i, foresight, names[i], "50", fmt.Sprintf("%.3f", 2-rise)))
	}
	return records
}

func TestLevelRunThatFailsItsCheckIsDoubted(t *testing.T) {
	t.Parallel()
	heights := map[string]float64{"BM1": 10, "A": 10.5, "B": 11, "C": 11.2, "BM2": 10.8, "D": 10.1}
	for name, tt := range map[string]struct {
		route   []string
		slips   map[int]float64 // by setup
		doubted []string
	}{
		"closes":                      {[]string{"BM1", "A", "B", "BM2", "D"}, map[int]float64{2: 0.006}, nil},
		"misses a bench mark":         {[]string{"BM1", "A", "B", "BM2", "D"}, map[int]float64{2: 0.007}, []string{"A", "B"}},
		"misses after a good closure": {[]string{"BM1", "A", "BM2", "B", "C", "BM2"}, map[int]float64{4: 0.1}, []string{"B", "C"}},
		"a loop on a leveled point":   {[]string{"BM1", "A", "B", "C", "D", "B"}, map[int]float64{4: 0.1}, []string{"B", "C", "D"}},
		"out and back":                {[]string{"BM1", "A", "B", "A", "BM1", "D"}, map[int]float64{3: 0.1}, []string{"A", "B"}},
		"a spur from a failed run":    {[]string{"BM1", "A", "C", "A", "BM2"}, map[int]float64{1: 0.1}, []string{"A", "C"}},
	} {
		r := read(t, framed(header33, slices.Concat([]string{job33, "61LV|>BM1|~|10.000", "61LV|>BM2|~|10.800"}, levels(tt.route, heights, tt.slips))...))
		doubted := map[string]bool{}
		for _, v := range r.Points {
			if v.Doubt == "sdr-level-misclosure" {
				doubted[v.Name] = true
			}
		}
		if got := slices.Sorted(maps.Keys(doubted)); !slices.Equal(got, tt.doubted) {
			t.Errorf("%s: doubts on %v, want %v", name, got, tt.doubted)
		}
		if tt.doubted != nil {
			r.finding("sdr-level-misclosure")
		}
	}
}

func TestAMisreadWireIsDoubted(t *testing.T) {
	t.Parallel()
	for top, want := range map[string]survey.Code{"1.705": "", "1.800": "sdr-uneven-wires"} {
		r := read(t, framed(header33, job33, "60LV|=A|~B20|=000777|100", "61LV|>1|~|50.000",
			"64LV|>1||1.500|~|=000010000100000||"+top+"|1.300", "64LV|>2||1.000|~|=000010000000000||1.200|0.800"))
		if r.finding("sdr-uneven-wires"); r.point("2").Doubt != want {
			t.Errorf("a top wire of %s gives the doubt %q", top, r.point("2").Doubt)
		}
	}
}

func TestLevelMarksKeepTheCrewsNumbers(t *testing.T) {
	t.Parallel()
	r := read(t, framed(header33, slices.Concat([]string{job33, "61LV|>3|~|0.000"},
		levels([]string{"3", "1", "002", "TBM", "0"}, map[string]float64{"1": 1, "002": 1.5}, nil))...))
	var got []string
	for _, s := range leveling.Reduce(&r.Leveling, leveling.Catalog{}).Sections {
		got = append(got, fmt.Sprint(s.From, s.To, s.MeanM))
	}
	if want := []string{"3 1 1", "1 2 0.5", "2 -1 -1.5", "-1 -2 0"}; !slices.Equal(got, want) {
		t.Errorf("sections %q, want %q", got, want)
	}
}
