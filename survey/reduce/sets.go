package reduce

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"fieldbook/survey"
)

// The rounds of a set disagree on a target by more than noise explains, or a round does not close on its backsight.
var roundsDisagree = survey.Check{Code: "rounds-disagree", Severity: survey.Warning,
	Advice: "the mean of all rounds is used; the circle slipped or a pointing was on another target, so observe the set again"}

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

// sets holds the pointings of a job's sets, by index in Job.Observations.
type sets struct {
	pointings map[int]*setPointing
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
	r.sets.pointings = map[int]*setPointing{}
	for _, number := range numbers {
		set, targets := r.gatherSet(members[number])
		r.removeCollimation(set, targets)
		r.orientRounds(set)
		for _, t := range targets {
			t.mean = meanOf(t.pointings)
			r.checkRounds(t)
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
		t.pointings, r.sets.pointings[index] = append(t.pointings, p), p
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

// scatter returns how far some pointings on a target lie apart, in words, and which parts of the point that harms.
func (r *reduction) scatter(t *setTarget, pointings []*setPointing) (faults []string, harmed []part) {
	distance, _ := t.mean.components()
	var direction, length, zenith span
	for _, p := range pointings {
		direction.add(turn(t.mean.circle, p.angle()) * t.mean.level())
		direction.add(turn(t.mean.azimuth, p.azimuth))
		if horizontal, _ := p.components(); !math.IsNaN(horizontal) {
			length.add(horizontal)
		}
		// A rod that was raised between rounds is no disagreement.
		raised := survey.Known((p.instrumentAboveTheTarget - t.mean.instrumentAboveTheTarget) * t.mean.level() / t.mean.slope)
		if !raised.Blank() || !p.heightsDiffer(pointings[0].pointing) {
			zenith.add(p.zenith - raised.Or(0)*radian)
		}
	}
	if direction.width() > r.directionLimit(distance) {
		faults, harmed = append(faults, r.angle(direction.width())+" in direction"), append(harmed, plan)
	}
	if zenith.width() > r.angleLimit(distance) {
		faults, harmed = append(faults, r.angle(zenith.width())+" in zenith angle"), append(harmed, height)
	}
	if length.width() > r.tolerance[plan] {
		faults, harmed = append(faults, fmt.Sprintf("%.3f %s in distance", length.width(), r.job.Unit)), append(harmed, plan, height)
	}
	return faults, harmed
}

// checkRounds doubts a set's mean on a target if the pointings behind it disagree.
func (r *reduction) checkRounds(t *setTarget) {
	faults, harmed := r.scatter(t, t.pointings)
	if faults == nil {
		return
	}
	check, what := facesDisagree, "faces"
	for _, face2 := range []bool{false, true} {
		onFace := slices.DeleteFunc(slices.Clone(t.pointings), func(p *setPointing) bool { return p.face2 != face2 })
		if faults, _ := r.scatter(t, onFace); faults != nil {
			check, what = roundsDisagree, "rounds"
		}
	}
	first, last := &r.job.Observations[t.pointings[0].index], &r.job.Observations[t.last().index]
	r.doubtShot(t.last().index, r.causes.inOccupation(r.setupOf(last), check, last.Line, func() string {
		return fmt.Sprintf("the %s on %s, from line %d to here, differ by %s", what, cmp.Or(last.Target, "the backsight"), first.Line, strings.Join(faults, " and "))
	}), harmed...)
}
