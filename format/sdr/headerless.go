package sdr

import (
	"slices"
	"strings"

	"fieldbook/format/internal/input"
	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
)

// The file has SDR records but no header, so their units and order of coordinates are assumed, and its points are in doubt.
var noHeader = survey.Check{Code: "sdr-no-header", Severity: survey.Warning,
	Advice: "if that is right, there is nothing to do; if not, send the job with its header, or put one on its first line"}

// headerlessDialect follows the layout in the dialect of a job that came with no header.
const headerlessDialect = " without a header"

// pointRecord is how a record that names a point starts.
var pointRecord = pattern(`^(0[2789]|11)(?i:[A-Z][A-Z12])`)

// headerlessLayout returns the layout that a line proves by holding a point and
// a decimal number in its columns, or "".
func headerlessLayout(text string) Layout {
	if !pointRecord().MatchString(text) {
		return ""
	}
	// The narrow columns come first, since a short line fits the wide ones merely by lacking them.
	for _, l := range []Layout{SDR2x, SDR33} {
		var record layout.Record
		if record.Parse(layout.For(l, false).Type(text), text).Defect == layout.Sound &&
			slices.ContainsFunc(record.Values(), func(v layout.Value) bool { return v.Decimals > 0 }) {
			return l
		}
	}
	return ""
}

// isAnyHeader reports whether a line is, or was before it was damaged, the
// header of this format or of a relative such as Trimble's DC.
func isAnyHeader(text string) bool {
	return strings.HasPrefix(text, "00") || strings.Contains(text, "SDR") && strings.Contains(text, headerStart[:layout.PrefixWidth])
}

// assumeHeader returns a header for a file that has records and none of its own, or else nil.
func assumeHeader(lines []input.Line) *header {
	h := &header{lengthUnit: survey.Metre, angleUnit: survey.Degree}
	for i := range lines {
		if isAnyHeader(lines[i].Text) {
			return nil
		}
		if h.table == nil {
			h.table = layout.For(headerlessLayout(lines[i].Text), false)
		}
	}
	if h.table == nil {
		return nil
	}
	h.record.Fields = []survey.Field{{Name: "version", Value: string(h.table.Layout) + headerlessDialect}}
	h.maker, h.angleUnit = makerOf("", lines), angleUnitOf(h.table, lines)
	return h
}

// angleUnitOf returns the first unit whose circle holds every horizontal reading.
func angleUnitOf(table *layout.Table, lines []input.Line) survey.AngleUnit {
	var record layout.Record
	widest := 0.0
	for i := range lines {
		if t := table.Type(lines[i].Text); t != nil && t.Code == "09" && record.Parse(t, lines[i].Text).Defect == layout.Sound {
			widest = max(widest, record.Number("horizontal").Or(0))
		}
	}
	for _, unit := range []survey.AngleUnit{survey.Degree, survey.Gon} {
		if widest*unit.Degrees() <= fullCircle {
			return unit
		}
	}
	return survey.Mil
}

// headerless reports whether the header is only assumed.
func (h *header) headerless() bool { return h.record.Line == 0 }

// passOnGuesses puts in doubt whatever rests on a guess about the header.
func (r *reader) passOnGuesses(firstLine int) {
	code, all := assumption.Code, r.gridGuessed
	if r.headerless() {
		code, all = noHeader.Code, true
		r.findings.Add(noHeader.At(firstLine, "the file has no header, so job %q was read as %s with distances in %s, angles in %ss and northings first",
			r.job.Name, r.table.Layout, unitNames[r.job.Unit], r.job.AngleUnit))
	}
	for i := 0; all && i < len(r.job.Points); i++ {
		r.job.Points[i].Doubt = code
	}
	for i := 0; (all || r.anglesGuessed) && i < len(r.job.Setups); i++ {
		r.job.Setups[i].Doubt = code
	}
}

var unitNames = map[survey.LengthUnit]string{survey.Metre: "metres", survey.Foot: "feet", survey.USFoot: "US survey feet"}
