package adjust_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fieldbook/survey/adjust"
)

const mm = 0.001

func leg(from, to string, difference, sigmaMM float64) adjust.Observation {
	return adjust.Observation{From: from, To: to, DifferenceM: difference, SigmaM: sigmaMM * mm}
}

func levels(tb testing.TB, observations []adjust.Observation, held map[string]float64) *adjust.Result {
	tb.Helper()
	result, err := adjust.Levels(observations, held)
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if math.IsNaN(got) || math.Abs(got-want) > tolerance {
		t.Errorf("%s = %.9g, want %.9g within %g", what, got, want, tolerance)
	}
}

func TestTextbookNetworks(t *testing.T) {
	t.Parallel()
	km := math.Sqrt
	weight := func(p float64) float64 { return 1 / math.Sqrt(p) }
	for name, book := range map[string]struct {
		observations            []adjust.Observation
		held, heights, sigmasMM map[string]float64
		sigmaDigit, s0, s0Digit float64
		freedom                 int
	}{
		"Ghilani, Adjustment Computations, example 12.6": {
			observations: []adjust.Observation{
				leg("A", "B", 10.509, 6), leg("B", "C", 5.360, 4), leg("C", "D", -8.523, 5),
				leg("D", "A", -7.348, 3), leg("B", "D", -3.167, 4), leg("A", "C", 15.881, 12),
			},
			held:     map[string]float64{"A": 437.596},
			heights:  map[string]float64{"A": 437.596, "B": 448.108712, "C": 453.468468, "D": 444.943605},
			sigmasMM: map[string]float64{"A": 0, "B": 2.30, "C": 2.64, "D": 1.76}, sigmaDigit: 0.01,
			freedom: 3, s0: 0.6512, s0Digit: 0.0001,
		},
		"Mikhail, Observations and Least Squares, example 7.4": {
			observations: []adjust.Observation{
				leg("A", "B", 25.42, km(18.1)), leg("B", "C", 10.34, km(9.4)), leg("C", "A", -35.20, km(14.2)),
				leg("B", "D", -15.54, km(17.6)), leg("D", "E", 21.32, km(13.5)), leg("E", "C", 4.82, km(9.9)),
				leg("E", "A", -31.02, km(13.8)), leg("C", "D", -26.11, km(14.0)),
			},
			held:     map[string]float64{"A": 800},
			heights:  map[string]float64{"A": 800, "B": 825.220624, "C": 835.535430, "D": 809.533928, "E": 830.846029},
			sigmasMM: map[string]float64{"B": 180.5, "C": 161.5, "D": 201.0, "E": 171.1}, sigmaDigit: 0.1,
			freedom: 4, s0: 63.583, s0Digit: 0.001,
		},
		"Niemeier, Ausgleichungsrechnung": {
			observations: []adjust.Observation{
				leg("1", "2", -8.206, weight(1.61)), leg("1", "3", -5.734, weight(0.83)), leg("2", "3", 2.481, weight(2.22)),
				leg("2", "4", -4.433, weight(1.25)), leg("3", "4", -6.909, weight(1.00)), leg("3", "5", -18.872, weight(0.91)),
				leg("3", "6", 4.035, weight(2.27)), leg("4", "5", -11.962, weight(1.39)), leg("5", "6", 22.904, weight(1.20)),
			},
			held:    map[string]float64{"6": 67.228},
			heights: map[string]float64{"1": 68.92347, "2": 60.71525, "3": 63.19376, "4": 56.28382, "5": 44.32255, "6": 67.228},
			freedom: 4, s0: 3.394, s0Digit: 0.001,
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			result := levels(t, book.observations, book.held)
			if len(result.Marks) != len(book.heights) || result.DegreesOfFreedom != book.freedom {
				t.Errorf("%d marks and %d degrees of freedom", len(result.Marks), result.DegreesOfFreedom)
			}
			near(t, "s0", result.S0.Float(), book.s0, book.s0Digit/2)
			for _, m := range result.Marks {
				near(t, "height of "+m.Name, m.HeightM, book.heights[m.Name], 0.01*mm)
				if want, ok := book.sigmasMM[m.Name]; ok {
					near(t, "sigma of "+m.Name, m.SigmaM/mm, want, book.sigmaDigit/2)
				}
			}
		})
	}
}

