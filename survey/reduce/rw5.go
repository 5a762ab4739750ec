package reduce

import (
	"math"

	"fieldbook/survey"
)

// rw5Rules treat the file as the journal of a coordinate file: the last point
// stored under a name wins, and nothing is recomputed afterwards.
type rw5Rules struct {
	*reduction
	occupied map[string]bool // by point key
}

func (r rw5Rules) standing(v *survey.PointVersion, from *setup) (survey.Standing, survey.Reason) {
	switch v.Source {
	case survey.Backsight:
		return survey.CheckOnly, survey.BacksightReading
	case survey.Station:
		r.occupied[survey.PointKey(v.Name)] = true
		if held := r.journal.holder(v.Name); held != nil && repeats(v.Coordinates, held.Coordinates) {
			return survey.CheckOnly, survey.RepeatsPosition
		}
	case survey.Shot:
		if !sameName(v.Name, from.Backsight) {
			break
		}
		if r.knownBefore(v.Name, from.BacksightLine) {
			return survey.CheckOnly, survey.BacksightReading
		}
		// The shot is all that this job knows of its backsight, but another may have it as control.
		if held := r.journal.holder(v.Name); held == nil || held.Standing == survey.Observed {
			return survey.Observed, 0
		}
	case survey.SetMean:
		// The file does not say whether a set that closes on a known point was
		// stored over it. If it was, the next station record shows that.
		if held := r.journal.holder(v.Name); held != nil && (!computed(held.Source) || r.occupied[survey.PointKey(v.Name)]) {
			return survey.Observed, 0
		}
	}
	return survey.Position, 0
}

func (r rw5Rules) knownBefore(name string, line int) bool {
	held := r.journal.holder(name)
	return held != nil && held.Line < line || r.control[survey.PointKey(name)].Planar()
}

// repeats reports whether a station record gives the same position to its
// three decimals. The earlier version then says more about the point.
func repeats(station, held survey.Coordinates) bool {
	const rounding = 0.00051
	horizontal, vertical := station.Shift(held)
	return horizontal.Float() < rounding && (station.Elevation.Blank() || math.Abs(vertical.Float()) < rounding)
}

func (r rw5Rules) station(name string) survey.Coordinates   { return r.askControl(name) }
func (r rw5Rules) backsight(name string) survey.Coordinates { return r.askControl(name) }
func (rw5Rules) unoriented(*setup) float64                  { return math.NaN() }
func (rw5Rules) revise()                                    {}

// placed reports a shot whose station is unknown, since no later record can place it.
func (r rw5Rules) placed(s shot) {
	if v := &r.journal.versions[len(r.journal.versions)-1]; !v.Planar() {
		o := &r.job.Observations[s.observation]
		r.stuck.add(noStation, o, r.stationOf(o))
	}
}
