package fieldsim

import (
	"math"
	"slices"
)

// Clue is a contradiction within a log, which a careful person could find
// without knowing the truth.
//
// A check shot under a new name is no clue, since nothing says what it checks,
// unless the collector logs the comparison. Nor is a set that opens on another
// reading than the setup's, since crews move the circle for a set.
type Clue string

// The clues.
const (
	NoClue          Clue = ""
	BacksightMisses Clue = "the distance or height to a backsight does not fit its coordinates"
	CircleDiffers   Clue = "a pointing on the backsight does not give the recorded circle reading"
	ControlMisses   Clue = "a shot that rests on the blunder misses a control mark"
	RoundOpen       Clue = "the pointings on the backsight disagree within a round"
	RoundsDisagree  Clue = "the pointings at the target disagree within its set"
	ReshotMisses    Clue = "the point was shot before, somewhere else"
	FloatStated     Clue = "the receiver states a float solution and its RMS"
)

// A contradiction counts only if it is far beyond any noise, and so beyond any sensible tolerance.
const (
	plainMiss  = 0.15
	plainAngle = 4.0 / 60
)

func (m Miss) plain() bool { return !m.Within(Miss{plainMiss, plainMiss}) }

// expose notes that a clue gives away some faults.
func (r *reckoning) expose(exposed faults, clue Clue) {
	for fault := faults(1); fault <= exposed; fault <<= 1 {
		if exposed&fault != 0 && r.clues[fault] == NoClue {
			r.clues[fault] = clue
		}
	}
}

// clueTo returns a clue if every one of some faults is given away.
func (r *reckoning) clueTo(all faults) Clue {
	clue := NoClue
	for fault := faults(1); fault <= all; fault <<= 1 {
		if all&fault == 0 {
			continue
		}
		if clue = r.clues[fault]; clue == NoClue {
			break
		}
	}
	return clue
}

// checkBacksight compares each pointing that the log says is on the backsight with what it should read.
func (r *reckoning) checkBacksight(s *Setup, resting faults) {
	inSet := slices.Concat(s.Rounds...)
	for _, p := range s.Pointings() {
		logged := p.Checks == s.Backsight && r.collector.logsChecks
		if p.Target != s.Backsight && !logged {
			continue
		}
		if (s.Loose || !slices.Contains(inSet, p)) && math.Abs(turn(s.Circle, p.direction())) > plainAngle {
			r.expose(s.circleFault, CircleDiffers)
		}
		if p.Distance == 0 || s.BacksightAt == nil {
			continue
		}
		distance, rise := p.reach(s.Height)
		miss := s.Station.toward(s.Azimuth, distance, rise).Miss(*s.BacksightAt)
		r.worstCheck = r.worstCheck.atLeast(miss)
		if miss.plain() {
			r.expose(resting, BacksightMisses)
		}
	}
}

// checkRounds looks for disagreement within a set.
func (r *reckoning) checkRounds(s *Setup) {
	type measure struct{ angle, distance float64 }
	first := map[string]measure{}
	for _, round := range s.Rounds {
		for _, p := range round {
			m := measure{turn(round[0].direction(), p.direction()), p.Distance}
			before, seen := first[p.Target]
			switch {
			case !seen:
				first[p.Target] = m
			case p.Target == s.Backsight:
				if math.Abs(m.angle) > plainAngle {
					r.expose(faultsOf(round), RoundOpen)
				}
			case math.Abs(turn(before.angle, m.angle)) > plainAngle || math.Abs(m.distance-before.distance) > plainMiss:
				r.expose(faultsOf(pointingsAt(p.Target, slices.Concat(s.Rounds...))), RoundsDisagree)
			}
		}
	}
}

func faultsOf(pointings []*Pointing) (all faults) {
	for _, p := range pointings {
		all |= p.fault
	}
	return all
}
