package reduce

import (
	"math"
	"slices"

	"fieldbook/survey"
)

// mean averages the values that are not NaN.
type mean struct {
	sum   float64
	count int
}

func (m *mean) add(v float64) {
	if !math.IsNaN(v) {
		m.sum, m.count = m.sum+v, m.count+1
	}
}

// addDirection averages across north.
func (m *mean) addDirection(degrees float64) {
	if m.count > 0 {
		degrees = m.value() + turn(m.value(), degrees)
	}
	m.add(degrees)
}

func (m *mean) value() float64 { return m.sum / float64(m.count) }

// median sorts values. It is 0 if there are none.
func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// span is the range of the values that are not NaN.
type span struct{ low, high survey.Number }

func (s *span) add(v float64) {
	if !math.IsNaN(v) {
		s.low, s.high = survey.Known(min(s.low.Or(v), v)), survey.Known(max(s.high.Or(v), v))
	}
}

func (s *span) width() float64 { return s.high.Or(0) - s.low.Or(0) }
