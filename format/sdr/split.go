package sdr

import (
	"cmp"
	"slices"
	"strings"

	"fieldbook/format/internal/field"
	"fieldbook/format/internal/input"
	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
)

var (
	// Text such as a title stands outside any transmission; it is kept and not interpreted.
	outsideText = survey.Check{Code: "sdr-outside-text", Severity: survey.Info,
		Advice: "nothing to do, unless the text was meant as a record"}
	// Records stand where no header gives their units: before it, or after the end of the transmission.
	outsideRecords = survey.Check{Code: "sdr-outside-records", Severity: survey.Error,
		Advice: "move the records between a header and its ETX line, or download the job again"}
	// The file stops inside a record, which is kept as text and not used.
	cutRecord = survey.Check{Code: "sdr-cut-record", Severity: survey.Error,
		Advice: "download the job again; if the line is whole, end it with a line break"}
	// The last record is short and has no line end, so its last fields may be lost.
	unendedRecord = survey.Check{Code: "sdr-unended-record", Severity: survey.Warning,
		Advice: "compare the last record with the instrument"}
)

// part is the lines of one job.
type part struct {
	header header
	// shared is the header and unit note of a job that is not the first in
	// its transmission. The first has them in its body.
	shared []input.Line
	body   []input.Line
	// before and after are lines outside any transmission.
	before, after       []input.Line
	firstLine, lastLine int
	integrity           survey.Integrity
}

// splitter divides a file into jobs and checks its transmissions.
type splitter struct {
	findings  *survey.Findings
	parts     []*part
	checksums []Checksum

	waiting []input.Line // outside lines that precede the first job
	// Of the transmission under way:
	framed    bool
	firstLine int // 0 between transmissions
	lastLine  int
	firstPart int // index in parts
	sum       sum
}

func split(f *input.File) (*splitter, error) {
	all, most, err := f.Lines()
	if err != nil {
		return nil, err
	}
	lines := slices.AppendSeq(make([]input.Line, 0, most), all)
	s := &splitter{findings: f.Findings}
	for len(lines) > 0 {
		if s.mark(&lines[0]) {
			lines = lines[1:]
			continue
		}
		// A stretch runs up to the next mark or header.
		n := 1
		for n < len(lines) && !isBoundary(lines[n].Text) {
			n++
		}
		s.stretch(lines[:n])
		lines = lines[n:]
	}
	s.end(false, "")
	return s, nil
}

func isBoundary(text string) bool {
	if len(text) >= 2 && field.Digits(text[:2]) {
		return isHeader(text)
	}
	_, starts := cutStart(text)
	_, _, ends := cutEnd(text)
	return starts || ends
}

// mark acts on the ETX or STX of a line and strips it. It reports whether
// that was all the line held.
func (s *splitter) mark(line *input.Line) bool {
	text := line.Text
	if stated, rest, ok := cutEnd(text); ok {
		if s.firstLine != 0 {
			s.lastLine = line.Number
			s.end(true, stated)
		}
		text = rest
	}
	if rest, ok := cutStart(text); ok {
		s.end(false, "")
		s.framed, s.firstLine, s.lastLine = true, line.Number, line.Number
		text = rest
	}
	if isHeader(text) {
		// Marks, noise and byte-order marks before a header are not data.
		line.Raw = line.Raw[max(0, strings.Index(line.Raw, text[:len(headerStart)])):]
	}
	line.Text = text
	return text == ""
}

// end closes the transmission under way, if there is one.
func (s *splitter) end(hasETX bool, stated string) {
	if s.firstLine == 0 {
		return
	}
	checksum := s.sum.compare(stated)
	checksum.CutOff = s.framed && !hasETX
	s.checksums = append(s.checksums, checksum)
	checksum.vouchFor(s.parts[s.firstPart:])
	s.findings.Add(checksum.finding(s.lastLine, stated))
	if n := len(s.parts); n > 0 {
		s.parts[n-1].lastLine = s.lastLine
	}
	s.framed, s.firstLine, s.firstPart, s.sum = false, 0, len(s.parts), 0
}

// stretch takes lines that have no mark among them, and no header but the first.
func (s *splitter) stretch(lines []input.Line) {
	headed := isHeader(lines[0].Text)
	// One frame may hold several headers; without a frame, each starts a transmission.
	if headed && !s.framed {
		s.end(false, "")
		s.firstLine = lines[0].Number
	}
	if s.firstLine != 0 {
		for i := range lines {
			s.sum.add(lines[i].Raw)
		}
		s.lastLine = lines[len(lines)-1].Number
	}
	if !headed {
		s.reportOutside(lines)
		s.keepOutside(lines)
		return
	}
	h, ok := readHeader(lines, s.findings)
	if !ok {
		s.keepOutside(lines)
		return
	}
	whole := len(lines)
	if s.isCut(h.table, lines[whole-1], lines[:whole-1]) {
		whole--
	}
	s.jobs(h, lines[:whole])
	s.keepOutside(lines[whole:])
}

