package rw5

import (
	"cmp"
	"slices"
	"strings"

	"fieldbook/format/internal/field"
	"fieldbook/survey"
)

var (
	// An RW5 record has a value that cannot be read, or lacks a field it needs.
	badRecord = survey.Check{Code: "rw5-bad-record", Severity: survey.Error,
		Advice: "the record is kept but not used; correct it from the field notes and ingest the file again"}
	// An RW5 record has numbers with decimal commas, which cannot be told from its field separators.
	decimalComma = survey.Check{Code: "rw5-decimal-comma", Severity: survey.Error,
		Advice: "ingest the collector's own file, or save this one with decimal points"}
	// A line of an RW5 file is neither a record nor a comment.
	unreadableLine = survey.Check{Code: "rw5-unreadable-line", Severity: survey.Error,
		Advice: "if the line is a note, start it with --; otherwise download the job again"}
	// An RW5 file ends in the middle of a record.
	cutOffLine = survey.Check{Code: "rw5-cut-off", Severity: survey.Error,
		Advice: "the last record is not used, and later ones are missing; download the job again"}
	// The last record of an RW5 file has no line end, so its last field may be incomplete.
	unendedLine = survey.Check{Code: "rw5-unended", Severity: survey.Warning,
		Advice: "check the end of the line against the field notes"}
	// A line of plain text in an RW5 file was taken as a title or a note.
	plainText = survey.Check{Code: "rw5-plain-text", Severity: survey.Info,
		Advice: "nothing, unless the line was meant as a record"}
	// An RW5 record has a field that its type does not define, or a description that looks like another record.
	oddContent = survey.Check{Code: "rw5-odd-field", Severity: survey.Warning,
		Advice: "the text is kept and the rest of the record used; check that the line is not damaged"}
	// An RW5 record is of a type that no known collector writes.
	unknownRecord = survey.Check{Code: "rw5-unknown-record", Severity: survey.Warning,
		Advice: "the record is kept but not used; check that the line is not damaged"}
	// An RW5 job has TDS records of measurements, which are kept with their fields but give no points or observations.
	foreignRecords = survey.Check{Code: "rw5-tds-records", Severity: survey.Warning,
		Advice: "their fields are in the records table; to use their results, store them as points on the collector"}
)

// fault gives up the current record because of one of its fields.
func (r *reader) fault(index int, cause string) {
	if r.faulty {
		return
	}
	r.faulty = true
	f := r.rec.fields[index]
	// Faults have one cause if they spoil the readings on one target, or repeat one value.
	subject := cmp.Or(r.rec.value("FP"), f.Value)
	r.report(f.Name+cause+subject, badRecord.At(r.line, "%s record: %s %.40q %s", r.rec.kind, f.Name, f.Value, cause).In(f.Name, r.rec.column(index), f.Value))
}

// missing gives up the current record for want of something.
func (r *reader) missing(what string) {
	if !r.faulty {
		r.faulty = true
		r.report(r.rec.kind+what, badRecord.At(r.line, "%s record has no %s", r.rec.kind, what))
	}
}

// oddField judges a field that the record's layout does not list.
func (r *reader) oddField(index int) {
	f := r.rec.fields[index]
	holds := func(a, b string) bool { return strings.Contains(f.Value, a) && strings.Contains(f.Value, b) }
	switch {
	case f.Name == note:
		if strings.Contains(f.Value, ",") && (holds(",OP", ",FP") || holds(",OP", ",BP") || holds(",OP", ",N ") ||
			holds(",PN", ",EL") || holds("LS,H", ",HR")) {
			r.findings.Add(oddContent.At(r.line, "the description holds what looks like another record; a line end may be missing").
				In(note, r.rec.column(index), f.Value))
		}
	case r.rec.layout.open:
	case f.Name != "":
		r.report(f.Name, oddContent.At(r.line, "%s record has an unknown field %.40q", r.rec.kind, f.Name+f.Value).In(f.Name, r.rec.column(index), f.Value))
	case index > 0 && field.Digits(f.Value) && field.Digits(strings.TrimPrefix(r.rec.fields[index-1].Value, "-")):
		before := r.rec.fields[index-1]
		number := before.Value + "," + f.Value
		r.faulty = true
		r.report("", decimalComma.At(r.line, "%s record: %s %q has a decimal comma", r.rec.kind, before.Name, number).
			In(before.Name, r.rec.column(index-1), number))
	default:
		r.fault(index, "is a field with no tag")
	}
}

