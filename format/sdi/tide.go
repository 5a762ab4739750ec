package sdi

import (
	"fmt"
	"math"

	"fieldbook/survey"
)

// leastTideM is below what any gauge resolves. A smaller tide is 0.
const leastTideM = 0.0005

// tides tells a tide of 0 from a recorder that has none, and so writes 0.
type tides struct{ nearZero bool }

// recorded reports whether the trace has a tide. A 0 counts only where the
// tide before it was about to pass through 0.
func (s *tides) recorded(t *trace) bool {
	const stepM = 0.05 // between two readings of a gauge
	switch tide := math.Abs(t.TideM.Float()); {
	case math.IsNaN(tide):
		return false
	case tide >= leastTideM:
		s.nearZero = tide <= stepM
		return true
	}
	return s.nearZero
}

// depthDatum returns how far below the water line lies the level that the
// recorded depth starts from. Up to version 4.1 that is the geoid, and later
// the water line, unless the depth of the bottom's own sample shows otherwise.
func depthDatum(t *trace, v version) survey.Number {
	tide := t.TideM.Or(0)
	if math.Abs(tide) < leastTideM || t.DepthIndex <= 0 {
		return survey.Number{}
	}
	datums := [...]float64{0, tide, -tide}
	if v < withAntenna {
		datums[0], datums[1] = tide, 0
	}
	for _, datum := range datums {
		if !atBottomSample(t, t.Depth.Float()+datum) {
			continue
		}
		if datum != 0 {
			return survey.Known(datum)
		}
		break
	}
	return survey.Number{}
}

// checkTide finds a flipped bit in a tide, which would move an elevation.
func (n neighbourhood) checkTide() {
	const spikeM = 0.1
	t, before, after := n.beside(0), n.beside(-1), n.beside(1)
	if !t.Suspect && before != nil && after != nil && before.TideM == after.TideM && math.Abs(t.TideM.Float()-before.TideM.Float()) > spikeM {
		n.flag(outOfStep, "Tide", fmt.Sprintf("%.6g m", t.TideM.Float()), fmt.Sprintf("between two of %.6g m", before.TideM.Float()))
	}
}