func TestOpenLineHasNoRedundancy(t *testing.T) {
	t.Parallel()
	result := levels(t, []adjust.Observation{leg("A", "B", 1.5, 3), leg("C", "B", 0.25, 4)}, map[string]float64{"A": 100})
	if result.DegreesOfFreedom != 0 || !result.S0.Blank() {
		t.Errorf("%d degrees of freedom, s0 %v", result.DegreesOfFreedom, result.S0)
	}
	near(t, "height of C", result.Marks[2].HeightM, 101.25, 1e-12)
	near(t, "sigma of C", result.Marks[2].SigmaM, 5*mm, 1e-12)
	for _, r := range result.Residuals {
		if r.Redundancy != 0 || !r.Standardized.Blank() || r.Outlier {
			t.Errorf("an unchecked observation was judged: %+v", r)
		}
	}
}

func TestObservationsThatMoveNoMarkAreStillJudged(t *testing.T) {
	t.Parallel()
	result := levels(t, []adjust.Observation{leg("A", "B", 1.004, 2), leg("B", "B", -0.008, 2)},
		map[string]float64{"A": 10, "B": 11})
	near(t, "between held marks", result.Residuals[0].Standardized.Float(), -2, 1e-9)
	near(t, "loop on one mark", result.Residuals[1].Standardized.Float(), 4, 1e-9)
	if result.DegreesOfFreedom != 2 || result.Residuals[0].Outlier || !result.Residuals[1].Outlier {
		t.Errorf("got %+v", result)
	}
}

func TestBlunderHasTheLargestStandardizedResidual(t *testing.T) {
	t.Parallel()
	observations := grid(12).observations
	const blunder = 131
	observations[blunder].DifferenceM += 0.03
	residuals := levels(t, observations, firstHeld).Residuals
	worst, flagged := 0, 0
	for i, r := range residuals {
		if math.Abs(r.Standardized.Float()) > math.Abs(residuals[worst].Standardized.Float()) {
			worst = i
		}
		if r.Outlier {
			flagged++
		}
	}
	if worst != blunder || !residuals[blunder].Outlier || flagged > 10 {
		t.Errorf("observation %d is the worst of %d flagged, want %d and its neighbours at most", worst, flagged, blunder)
	}
}

func TestEachUnheldPartIsNamed(t *testing.T) {
	t.Parallel()
	_, err := adjust.Levels([]adjust.Observation{
		leg("P", "Q", 1, 1), leg("A", "B", 1, 1), leg("X", "Y", 1, 1), leg("R", "Q", 1, 1),
	}, map[string]float64{"B": 0})
	unheld, ok := errors.AsType[*adjust.UnheldError](err)
	if !ok || !strings.Contains(err.Error(), "(P, Q, R), (X, Y)") {
		t.Fatalf("got %v", err)
	}
	if diff := cmp.Diff([][]string{{"P", "Q", "R"}, {"X", "Y"}}, unheld.Parts); diff != "" {
		t.Error(diff)
	}
}

func TestRefusals(t *testing.T) {
	t.Parallel()
	sound := []adjust.Observation{leg("0", "1", 1, 1)}
	for want, c := range map[string]struct {
		observations []adjust.Observation
		held         map[string]float64
	}{
		"no height differences":           {nil, firstHeld},
		"0 to 1 has no height difference": {[]adjust.Observation{leg("0", "1", math.NaN(), 1)}, firstHeld},
		"deviation is 0 m":                {[]adjust.Observation{leg("0", "1", 1, 0)}, firstHeld},
		"deviation is -0.001 m":           {[]adjust.Observation{leg("0", "1", 1, -1)}, firstHeld},
		"deviation is NaN m":              {[]adjust.Observation{leg("0", "1", 1, math.NaN())}, firstHeld},
		"held mark Z is in none":          {sound, map[string]float64{"0": 1, "Z": 2}},
		"held mark 0 has no height":       {sound, map[string]float64{"0": math.NaN()}},
		"6, 7, and 92 more: hold one":     {chain(100).observations, nil},
	} {
		if _, err := adjust.Levels(c.observations, c.held); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
