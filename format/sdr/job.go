package sdr

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"fieldbook/format/internal/input"
	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
)

var (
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
	causes    causes
	dateOrder survey.DateOrder
	spellings spellings

	// The record being read, and the lines still to come.
	line   input.Line
	kind   string
	record layout.Record
	ahead  []input.Line

	named    bool // the job's own record has been met
	measured bool // a length has been met, which settles the job's unit
	now      survey.Moment
	subject  string // the point that the latest record was about
	roadName string // of the road being set out
	// fullRuns counts, by type code, the latest records that all had their full width.
	fullRuns [100]int

	station    station
	instrument instrument
	sets       sets
	check      check
	rtk        rtk
	design     design
	levels     levels
}

// readJob returns a job and, if it is a road, the design that is still to be computed.
func readJob(f *input.File, p *part, s spellings) (*survey.Job, design) {
	job := &survey.Job{
		Kind:      survey.SurveyJob,
		Dialect:   strings.Join(strings.Fields(p.header.record.Field("version")), " "),
		Unit:      p.header.lengthUnit,
		AngleUnit: p.header.angleUnit,
		Integrity: p.integrity,
		FirstLine: p.firstLine,
		LastLine:  p.lastLine,
	}
	r := &reader{header: p.header, job: job, findings: f.Findings, dateOrder: f.Hints.DateOrder, spellings: s}
	r.inferDateOrder(p.body)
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
	r.finishMisses()
	r.finishRTK()
	r.finishDesign()
	r.finishLeveling()
	r.finishLocalDatum()
	if job.Name == "" {
		job.Name = strings.TrimSuffix(filepath.Base(f.Name), filepath.Ext(f.Name))
		if !r.headerless() { // or else the name was lost with it
			r.findings.Add(unnamedJob.At(p.body[0].Number, "the job has no name of its own and is called %q, after the file", job.Name))
		}
	}
	r.passOnGuesses(p.body[0].Number)
	r.causes.report(r.findings)
	return job, r.design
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
	case notedDamage(text) != "":
		r.readDamageNote(notedDamage(text))
		return
	case !isDownloadNote(text):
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
	if r.takeNarrowReals(t, flaw) {
		t, flaw = r.record.Type, layout.Flaw{}
	} else if flaw.Defect.Fatal() && t.Code == "01" && r.readNikonInstrument(text) {
		return
	}
	r.report(flaw)
	shifted := r.checkWidth(t, flaw) || flaw.Defect == layout.Misaligned
	r.checkDesign(t)
	if t.HasPoint && t.Code != "07" && t.Code != "12" {
		r.subject = cmp.Or(r.record.Text("target"), r.record.Text("point"))
	}
	if flaw.Defect.Fatal() {
		r.keepText("", text)
		r.lose(t, checkOf(flaw).Code)
		return
	}
	r.measured = r.measured || t.HasLength && t.Code != "01"
	isCheck := r.check.covers(r.kind, &r.record)
	if isCheck && statesPosition(t) {
		r.keepFields(shifted)
		return
	}
	var spelling survey.Spelling
	if !shifted {
		spelling = r.spell()
	}
	if spelling == "" {
		r.keepFields(shifted)
	}
	if r.interpret(t, spelling); isCheck {
		r.markCheckShot()
	}
	if shifted {
		r.distrust(misaligned.Code)
	}
}

// keepFields holds a record in general form. One whose values may have shifted
// keeps its text too, since laying it out again would hide the doubt.
func (r *reader) keepFields(shifted bool) {
	record := survey.Record{Line: r.line.Number, Kind: r.kind, Fields: r.record.Fields()}
	if shifted {
		record.Text = r.line.Text[prefixEnd(r.line.Text):]
	}
	r.job.Records = append(r.job.Records, record)
	r.listValues(r.record.Type, record)
}

// readHeaderCopy keeps the header. Its date is that of the download, so the
// trail takes only what gives the records their meaning.
func (r *reader) readHeaderCopy() {
	h := r.header.record
	r.job.Records = append(r.job.Records, h)
	r.job.Trail.Add(h.Field(layoutField) + h.Field("angle_unit") + h.Field("distance_unit") +
		h.Field("coordinate_order") + h.Field("angle_direction"))
}

// interpret derives rows from a readable record.
func (r *reader) interpret(t *layout.Type, spelling survey.Spelling) {
	switch r.job.Kind {
	case survey.RoadJob:
		r.readRoad(t)
	case survey.TemplateJob:
		r.readTemplate(t)
	}
	if "25" <= t.Code && t.Code <= "27" {
		r.readRoadCheck(t)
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
	case "28":
		r.roadName = r.record.Text("name")
	case "60":
		r.addEquipment(survey.Level, r.record.Text("description"), r.record.Text("serial"))
		r.readLeveling(t.Code)
	case "61", "62", "63", "64", "65":
		r.readLeveling(t.Code)
	case "15", "16", "17", "18", "21", "50", "57":
		r.readRTK(t)
	case "24", "66", "96", "98":
		r.readFix(t)
	case "99":
		r.rtk.localDatum = append(r.rtk.localDatum, survey.PointVersion{Line: r.line.Number, Name: r.record.Text("point")})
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
