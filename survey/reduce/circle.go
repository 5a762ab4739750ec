package reduce

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"fieldbook/survey"
)

var (
	// A pointing on the backsight does not read what the setup's orientation record says it should.
	backsightCircle = survey.Check{Code: "backsight-reading", Severity: survey.Warning,
		Advice: "the shots of this setup may be rotated by the difference; check them against a known point"}
	// The orientation record has an old circle reading. The collector's own check on the backsight gives the right one, which is used.
	staleCircle = survey.Check{Code: "stale-circle", Severity: survey.Warning,
		Advice: "compare one shot of this setup with the collector's coordinate file"}
)

// circle is what is known of the horizontal circle under one orientation record.
// It bears on single shots; a set is oriented by its own pointings on the backsight.
type circle struct {
	check survey.BacksightCheck
	// verified is the last line before any fault on which it read as recorded.
	verified int
	// fault puts the shots after line verified in doubt.
	fault *cause
	// ofSet says that the recorded reading is a set's mean, and so is on neither face.
	ofSet bool
	// moved is a set's last pointing on the backsight, if that left the circle elsewhere.
	moved *survey.Observation
	// pointings are the single ones on the backsight, in line order.
	pointings []backsightPointing
	// drift is from the collector's check, which bears on all the shots.
	drift drift
}

// backsightPointing has no drift if it reads as recorded.
type backsightPointing struct {
	line int
	drift
}

// driftAt returns the drift that the pointings on either side of a line show.
func (c *circle) driftAt(line int) drift {
	if c == nil {
		return drift{}
	}
	d := c.drift
	next, _ := slices.BinarySearchFunc(c.pointings, line, func(p backsightPointing, line int) int { return cmp.Compare(p.line, line) })
	for _, p := range c.pointings[max(next-1, 0):min(next+1, len(c.pointings))] {
		d.add(p.drift)
	}
	return d
}

// isFaulty reports whether the circle has a finding that bears on a line.
func (c *circle) isFaulty(line int) bool {
	d := c.driftAt(line)
	return c.doubts(line) || d.cause != nil && !d.cause.latent
}

func (c *circle) doubts(line int) bool { return c != nil && c.fault != nil && line > c.verified }

// checkCircles compares the pointings on each backsight with the recorded reading.
func (r *reduction) checkCircles() {
	byLine, checked := map[int]*circle{}, false
	for _, s := range r.setups {
		if s.circle = byLine[s.BacksightLine]; s.circle == nil || s.BacksightLine == 0 {
			s.circle = new(circle)
			byLine[s.BacksightLine] = s.circle
		}
		if s.Check.Line != 0 {
			s.circle.check, checked = s.Check, true
		}
	}
	if checked {
		r.mendStaleCircles()
	}
	for i := range r.job.Observations {
		if o := &r.job.Observations[i]; o.Kind == survey.Raw && o.Role != survey.IgnoredShot && !o.Horizontal.Blank() {
			r.followCircle(o, r.setupOf(o))
		}
	}
	for _, s := range r.setups {
		r.checkCollectorsReading(s)
	}
}

// readsOtherThan returns how far a pointing is from a circle reading, and whether that is a blunder.
func (r *reduction) readsOtherThan(reading float64, o *survey.Observation, s *setup) (off float64, blunder bool) {
	p := fold(o, &s.Corrections)
	distance, _ := p.components()
	limit := r.directionLimit(distance)
	if onFace2(o) {
		limit = r.angleLimit(distance)
	}
	off = turn(reading, p.circle)
	if r.faceUnknown(o) {
		off = math.Remainder(off, 180)
	}
	return off, math.Abs(off) > limit
}

// mendStaleCircles takes the collector's word over an orientation record's. That needs
// a check that passed, a pointing that shows it, and none that bears the record out.
func (r *reduction) mendStaleCircles() {
	type evidence struct{ forCheck, forRecord bool }
	suspects := map[*circle]evidence{}
	for i := range r.job.Observations {
		o := &r.job.Observations[i]
		s := r.setupOf(o)
		check := &s.circle.check
		if check.Circle.Blank() || s.Circle.Blank() || o.Horizontal.Blank() || o.Role == survey.IgnoredShot ||
			math.Abs(turn(check.Circle.Float(), s.Circle.Float())) <= pointingError {
			continue
		}
		_, missesCheck := r.readsOtherThan(check.Circle.Float(), o, s)
		e := suspects[s.circle]
		e.forCheck = e.forCheck || !missesCheck && !r.missesInAngle(s)
		e.forRecord = e.forRecord || o.Line < check.Line && r.isSoundBacksight(o, s)
		suspects[s.circle] = e
	}
	reported := map[*circle]bool{}
	for _, s := range r.setups {
		if e := suspects[s.circle]; !e.forCheck || e.forRecord {
			continue
		}
		check := s.circle.check
		if !reported[s.circle] {
			reported[s.circle] = true
			r.causes.add(staleCircle, s.BacksightLine, fmt.Sprintf(
				"the circle is recorded as %s on backsight %s, but the collector's check on line %d shows that it read %s; the shots are oriented by that",
				r.angle(bearing(s.Circle.Float())), s.Backsight, check.Line, r.angle(bearing(check.Circle.Float()))))
		}
		s.Circle = check.Circle
	}
}

// missesInAngle reports whether the collector's check on the backsight failed in direction.
func (r *reduction) missesInAngle(s *setup) bool {
	return math.Abs(math.Remainder(s.circle.check.AngleMiss.Float(), 180)) > r.angleLimit(math.NaN())
}

