package reduce

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"fieldbook/survey"
)

// earlierMisses finds the causes of the misses so far by what a later one may share with them.
type earlierMisses struct {
	byPoint      map[ref]*cause // the version that was missed
	byOccupation map[int]*cause // where the miss was made from
}

// kin returns the cause of an earlier miss that c is taken to share, or nil.
func (r *reduction) kin(c *comparison, steps []step, p part, before earlierMisses) *cause {
	alike := func(k *cause) bool {
		return k != nil && k.kind == suspected && k.gross == r.isGross(math.Abs(c.miss[p]))
	}
	if k := r.causeAmong(c, steps, p, alike); k != nil {
		return k
	}
	if k := before.byPoint[r.original(c.earlier, p)]; alike(k) {
		return k
	}
	if c.setup == nil {
		return nil
	}
	// Swapped names, or one wrong height, give misses of one size.
	k := before.byOccupation[c.setup.occupation]
	if c.onBacksight && alike(k) || k != nil && math.Abs(k.firstBy-c.size()) <= r.tolerance[p] {
		return k
	}
	return nil
}

// blame reports a miss under its cause, and doubts the work that may be at fault.
func (r *reduction) blame(c *comparison, before earlierMisses) {
	same := func(a, b *setup) bool { return a == b }
	var why *cause
	for harmed := r.missedParts(c); len(harmed) > 0; harmed = harmed[1:] {
		// A miss in plan and in height is taken as one blunder, and the plan says more about where it lies.
		p := harmed[0]
		steps := r.difference(c, p, same)
		gross := r.isGross(math.Abs(c.miss[p]))
		fault := r.causeAmong(c, steps, p, func(k *cause) bool { return k.kind == certain && (k.gross || !gross) })
		if fault == nil {
			why = r.suspect(c, cmp.Or(why, r.kin(c, steps, p, before)), gross)
			if c.earlier != 0 {
				before.byPoint[r.original(c.earlier, p)] = why
			}
			if c.setup != nil {
				before.byOccupation[c.setup.occupation] = why
			}
			r.doubtSuspects(c, steps, why, harmed)
			return
		}
		if why == nil {
			why = fault
			why.effects.Add(c.line)
		}
		if r.restsOnShot(c) {
			r.doubtVersion(c.later, fault, p)
		}
	}
}

// suspect returns the cause of a miss that no known fault accounts for. It is
// a new one unless the miss is related to another.
func (r *reduction) suspect(c *comparison, related *cause, gross bool) *cause {
	if related == nil {
		why := r.causes.add(r.checkFor(c), c.line, r.describe(c))
		why.kind, why.gross, why.firstBy = suspected, gross, c.size()
		return why
	}
	// A collector's check mostly repeats a pointing that has been counted.
	if related.kind == suspected && c.later != 0 {
		related.lines.Add(c.line)
	}
	if c.size() > max(2*related.firstBy, related.worstBy) {
		related.worst, related.worstBy = r.describe(c), c.size()
	}
	return related
}

func (r *reduction) doubtSuspects(c *comparison, steps []step, why *cause, harmed []part) {
	p := harmed[0]
	// Two shots may each be within the tolerance of the truth and twice that apart,
	// as when a pole is held on a rough mark. That is no evidence against their setups.
	if !c.onBacksight && c.setup != nil && r.measuredFrom(c.earlier) != nil && len(harmed) == 1 && math.Abs(c.miss[p]) <= 2*r.tolerance[p] {
		r.doubtVersion(c.later, why, p)
		r.doubtVersion(c.earlier, why, p)
		return
	}
	c.bent = c.onBacksight || slices.ContainsFunc(steps, func(st step) bool {
		return st.setup != nil && r.measuredFrom(r.original(st.setup.station, plan)) != nil && !r.looksBack(st.setup)
	})
	var turned []*setup
	for _, st := range steps {
		if st.version != 0 && r.isSuspect(c, st, p) {
			r.doubtVersion(st.version, why, harmed...)
		}
		if st.setup == nil {
			continue
		}
		line := c.line
		if st.version != 0 {
			line = r.journal.version(st.version).Line
		}
		if st.setup == c.setup && c.onBacksight || r.isSuspectSetup(c, st.setup, line, p) {
			r.doubtOccupation(st.setup, why, harmed, func(other *setup) bool { return other.confirmed[p] == 0 || r.isSuspectSetup(c, other, 1, p) })
			turned = append(turned, st.setup)
		} else if p == plan && r.borrowsAzimuth(st.setup) && r.couldBeTurn(c, st.setup) {
			turned = append(turned, st.setup) // its checks show only that it agrees with the work that oriented it
		}
	}
	if p == plan && !c.onBacksight {
		r.doubtBacksights(turned, why)
	}
}

