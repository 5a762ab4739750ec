package leveling

import (
	"cmp"
	"math"
	"slices"

	"fieldbook/survey"
)

// Section is the stretch between two neighbouring marks of a line, with what
// its accepted runnings give in the forward direction.
type Section struct {
	Line     int // of its first running, which identifies it
	Heading  int // the Line of its LevelLine
	From, To int
	// Runnings holds all its runnings, in file order.
	Runnings          []*Running
	Forward, Backward int // how many are accepted

	LengthM                      survey.Number // of the shortest running
	MeanM, CorrectedM            survey.Number
	OrthometricMM                survey.Number
	MisclosureMM, ToleranceMM    survey.Number
	WithinTolerance              *bool // nil if it cannot be judged
	factor, loopFactor           survey.Number
	abstracted, crossing, double bool

	// Doubt is the code of the finding that says why its mean may be wrong. Review sets it.
	Doubt survey.Code
}

// pair identifies a section within a line, whichever way it is run.
type pair struct{ low, high int }

func pairOf(a, b int) pair { return pair{min(a, b), max(a, b)} }

// other returns the end that is not ssn.
func (s *Section) other(ssn int) int { return s.From + s.To - ssn }

// leaving returns 1 if the section runs forward from ssn, and −1 if toward it.
func (s *Section) leaving(ssn int) float64 {
	if s.From == ssn {
		return 1
	}
	return -1
}

// settle directs the section from one of its ends, and means its runnings.
func (s *Section) settle(from int) {
	s.From, s.To = from, s.other(from)
	for _, r := range s.Runnings {
		r.Section, r.Forward = s.Line, r.From == from
		if r.SightsM.Float() < s.LengthM.Or(math.Inf(1)) {
			s.LengthM = r.SightsM
		}
		s.OrthometricMM = survey.Known(r.sense()*r.OrthometricMM.Float() + 0)
	}
	accepted := s.accepted()
	for _, r := range accepted {
		if r.Forward {
			s.Forward++
		}
	}
	s.Backward = len(accepted) - s.Forward
	s.MeanM = significant(mean(accepted, observed), 1e-9)
	s.CorrectedM = survey.Known(mean(accepted, func(r *Running) survey.Number { return r.CorrectedM }))
	s.ToleranceMM = ToleranceMM(s.factor, s.LengthM)
	s.MisclosureMM = misclosure(accepted, s.ToleranceMM)
	s.WithinTolerance = within(s.MisclosureMM, s.ToleranceMM)
}

func (s *Section) accepted() []*Running {
	return filter(s.Runnings, func(r *Running) bool { return r.RejectedBy == "" })
}

func filter(runnings []*Running, keep func(*Running) bool) []*Running {
	return slices.DeleteFunc(slices.Clone(runnings), func(r *Running) bool { return !keep(r) })
}

func observed(r *Running) survey.Number { return r.DifferenceM }

// onward is the observed difference in the section's forward direction.
func (r *Running) onward() float64 { return r.sense() * r.DifferenceM.Float() }

func compareOnward(a, b *Running) int { return cmp.Compare(a.onward(), b.onward()) }

// mean is (sum forward − sum backward) / n, which is not the mean of the two
// directions' means when their counts differ. It is NaN for no runnings.
func mean(runnings []*Running, of func(*Running) survey.Number) float64 {
	var sum float64
	for _, r := range runnings {
		sum += r.sense() * of(r).Float()
	}
	return sum / float64(len(runnings))
}

// misclosure is forward plus backward, each direction meaned. For runnings that
// all go one way it is their spread.
//
// Among three or more, errors can cancel in the means. A section whose means agree
// must therefore also have one running each way that agree, as the Bluebook requires,
// and its mean must agree with those two. If not, its misclosure is that of the
// closest pair, or else the spread.
func misclosure(runnings []*Running, toleranceMM survey.Number) survey.Number {
	if len(runnings) < 2 {
		return survey.Number{}
	}
	inMM := func(metres float64) survey.Number { return significant(metres*mmPerM, 1e-6) }
	beyond := func(metres float64) bool { return fails(within(inMM(metres), toleranceMM)) }

	sorted := slices.SortedStableFunc(slices.Values(runnings), compareOnward)
	low, centre, high := sorted[0].onward(), mean(runnings, observed), sorted[len(sorted)-1].onward()
	means := mean(filter(runnings, func(r *Running) bool { return r.Forward }), observed) -
		mean(filter(runnings, func(r *Running) bool { return !r.Forward }), observed)
	switch closest, midway := closestPair(sorted); {
	case math.IsNaN(means):
		return inMM(high - low)
	case beyond(means):
	case beyond(closest):
		return inMM(closest)
	case beyond(centre - midway):
		return inMM(high - low)
	}
	return inMM(means)
}

// closestPair returns forward plus backward for the two opposite runnings that
// agree best, and their mean. They are neighbours in a sorted list.
func closestPair(sorted []*Running) (closest, midway float64) {
	const tie = 1e-12
	closest = math.Inf(1)
	for i, r := range sorted[1:] {
		before := sorted[i]
		sum := r.sense() * (r.onward() - before.onward())
		if r.Forward != before.Forward && math.Abs(sum) < math.Abs(closest)-tie {
			closest, midway = sum, (r.onward()+before.onward())/2
		}
	}
	return closest, midway
}

// halperin holds, for 3 to 8 runnings, the 95% point of the largest deviation
// from their mean, as a share of the limit for two. More take the last.
var halperin = []float64{0.6904, 0.7713, 0.8244, 0.8633, 0.8937, 0.9185}

// advise marks the outliers among three or more runnings, whoever has already
// accepted or rejected them.
func (s *Section) advise(line survey.LevelLine) {
	if len(s.Runnings) < 3 || s.ToleranceMM.Blank() {
		return
	}
	if line.Rejection == survey.Method1948 {
		s.advise1948(line.Class)
		return
	}
	// The farthest from the mean is always at an end of the sorted list.
	left := slices.SortedStableFunc(slices.Values(s.Runnings), compareOnward)
	sum := mean(left, observed) * float64(len(left))
	for len(left) > 2 {
		centre, last := sum/float64(len(left)), len(left)-1
		worst, rest := left[0], left[1:]
		if left[last].onward()-centre > centre-worst.onward() {
			worst, rest = left[last], left[:last]
		}
		limit := s.ToleranceMM.Float() * halperin[min(len(left)-3, len(halperin)-1)]
		if math.Abs(worst.onward()-centre)*mmPerM <= limit {
			return
		}
		worst.Outlier, sum, left = true, sum-worst.onward(), rest
	}
}

// advise1948 makes one pass against the mean of all runnings. The method has
// limits for first and second order only.
func (s *Section) advise1948(class survey.OrderClass) {
	var factor survey.Number
	switch class {
	case "10", "11", "12":
		factor = survey.Known(6)
	case "20", "21", "22":
		factor = survey.Known(9)
	}
	centre, limit := mean(s.Runnings, observed), ToleranceMM(factor, s.LengthM)
	for _, r := range s.Runnings {
		r.Outlier = math.Abs(r.onward()-centre)*mmPerM > limit.Float()
	}
}
