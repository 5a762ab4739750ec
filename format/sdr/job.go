package sdr

import (
	"path/filepath"
	"slices"
	"strings"

	"fieldbook/format/internal/field"
	"fieldbook/format/internal/input"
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
	// Records come with no job record before them, so the job takes the file's name.
	unnamedJob = survey.Check{Code: "sdr-unnamed-job", Severity: survey.Warning,
		Advice: "send the whole job if these records belong to one that has a name"}
)

// Kinds of Record that are no type code.
const (
	// outsideKind is a line that no header governs, or one that is cut off. It
	// is written outside the frame, where no reader takes it for a record.
	outsideKind = "outside"
	// deletedKind prefixes a record deleted on the instrument.
	deletedKind = "DD"
)

// reader turns the lines of one job into its rows.
type reader struct {
	header
	job       *survey.Job
	findings  *survey.Findings
	hints     survey.Hints
	spellings spellings

	// The record being read, and the lines still to come.
	line   input.Line
	kind   string
	record layout.Record
	ahead  []input.Line

	named    bool // the job's own record has been met
	measured bool // a length has been met, which settles the job's unit
	now      survey.Moment
	// fullRuns counts, by type code, the latest records that all had their full width.
	fullRuns [100]int

	station    station
	instrument instrument
	sets       sets
	rtk        rtk
	design     design
	levels     levels
}

func readJob(f *input.File, p *part, s spellings) *survey.Job {
	job := &survey.Job{
		Kind:      survey.SurveyJob,
		Dialect:   strings.Join(strings.Fields(p.header.record.Field("version")), " "),
		Unit:      p.header.lengthUnit,
		AngleUnit: p.header.angleUnit,
		Integrity: p.integrity,
		FirstLine: p.firstLine,
		LastLine:  p.lastLine,
	}
	r := &reader{header: p.header, job: job, findings: f.Findings, hints: f.Hints, spellings: s}
	r.reserve(p.body)
	r.keepOutside(p.before)
	for _, lines := range [][]input.Line{p.shared, p.body} {
		for i := range lines {
			r.line, r.ahead = lines[i], lines[i+1:]
			r.read()
		}
	}
	r.keepOutside(p.after)
	r.endSet()
	r.finishStations()
	r.finishRTK()
	r.finishDesign()
	r.finishLeveling()
	if job.Name == "" {
		job.Name = strings.TrimSuffix(filepath.Base(f.Name), filepath.Ext(f.Name))
		r.findings.Add(unnamedJob.At(p.body[0].Number, "the job has no name of its own and is called %q, after the file", job.Name))
	}
	return job
}

// reserve sizes the bulk slices once. Points has room for those that
// reduction will add, which would otherwise copy them all.
func (r *reader) reserve(lines []input.Line) {
	var points, observations int
	for i := range lines {
		switch text := lines[i].Text; text[:min(len(text), 2)] {
		case "09", "11", "16", "17":
			observations++
		case "02", "08", "15", "18":
			points++
		}
	}
	r.job.Trail.Grow(len(lines))
	r.job.Points = slices.Grow(r.job.Points, points+observations)
	r.job.Observations = slices.Grow(r.job.Observations, observations)
}

func (r *reader) keepOutside(lines []input.Line) {
	for _, line := range lines {
		r.job.Records = append(r.job.Records, survey.Record{Line: line.Number, Kind: outsideKind, Text: trimEnd(line.Text)})
	}
}

func trimEnd(text string) string { return strings.TrimRight(text, " \t") }

// read takes one line.
func (r *reader) read() {
	text := trimEnd(r.line.Text)
	r.kind = kindOf(text)
	t := r.table.Type(text)
	switch {
	case r.line.Number == r.header.record.Line:
		r.readHeaderCopy()
		return
	case !isDownloadNote(text) && notedDamage(text) == "":
		r.job.Trail.Add(text)
	}
	switch {
	case t == nil || t.Code == "00":
		r.readUnknown(text)
		return
	case t.Code == "13":
		r.readNote(text[prefixEnd(text):])
	default:
		r.readRecord(t, text)
	}
	if len(text) > t.Width {
		r.loseJoined(t, text)
	}
}

func (r *reader) readRecord(t *layout.Type, text string) {
	flaw := r.record.Parse(t, r.line.Text)
	if flaw.Defect.Fatal() && t.Code == "01" && r.readNikonInstrument(text) {
		return
	}
	r.report(flaw)
	r.checkWidth(t, flaw)
	r.checkDesign(t)
	if flaw.Defect.Fatal() {
		r.keepText("", text)
		r.lose(t)
		return
	}
	r.measured = r.measured || t.HasLength && t.Code != "01"
	r.interpret(t)
}

