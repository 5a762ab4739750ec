package leveling

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"fieldbook/survey"
)

// plausibleExcess is far beyond any rod, and far below the ratio of two rod units.
const plausibleExcess = 0.01

// Fits reports whether an interval's measured length is about what its ends
// give in this unit.
func Fits(interval survey.RodInterval, unit survey.RodUnit) bool {
	return math.Abs(interval.LengthM.Float()/nominal(interval, unit)-1) <= plausibleExcess
}

func nominal(interval survey.RodInterval, unit survey.RodUnit) float64 {
	return math.Abs(float64(interval.To-interval.From)) * unit.Metres()
}

// Derive fills in the excess, index error and expansion that c leaves out, as
// far as the measured intervals determine them. It also returns the excess that
// the intervals give, for comparison with a stated one.
//
// It fits, by least squares,
//
//	measured = nominal × (1 + excess + expansion × (t − t₀)) − index
//
// where the index error enters only intervals that start at 0, which are taken
// to be measured from the foot of the rod.
func Derive(c *survey.Calibration, intervals []survey.RodInterval, unit survey.RodUnit) (excess survey.Number) {
	if len(intervals) == 0 {
		return survey.Number{}
	}
	if c.TemperatureC.Blank() {
		c.TemperatureC = midTemperature(intervals)
	}
	var lengths, feet, warmths, surplus []float64 // surplus in mm, the others its factors
	for _, interval := range intervals {
		length := nominal(interval, unit)
		warmth := length * survey.Known(interval.TemperatureC.Float()-c.TemperatureC.Float()).Or(0)
		foot := 0.0
		if min(interval.From, interval.To) == 0 {
			foot = -1
		}
		lengths, feet, warmths = append(lengths, length), append(feet, foot), append(warmths, warmth)
		surplus = append(surplus, mmPerM*(interval.LengthM.Float()-length-warmth*c.ExpansionPerC.Or(0)))
	}
	if !c.ExpansionPerC.Blank() {
		clear(warmths)
	}
	fitted := regress(surplus, lengths, warmths, feet)
	excess = significant(fitted[0], 1e-6)

	var derived []string
	fill := func(name string, value *survey.Number, with survey.Number) {
		if value.Blank() && !with.Blank() {
			*value, derived = with, append(derived, name)
		}
	}
	fill("excess", &c.ExcessMMPerM, excess)
	fill("index error", &c.IndexError, significant(fitted[2]/mmPerM/unit.Metres(), 1e-7))
	fill("expansion", &c.ExpansionPerC, significant(fitted[1]/mmPerM, 1e-12))
	c.Derived = strings.Join(derived, ", ")
	return excess
}

func midTemperature(intervals []survey.RodInterval) survey.Number {
	low, high := math.Inf(1), math.Inf(-1)
	for _, interval := range intervals {
		low, high = min(low, interval.TemperatureC.Or(low)), max(high, interval.TemperatureC.Or(high))
	}
	return survey.Known((low + high) / 2)
}

// regress returns the coefficient of each factor, or NaN for a factor that the
// observations cannot tell from the ones before it.
func regress(observed []float64, factors ...[]float64) []float64 {
	const worstCondition = 1e8
	coefficients := slices.Repeat([]float64{math.NaN()}, len(factors))
	var kept []int
	var columns []float64
	for i, factor := range factors {
		if len(kept) == len(observed) {
			break
		}
		trial := slices.Concat(columns, factor)
		var qr mat.QR
		qr.Factorize(mat.NewDense(len(kept)+1, len(observed), trial).T())
		var solution mat.VecDense
		if qr.Cond() > worstCondition || qr.SolveVecTo(&solution, false, mat.NewVecDense(len(observed), observed)) != nil {
			continue
		}
		kept, columns = append(kept, i), trial
		for k, index := range kept {
			coefficients[index] = solution.AtVec(k)
		}
	}
	return coefficients
}

// significant rounds to a step well below what was measured. The noise of
// floating point would otherwise show in reports and differ between machines.
func significant(v, step float64) survey.Number {
	perUnit := math.Round(1 / step)
	return survey.Known(math.Round(v*perUnit)/perUnit + 0) // adding 0 turns −0 into 0
}
