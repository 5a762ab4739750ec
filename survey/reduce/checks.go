package reduce

import (
	"fmt"
	"math"
	"strings"

	"fieldbook/survey"
)

var (
	// A pointing on the backsight does not read what the setup's orientation record says it should.
	backsightCircle = survey.Check{Code: "backsight-reading", Severity: survey.Warning,
		Advice: "the shots of this setup may be rotated by the difference; check them against a known point"}
	// The recorded azimuth to a backsight is not the one between the two points' coordinates.
	backsightAzimuth = survey.Check{Code: "backsight-azimuth", Severity: survey.Warning,
		Advice: "the recorded azimuth is used; check the names and coordinates of station and backsight"}
	// The two faces on one target disagree by more than instrument error explains.
	facesDisagree = survey.Check{Code: "faces-disagree", Severity: survey.Warning,
		Advice: "one pointing was probably on another target, or the instrument needs adjusting"}
	// A point was shot or stored again further from its earlier position than the tolerance, and the later version took over.
	pointMoved = survey.Check{Code: "point-moved", Severity: survey.Warning,
		Advice: "if the name was used for two marks, the earlier one is in the point's history"}
	// A check on a known point misses it by more than the tolerance.
	checkMisses = survey.Check{Code: "check-misses", Severity: survey.Warning,
		Advice: "the point was not moved; check the setup, the heights and the point's name"}
	// Shots have no elevation because no instrument or target height was recorded for them.
	noHeights = survey.Check{Code: "no-heights", Severity: survey.Warning,
		Advice: "take the heights from the field notes; a missing height is not assumed to be zero"}
)

// Two pointings on one mark agree to within these, in ordinary work with an
// instrument in fair adjustment.
const (
	pointingError  = 1.0 / 60 // degrees
	centringErrorM = 0.005
)

// angleLimit returns the largest angle, in degrees, that is no blunder over a
// distance. A sight of unknown length is taken to be short.
func (r *reduction) angleLimit(distance float64) float64 {
	const shortSightM, shortestM = 20, 0.5
	metres := max(survey.Known(distance*r.job.Unit.Metres()).Or(shortSightM), shortestM)
	return pointingError + math.Atan2(centringErrorM, metres)*radian
}

func (r *reduction) checkBacksightReading(o *survey.Observation, s *setup, p pointing) {
	off := turn(s.Circle.Float(), p.circle)
	if o.Zenith.Blank() { // so the face is unknown
		off = math.Remainder(off, 180)
	}
	if distance, _ := p.components(); o.Kind == survey.Raw && math.Abs(off) > r.angleLimit(distance) {
		r.findings.Add(backsightCircle.At(o.Line, "backsight %s reads %s, but the setup has it at %s: %s apart",
			s.Backsight, r.angle(bearing(p.circle)), r.angle(bearing(s.Circle.Float())), r.angle(off)))
	}
}

func (r *reduction) checkAzimuth(s *setup, backsight survey.Coordinates) {
	azimuth, distance := inverse(s.origin, backsight)
	limit := r.angleLimit(distance)
	if off := math.Abs(turn(azimuth, s.azimuth)); math.IsNaN(off) || off <= limit {
		return
	}
	hint := ""
	if math.Abs(turn(90-azimuth, s.azimuth)) <= limit {
		hint = "; they agree if northing and easting are swapped"
	}
	r.findings.Add(backsightAzimuth.At(max(s.BacksightLine, s.Line), "the azimuth from %s to %s is recorded as %s, but their coordinates give %s%s",
		s.Station, s.Backsight, r.angle(bearing(s.azimuth)), r.angle(azimuth), hint))
}

// checkFaces pairs each pointing with the one before it on the other face.
func (r *reduction) checkFaces() {
	type sight struct {
		setup, set int
		target     string
	}
	sightOf := func(o *survey.Observation) sight { return sight{o.Setup, o.Set, survey.PointKey(o.Target)} }
	// Only targets seen on face 2 are tracked: most jobs have few.
	unpaired := map[sight]*survey.Observation{}
	for i := range r.job.Observations {
		if o := &r.job.Observations[i]; onFace2(o) {
			unpaired[sightOf(o)] = nil
		}
	}
	for i := 0; len(unpaired) > 0 && i < len(r.job.Observations); i++ {
		o := &r.job.Observations[i]
		switch other, tracked := unpaired[sightOf(o)]; {
		case !tracked || o.Kind != survey.Raw || o.Role == survey.IgnoredShot || o.Zenith.Blank():
		case other == nil || onFace2(other) == onFace2(o):
			unpaired[sightOf(o)] = o
		default:
			r.checkPair(other, o)
			unpaired[sightOf(o)] = nil
		}
	}
}

