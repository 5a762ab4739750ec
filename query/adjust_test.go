package query_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"fieldbook/internal/officetest"
	"fieldbook/query"
	"fieldbook/survey"
	"fieldbook/survey/leveling"
)

type leveled struct {
	from, to   int
	metres, km float64
}

// networkCards returns a data set of marks 1 to n, whose PIDs are ZZ0001 and so
// on, with one running of each section.
func networkCards(code string, marks int, sections []leveled) officetest.File {
	var cards strings.Builder
	card := func(format string, args ...any) { fmt.Fprintf(&cards, "      %-74s\n", fmt.Sprintf(format, args...)) }
	card("*%s*VERTOBS %-54s20200301", code, "TEST")
	card("*10*%-13s2020010120200131MM6   21%-9s%-21s1", "L1", "LA", "TEST")
	for ssn := 1; ssn <= marks; ssn++ {
		card("*30*%04d%-25sKM%-8sMT%-10sZZ%04d", ssn, fmt.Sprint("BM ", ssn), "0.0", "0.0", ssn)
	}
	card("*40*200102231%-9s316%-8s316%-8s150", "1", "2", "3")
	for _, s := range sections {
		card("*41*200102%04d%04dS08000900C10  10  00010%11sMT%-5.0fMT%-10.5f", s.from, s.to, "", s.km*1000, s.metres)
	}
	card("*%s*", code)
	return officetest.File{Name: code, Content: cards.String()}
}

func hold(mark string, metres float64) leveling.Hold {
	return leveling.Hold{Mark: mark, HeightM: survey.Known(metres)}
}

func holding(holds ...leveling.Hold) query.Datum { return query.Datum{Holds: holds} }

func TestAdjustTextbookNetworks(t *testing.T) {
	t.Parallel()
	o := officetest.New(t)
	// A section's weight is one over its length, so lengths carry each book's weights.
	for _, tt := range []struct {
		code     string
		hold     leveling.Hold
		sections []leveled
		heights  []float64
		sigmasMM []float64
	}{
		{"GH", hold("1", 437.596), // Ghilani, Adjustment Computations, example 12.6
			[]leveled{{1, 2, 10.509, 3.6}, {2, 3, 5.360, 1.6}, {3, 4, -8.523, 2.5}, {4, 1, -7.348, 0.9}, {2, 4, -3.167, 1.6}, {1, 3, 15.881, 14.4}},
			[]float64{437.596, 448.108712, 453.468468, 444.943605}, []float64{0, 2.30, 2.64, 1.76}},
		{"MI", hold("ZZ0001", 800), // Mikhail, Observations and Least Squares, example 7.4
			[]leveled{{1, 2, 25.42, 18.1}, {2, 3, 10.34, 9.4}, {3, 1, -35.20, 14.2}, {2, 4, -15.54, 17.6}, {4, 5, 21.32, 13.5},
				{5, 3, 4.82, 9.9}, {5, 1, -31.02, 13.8}, {3, 4, -26.11, 14.0}},
			[]float64{800, 825.220624, 835.535430, 809.533928, 830.846029}, nil},
		{"NI", hold("bm 6", 67.228), // Niemeier, Ausgleichungsrechnung
			[]leveled{{1, 2, -8.206, 50 / 1.61}, {1, 3, -5.734, 50 / 0.83}, {2, 3, 2.481, 50 / 2.22}, {2, 4, -4.433, 50 / 1.25}, {3, 4, -6.909, 50},
				{3, 5, -18.872, 50 / 0.91}, {3, 6, 4.035, 50 / 2.27}, {4, 5, -11.962, 50 / 1.39}, {5, 6, 22.904, 50 / 1.20}},
			[]float64{68.92347, 60.71525, 63.19376, 56.28382, 44.32255, 67.228}, nil},
	} {
		job := o.Take(networkCards(tt.code, len(tt.heights), tt.sections))
		heights := map[string]query.Height{}
		for _, h := range officetest.Got(o.Adjust(t.Context(), query.Network{Job: &job, Datum: holding(tt.hold)}))(t).Heights {
			heights[h.Mark] = h
		}
		for i, want := range tt.heights {
			officetest.WantClose(t, fmt.Sprint(tt.code, " mark ", i+1), heights[fmt.Sprintf("ZZ%04d", i+1)].HeightM, want, 0.00001)
		}
		for i, want := range tt.sigmasMM {
			officetest.WantClose(t, fmt.Sprint(tt.code, " sigma ", i+1), heights[fmt.Sprintf("ZZ%04d", i+1)].SigmaMM, want, 0.005)
		}
	}
	gama, _ := o.Exported(query.Export{Job: officetest.Got(o.FindJob(t.Context(), "GH"))(t), As: query.Gama, Datum: holding(hold("1", 437.596))})
	officetest.WantText(t, gama, `<point id="ZZ0001" z="437.596" fix="z">`, `<dh from="ZZ0001" to="ZZ0002" val="10.509"`)
}

