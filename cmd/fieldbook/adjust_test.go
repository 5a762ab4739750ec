package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fieldbook/internal/pgtest"
	"fieldbook/query"
)

type leveled struct {
	from, to   int
	metres, km float64
}

// networkCards returns a data set of marks 1 to n, whose PIDs are ZZ0001 and so
// on, with one running of each section.
func networkCards(code string, marks int, sections []leveled) string {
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
	return cards.String()
}

func TestAdjustTextbookNetworks(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	// A section's weight is one over its length, so lengths carry each book's weights.
	for _, tt := range []struct {
		code, hold string
		sections   []leveled
		heights    []float64
		sigmasMM   []float64
	}{
		{"GH", "1=437.596", // Ghilani, Adjustment Computations, example 12.6
			[]leveled{{1, 2, 10.509, 3.6}, {2, 3, 5.360, 1.6}, {3, 4, -8.523, 2.5}, {4, 1, -7.348, 0.9}, {2, 4, -3.167, 1.6}, {1, 3, 15.881, 14.4}},
			[]float64{437.596, 448.108712, 453.468468, 444.943605}, []float64{0, 2.30, 2.64, 1.76}},
		{"MI", "ZZ0001=800", // Mikhail, Observations and Least Squares, example 7.4
			[]leveled{{1, 2, 25.42, 18.1}, {2, 3, 10.34, 9.4}, {3, 1, -35.20, 14.2}, {2, 4, -15.54, 17.6}, {4, 5, 21.32, 13.5},
				{5, 3, 4.82, 9.9}, {5, 1, -31.02, 13.8}, {3, 4, -26.11, 14.0}},
			[]float64{800, 825.220624, 835.535430, 809.533928, 830.846029}, nil},
		{"NI", "bm 6=67.228", // Niemeier, Ausgleichungsrechnung
			[]leveled{{1, 2, -8.206, 50 / 1.61}, {1, 3, -5.734, 50 / 0.83}, {2, 3, 2.481, 50 / 2.22}, {2, 4, -4.433, 50 / 1.25}, {3, 4, -6.909, 50},
				{3, 5, -18.872, 50 / 0.91}, {3, 6, 4.035, 50 / 2.27}, {4, 5, -11.962, 50 / 1.39}, {5, 6, 22.904, 50 / 1.20}},
			[]float64{68.92347, 60.71525, 63.19376, 56.28382, 44.32255, 67.228}, nil},
	} {
		c.ok("ingest", c.file(tt.code, networkCards(tt.code, len(tt.heights), tt.sections)))
		heights := map[string]query.Height{}
		for _, h := range jsonLines[query.Height](t, c.ok("adjust", tt.code, "--hold", tt.hold, "--json")) {
			heights[h.Mark] = h
		}
		for i, want := range tt.heights {
			wantClose(t, fmt.Sprint(tt.code, " mark ", i+1), heights[fmt.Sprintf("ZZ%04d", i+1)].HeightM, want, 0.00001)
		}
		for i, want := range tt.sigmasMM {
			wantClose(t, fmt.Sprint(tt.code, " sigma ", i+1), heights[fmt.Sprintf("ZZ%04d", i+1)].SigmaMM, want, 0.005)
		}
	}
	wantText(t, c.ok("export", "GH", "--as", "gama", "--hold", "1=437.596"),
		`<point id="ZZ0001" z="437.596" fix="z">`, `<dh from="ZZ0001" to="ZZ0002" val="10.509"`)
}

func TestAdjustProject(t *testing.T) {
	t.Parallel()
	c := newCLI(t)
	c.ok("ingest", "--project", "Cedar Fork", sample(firstLeveling), sample(laterLeveling))
	adjust := func(status int, args ...string) ran {
		return c.want(status, append([]string{"adjust", "--project", "Cedar Fork"}, args...)...)
	}
	// The jobs share three PIDs, and one of those marks sank between them.
	r := adjust(exitDone, "--list", "statistics", "--json")
	if s := jsonLines[query.Statistics](t, r.stdout)[0]; s.Marks != 13 || s.Sections != 16 || s.DegreesOfFreedom != 4 || s.Outliers == 0 {
		t.Errorf("statistics %+v", s)
	}
	wantText(t, r.stderr, "holding the first mark, ZZ0101", "outlier")
	wantText(t, adjust(exitDone, "--hold", "CG:103=57").stdout, "TBM CULVERT", "57.00000")
	wantText(t, c.ok("export", "--project", "Cedar Fork", "--as", "gama"), `id="CF:3"`)

	// On the spur to ZZ0102 the correction is 37 seconds of latitude at 65.7 m.
	height := func(args ...string) float64 {
		return jsonLines[query.Height](t, c.ok(append([]string{"adjust", "CG", "--json"}, args...)...))[1].HeightM
	}
	wantClose(t, "orthometric correction", height("--orthometric")-height(), -2*65.66*0.002644*math.Sin(62.4125*math.Pi/180)*37/206265, 1e-7)

	c.ok("ingest", "--project", "Cedar Fork", c.file("apart", networkCards("AP", 2, []leveled{{1, 2, 1, 1}})))
	wantText(t, adjust(exitUsage).stderr, "ZZ0001")
	adjust(exitDone, "--hold", "ZZ0101", "--hold", "ZZ0002=5")
	wantText(t, adjust(exitUsage, "--hold", "nowhere").stderr, `"nowhere"`)
	adjust(exitUsage, "--hold", "ZZ0101=high")
	adjust(exitUsage, "CF")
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
	dir, url := b.TempDir(), pgtest.URL(b)
	for name, content := range map[string]string{"grid": networkCards("GR", marks, sections), "config.yaml": ""} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			b.Fatal(err)
		}
	}
	command := func(args ...string) {
		args = append([]string{"--config", filepath.Join(dir, "config.yaml"), "--database-url", url}, args...)
		if status := run(b.Context(), args, nil, io.Discard, io.Discard); status != exitDone {
			b.Fatalf("%q: exit status %d", args, status)
		}
	}
	command("ingest", filepath.Join(dir, "grid"))
	b.ReportAllocs()
	for b.Loop() {
		command("adjust", "GR")
	}
}
