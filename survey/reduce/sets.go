package reduce

import (
	"math"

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

// addDirection averages across north. With eitherFace, the direction counts
// on whichever face puts it nearer to those before it.
func (m *mean) addDirection(degrees float64, eitherFace bool) {
	if m.count > 0 {
		period := 360.0
		if eitherFace {
			period = 180
		}
		degrees = m.value() + math.Remainder(degrees-m.value(), period)
	}
	m.add(degrees)
}

func (m *mean) value() float64 { return m.sum / float64(m.count) }

// setTarget gathers the pointings of one set on one target.
type setTarget struct {
	last                                                     int // index of its last observation
	circle, azimuth, zenith, slope, horizontal, rise, height mean
}

func (t *setTarget) add(p pointing) {
	faceUnknown := math.IsNaN(p.zenith)
	t.circle.addDirection(p.circle, faceUnknown)
	t.azimuth.addDirection(p.azimuth, faceUnknown)
	t.zenith.add(p.zenith)
	t.slope.add(p.slope)
	t.horizontal.add(p.horizontal)
	t.rise.add(p.rise)
	t.height.add(p.instrumentAboveTheTarget)
}

func (t *setTarget) mean() pointing {
	return pointing{
		circle: t.circle.value(), azimuth: t.azimuth.value(), zenith: t.zenith.value(),
		slope: t.slope.value(), horizontal: t.horizontal.value(), rise: t.rise.value(),
		instrumentAboveTheTarget: t.height.value(),
	}
}

type setKey struct {
	set    int
	target string // a point key
}

// sets holds the means of a job's sets.
type sets map[setKey]*setTarget

func inSet(o *survey.Observation) bool {
	return o.Set != 0 && o.Kind == survey.Raw && o.Role != survey.IgnoredShot
}

func (r *reduction) meanSets() sets {
	all := sets{}
	for i := range r.job.Observations {
		o := &r.job.Observations[i]
		if !inSet(o) {
			continue
		}
		key := setKey{o.Set, survey.PointKey(o.Target)}
		if all[key] == nil {
			all[key] = &setTarget{}
		}
		all[key].last = i
		all[key].add(fold(o, &r.setupOf(o).Corrections))
	}
	return all
}

func (all sets) target(set int, name string) *setTarget {
	return all[setKey{set, survey.PointKey(name)}]
}

// orientation turns a set's circle readings into azimuths by its own mean on
// the backsight, since the circle is often advanced between sets.
func (all sets) orientation(set int, s *setup) float64 {
	if t := all.target(set, s.Backsight); t != nil && t.circle.count > 0 {
		return s.azimuth - t.circle.value()
	}
	return s.orientation
}
