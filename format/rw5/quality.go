package rw5

import (
	"strings"

	"fieldbook/format/internal/field"
	"fieldbook/survey"
)

// measure returns the member of a fix that a quality label names, and whether
// the value is a length.
func measure(f *survey.Fix, label string) (member *survey.Number, isLength bool) {
	switch label {
	case "HRMS", "HSDV", "HSIG":
		return &f.HorizontalRMSM, true
	case "VRMS", "VSDV", "VSIG":
		return &f.VerticalRMSM, true
	case "SATS", "NUMBER OF SATELLITES":
		return &f.Satellites, false
	case "AGE":
		return &f.CorrectionAgeS, false
	case "PDOP":
		return &f.PDOP, false
	case "HDOP":
		return &f.HDOP, false
	case "VDOP":
		return &f.VDOP, false
	}
	return nil, false
}

// solutions lists how a STATUS starts, in the languages met so far.
var solutions = []struct {
	prefix   string
	solution survey.Solution
}{
	{"FIX", survey.FixedSolution}, {"FIJ", survey.FixedSolution},
	{"FLO", survey.FloatSolution},
	{"DGPS", survey.DifferentialSolution}, {"DGNSS", survey.DifferentialSolution}, {"DIF", survey.DifferentialSolution},
	{"WAAS", survey.DifferentialSolution}, {"SBAS", survey.DifferentialSolution},
	{"AUT", survey.AutonomousSolution}, {"SINGLE", survey.AutonomousSolution},
	{"", survey.OtherSolution},
}

// quality reads a comment after a GNSS shot: a line of the averaging block, as
// "PDOP Avg: 1.4 Min: …", or the summary, as "HRMS:0.01, VRMS:0.02, …".
func (r *reader) quality(f *survey.Fix, text string) {
	label, rest, _ := strings.Cut(text, ":")
	label = strings.ToUpper(trim(label))
	if label, ok := strings.CutSuffix(label, " AVG"); ok {
		mean, _, _ := strings.Cut(trim(rest), " ")
		r.setMeasure(f, label, mean)
		return
	}
	// The first label may be translated; PDOP never is.
	if member, _ := measure(f, label); member == nil && !strings.Contains(rest, "PDOP:") {
		return
	}
	for part := range strings.SplitSeq(text, ",") {
		if field.Digits(part) {
			r.report("commas", badComment.At(r.line, "the quality line has decimal commas"))
			return
		}
	}
	for part := range strings.SplitSeq(text, ",") {
		// Some collectors cut the line short, so a label may have no value.
		label, content, _ := strings.Cut(part, ":")
		if label, content = strings.ToUpper(trim(label)), trim(content); label == "STATUS" {
			f.Solution = solutionOf(content)
		} else {
			r.setMeasure(f, label, content)
		}
	}
}

func solutionOf(status string) survey.Solution {
	for _, s := range solutions {
		if _, ok := after(status, s.prefix); ok && status != "" {
			return s.solution
		}
	}
	return ""
}

func (r *reader) setMeasure(f *survey.Fix, label, text string) {
	member, isLength := measure(f, label)
	switch v := decimal(text); {
	case member == nil || text == "" || strings.EqualFold(text, "N/A"):
	case v.Blank():
		r.report(label, badComment.At(r.line, "%s %.40q is not a number", label, text).In(label, 0, text))
	case isLength:
		*member = r.mode.unit.Convert(v, survey.Metre)
	default:
		*member = v
	}
}

// validReadings reads "9 of 10", or SurvPC 7's "XY: 10 Z: 10".
func (r *reader) validReadings(text string) {
	if rest, ok := after(text, "XY:"); ok {
		text = rest
	}
	if f := r.fix(); f != nil {
		count, _, _ := strings.Cut(text, " ")
		f.Readings = decimal(count)
	}
}

// fixedReadings gives the solution where no summary line does: fixed if every
// reading in the mean was.
func (r *reader) fixedReadings(text string) {
	count, _, _ := strings.Cut(text, " ")
	f, fixed := r.fix(), decimal(count)
	switch {
	case f == nil || f.Solution != "" || fixed.Blank() || f.Readings.Blank():
	case fixed.Float() > 0 && fixed.Float() >= f.Readings.Float():
		f.Solution = survey.FixedSolution
	default:
		f.Solution = survey.OtherSolution
	}
}
