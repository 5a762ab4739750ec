package leveling

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fieldbook/survey"
)

var (
	known = survey.Known
	level = survey.EquipmentID{Kind: survey.Level, Code: 231, Serial: "1"}
	rodA  = survey.EquipmentID{Kind: survey.Rod, Code: 316, Serial: "2"}
	rodB  = survey.EquipmentID{Kind: survey.Rod, Code: 316, Serial: "3"}
)

func near(t *testing.T, what string, got survey.Number, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got.Float()-want) <= tolerance) {
		t.Errorf("%s is %q, want %v", what, got, want)
	}
}

// workedRunning has the values of the Bluebook's example records.
func workedRunning() *survey.Leveling {
	calibration := func(id survey.EquipmentID) survey.Calibration {
		return survey.Calibration{EquipmentID: id, Date: 19990211, TemperatureC: known(25), ExpansionPerC: known(8e-7), ExcessMMPerM: known(-0.65)}
	}
	return &survey.Leveling{
		Lines:   []survey.LevelLine{{Line: 1, ToleranceFactor: known(3)}},
		Devices: []survey.Device{{EquipmentID: rodA, Unit: survey.HalfCentimetre}, {EquipmentID: rodB, Unit: survey.HalfCentimetre}},
		Calibrations: []survey.Calibration{
			{EquipmentID: level, Date: 19990217, StadiaFactor: known(100)}, calibration(rodA), calibration(rodB)},
		Sets: []survey.EquipmentSet{{Line: 2, Heading: 1, Date: 19990326, Level: level, Rod1: rodA, Rod2: rodB, CollimationMMPerM: known(-0.005)}},
		Runnings: []survey.Running{{Line: 3, Heading: 1, SetLine: 2, From: 187, To: 91, StartAirC: known(18.9), EndAirC: known(20),
			HalfStadia: true, BackStadia: known(156.3), ForeStadia: known(157.2), DifferenceM: known(-5.68392)}},
	}
}

func reduceAlone(l *survey.Leveling) *Reduction {
	return Reduce(l, NewCatalog(Compile(l.Devices, l.Calibrations)))
}

func TestCorrections(t *testing.T) {
	t.Parallel()
	l := workedRunning()
	red := reduceAlone(l)
	r := red.Runnings[0]
	near(t, "length", r.SightsM, 313.5, 0)
	near(t, "imbalance", r.ImbalanceM, -0.9, 0)
	near(t, "rod scale", r.ScaleMM, 3.6945, 5e-5)
	near(t, "rod temperature", r.TemperatureMM, 0.0252, 5e-5)
	near(t, "collimation", r.CollimationMM, -0.0045, 5e-5)
	near(t, "corrected", r.CorrectedM, -5.680205, 5e-7)
	near(t, "tolerance", red.Sections[0].ToleranceMM, 1.680, 5e-4)

	// A submitted rod correction replaces the scale term.
	l.Corrections = []survey.RunningCorrection{{RunningLine: 3, RodMM: known(-0.81), RefractionMM: known(-1.21), PartialRefraction: known(9)}}
	near(t, "corrected with a *43*", reduceAlone(l).Runnings[0].CorrectedM, -5.68392+(-0.81-1.21+0.0252-0.0045)/1000, 1e-7)
}

func TestMissingEquipmentIsExplained(t *testing.T) {
	t.Parallel()
	r := Reduce(workedRunning(), Catalog{}).Runnings[0]
	if !r.SightsM.Blank() || !r.ScaleMM.Blank() || r.CorrectedM != r.DifferenceM {
		t.Errorf("length %q, scale %q and corrected %q come from nowhere", r.SightsM, r.ScaleMM, r.CorrectedM)
	}
	for _, reason := range []string{"rod scale: rod 316/2 is unknown", "collimation: the sight lengths are unknown", "refraction: none"} {
		if !strings.Contains(r.NotApplied, reason) {
			t.Errorf("%q lacks %q", r.NotApplied, reason)
		}
	}
}

// GRS 80 normal gravity gives -1.5145 mm for this step.
func TestOrthometric(t *testing.T) {
	t.Parallel()
	at := func(latitude float64) survey.Mark {
		return survey.Mark{ElevationM: known(1000), Latitude: known(latitude)}
	}
	near(t, "one minute north", orthometric(at(40-1.0/120), at(40+1.0/120)).mm, -1.5142, 1e-4)
}

type run struct {
	from, to   int
	difference float64
}

// line makes one line of kilometre sections from its marks and runnings.
func line(ssns []int, runs ...run) *survey.Leveling {
	l := &survey.Leveling{Lines: []survey.LevelLine{{Line: 1, Class: "11"}}}
	for i, ssn := range ssns {
		l.Marks = append(l.Marks, survey.Mark{Line: 2 + i, Heading: 1, SSN: ssn})
	}
	l.Marks[0].DistanceM, l.Marks[0].ElevationM = known(0), known(100)
	for i, r := range runs {
		l.Runnings = append(l.Runnings, survey.Running{
			Line: 2 + len(ssns) + i, Heading: 1, From: r.from, To: r.to, DifferenceM: known(r.difference), LengthM: known(1000)})
	}
	return l
}

func TestSectionMeanWeighsEachRunningAlike(t *testing.T) {
	t.Parallel()
	l := line([]int{1, 2}, run{2, 1, -1.003}, run{1, 2, 1.000}, run{1, 2, 1.0003}, run{1, 2, 1.5})
	l.Runnings[1].LengthM = known(990)
	l.Corrections = []survey.RunningCorrection{{RunningLine: 7, RejectedBy: survey.InField}}
	s := reduceAlone(l).Sections[0]
	near(t, "mean", s.MeanM, 1.0011, 1e-9)
	near(t, "misclosure", s.MisclosureMM, -2.85, 1e-6)
	near(t, "length", s.LengthM, 990, 0)
	if s.From != 1 || s.Forward != 2 || s.Backward != 1 || !*s.WithinTolerance {
		t.Errorf("section %+v", s)
	}
}

