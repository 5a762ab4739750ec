package vertobs

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"fieldbook/format/internal/field"
	"fieldbook/format/internal/input"
	"fieldbook/survey"
	"fieldbook/survey/leveling"
)

// Parser is the reader's version. It rises whenever the same bytes would give other rows.
const Parser = 2

// Detect reports whether the file has a VERT OBS identification record near its
// start or, having lost that, the records of a leveling line.
func Detect(f *input.File) bool {
	const enough = 40
	lines := f.HeadLines()
	var kinds []string
	for _, text := range lines[:min(len(lines), enough)] {
		if code, aligned, ok := codeOf(asTyped(text)); ok {
			kinds = append(kinds, kindOf(code, aligned))
		}
	}
	// Other Bluebook data sets use the same codes, under a first record of their own.
	return slices.Contains(kinds, identification) ||
		len(kinds) > 0 && kinds[0] == lineInformation && (slices.Contains(kinds, fieldAbstract) || slices.Contains(kinds, instrument))
}

// Read returns a job for each data set in the file.
func Read(f *input.File) ([]*survey.Job, error) {
	lines, _, err := f.Cards(CardWidth)
	if err != nil {
		return nil, err
	}
	var jobs []*survey.Job
	set := newDataSet(f)
	for line := range lines {
		line.Text = asTyped(line.Text)
		code, aligned, ok := codeOf(line.Text)
		kind := ""
		if ok {
			kind = kindOf(code, aligned)
		}
		if kind == identification && set.begun() {
			jobs, set = append(jobs, set.finish()), newDataSet(f)
		}
		set.take(line, kind, aligned)
	}
	return append(jobs, set.finish()), nil
}

// dataSet is a job being read.
type dataSet struct {
	file     *input.File
	findings *survey.Findings
	job      *survey.Job
	out      *survey.Leveling

	created                  survey.Date
	datum                    string
	submitter, submitterName string
	titles, comments         []string // of the current line
	order                    order
	inferred                 map[string]bool // the assumptions already reported

	calibrations
	observations
}

func newDataSet(f *input.File) *dataSet {
	job := &survey.Job{
		Format: survey.VertObs, Work: survey.LevelingWork, Kind: survey.LevelingJob, Dialect: "VERT OBS",
		Unit: survey.Metre, AngleUnit: survey.Degree,
	}
	return &dataSet{
		file: f, findings: f.Findings, job: job, out: &job.Leveling, inferred: map[string]bool{},
		order:        order{findings: f.Findings},
		calibrations: calibrations{units: map[survey.EquipmentID]survey.RodUnit{}},
		observations: newObservations(),
	}
}

func (d *dataSet) begun() bool { return d.order.previous != "" }

// take keeps a line as a record, and reads it if it is a card.
func (d *dataSet) take(line input.Line, kind, aligned string) {
	if d.job.FirstLine == 0 {
		d.job.FirstLine = line.Number
	}
	d.job.LastLine = line.Number
	aligned = strings.TrimRight(aligned, " \t")
	if why, ok := d.unreadable(line, kind, aligned); ok {
		d.findings.Add(why)
		text := strings.TrimRight(line.Text, " \t")
		d.job.Records = append(d.job.Records, survey.Record{Line: line.Number, Text: text})
		d.job.Trail.Add(text)
		d.skip(line.Number, kind, why.Check == unusableCard)
		return
	}
	if !strings.HasPrefix(line.Text, aligned) {
		d.findings.Add(aboutCard(irregularCard, line.Number, "the record's code starts in column %d, so the record is read shifted to its place",
			strings.Index(line.Text, "*")+1))
	}
	c, record := newCard(line.Number, kind, aligned, d.findings)
	d.order.check(c)
	d.interpret(c)
	switch {
	case kind == identification:
		if end := lineEndOf(d.file.Head); end != "" {
			record.Fields = append(record.Fields, survey.Field{Name: lineEndField, Value: end})
		}
		d.job.Trail.Add(strings.TrimRight(c.row.Cut(7, 62), " ")) // without the date of creation
	case kind != termination:
		d.job.Trail.Add(aligned[sequence.width():]) // an insertion may renumber the rest
	case line.Unended:
		record.Fields = append(record.Fields, survey.Field{Name: unendedField, Value: "yes"})
	}
	d.job.Records = append(d.job.Records, record)
}