func (s *splitter) reportOutside(lines []input.Line) {
	table := layout.For(SDR33, false)
	for _, line := range lines {
		text := line.Text
		if table.Type(text) != nil && len(text) > layout.PrefixWidth && 'A' <= text[2] && text[2] <= 'Z' {
			s.findings.Add(outsideRecords.At(line.Number, "the lines from here to line %d are under no header and were not used",
				lines[len(lines)-1].Number))
			return
		}
	}
	s.findings.Add(outsideText.At(lines[0].Number, "%.40q stands outside the transmission and is kept as text", lines[0].Text))
}

func (s *splitter) keepOutside(lines []input.Line) {
	if len(s.parts) == 0 {
		s.waiting = append(s.waiting, lines...)
	} else if len(lines) > 0 {
		last := s.parts[len(s.parts)-1]
		last.after = append(last.after, lines...)
		last.lastLine = lines[len(lines)-1].Number
	}
}

// isCut reports whether the file stops inside its last line.
func (s *splitter) isCut(table *layout.Table, line input.Line, before []input.Line) bool {
	t, columns := table.Type(line.Text), field.NewRow(line.Text).Len()
	if !line.Unended || t == nil || isHeader(line.Text) || columns >= t.Width {
		return false
	}
	if !s.framed && endsBetweenValues(t, line.Text) && !stopsInPadding(table, line.Text, before) {
		s.findings.Add(unendedRecord.At(line.Number, "the last record stops at column %d of %d with no line end", columns, t.Width))
		return false
	}
	s.findings.Add(cutRecord.At(line.Number, "the file stops at column %d of this %s record, which was not used", columns, t.Name).
		In(t.FieldAt(columns).Name, columns, ""))
	return true
}

// stopsInPadding reports whether a line ends in blanks, so that no editor has
// trimmed it, and yet is shorter than the record of its type before it.
func stopsInPadding(table *layout.Table, text string, before []input.Line) bool {
	t := table.Type(text)
	for _, line := range slices.Backward(before) {
		if table.Type(line.Text) == t {
			return strings.HasSuffix(text, " ") && field.NewRow(line.Text).Len() == t.Width
		}
	}
	return false
}

// endsBetweenValues reports whether a short line can have lost no digit of a
// number it holds, as when an editor has trimmed its blanks.
func endsBetweenValues(t *layout.Type, text string) bool {
	var record layout.Record
	if record.Parse(t, text).Defect.Fatal() {
		return false
	}
	i := slices.Index(t.Fields, t.FieldAt(field.NewRow(text).Len()))
	if i < 0 || t.Fields[i].Kind == layout.Text || strings.HasSuffix(text, " ") {
		return true
	}
	// A writer gives neighbouring numbers the same decimals.
	values := record.Values()
	return i > 0 && values[i].Decimals > 0 && values[i].Decimals == values[i-1].Decimals
}

// jobs divides the lines under one header.
func (s *splitter) jobs(h header, lines []input.Line) {
	var shared, unitNote []input.Line
	start, begun := 0, false
	for i, line := range lines {
		t := h.table.Type(line.Text)
		switch {
		case t == nil:
		case startsJob(t, line.Text) && begun:
			s.add(h, shared, lines[start:i])
			shared, start = slices.Concat(lines[:1], unitNote), i
		case t.Code == "13" && kindOf(line.Text) == "13DU":
			unitNote = lines[i : i+1]
		case !begun:
			begun = !mayPrecedeJob(t)
		}
	}
	if !begun {
		s.findings.Add(outsideText.At(lines[0].Number, "no job follows this header"))
		s.keepOutside(lines)
		return
	}
	s.add(h, shared, lines[start:])
}

// startsJob reports whether a record is a JOB, or a keyed ROAD or TEMPLATE.
func startsJob(t *layout.Type, text string) bool {
	return t.Code == "10" || (t.Code == "28" || t.Code == "39") && kindOf(text)[2:] == "KI"
}

// mayPrecedeJob reports whether a record is a note or a setting, which does
// not make a job by itself.
func mayPrecedeJob(t *layout.Type) bool {
	return slices.Contains([]string{"00", "01", "03", "04", "05", "06", "13"}, t.Code)
}

// beginsJob reports whether a line would make a job under a header of either layout.
func beginsJob(text string) bool {
	t := cmp.Or(layout.For(SDR33, false).Type(text), layout.For(SDR2x, false).Type(text))
	return t != nil && !mayPrecedeJob(t)
}

func (s *splitter) add(h header, shared, body []input.Line) {
	p := &part{header: h, shared: shared, body: body, before: s.waiting,
		firstLine: body[0].Number, lastLine: body[len(body)-1].Number}
	if n := len(s.parts); n == 0 || s.parts[n-1].lastLine < s.firstLine {
		p.firstLine = s.firstLine // the STX is this job's
	}
	if len(p.before) > 0 {
		p.firstLine = min(p.firstLine, p.before[0].Number)
	}
	s.parts, s.waiting = append(s.parts, p), nil
}
