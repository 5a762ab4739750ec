package sdr

import (
	"strings"

	"fieldbook/format/internal/field"
	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
)

var (
	// A line is of no record type that the specification defines; it is kept as text.
	unknownRecord = survey.Check{Code: "sdr-unknown-record", Severity: survey.Warning,
		Advice: "if the line is a damaged record, download the job again"}
	// A line does not start with a type code, or has run into the next, so a record is lost.
	garbledLine = survey.Check{Code: "sdr-garbled-line", Severity: survey.Error,
		Advice: "download the job again, or correct the line from the field notes"}
	// A record was deleted on the instrument and sent all the same; it is kept and not used.
	deletedRecord = survey.Check{Code: "sdr-deleted-record", Severity: survey.Info,
		Advice: "nothing to do"}
)

// checkWidth notices characters lost from a record, which shift the digits after
// them into other fields. Short records are common, so it takes a writer that
// sends this type at full width, and a line whose padding nobody has trimmed.
func (r *reader) checkWidth(t *layout.Type, flaw layout.Flaw) (shifted bool) {
	const habit = 2 // records
	if flaw.Defect.Fatal() {
		return false // it says nothing of the writer's habit
	}
	run := &r.fullRuns[10*(t.Code[0]-'0')+t.Code[1]-'0']
	columns := field.NewRow(r.line.Text).Len()
	if columns == t.Width {
		*run++
		return false
	}
	shifted = *run >= habit && columns < t.Width && flaw.Defect == layout.Sound && strings.HasSuffix(r.line.Text, " ")
	if shifted {
		r.findings.Add(misaligned.At(r.line.Number, "the %s record has %d columns and those before it have %d, so its values may be shifted",
			t.Name, columns, t.Width))
	}
	*run = 0
	return shifted
}

// distrust puts in doubt what the record being read has stated.
func (r *reader) distrust(code survey.Code) {
	if n := len(r.job.Points); n > 0 && r.job.Points[n-1].Line == r.line.Number {
		r.job.Points[n-1].Doubt = code
	}
	if n := len(r.job.Observations); n > 0 && r.job.Observations[n-1].Line == r.line.Number {
		r.job.Observations[n-1].Doubt = code
	}
	r.design.distrust(code)
	for i := len(r.job.Setups) - 1; i >= 0; i-- {
		s := &r.job.Setups[i]
		if s.Line != r.line.Number && s.BacksightLine != r.line.Number {
			break
		}
		s.Doubt = code
	}
}

func (r *reader) readUnknown(text string) {
	const codeWidth = 2
	switch code := text[:min(len(text), codeWidth)]; {
	case strings.EqualFold(code, deletedKind):
		r.keepText(deletedKind, text[codeWidth:])
		r.tell(deletedRecord, "the record was deleted on the instrument and is not used")
	case len(code) == codeWidth && code != "00" && strings.Trim(code, "0123456789") == "":
		r.keepText("", text)
		r.design.distrust(unknownRecord.Code)
		r.causes.add(code, unknownRecord.At(r.line.Number, "%s defines no record type %s", r.table.Layout, code).In("type", 1, code))
	default:
		r.keepText("", text)
		r.subject = "" // the line may have been another point's
		r.design.distrust(garbledLine.Code)
		r.findings.Add(garbledLine.At(r.line.Number, "%.40q is not an SDR record", text).In("type", 1, r.kind))
	}
	// Other records show their loss in what follows them; a target height does not.
	if target := r.table.Type("03"); len(text) <= target.Width+1 && loneNumber().MatchString(text) {
		r.lose(target, garbledLine.Code)
	}
}

var (
	loneNumber  = pattern(`^[^dD]\S{0,4} *-?\d+\.\d+$`)
	recordStart = pattern(`^\d\d([A-Z]{2}|F[12])`)
)

// loseJoined deals with a record that follows this one for want of a line end.
func (r *reader) loseJoined(t *layout.Type, text string) {
	rest := field.NewRow(text).Cut(t.Width+1, layout.PrefixWidth)
	if joined := r.table.Type(rest); joined != nil && recordStart().MatchString(rest) {
		r.findings.Add(garbledLine.At(r.line.Number, "a line end is missing, so the %s record that starts here was not used", joined.Name).
			In("type", t.Width+1, rest))
		r.lose(joined, garbledLine.Code)
	}
}

// lose withdraws what an unreadable record would have replaced, so that later
// shots are not computed from the record before it.
// The code is that of the finding on the record.
func (r *reader) lose(t *layout.Type, code survey.Code) {
	r.loseDesign(t, code)
	switch t.Code {
	case "01":
		r.assumeZenith()
	case "02", "25":
		r.loseStation()
	case "03":
		r.station.targetHeight = survey.Number{}
	case "04", "05", "06":
		r.loseCorrection(t)
	case "07":
		r.loseBackBearing()
	case "09":
		r.sets.tally()
	case "10":
		r.name(survey.SurveyJob)
		r.loseCorrection(t)
	case "12":
		r.loseSet()
	case "15", "21", "50", "57":
		r.loseRTK(t)
	case "62", "63", "64", "65":
		r.loseLeveling()
	}
}