// doubtBacksights doubts the unconfirmed work that gave some suspect setups their azimuths.
func (r *reduction) doubtBacksights(suspects []*setup, why *cause) {
	for ; len(suspects) > 0; suspects = suspects[1:] {
		s := suspects[0]
		if s.backsightBlamed || s.backsight == 0 || r.looksBack(s) {
			continue
		}
		s.backsightBlamed = true
		line := comparison{later: r.original(s.backsight, plan), earlier: s.station}
		for _, st := range r.difference(&line, plan, func(_, _ *setup) bool { return false }) {
			if st.setup == nil {
				continue
			}
			if !r.journal.trace(st.version).confirmed[plan] {
				r.doubtVersion(st.version, why, plan)
			}
			if st.setup.turnConfirmed == 0 {
				r.doubtOccupation(st.setup, why, []part{plan}, func(other *setup) bool { return other.turnConfirmed == 0 })
				suspects = append(suspects, st.setup)
			}
		}
	}
}

func (c *comparison) size() float64 {
	return math.Hypot(survey.Known(c.miss[plan]).Or(0), survey.Known(c.miss[height]).Or(0))
}

// causeAmong returns a cause that lies on the steps and fits, or nil.
func (r *reduction) causeAmong(c *comparison, steps []step, p part, fits func(*cause) bool) *cause {
	var moved *cause
	if r.recomputer != nil {
		moved = r.recomputer.moves[c.later]
	}
	for _, st := range steps {
		causes := [...]*cause{moved, r.doubtOn(st.version, p), nil, nil}
		if st.setup != nil {
			if causes[2] = st.setup.doubt[p]; p == plan {
				causes[3] = r.doubtOn(r.original(st.setup.backsight, p), p)
			}
		}
		for _, k := range causes {
			if k != nil && fits(k) {
				return k
			}
		}
	}
	return nil
}

// restsOnShot reports whether the later of a comparison is a station record for a point that was
// shot. It is either the collector's reduction of that shot, or control that the shot missed.
func (r *reduction) restsOnShot(c *comparison) bool {
	return c.later != 0 && r.journal.version(c.later).Source == survey.Station && r.measuredFrom(c.earlier) != nil
}

func (r *reduction) isSuspect(c *comparison, st step, p part) bool {
	t, s := r.journal.trace(st.version), r.measuredFrom(st.version)
	switch {
	case s == nil: // what is stated is taken on trust
		return st.version == c.later && (r.journal.version(c.later).Source == survey.GNSS || r.restsOnShot(c))
	case st.version == c.later:
		return true
	case t.confirmed[p]:
		return false
	}
	return p == height || !t.lengthConfirmed || r.couldBeTurn(c, s)
}

// isSuspectSetup reports whether a setup may have caused a miss by its shot on a line.
func (r *reduction) isSuspectSetup(c *comparison, s *setup, line int, p part) bool {
	switch {
	case p == height:
		return s.confirmed[p] == 0
	case s.confirmed[p] == 0:
		// A setup on the very point that was missed cannot have moved it.
		return s == c.setup || r.wouldShowTurn(c, s) || r.couldBeTurn(c, s)
	}
	// The circle may have been knocked since the last check.
	return line > s.turnConfirmed && r.couldBeTurn(c, s)
}

// doubtOccupation doubts a setup, and the unconfirmed ones beside it that would share its blunder.
func (r *reduction) doubtOccupation(s *setup, why *cause, harmed []part, unconfirmed func(*setup) bool) {
	p := harmed[0]
	s.doubt.add(why, harmed...)
	for _, direction := range []int{-1, 1} {
		for i := int(s.position) + direction; i > 0 && i < len(r.setups); i += direction {
			other := r.setups[i]
			if other.occupation != s.occupation || other.doubt[p] != nil || p == plan && !sameName(other.Backsight, s.Backsight) || !unconfirmed(other) {
				break
			}
			other.doubt.add(why, harmed...)
		}
	}
}

func (r *reduction) checkFor(c *comparison) survey.Check {
	if c.later == 0 || c.earlier == 0 {
		return checkMisses
	}
	later, earlier := r.journal.version(c.later), r.journal.version(c.earlier)
	switch {
	case later.Source == survey.SetMean && earlier.Source == survey.SetMean && c.setup.occupation == r.measuredFrom(c.earlier).occupation:
		return roundsDisagree
	case r.journal.trace(c.later).tookOver:
		return pointMoved
	}
	return checkMisses
}

func (r *reduction) describe(c *comparison) string {
	if c.later == 0 {
		return fmt.Sprintf("the collector's own check misses backsight %s by %s", c.setup.Backsight, r.describeMiss(c.miss))
	}
	name, shift := r.journal.version(c.later).Name, r.describeShift(c.at, c.known)
	if c.earlier == 0 {
		return fmt.Sprintf("%s differs from its position in the project by %s", name, shift)
	}
	return fmt.Sprintf("%s differs from its position on line %d by %s", name, r.journal.version(c.earlier).Line, shift)
}
