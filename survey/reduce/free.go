package reduce

import (
	"cmp"
	"slices"
	"strings"

	"fieldbook/survey"
)

// A setup with no backsight misses several points that have positions from elsewhere.
var freeStation = survey.Check{Code: "free-station", Severity: survey.Warning,
	Advice: "do not use the coordinates shot from this setup; resect the station, or adjust the observations as a network"}

// miss is a shot that lies beyond the tolerance from the version before it.
type miss struct {
	finding survey.Finding
	point   string
	inPlan  float64
}

// unorientedSetup returns the setup of a shot if its orientation was only
// assumed and held comes from elsewhere, so that the two need not agree.
func (r *reduction) unorientedSetup(v, held *survey.PointVersion) *setup {
	if s := r.setupAt(v); s != nil && s.assumed && s != r.setupAt(held) {
		return s
	}
	return nil
}

// setupAt returns the setup that a version was shot from, or nil.
func (r *reduction) setupAt(v *survey.PointVersion) *setup {
	i, found := slices.BinarySearchFunc(r.job.Observations, v.Line, func(o survey.Observation, line int) int { return cmp.Compare(o.Line, line) })
	if !found || !computed(v.Source) {
		return nil
	}
	return r.setupOf(&r.job.Observations[i])
}

// reportMisses gives one finding for an unoriented setup that misses several
// points, since that has one cause. A single point may be a blunder of its own.
func (r *reduction) reportMisses(s *setup) {
	const mostNamed = 3
	var names []string
	seen, furthest := map[string]bool{}, 0.0
	for _, m := range s.misses {
		furthest = max(furthest, m.inPlan)
		if key := survey.PointKey(m.point); !seen[key] {
			seen[key], names = true, append(names, m.point)
		}
	}
	if len(names) < 2 {
		for _, m := range s.misses {
			r.findings.Add(m.finding)
		}
		return
	}
	if len(names) > mostNamed {
		names = append(names[:mostNamed], "…")
	}
	r.findings.Add(freeStation.At(s.Line, "station %s has no backsight, and its shots miss the earlier positions of %d points (%s) by up to %.3f %s: "+
		"it looks like a free station, whose position and orientation are still to be found",
		s.Station, len(seen), strings.Join(names, ", "), furthest, r.job.Unit))
}
