package adjust_test

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/mat"

	"fieldbook/survey/adjust"
)

// simulation levels between numbered marks, with errors true to their sigmas.
type simulation struct {
	random       *rand.Rand
	observations []adjust.Observation
}

var firstHeld = map[string]float64{"0": trueHeight(0)}

func trueHeight(mark int) float64 { return 1500 + 300*math.Sin(float64(mark)) }

func simulate(seed uint64) *simulation { return &simulation{random: rand.New(rand.NewPCG(seed, 1))} }

func (s *simulation) level(from, to int) {
	sigma := 0.3 + 2*s.random.Float64()
	difference := trueHeight(to) - trueHeight(from) + sigma*mm*s.random.NormFloat64()
	s.observations = append(s.observations, leg(strconv.Itoa(from), strconv.Itoa(to), difference, sigma))
}

func chain(marks int) *simulation {
	s := simulate(1)
	for i := 1; i < marks; i++ {
		s.level(i-1, i)
	}
	return s
}

func grid(side int) *simulation {
	s := simulate(2)
	for i := range side * side {
		if i%side > 0 {
			s.level(i-1, i)
		}
		if i >= side {
			s.level(i-side, i)
		}
	}
	return s
}

// star has an unheld hub, from which every mark is leveled out and back.
func star(marks int) *simulation {
	s := simulate(3)
	for i := range marks - 1 {
		s.level(marks-1, i)
		s.level(i, marks-1)
	}
	return s
}

// loopsWithSpurs closes a line on an earlier mark every 200 marks, and hangs
// every tenth mark off it.
func loopsWithSpurs(marks int) *simulation {
	s := simulate(4)
	for i, end := 1, 0; i < marks; i++ {
		s.level(end, i)
		if i%10 != 5 {
			end = i
		}
		if i%200 == 0 {
			s.level(i, s.random.IntN(i))
		}
	}
	return s
}

// tangle is a random tree with ties added between any two marks.
func tangle(seed uint64, marks, ties int) *simulation {
	s := simulate(seed)
	for i := 1; i < marks; i++ {
		s.level(s.random.IntN(i), i)
	}
	for range ties {
		s.level(s.random.IntN(marks), s.random.IntN(marks))
	}
	return s
}

func TestAgreesWithDenseSolution(t *testing.T) {
	t.Parallel()
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 2))
		marks := 5 + random.IntN(200)
		s := tangle(seed, marks, 1+random.IntN(marks))
		held := map[string]float64{}
		for range 1 + random.IntN(4) {
			mark := random.IntN(marks)
			held[strconv.Itoa(mark)] = trueHeight(mark)
		}
		if compareWithDense(t, s.observations, held); t.Failed() {
			t.Fatalf("with seed %d", seed)
		}
	}
	compareWithDense(t, grid(15).observations, firstHeld)
}

// compareWithDense solves x = (AᵀA)⁻¹Aᵀb, each row divided by its sigma.
func compareWithDense(t *testing.T, observations []adjust.Observation, held map[string]float64) {
	t.Helper()
	result := levels(t, observations, held)
	columns := map[string]int{}
	for _, m := range result.Marks {
		if _, ok := held[m.Name]; !ok {
			columns[m.Name] = len(columns)
		}
	}
	a, b := mat.NewDense(len(observations), len(columns), nil), mat.NewVecDense(len(observations), nil)
	for i, o := range observations {
		b.SetVec(i, (o.DifferenceM+held[o.From]-held[o.To])/o.SigmaM)
		if j, ok := columns[o.To]; ok {
			a.Set(i, j, 1/o.SigmaM)
		}
		if j, ok := columns[o.From]; ok {
			a.Set(i, j, a.At(i, j)-1/o.SigmaM)
		}
	}
	var q, aq mat.Dense
	var x, v mat.VecDense
	q.Mul(a.T(), a)
	if err := q.Inverse(&q); err != nil {
		t.Fatal(err)
	}
	aq.Mul(a, &q)
	x.MulVec(aq.T(), b)
	v.MulVec(a, &x)
	v.SubVec(&v, b)

	s0 := v.Norm(2) / math.Sqrt(float64(len(observations)-len(columns)))
	near(t, "s0", result.S0.Float(), s0, 1e-5)
	for _, m := range result.Marks {
		if j, ok := columns[m.Name]; ok {
			near(t, "height", m.HeightM, x.AtVec(j), 1e-8)
			near(t, "sigma", m.SigmaM, s0*math.Sqrt(q.At(j, j)), 1e-8)
		}
	}
	for i, r := range result.Residuals {
		redundancy := 1 - mat.Dot(aq.RowView(i), a.RowView(i))
		near(t, "residual", r.ValueM, v.AtVec(i)*observations[i].SigmaM, 1e-8)
		near(t, "redundancy", r.Redundancy, redundancy, 1e-9)
		if redundancy > 1e-3 {
			near(t, "standardized residual", r.Standardized.Float(), v.AtVec(i)/math.Sqrt(redundancy), 1e-4)
		}
	}
}

func largeNetworks() map[string]*simulation {
	return map[string]*simulation{"chain": chain(9999), "grid": grid(100), "star": star(9999), "loops": loopsWithSpurs(9999)}
}

// The redundancy numbers of any network add up to its degrees of freedom,
// which checks the inverse at sizes where a dense solution cannot.
func TestRedundanciesOfLargeNetworks(t *testing.T) {
	t.Parallel()
	for name, s := range largeNetworks() {
		result := levels(t, s.observations, firstHeld)
		var sum float64
		for _, r := range result.Residuals {
			sum += r.Redundancy
		}
		near(t, name, sum, float64(len(s.observations)-len(result.Marks)+1), 1e-6)
	}
}

// BenchmarkLevels adjusts networks at the VERT OBS limit of 9,999 marks.
func BenchmarkLevels(b *testing.B) {
	networks := largeNetworks()
	networks["tangle"] = tangle(5, 9999, 5000)
	for name, s := range networks {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				levels(b, s.observations, firstHeld)
			}
		})
	}
}