func (r *reduction) followCircle(o *survey.Observation, s *setup) {
	c := s.circle
	if !s.sights(o) {
		if c.moved != nil && !inSet(o) {
			r.doubtMovedCircle(o, s)
		}
		return
	}
	off, blunder := r.readsOtherThan(s.Circle.Float(), o, s)
	if inSet(o) {
		c.ofSet = c.ofSet || o.Line < s.BacksightLine
		if c.moved = nil; blunder {
			c.moved = o
		}
		return
	}
	pointing := backsightPointing{line: o.Line}
	if blunder || math.Abs(off) > r.noiseIn(o, c) {
		pointing.drift = driftOf(r.causes.ofAngle(s, backsightCircle, o.Line, off, blunder, func() string {
			return fmt.Sprintf("backsight %s reads %s, but the setup has it at %s: %s apart",
				s.Backsight, r.angle(bearing(s.Circle.Float()+off)), r.angle(bearing(s.Circle.Float())), r.angle(off))
		}), off)
	}
	if blunder && math.Abs(off) > grossAngle {
		c.moved, c.fault = nil, pointing.cause
		return
	}
	if c.pointings = append(c.pointings, pointing); c.fault == nil {
		c.moved, c.verified = nil, o.Line
	}
}

// noiseIn returns by how much a sound pointing on the backsight may differ from the recorded reading.
func (r *reduction) noiseIn(o *survey.Observation, c *circle) float64 {
	switch {
	case onFace2(o) || r.faceUnknown(o):
		return pointingError
	case c.ofSet:
		return sameFaceError
	}
	return pointingNoise
}

// doubtMovedCircle doubts the shots after a set that advanced the circle, since
// nothing says whether the crew set it back.
func (r *reduction) doubtMovedCircle(shot *survey.Observation, s *setup) {
	c := s.circle
	last := c.moved
	if c.moved = nil; c.fault != nil {
		return
	}
	reading := fold(last, &s.Corrections).circle
	c.verified, c.fault = last.Line, r.causes.inOccupation(s, backsightCircle, shot.Line, func() string {
		return fmt.Sprintf("the set before this shot left the circle at %s on backsight %s (line %d), but the setup has it at %s",
			r.angle(bearing(reading)), s.Backsight, last.Line, r.angle(bearing(s.Circle.Float())))
	}).turns(turn(reading, s.Circle.Float()))
}

// checkCollectorsReading covers a check on the backsight that was stored under another name, or not at all.
func (r *reduction) checkCollectorsReading(s *setup) {
	c := s.circle
	if c.fault != nil || c.check.Line == 0 {
		return
	}
	// A check that follows a sound pointing is of that pointing, whatever it calls the angle.
	after, _ := slices.BinarySearchFunc(r.job.Observations, c.check.Line, func(o survey.Observation, line int) int { return cmp.Compare(o.Line, line) })
	unexpected := math.Abs(turn(c.check.Circle.Float(), s.Circle.Float())) > pointingError &&
		(after == 0 || !r.isSoundBacksight(&r.job.Observations[after-1], s))
	miss := math.Remainder(c.check.AngleMiss.Or(0), 180)
	if c.drift.cause != nil || !unexpected && math.Abs(miss) <= sameFaceError {
		return
	}
	reading := c.check.Circle.Or(s.Circle.Float()) + c.check.AngleMiss.Or(0)
	if unexpected {
		miss = turn(s.Circle.Float(), reading)
	}
	why := r.causes.ofAngle(s, backsightCircle, c.check.Line, miss, unexpected || r.missesInAngle(s), func() string {
		return fmt.Sprintf("in the collector's check, backsight %s reads %s, but the setup has it at %s",
			s.Backsight, r.angle(bearing(reading)), r.angle(bearing(s.Circle.Float())))
	})
	if !unexpected && math.Abs(miss) <= grossAngle {
		c.drift = driftOf(why, miss)
	} else if c.fault = why; c.verified > c.check.Line {
		c.verified = 0
	}
}

func (r *reduction) isSoundBacksight(o *survey.Observation, s *setup) bool {
	_, blunder := r.readsOtherThan(s.Circle.Float(), o, s)
	return s.sights(o) && !blunder
}

// checkUnnamedCheck knows a stale circle by a shot under a new name that has the backsight's
// distance and height, and reads its azimuth: the crew set azimuths, and the record has the last one.
func (r *reduction) checkUnnamedCheck(o *survey.Observation, s *setup, l leg) {
	c := s.circle
	if !s.sighted.Planar() || c.fault != nil || c.verified != 0 || c.check.Line != 0 {
		return
	}
	reading := fold(o, &s.Corrections).circle
	if s.Circle.Or(0) == 0 || !(math.Abs(turn(s.azimuth, reading)) <= sameFaceError) {
		return
	}
	distance, rise := s.sighted.Shift(s.origin)
	if _, blunder := r.readsOtherThan(s.Circle.Float(), o, s); blunder &&
		math.Abs(l.horizontal-distance.Float()) <= r.tolerance[plan] && math.Abs(l.rise-rise.Float()) <= r.tolerance[height] {
		c.fault = r.causes.inOccupation(s, backsightCircle, o.Line, func() string {
			return fmt.Sprintf("%s has the distance and height of backsight %s and reads %s, but the setup has the backsight at %s",
				o.Target, s.Backsight, r.angle(bearing(reading)), r.angle(bearing(s.Circle.Float())))
		}).turns(turn(reading, s.Circle.Float()))
	}
}