// cutOff judges a last record that has no line end, as sound files often do
// not. Its only measure is the record of the same type before it.
func (r *reader) cutOff() bool {
	if !r.rec.has(note) && r.check.parse(r.lastOf[r.rec.layout]) && stopsShort(&r.rec, &r.check) {
		r.findings.Add(cutOffLine.At(r.line, "the file ends in the middle of its last record, of type %s", r.rec.kind))
		return true
	}
	r.findings.Add(unendedLine.At(r.line, "the last record has no line end, and may have been cut off"))
	return false
}

// stopsShort reports whether rec, which has no description, lacks fields or
// decimals that the usual record has.
func stopsShort(rec, usual *record) bool {
	if len(rec.fields) == 0 {
		return true
	}
	decimals := func(text string) int {
		_, fraction, _ := strings.Cut(text, ".")
		return len(fraction)
	}
	last := rec.fields[len(rec.fields)-1]
	if last.Name == "" || last.Value == "" || decimals(last.Value) < decimals(usual.value(last.Name)) {
		return true
	}
	return usual.has(note) && len(rec.fields) < len(usual.fields)-1
}

// stray keeps a line that is neither a record nor a comment.
func (r *reader) stray(text string, unended bool) {
	expected := !r.begun || text[0] == '#' || r.plan.writesPlainText()
	switch damaged := r.suspect(text); {
	case expected && !damaged:
		r.keepText(textKind, text)
		r.report("", plainText.At(r.line, "%.60q is kept as a note", text))
	case unended:
		r.keepText(cutOffKind, text)
		r.findings.Add(cutOffLine.At(r.line, "the file ends with %.60q, which is not a whole record", text))
	default:
		r.block = block{}
		r.keepText(unreadableKind, text)
		r.findings.Add(unreadableLine.At(r.line, "%.60q is not an RW5 record", text))
	}
}

// suspect reports whether text is a record whose type was lost. If later shots
// would rest on it, they must not take the values of the record before.
func (r *reader) suspect(text string) bool {
	if text[0] == '#' {
		return false
	}
	text, _, _ = strings.Cut(strings.ToUpper(text), ","+note)
	has := func(tags ...string) bool {
		return slices.ContainsFunc(tags, func(tag string) bool { return strings.Contains(text, ","+tag) })
	}
	switch {
	case has("FP", "PN", "HCTM"), has("LA") && has("LN"):
	case has("MA") && has("RA") && r.plan.epochs && r.begun:
		r.loseAntennaHeight()
	case has("BS", "BC") || strings.HasPrefix(text, "BK") && r.begun:
		r.loseBacksight()
	case has("OP") || strings.HasPrefix(text, "OC") && r.begun:
		r.loseStation()
	case has("HI", "HR") || strings.HasPrefix(text, "LS") && r.begun:
		r.station.hi, r.station.hr = survey.Number{}, survey.Number{}
	case has("UN") && has("SF"):
		r.loseMode()
	default:
		return false
	}
	return true
}

// uninterpreted keeps a record of a type that gives no typed rows.
func (r *reader) uninterpreted(text string) {
	r.rec.layout = nil
	switch {
	case listed(settingKinds, r.rec.kind):
	case listed(foreignKinds, r.rec.kind):
		r.foreign.add(r.line, r.rec.kind)
	case !r.suspect(text) && !r.begun:
		r.stray(text, false) // a title with a comma near its start
		return
	default:
		r.block = block{}
		r.report(r.rec.kind, unknownRecord.At(r.line, "%s is not a known record type", r.rec.kind))
	}
	r.keepRecord(text)
}

// foreignTally gathers a job's TDS records into one finding.
type foreignTally struct {
	firstLine, count int
	kinds            []string
}

func (t *foreignTally) add(line int, kind string) {
	if t.count++; t.count == 1 {
		t.firstLine = line
	}
	if !slices.Contains(t.kinds, kind) {
		t.kinds = append(t.kinds, kind)
	}
}

func (t *foreignTally) report(findings *survey.Findings) {
	if t.count > 0 {
		findings.Add(foreignRecords.At(t.firstLine, "TDS records are kept with their fields but not interpreted: %d in all, of type %s",
			t.count, strings.Join(t.kinds, ", ")))
	}
}
