package reduce

import (
	"math"
	"slices"
)

// Every version rests on a chain of shots and setups that starts at a stated
// position. Two versions of one point differ only by the work in which their
// chains differ. If they agree, that work is confirmed. If they do not, whatever
// of it is unconfirmed may be the cause, and is put in doubt.

// step is a link of a chain: a version, and the setup that it was measured from.
// The setup is nil if there is none, or if both chains share it.
type step struct {
	version ref
	setup   *setup
}

// longestChain bounds the work on one comparison. What lies further back is neither confirmed nor blamed.
const longestChain = 250

// difference returns the steps that only one side of a comparison rests on.
// It ends where the two are measured from setups that are alike.
func (r *reduction) difference(c *comparison, p part, alike func(a, b *setup) bool) []step {
	steps := r.steps[:0]
	a, b := c.later, r.original(c.earlier, p)
	if a == 0 {
		steps, a = append(steps, step{setup: c.setup}), r.original(c.setup.station, p)
	}
	for a != b && len(steps) < longestChain {
		a, b = max(a, b), min(a, b)
		s := r.measuredFrom(a)
		if other := r.measuredFrom(b); s != nil && other != nil && alike(s, other) {
			steps = append(steps, step{version: a}, step{version: b})
			break
		}
		steps = append(steps, step{a, s})
		// A station that gets its coordinates later could lead in a circle.
		if s == nil || s.station >= a {
			a = 0
		} else {
			a = r.original(s.station, p)
		}
	}
	r.steps = steps
	return steps
}

// confirm credits the work behind a comparison with the parts in which it agrees.
func (r *reduction) confirm(c *comparison) {
	if r.misses(c, plan) {
		return
	}
	for p := range parts {
		if !r.agrees(c, p) {
			continue
		}
		// Setups over one point may have taken their orientation from each other.
		steps := r.difference(c, p, func(a, b *setup) bool {
			return a.occupation == b.occupation || p == plan && sameName(a.Station, b.Station)
		})
		if len(steps) == 2 && steps[0].setup == nil && steps[1].setup == nil && c.setup != nil {
			continue
		}
		// Work that gave an azimuth to other work on the way turns that with it, so its own error may cancel.
		shared := p == plan && !c.onBacksight && slices.ContainsFunc(steps, func(st step) bool { return r.borrowsAzimuth(st.setup) })
		for _, st := range steps {
			if !shared || r.borrowsAzimuth(st.setup) {
				r.confirmStep(c, st, p)
			}
		}
		if n := len(steps); p == height && n >= 2 {
			r.confirmRods(steps[n-2], steps[n-1])
		}
	}
}

// confirmRods credits two shots from one occupation that agree in height, if their rods differ.
func (r *reduction) confirmRods(a, b step) {
	_, rodA := r.heightsOf(a.version)
	_, rodB := r.heightsOf(b.version)
	if a.setup == nil && b.setup == nil && math.Abs(rodA.Float()-rodB.Float()) > 0 {
		r.journal.trace(a.version).vouches[height], r.journal.trace(b.version).vouches[height] = true, true
	}
}

func (r *reduction) confirmStep(c *comparison, st step, p part) {
	// The distance to a backsight is the same however the work before it was turned.
	lengthOnly := p == plan && c.onBacksight
	if st.setup != nil && (st.setup == c.setup || !lengthOnly && (p == height || r.wouldShowTurn(c, st.setup))) {
		line := r.lineOf(c, st)
		st.setup.confirmed[p] = max(st.setup.confirmed[p], line)
		if p == plan && !lengthOnly {
			st.setup.turnConfirmed = max(st.setup.turnConfirmed, line)
		}
		if p == height && line == st.setup.confirmed[p] {
			st.setup.heightConfirmed, _ = r.heightsOf(st.version)
		}
	}
	if st.version != 0 {
		t := r.journal.trace(st.version)
		t.confirmed[p] = t.confirmed[p] || !lengthOnly
		t.vouches[p] = t.vouches[p] || !lengthOnly && st.setup != nil
		t.lengthConfirmed = t.lengthConfirmed || p == plan
	}
}

// lineOf returns the line of the shot in a step.
func (r *reduction) lineOf(c *comparison, st step) int {
	if st.version == 0 {
		return c.line
	}
	return r.journal.version(st.version).Line
}

// wouldShowTurn reports whether a point is far enough from a setup to show an error in its orientation.
func (r *reduction) wouldShowTurn(c *comparison, s *setup) bool {
	const nearestM = 5
	distance, _ := c.known.Shift(s.origin)
	return distance.Float() > r.length(nearestM)
}

// turnSlack is, in tolerances, the noise that a chain may add to a distance.
const turnSlack = 3

// couldBeTurn reports whether a wrong angle at a setup would give a miss. That
// leaves both positions as far from the station, give or take the noise on the way.
func (r *reduction) couldBeTurn(c *comparison, s *setup) bool {
	if s == c.setup {
		return !c.onBacksight && math.Abs(r.radial(c, s)) <= turnSlack*r.tolerance[plan]
	}
	if c.later == 0 { // a collector's check gives no positions, and a sighting only a line
		return !c.onBacksight || !sameName(s.Station, c.setup.Backsight)
	}
	return r.wouldShowTurn(c, s) && (c.bent || math.Abs(r.radial(c, s)) <= turnSlack*r.tolerance[plan])
}

// borrowsAzimuth reports whether a setup is oriented on a measured point, other than by looking back.
func (r *reduction) borrowsAzimuth(s *setup) bool {
	return s != nil && r.measuredFrom(r.original(s.backsight, plan)) != nil && !r.looksBack(s)
}

// looksBack reports whether a setup is oriented on the station that its own was shot from, as in a traverse.
func (r *reduction) looksBack(s *setup) bool {
	before := r.measuredFrom(r.original(s.station, plan))
	return before != nil && sameName(before.Station, s.Backsight)
}