// checkWidth notices characters lost from a record, which shift the digits after
// them into other fields. Short records are common, so it takes a writer that
// sends this type at full width, and a line whose padding nobody has trimmed.
func (r *reader) checkWidth(t *layout.Type, flaw layout.Flaw) {
	const habit = 2 // records
	run := &r.fullRuns[10*(t.Code[0]-'0')+t.Code[1]-'0']
	columns := field.NewRow(r.line.Text).Len()
	if columns == t.Width {
		*run++
		return
	}
	if *run >= habit && columns < t.Width && flaw.Defect == layout.Sound && strings.HasSuffix(r.line.Text, " ") {
		r.findings.Add(misaligned.At(r.line.Number, "the %s record has %d columns and those before it have %d, so its values may be shifted",
			t.Name, columns, t.Width))
	}
	*run = 0
}

// readHeaderCopy keeps the header. Its date is that of the download, so the
// trail takes only what gives the records their meaning.
func (r *reader) readHeaderCopy() {
	h := r.header.record
	r.job.Records = append(r.job.Records, h)
	r.job.Trail.Add(h.Field(layoutField) + h.Field("angle_unit") + h.Field("distance_unit") +
		h.Field("coordinate_order") + h.Field("angle_direction"))
}

func (r *reader) readUnknown(text string) {
	const codeWidth = 2
	switch code := text[:min(len(text), codeWidth)]; {
	case strings.EqualFold(code, deletedKind):
		r.keepText(deletedKind, text[codeWidth:])
		r.findings.Add(deletedRecord.At(r.line.Number, "the record was deleted on the instrument and is not used"))
	case len(code) == codeWidth && code != "00" && strings.Trim(code, "0123456789") == "":
		r.keepText("", text)
		r.findings.Add(unknownRecord.At(r.line.Number, "%s defines no record type %s", r.table.Layout, code).In("type", 1, code))
	default:
		r.keepText("", text)
		r.findings.Add(garbledLine.At(r.line.Number, "%.40q is not an SDR record", text).In("type", 1, r.kind))
	}
	// Other records show their loss in what follows them; a target height does not.
	if target := r.table.Type("03"); len(text) <= target.Width+1 && loneNumber().MatchString(text) {
		r.lose(target)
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
		r.lose(joined)
	}
}

// interpret derives rows from a sound record, and keeps it as a source.
func (r *reader) interpret(t *layout.Type) {
	spelling := r.spell()
	if spelling == "" {
		r.job.Records = append(r.job.Records, survey.Record{Line: r.line.Number, Kind: r.kind, Fields: r.record.Fields()})
	}
	switch t.Code {
	case "01":
		r.readInstrument(survey.Record{Fields: r.record.Fields()})
	case "02", "25":
		r.readStation()
	case "03":
		r.station.targetHeight = r.length("target_height")
	case "04":
		r.readCollimation()
	case "05":
		r.readAtmosphere()
	case "06":
		r.readScale()
	case "07":
		r.readBackBearing()
	case "08", "26":
		r.addPoint(sourceOf(r.kind), r.coordinates()).Spelling = spelling
	case "09":
		r.readObservation(spelling)
	case "10":
		r.name(survey.SurveyJob)
		r.readJobFlags()
	case "11":
		r.readReduced()
	case "12":
		r.readSet()
	case "14":
		r.readReceiver()
	case "60":
		r.addEquipment(survey.Level, r.record.Text("description"), r.record.Text("serial"))
		r.readLeveling(t.Code)
	case "61", "62", "63", "64", "65":
		r.readLeveling(t.Code)
	case "15", "16", "17", "18", "21", "50", "57":
		r.readRTK(t)
	case "24", "66", "96", "98", "99":
		r.readFix(t)
	}
}

// lose withdraws what an unreadable record would have replaced, so that later
// shots are not computed from the record before it.
func (r *reader) lose(t *layout.Type) {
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

// name takes the job's name and kind from its first JOB, ROAD or TEMPLATE record.
func (r *reader) name(kind survey.JobKind) {
	if !r.named {
		r.named, r.job.Kind, r.job.Name = true, kind, r.record.Text("name")
	}
}

func (r *reader) keepText(kind, text string) {
	r.job.Records = append(r.job.Records, survey.Record{Line: r.line.Number, Kind: kind, Text: text})
}
