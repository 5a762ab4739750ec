package sdr

import (
	"math"

	"fieldbook/survey"
	"fieldbook/survey/leveling"
)

// levelTree records how each elevation was carried: every line of sight hangs
// from its backsight, and every foresight from its line of sight. A check that
// fails then tells which steps are suspect, and what rests on them.
//
// Step 0 is the root, from which stated elevations hang.
type levelTree []levelStep

type levelStep struct {
	parent, depth int
	// skip is an ancestor chosen so that any other is reached in few hops.
	skip int
	line int // of the reading

	// Since the root:
	lengthM    float64
	unmeasured int // sights with no length

	// suspect, summed over a step and all below it, counts the failed checks that run through it.
	suspect int
	doubt   survey.Code
	missMM  float64 // of the last check that failed on the way here
}

// add returns a new step, a sight of some length beyond its parent.
func (t *levelTree) add(parent, line int, lengthM float64) int {
	if len(*t) == 0 {
		*t = levelTree{{}}
	}
	from := (*t)[parent]
	step := levelStep{
		parent: parent, skip: parent, depth: from.depth + 1, line: line,
		lengthM: from.lengthM, unmeasured: from.unmeasured, missMM: from.missMM,
	}
	if hop := (*t)[from.skip]; from.depth-hop.depth == hop.depth-(*t)[hop.skip].depth {
		step.skip = hop.skip
	}
	if math.IsNaN(lengthM) {
		step.unmeasured++
	} else {
		step.lengthM += lengthM
	}
	*t = append(*t, step)
	return len(*t) - 1
}

// fork returns the last step that two others share.
func (t levelTree) fork(a, b int) int {
	for a != b {
		if t[a].depth < t[b].depth {
			a, b = b, a
		}
		switch level := t[a].depth == t[b].depth; {
		case level && t[a].skip != t[b].skip:
			a, b = t[a].skip, t[b].skip
		case !level && t[t[a].skip].depth >= t[b].depth:
			a = t[a].skip
		default:
			a = t[a].parent
		}
	}
	return a
}

// thirdOrderMM is the misclosure that third-order work allows over a length.
func thirdOrderMM(lengthM float64) float64 {
	const factor = 12
	return leveling.ToleranceMM(survey.Known(factor), survey.Known(lengthM)).Float()
}

// check judges the miss between a new step and an old one to the same point.
// It reports false if the miss is too great, and is not one that an earlier check found.
func (t levelTree) check(old, step int, missMM float64) (allowedMM float64, ok bool) {
	const unmeasuredM = 1000
	fork := t.fork(old, step)
	lengthM := t[old].lengthM + t[step].lengthM - 2*t[fork].lengthM
	if t[old].unmeasured+t[step].unmeasured > 2*t[fork].unmeasured {
		lengthM += unmeasuredM
	}
	allowedMM = thirdOrderMM(lengthM)
	if !(math.Abs(missMM) > allowedMM) || math.Abs(missMM-t[step].missMM+t[old].missMM) <= allowedMM {
		return allowedMM, true
	}
	t[step].missMM = missMM + t[old].missMM
	t[old].suspect++
	t[step].suspect++
	t[fork].suspect -= 2
	return allowedMM, false
}

// doubts returns, by the line of its reading, why each elevation may be wrong.
func (t levelTree) doubts() map[int]survey.Code {
	for i := len(t) - 1; i > 0; i-- {
		t[t[i].parent].suspect += t[i].suspect
	}
	byLine := map[int]survey.Code{}
	for i := range t {
		step := &t[i]
		switch {
		case step.depth <= 1: // a stated elevation stands
		case t[step.parent].doubt != "":
			step.doubt = t[step.parent].doubt
		case step.doubt == "" && step.suspect > 0:
			step.doubt = levelMisclosure.Code
		}
		if step.doubt != "" {
			byLine[step.line] = step.doubt
		}
	}
	return byLine
}
