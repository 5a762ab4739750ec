package rw5

import (
	"cmp"
	"math"
	"strings"

	"fieldbook/survey"
)

// pendingCheck gathers the Calculated, Measured and Delta comments in which a
// collector compares a pointing with the coordinates that it holds.
type pendingCheck struct {
	named                string // the point, if a heading gives it
	calculated, measured checkValues
}

// checkValues is one of those lines, in degrees and the job's unit.
type checkValues struct{ circle, distance, elevation survey.Number }

// checkHeading reads the rest of "Backsight Check: PT 20".
func (r *reader) checkHeading(text string) {
	if point, ok := after(text, "PT "); ok {
		text = point
	}
	r.block.check = pendingCheck{named: cmp.Or(text, r.station.setup.Backsight)}
}

// checkValues reads `AR0°00'05", HD60.550, Z20.000`. A check of the angle alone has only AR.
func (r *reader) checkValues(text string) (values checkValues) {
	for part := range strings.SplitSeq(text, ",") {
		part = trim(part)
		if content, ok := after(part, "AR"); ok {
			values.circle = r.mode.spelledAngle(content)
		} else if content, ok := after(part, "HD"); ok {
			values.distance = r.mode.unit.Convert(decimal(content), r.job.Unit)
		} else if content, ok := after(part, "Z"); ok {
			values.elevation = r.mode.unit.Convert(decimal(content), r.job.Unit)
		}
	}
	return values
}

// spelledAngle reads degrees, minutes and seconds parted by any signs, since
// the degree sign seldom survives an office copy. A lone number is as in a record.
func (m *mode) spelledAngle(text string) survey.Number {
	parts := strings.FieldsFunc(text, func(c rune) bool { return c != '.' && (c < '0' || c > '9') })
	degrees := math.NaN()
	switch len(parts) {
	case 1:
		if v, _, err := readAngle(parts[0], m.angles); err == nil {
			degrees = v
		}
	case 3:
		degrees = decimal(parts[0]).Float() + decimal(parts[1]).Float()/60 + decimal(parts[2]).Float()/3600
	}
	if strings.HasPrefix(text, "-") {
		degrees = -degrees
	}
	return survey.Known(degrees)
}

// checkDelta ends a check, and hands one on the backsight to its setup.
func (r *reader) checkDelta(text string) {
	c, delta := r.block.check, r.checkValues(text)
	r.block.check = pendingCheck{}
	onBacksight := survey.PointKey(c.named) == survey.PointKey(r.station.setup.Backsight)
	if i := r.block.observation; c.named == "" {
		onBacksight = i != 0 && r.job.Observations[i-1].Role == survey.BacksightShot
	}
	if !onBacksight {
		return
	}
	miss := func(measured, calculated, delta survey.Number) survey.Number {
		// A collector calculates 0 for what it does not know, and measures 0 with no prism.
		if calculated.Float() == 0 || measured.Float() == 0 {
			return survey.Number{}
		}
		return cmp.Or(delta, survey.Known(measured.Float()-calculated.Float()))
	}
	turned := cmp.Or(survey.Known(c.measured.circle.Float()-c.calculated.circle.Float()), delta.circle)
	r.noteBacksightCheck(survey.BacksightCheck{
		Line: r.line, Circle: c.calculated.circle, AngleMiss: survey.Known(math.Remainder(turned.Float(), 360)),
		DistanceMiss: miss(c.measured.distance, c.calculated.distance, delta.distance),
		HeightMiss:   miss(c.measured.elevation, c.calculated.elevation, delta.elevation),
	})
}
