package reduce

import (
	"math"

	"fieldbook/survey"
)

// setPointing is one pointing of a set.
type setPointing struct {
	pointing
	index       int // in Job.Observations
	target      *setTarget
	onBacksight bool
	face2       bool
	// zero is what the circle read on the backsight at the time, or NaN if the set has no such reading.
	zero float64
}

// angle returns the direction from the backsight, or else the circle reading.
func (p *setPointing) angle() float64 { return p.circle - survey.Known(p.zero).Or(0) }

// setTarget gathers the pointings of one set on one target.
type setTarget struct {
	pointings []*setPointing
	// mean has the angle from the backsight in place of a circle reading, if the set has a zero.
	mean pointing
}

func (t *setTarget) last() *setPointing { return t.pointings[len(t.pointings)-1] }

// sets holds what a job's sets come to, by index in Job.Observations.
type sets struct {
	zeros []survey.Number  // of each pointing
	means map[int]pointing // of each target, under its last pointing
	// unlabeled says that the job has pointings on face 2, and calls none so.
	unlabeled bool
}

func inSet(o *survey.Observation) bool {
	return o.Set != 0 && o.Kind == survey.Raw && o.Role != survey.IgnoredShot
}

// faceUnknown reports whether nothing tells which face o was on.
func (r *reduction) faceUnknown(o *survey.Observation) bool { return r.sets.unlabeled && !hasZenith(o) }

func facesUnlabeled(observations []survey.Observation) bool {
	seen := false
	for i := range observations {
		if observations[i].Reversed {
			return false
		}
		seen = seen || onFace2(&observations[i])
	}
	return seen
}

func (r *reduction) meanSets() {
	members := map[int][]int{}
	var numbers []int
	for i := range r.job.Observations {
		if o := &r.job.Observations[i]; inSet(o) {
			if members[o.Set] == nil {
				numbers = append(numbers, o.Set)
			}
			members[o.Set] = append(members[o.Set], i)
		}
	}
	if len(numbers) > 0 {
		r.sets.zeros, r.sets.means = make([]survey.Number, len(r.job.Observations)), map[int]pointing{}
	}
	for _, number := range numbers {
		set, targets := r.gatherSet(members[number])
		r.removeCollimation(set, targets)
		r.orientRounds(set)
		for i := range set {
			r.sets.zeros[set[i].index] = survey.Known(set[i].zero)
		}
		for _, t := range targets {
			t.mean = meanOf(t.pointings)
			r.sets.means[t.last().index] = t.mean
			r.checkRounds(t)
			r.passReadersDoubts(t)
		}
	}
}

func (r *reduction) gatherSet(indexes []int) (set []setPointing, targets []*setTarget) {
	set = make([]setPointing, len(indexes))
	byKey := map[string]*setTarget{}
	for i, index := range indexes {
		o := &r.job.Observations[index]
		s, key := r.setupOf(o), survey.PointKey(o.Target)
		t := byKey[key]
		if t == nil {
			t = new(setTarget)
			byKey[key], targets = t, append(targets, t)
		}
		p := &set[i]
		*p = setPointing{pointing: fold(o, &s.Corrections), index: index, target: t, onBacksight: s.sights(o), face2: onFace2(o), zero: math.NaN()}
		if r.faceUnknown(o) && len(t.pointings) > 0 && math.Abs(turn(t.last().circle, p.circle)) > 90 {
			p.circle, p.azimuth, p.face2 = p.circle+180, p.azimuth+180, true
		}
		t.pointings = append(t.pointings, p)
	}
	return set, targets
}

// removeCollimation takes out what the faces of a set show of the instrument's errors.
// That leaves the mean of a pair as it was, and makes good a missed face.
func (r *reduction) removeCollimation(set []setPointing, targets []*setTarget) {
	var horizontal, vertical []float64
	for _, t := range targets {
		for i := 1; i < len(t.pointings); i++ {
			a, b := t.pointings[i-1], t.pointings[i]
			if a.face2 == b.face2 {
				continue
			}
			if a.face2 {
				a, b = b, a
			}
			limit := r.angleLimit(survey.Known(a.slope).Or(b.slope))
			if off := turn(b.circle, a.circle) * a.level(); math.Abs(off) <= limit {
				horizontal = append(horizontal, off/2)
			}
			if off := a.zenith - b.zenith; math.Abs(off) <= limit && !a.heightsDiffer(b.pointing) {
				vertical = append(vertical, off/2)
			}
			i++ // each pointing has one partner
		}
	}
	h, v := median(horizontal), median(vertical)
	for i := range set {
		p, sign := &set[i], -1.0
		if p.face2 {
			sign = 1
		}
		p.circle, p.zenith = p.circle+sign*h/p.target.pointings[0].level(), p.zenith+sign*v
	}
}

func meanOf(pointings []*setPointing) pointing {
	var angle, azimuth, zenith, slope, horizontal, rise, above mean
	for _, p := range pointings {
		angle.addDirection(p.angle())
		azimuth.addDirection(p.azimuth)
		zenith.add(p.zenith)
		slope.add(p.slope)
		horizontal.add(p.horizontal)
		rise.add(p.rise)
		above.add(p.instrumentAboveTheTarget)
	}
	return pointing{
		circle: angle.value(), azimuth: azimuth.value(), zenith: zenith.value(),
		slope: slope.value(), horizontal: horizontal.value(), rise: rise.value(), instrumentAboveTheTarget: above.value(),
	}
}