func TestRejectionAdvice(t *testing.T) {
	t.Parallel()
	// Class 11 allows the third of three runnings 2.07 mm from the mean, which
	// is 3.1 mm from the other two; the method of 1948 allows 6 and 9 mm.
	for _, tt := range []struct {
		method  survey.RejectionMethod
		third   float64
		outlier bool
	}{{survey.MethodHalperin, 1.0030, false}, {survey.MethodHalperin, 1.0032, true}, {"", 0.9968, true}, {survey.Method1948, 1.0089, false}, {survey.Method1948, 1.0091, true}} {
		l := line([]int{1, 2}, run{1, 2, 1}, run{2, 1, -1}, run{1, 2, tt.third})
		l.Lines[0].Rejection = tt.method
		r := reduceAlone(l).Runnings
		if r[0].Outlier || r[1].Outlier || r[2].Outlier != tt.outlier {
			t.Errorf("%+v: outliers %v %v %v", tt, r[0].Outlier, r[1].Outlier, r[2].Outlier)
		}
	}
}

func TestSpursAndLoops(t *testing.T) {
	t.Parallel()
	// From 2 go a spur to 4 and a loop through 5 and 6, then the line goes on to 7.
	red := reduceAlone(line([]int{1, 2, 3, 4, 5, 6, 2, 7},
		run{2, 7, 7}, run{6, 2, -5.996}, run{6, 5, -1}, run{2, 5, 5}, run{3, 4, 1}, run{2, 3, 3}, run{2, 1, -2}))
	type row struct {
		Spur                bool
		Distance, Elevation string
	}
	var got []row
	for _, st := range red.Stations {
		got = append(got, row{st.Spur, st.AccumulatedM.String(), st.CarriedM.String()})
	}
	want := []row{{false, "0", "100"}, {false, "1000", "102"}, {true, "2000", "105"}, {true, "3000", "106"},
		{true, "2000", "107"}, {true, "3000", "108"}, {true, "4000", "102.004"}, {false, "2000", "109"}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if len(red.Loops) != 1 || !slices.Equal(red.Loops[0].SSNs, []int{2, 5, 6, 2}) {
		t.Fatalf("loops %+v", red.Loops)
	}
	near(t, "loop misclosure", red.Loops[0].MisclosureMM, 4, 1e-6)
	near(t, "loop tolerance", red.Loops[0].ToleranceMM, 4*math.Sqrt(3), 1e-9)
}

// Error-free runnings of any network close every loop, and there are as many
// loops as sections beyond a spanning tree.
func TestRandomNetworksClose(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(3, 3))
	for range 100 {
		marks := 3 + random.IntN(30)
		ssns, heights := []int{1}, []float64{1: 100}
		var runs []run
		pairs := map[pair]bool{}
		join := func(a, b int) {
			if random.IntN(2) == 0 {
				a, b = b, a
			}
			if a != b {
				runs, pairs[pairOf(a, b)] = append(runs, run{a, b, heights[b] - heights[a]}), true
			}
		}
		for ssn := 2; ssn <= marks; ssn++ {
			ssns, heights = append(ssns, ssn), append(heights, 200*random.Float64())
			join(1+random.IntN(ssn-1), ssn)
			join(1+random.IntN(ssn), 1+random.IntN(ssn))
		}
		random.Shuffle(len(runs), func(i, j int) { runs[i], runs[j] = runs[j], runs[i] })
		red := reduceAlone(line(ssns, runs...))
		for _, st := range red.Stations {
			near(t, "elevation", st.CarriedM, heights[st.SSN], 1e-7)
		}
		for _, loop := range red.Loops {
			near(t, "misclosure", loop.MisclosureMM, 0, 1e-4)
		}
		if want := len(pairs) - marks + 1; len(red.Loops) != want {
			t.Fatalf("%d loops, want %d", len(red.Loops), want)
		}
	}
}

func TestNewMinusOld(t *testing.T) {
	t.Parallel()
	old := line([]int{1, 2, 3}, run{1, 2, 1}, run{2, 3, 2})
	old.Marks[0].PID, old.Marks[2].PID = "AA0001", "AA0003"
	// The new line runs the other way, by a mark that the old one lacks.
	fresh := line([]int{7, 8, 9}, run{7, 8, -0.5}, run{9, 8, 2.495})
	fresh.Marks[0].PID, fresh.Marks[1].PID, fresh.Marks[2].PID = "AA0003", "AA0008", "AA0001"
	got := Compare(reduceAlone(fresh), reduceAlone(old))
	if len(got) != 1 || got[0].From.PID != "AA0003" || got[0].To.SSN != 9 || *got[0].WithinTolerance {
		t.Fatalf("comparisons %+v", got)
	}
	near(t, "change", got[0].ChangeMM, 5, 1e-6)
	near(t, "tolerance", got[0].ToleranceMM, 3*math.Sqrt2, 1e-9)
}

func TestTangledNetworkIsGivenUp(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(9, 9))
	runs := make([]run, 20000)
	for i := range runs {
		runs[i] = run{1 + random.IntN(4000), 4001 + random.IntN(4000), 0}
	}
	var findings survey.Findings
	ReviewAlone(&survey.Job{Leveling: *line([]int{1}, runs...)}, &findings)
	if !slices.ContainsFunc(findings.List(), func(f survey.Finding) bool { return f.Code == tangledNetwork.Code }) {
		t.Error("the search for loops ran to its end, or gave up in silence")
	}
}