func TestAdjustProject(t *testing.T) {
	t.Parallel()
	const project = "Cedar Fork"
	o, notices := officetest.New(t), ""
	later := o.Take(officetest.Sample(t, officetest.LaterLeveling).Into(project), officetest.Sample(t, officetest.FirstLeveling).Into(project))
	adjust := func(holds ...leveling.Hold) (*query.Adjustment, error) {
		return o.Adjust(t.Context(), query.Network{Project: project, Datum: holding(holds...), Notify: func(n string) { notices += n }})
	}
	// The jobs share three PIDs, and one of those marks sank between them.
	if s := officetest.Got(adjust())(t).Statistics; s.Marks != 13 || s.Sections != 16 || s.DegreesOfFreedom != 4 || s.Outliers == 0 {
		t.Errorf("statistics %+v", s)
	}
	officetest.WantText(t, notices, "holding the first mark, ZZ0101")
	heights := officetest.Got(adjust(hold("CG:103", 57)))(t).Heights
	if !slices.ContainsFunc(heights, func(h query.Height) bool { return h.Held && h.HeightM == 57 }) {
		t.Errorf("no mark is held at 57 m: %+v", heights)
	}
	gama, _ := o.Exported(query.Export{Project: officetest.Got(o.Project(t.Context(), project))(t), As: query.Gama})
	officetest.WantText(t, gama, `id="CF:3"`)

	// On the spur to ZZ0102 the correction is 37 seconds of latitude at 65.7 m.
	height := func(orthometric bool) float64 {
		return officetest.Got(o.Adjust(t.Context(), query.Network{Job: &later, Datum: query.Datum{Orthometric: orthometric}}))(t).Heights[1].HeightM
	}
	officetest.WantClose(t, "orthometric correction", height(true)-height(false), -2*65.66*0.002644*math.Sin(62.4125*math.Pi/180)*37/206265, 1e-7)

	o.Take(networkCards("AP", 2, []leveled{{1, 2, 1, 1}}).Into(project))
	officetest.Got(adjust(leveling.Hold{Mark: "ZZ0101"}, hold("ZZ0002", 5)))(t)
	for want, holds := range map[string][]leveling.Hold{"ZZ0001": nil, `"nowhere"`: {{Mark: "nowhere"}}} {
		if _, err := adjust(holds...); !errors.Is(err, query.ErrBadRequest) || !strings.Contains(err.Error(), want) {
			t.Errorf("holding %v: got %v, want a refusal that names %s", holds, err, want)
		}
	}
}

// BenchmarkAdjustLargestJob adjusts a grid of 9,999 marks from the archive.
func BenchmarkAdjustLargestJob(b *testing.B) {
	const marks, side = 9999, 100
	var sections []leveled
	for ssn := 1; ssn <= marks; ssn++ {
		for _, to := range []int{ssn + 1, ssn + side} {
			if to <= marks && (to == ssn+side || ssn%side != 0) {
				sections = append(sections, leveled{ssn, to, 0.001 * math.Sin(float64(ssn+to)), 1})
			}
		}
	}
	o := officetest.New(b)
	job := o.Take(networkCards("GR", marks, sections))
	b.ReportAllocs()
	for b.Loop() {
		officetest.Got(o.Adjust(b.Context(), query.Network{Job: &job}))(b)
	}
}
