package reduce

import (
	"fmt"
	"math"
	"slices"

	"fieldbook/survey"
)

// A setup with no backsight misses several points that have positions from elsewhere.
var freeStation = survey.Check{Code: "free-station", Severity: survey.Warning,
	Advice: "do not use the coordinates shot from this setup; resect the station, or adjust the observations as a network"}

// strayShots are the misses of a setup whose orientation was only assumed.
type strayShots struct {
	points   names
	furthest float64
	// displaced says that no turn about the station would mend them.
	displaced bool
}

// findFreeStations gives one finding for an unoriented setup that misses several points,
// and returns the other misses. A single point may be a blunder of its own.
func (r *reduction) findFreeStations(missed []comparison) []comparison {
	stray := func(c *comparison) bool {
		return c.later != 0 && c.setup != nil && c.setup.assumed && c.setup != r.measuredFrom(c.earlier) && r.misses(c, plan)
	}
	bySetup := map[*setup]*strayShots{}
	for i := range missed {
		c := &missed[i]
		if !stray(c) {
			continue
		}
		if bySetup[c.setup] == nil {
			bySetup[c.setup] = new(strayShots)
		}
		shots := bySetup[c.setup]
		shots.points.add(r.journal.version(c.later).Name)
		shots.furthest = max(shots.furthest, math.Abs(c.miss[plan]))
		shots.displaced = shots.displaced || !r.couldBeTurn(c, c.setup)
	}
	for _, s := range r.setups {
		shots := bySetup[s]
		if shots == nil || shots.points.count() < 2 {
			delete(bySetup, s)
			continue
		}
		why := r.causes.add(freeStation, s.Line, fmt.Sprintf(
			"station %s has no backsight, and its shots miss the earlier positions of %d points (%s) by up to %.3f %s: "+
				"it looks like a free station, whose position and orientation are still to be found",
			s.Station, shots.points.count(), &shots.points, shots.furthest, r.job.Unit))
		why.shifts(math.Inf(1))
		if s.doubt.add(why, plan); shots.displaced && s.station != 0 {
			r.doubtVersion(r.original(s.station, plan), why, plan, height)
		}
	}
	return slices.DeleteFunc(missed, func(c comparison) bool { return stray(&c) && bySetup[c.setup] != nil })
}