func (r *reduction) checkPair(first, second *survey.Observation) {
	corrections := &r.setupOf(second).Corrections
	a, b := fold(first, corrections), fold(second, corrections)
	limit := r.angleLimit(survey.Known(a.slope).Or(b.slope))
	var faults []string
	// Collimation error shows on the circle magnified by the steepness of the sight.
	if off := turn(a.circle, b.circle); math.Abs(off*math.Sin(a.zenith/radian)) > limit {
		faults = append(faults, r.angle(off)+" in direction")
	}
	if first.TargetHeight.Equal(second.TargetHeight) {
		if off := a.zenith - b.zenith; math.Abs(off) > limit {
			faults = append(faults, r.angle(off)+" in zenith angle")
		}
		if off := math.Abs(a.slope - b.slope); off*r.job.Unit.Metres() > r.opts.Tolerance.Horizontal {
			faults = append(faults, fmt.Sprintf("%.3f %s in distance", off, r.job.Unit))
		}
	}
	if faults != nil {
		r.findings.Add(facesDisagree.At(second.Line, "the faces on %s, here and on line %d, differ by %s",
			second.Target, first.Line, strings.Join(faults, " and ")))
	}
}

func (r *reduction) checkHeights(o *survey.Observation, s *setup, origin survey.Coordinates) {
	if o.Kind != survey.Raw || s.heightsReported || origin.Elevation.Blank() {
		return
	}
	missing := "instrument"
	if !o.InstrumentHeight.Blank() {
		if missing = "target"; !o.TargetHeight.Blank() {
			return
		}
	}
	s.heightsReported = true
	r.findings.Add(noHeights.At(o.Line, "no %s height is known for the shot to %s, so it and others like it from this setup have no elevation", missing, o.Target))
}

// checkRepeat compares a version with the one that held when it was made.
func (r *reduction) checkRepeat(v, held *survey.PointVersion) {
	if v.Source == survey.Adjusted || v.Source == survey.Deletion {
		return
	}
	now, before := asItStood(v), asItStood(held)
	if !r.opts.Tolerance.Exceeded(now, before, r.job.Unit) {
		return
	}
	check := checkMisses
	if v.Current {
		check = pointMoved
	}
	finding := check.At(v.Line, "%s differs from its position on line %d by %s", v.Name, held.Line, r.describeShift(now, before))
	inPlan, _ := now.Shift(before)
	if s := r.unorientedSetup(v, held); s != nil && inPlan.Float()*r.job.Unit.Metres() > r.opts.Tolerance.Horizontal {
		s.misses = append(s.misses, miss{finding, v.Name, inPlan.Float()})
		return
	}
	r.findings.Add(finding)
}

// asItStood returns v before any later move of its station. Collectors store
// an unknown elevation as exactly zero, which is nothing to compare with.
func asItStood(v *survey.PointVersion) survey.Coordinates {
	at := v.Coordinates
	if v.AsObserved.Planar() {
		at = v.AsObserved
	}
	if at.Elevation.Float() == 0 && !computed(v.Source) {
		at.Elevation = survey.Number{}
	}
	return at
}

func (r *reduction) describeShift(to, from survey.Coordinates) string {
	horizontal, vertical := to.Shift(from)
	var parts []string
	if !horizontal.Blank() {
		parts = append(parts, fmt.Sprintf("%.3f %s in plan", horizontal.Float(), r.job.Unit))
	}
	if !vertical.Blank() {
		parts = append(parts, fmt.Sprintf("%+.3f %s in height", vertical.Float(), r.job.Unit))
	}
	return strings.Join(parts, " and ")
}

// angle prints the size of an angle as the crew saw it.
func (r *reduction) angle(degrees float64) string {
	degrees = math.Abs(degrees)
	if unit := r.job.AngleUnit; unit == survey.Gon || unit == survey.Mil {
		return fmt.Sprintf("%.4f %s", degrees/unit.Degrees(), unit)
	}
	seconds := int(math.Round(degrees * 3600))
	return fmt.Sprintf("%d°%02d'%02d\"", seconds/3600, seconds/60%60, seconds%60)
}
