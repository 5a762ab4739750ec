package reduce

import (
	"fmt"
	"math"
)

// setting is one position of the circle within a set. Crews advance the circle
// between rounds, and a file does not mark where a round ends.
type setting struct {
	zero        mean // of the readings on the backsight
	first, last int  // of those readings, as indexes in the set
	readings    span // about the first
	used        bool // a foresight was read with it
}

// leastAdvance is, in degrees, the least by which a circle is taken to have been turned on purpose.
const leastAdvance = 5

// orientRounds gives each pointing of a set the reading on the backsight that it is turned from.
//
// A pointing between two readings that agree takes theirs. One between two
// settings takes whichever makes it agree with the other rounds.
func (r *reduction) orientRounds(set []setPointing) {
	settings := r.settingsOf(set)
	known := map[*setTarget]float64{} // a target's angle, by a pointing that is beyond question
	for i := range settings {
		s := &settings[i]
		from, to := s.first, s.last+1
		if i == 0 {
			from = 0
		}
		if i == len(settings)-1 {
			to = len(set)
		}
		for j := from; j < to; j++ {
			p := &set[j]
			if p.zero = s.zero.value(); !p.onBacksight && !math.IsNaN(p.circle) {
				known[p.target], s.used = p.angle(), true
			}
		}
	}
	unclear := make([]bool, len(settings))
	for i := 1; i < len(settings); i++ {
		r.learnAngles(set, &settings[i-1], &settings[i], known)
	}
	for i := 1; i < len(settings); i++ {
		unclear[i] = !r.orientBetween(set, &settings[i-1], &settings[i], known)
	}
	for i := 1; i < len(settings); i++ {
		// A reading that no foresight goes with belongs to a round that does not close.
		if before, after := &settings[i-1], &settings[i]; unclear[i] || !before.used || !after.used {
			r.doubtOpenRound(set, before, after)
		}
	}
	r.checkClosing(set, settings)
}

// learnAngles finds the angles to targets that two rounds sight with no reading on the backsight
// between them: the first pointing must give from the one setting what the last gives from the other.
func (r *reduction) learnAngles(set []setPointing, before, after *setting, known map[*setTarget]float64) {
	if slipped(before, after) {
		return
	}
	opening := map[*setTarget]float64{}
	for i := before.last + 1; i < after.first; i++ {
		p := &set[i]
		if _, found := known[p.target]; found || math.IsNaN(p.circle) {
			continue
		}
		distance, _ := p.components()
		if angle, seen := opening[p.target]; !seen {
			opening[p.target] = p.circle - before.zero.value()
		} else if math.Abs(turn(angle, p.circle-after.zero.value())) <= r.directionLimit(distance) {
			known[p.target] = angle
		}
	}
}

// checkClosing notes readings on the backsight that agree well enough for its own
// distance, but may not for a longer sight. Their mean halves the difference.
func (r *reduction) checkClosing(set []setPointing, settings []setting) {
	for i := range settings {
		s := &settings[i]
		off := s.readings.width()
		if off*set[s.first].level() <= sameFaceError {
			continue
		}
		opening, closing := &r.job.Observations[set[s.first].index], &r.job.Observations[set[s.last].index]
		why := r.causes.ofAngle(r.setupOf(closing), roundsDisagree, closing.Line, off, false, func() string {
			return fmt.Sprintf("the readings on backsight %s, from line %d to here, differ by %s", r.setupOf(closing).Backsight, opening.Line, r.angle(off))
		})
		for _, p := range set[s.first:min(len(set), nextStart(settings, i))] {
			if last := p.target.last().index; !p.onBacksight && off/2/radian > r.shotDrifts[last].rate {
				r.shotDrifts[last] = driftOf(why, off/2)
			}
		}
	}
}

// nextStart returns where the setting after one begins.
func nextStart(settings []setting, i int) int {
	if i+1 == len(settings) {
		return math.MaxInt
	}
	return settings[i+1].first
}

// settingsOf groups a set's readings on the backsight into runs that agree.
func (r *reduction) settingsOf(set []setPointing) []setting {
	var settings []setting
	for i := range set {
		p := &set[i]
		if !p.onBacksight || math.IsNaN(p.circle) {
			continue
		}
		distance, _ := p.components()
		if n := len(settings); n == 0 || math.Abs(turn(settings[n-1].zero.value(), p.circle)) > r.directionLimit(distance) {
			settings = append(settings, setting{first: i})
		}
		s := &settings[len(settings)-1]
		s.zero.addDirection(p.circle)
		s.readings.add(turn(set[s.first].circle, p.circle))
		s.last = i
	}
	return settings
}

// orientBetween orients the pointings between two settings, and reports whether
// that was clear. Unless the other rounds say otherwise, a round opens as the set did.
func (r *reduction) orientBetween(set []setPointing, before, after *setting, known map[*setTarget]float64) (ok bool) {
	usual, other := before, after
	if !set[0].onBacksight {
		usual, other = after, before
	}
	unusual, guessed := false, false
	for i := before.last + 1; i < after.first; i++ {
		p, chosen := &set[i], usual
		distance, _ := p.components()
		angle, compared := known[p.target]
		fits := func(s *setting) bool {
			return compared && math.Abs(turn(angle, p.circle-s.zero.value())) <= r.directionLimit(distance)
		}
		if guessed = guessed || !compared; !fits(usual) && fits(other) {
			chosen, unusual = other, true
		}
		p.zero, chosen.used = chosen.zero.value(), true
	}
	if slipped(before, after) {
		return !unusual && !guessed
	}
	return !unusual || !guessed // a round may have missed its first pointing
}

// slipped reports whether two settings are too close for the circle to have been advanced.
func slipped(before, after *setting) bool {
	return math.Abs(turn(before.zero.value(), after.zero.value())) < leastAdvance
}

// opensRound reports whether pointings start as a round does: on the backsight, and
// then on the same face to a target or on the other face to the backsight again.
// The readings before them were then a check, made before the circle was set.
func opensRound(pointings []setPointing) bool {
	return len(pointings) > 1 && pointings[1].onBacksight != (pointings[1].face2 == pointings[0].face2)
}

// doubtOpenRound doubts the targets that were sighted between two settings. If there are
// none and the circle slipped, the collector's own means are wrong for all of the set.
func (r *reduction) doubtOpenRound(set []setPointing, before, after *setting) {
	between := set[before.last+1 : after.first]
	if len(between) == 0 {
		if between = set; !slipped(before, after) || before.first == 0 && !before.used && opensRound(set[after.first:]) {
			return
		}
	}
	opening, closing := &r.job.Observations[set[before.last].index], &r.job.Observations[set[after.first].index]
	s := r.setupOf(closing)
	off := turn(before.zero.value(), after.zero.value())
	why := r.causes.inOccupation(s, roundsDisagree, closing.Line, func() string {
		return fmt.Sprintf("the round does not close: the readings on backsight %s, here and on line %d, differ by %s",
			s.Backsight, opening.Line, r.angle(off))
	}).turns(off)
	for i := range between {
		if p := &between[i]; !p.onBacksight {
			r.doubtShot(p.target.last().index, why, plan)
		}
	}
}
