package reduce

import (
	"fmt"
	"math"
	"strings"

	"fieldbook/survey"
)

// The two faces on one target disagree by more than instrument error explains.
var facesDisagree = survey.Check{Code: "faces-disagree", Severity: survey.Warning,
	Advice: "one pointing was probably on another target, or the instrument needs adjusting"}

// checkFaces pairs each pointing outside a set with the one before it on the other face.
func (r *reduction) checkFaces() {
	type sight struct {
		setup  int
		target string
	}
	sightOf := func(o *survey.Observation) sight { return sight{o.Setup, survey.PointKey(o.Target)} }
	// Only targets seen on face 2 are tracked: most jobs have few.
	unpaired := map[sight]int{} // the position of the last pointing, from 1
	for i := range r.job.Observations {
		if o := &r.job.Observations[i]; onFace2(o) && o.Set == 0 {
			unpaired[sightOf(o)] = 0
		}
	}
	for i := 0; len(unpaired) > 0 && i < len(r.job.Observations); i++ {
		o := &r.job.Observations[i]
		switch other, tracked := unpaired[sightOf(o)]; {
		case !tracked || o.Kind != survey.Raw || o.Role == survey.IgnoredShot || o.Set != 0 || r.faceUnknown(o):
		case other == 0 || onFace2(&r.job.Observations[other-1]) == onFace2(o):
			unpaired[sightOf(o)] = i + 1
		default:
			r.checkPair(other-1, i)
			unpaired[sightOf(o)] = 0
		}
	}
}

func (r *reduction) checkPair(i, j int) {
	first, second := &r.job.Observations[i], &r.job.Observations[j]
	s := r.setupOf(second)
	a, b := fold(first, &s.Corrections), fold(second, &s.Corrections)
	limit := r.angleLimit(survey.Known(a.slope).Or(b.slope))
	var faults []string
	var harmed []part
	// A circle that was turned between the two is the cause, and has its finding.
	if off := turn(a.circle, b.circle); math.Abs(off*a.level()) > limit && !s.circle.doubts(second.Line) {
		faults, harmed = append(faults, r.angle(off)+" in direction"), append(harmed, plan)
	}
	if first.TargetHeight.Equal(second.TargetHeight) {
		if off := a.zenith - b.zenith; math.Abs(off) > limit {
			faults, harmed = append(faults, r.angle(off)+" in zenith angle"), append(harmed, height)
		}
		if off := math.Abs(a.slope - b.slope); off > r.tolerance[plan] {
			faults, harmed = append(faults, fmt.Sprintf("%.3f %s in distance", off, r.job.Unit)), append(harmed, plan, height)
		}
	}
	if faults == nil {
		return
	}
	c := r.causes.inOccupation(s, facesDisagree, second.Line, func() string {
		return fmt.Sprintf("the faces on %s, here and on line %d, differ by %s", second.Target, first.Line, strings.Join(faults, " and "))
	})
	r.doubtShot(i, c, harmed...)
	r.doubtShot(j, c, harmed...)
}