// unreadable says why a line cannot be cut into fields, if it cannot.
func (d *dataSet) unreadable(line input.Line, kind, aligned string) (survey.Finding, bool) {
	start := field.NewRow(line.Text).Cut(1, 12)
	switch control := strings.IndexFunc(aligned, unicode.IsControl); {
	case kind == "" && d.begun() && strings.Contains(start, "*") && strings.ContainsAny(start, "0123456789"):
		return aboutCard(unusableCard, line.Number, "%q does not have the code of a VERT OBS record", start), true
	case kind == "":
		return aboutCard(notACard, line.Number, "%.40q has no record code", strings.TrimSpace(line.Text)), true
	case control >= 0:
		column, what := field.NewRow(aligned[:control]).Len()+1, "a control character"
		if aligned[control] == '\t' {
			what = "a tab"
		}
		return unusableCard.At(line.Number, "%s has %s at cc %d, so its columns cannot be counted: use blanks", label(kind), what, column).
			In("", column, ""), true
	case line.Unended && kind != termination && field.NewRow(line.Text).Len() < CardWidth:
		// A number that is cut short would pass for another.
		column := field.NewRow(line.Text).Len()
		return unusableCard.At(line.Number, "the file ends at cc %d of this %s record", column, label(kind)).In("", column, ""), true
	}
	return survey.Finding{}, false
}

// skip keeps the records after a lost one from being tied to one before it.
func (d *dataSet) skip(line int, kind string, wasData bool) {
	switch {
	case !wasData:
	case kind == lineInformation:
		d.startLine(survey.LevelLine{Line: line})
		d.order.previous = kind
	case kind == equipmentSet || kind == "":
		d.set, d.order.inSet = survey.EquipmentSet{}, true
	case kind == identification:
		d.order.previous = kind
	}
}

func (d *dataSet) interpret(c *card) {
	if c.kind != rodCalibration {
		d.closeCalibration()
	}
	switch c.kind {
	case identification:
		d.identification(c)
	case lineInformation:
		d.lineInformation(c)
	case comment:
		d.comments = append(d.comments, c.freeText())
	case instrument:
		d.instrument(c)
	case rod:
		d.rod(c)
	case standardization:
		d.standardization(c)
	case rodCalibration:
		d.rodCalibration(c)
	case fieldAbstract:
		d.mark(c)
	case equipmentSet:
		d.equipmentSet(c)
	case running, crossing:
		d.running(c)
	case correction:
		d.correction(c)
	case termination:
		if code := strings.ToUpper(c.cut(&jobCode)); d.job.Name != "" && code != d.job.Name {
			c.report(unterminatedDataSet, &jobCode, "is not %s, with which the data set began", d.job.Name)
		}
	default:
		d.currentLine(c)
		d.titles = append(d.titles, c.freeText())
	}
}

var datums = map[string]string{"29": "NGVD 29", "88": "NAVD 88", "LT": "local tidal", "PR": "PRVD 02"}

func (d *dataSet) identification(c *card) {
	d.job.Name, d.datum, d.created = strings.ToUpper(c.cut(&jobCode)), datums[c.code("datum")], c.date("created", nil)
	d.submitter, d.submitterName = c.text("agency"), c.text("agency_name")
}

// assume reports an inference the first time that it is made of a field.
func (d *dataSet) assume(c *card, name, format string, args ...any) {
	if !d.inferred[name] {
		d.inferred[name] = true
		c.flag(timeInferred, name, format, args...)
	}
}

func (d *dataSet) finish() *survey.Job {
	d.closeCalibration()
	d.closeLine()
	d.order.finish(d.job.LastLine)
	if d.job.Name == "" {
		d.job.Name = d.file.Name[strings.LastIndexAny(d.file.Name, `/\`)+1:]
	}
	d.job.Surveyed = surveyed(d.out)
	leveling.ReviewAlone(d.job, d.findings)
	return d.job
}

// surveyed is the start of the first running, or else of the first line.
func surveyed(l *survey.Leveling) survey.Moment {
	var first survey.Moment
	consider := func(m survey.Moment) {
		if m.Local != 0 && (first.Local == 0 || m.Local < first.Local) {
			first = m
		}
	}
	for _, r := range l.Runnings {
		if r.Start.Local == 0 {
			r.Start.Local = r.Date.Midnight()
		}
		consider(r.Start)
	}
	if first.Local != 0 {
		return first
	}
	for _, line := range l.Lines {
		consider(survey.Moment{Local: line.Began.Midnight()})
	}
	return first
}

// lineEndOf names the line end of a file, as a key of lineEnds.
func lineEndOf(head []byte) string {
	inner := bytes.TrimRight(head, "\r\n\x00\x1a")
	switch cr, lf := bytes.ContainsRune(inner, '\r'), bytes.ContainsRune(inner, '\n'); {
	case cr && lf:
		return "crlf"
	case cr:
		return "cr"
	case lf:
		return ""
	}
	return "none"
}
