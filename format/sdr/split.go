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
	transmission        int // counted from 0
	integrity           survey.Integrity
}

// splitter divides a file into jobs and checks its transmissions.
type splitter struct {
	findings  *survey.Findings
	parts     []*part
	checksums []Checksum
	anyFramed bool

	assumed *header      // for a file that has none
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
	s := &splitter{findings: f.Findings, assumed: assumeHeader(lines)}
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
		s.anyFramed = true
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
	if !isHeader(lines[0].Text) {
		s.unheaded(lines)
		return
	}
	// One frame may hold several headers; without a frame, each starts a transmission.
	if !s.framed {
		s.end(false, "")
		s.firstLine = lines[0].Number
	}
	s.count(lines)
	if h, ok := readHeader(lines, s.findings); ok {
		s.records(h, lines)
	} else {
		s.keepOutside(lines)
	}
}

// unheaded keeps lines as text, unless they are the records of a file that has no header.
func (s *splitter) unheaded(lines []input.Line) {
	first := len(lines)
	if s.assumed != nil && (s.framed || s.parts == nil) {
		if i := slices.IndexFunc(lines, func(line input.Line) bool { return isRecord(line.Text) }); i >= 0 {
			first = i
		}
	}
	if first > 0 {
		s.count(lines[:first])
		s.reportOutside(lines[:first])
		s.keepOutside(lines[:first])
	}
	if lines = lines[first:]; len(lines) > 0 {
		s.firstLine = cmp.Or(s.firstLine, lines[0].Number)
		s.count(lines)
		s.records(*s.assumed, lines)
	}
}

// count adds lines to the transmission under way, if there is one.
func (s *splitter) count(lines []input.Line) {
	if s.firstLine != 0 {
		for i := range lines {
			s.sum.add(lines[i].Raw)
		}
		s.lastLine = lines[len(lines)-1].Number
	}
}

// records takes the lines under one header.
func (s *splitter) records(h header, lines []input.Line) {
	whole := len(lines)
	if s.isCut(h.table, lines[whole-1], lines[:whole-1]) {
		whole--
	}
	if whole > 0 {
		s.jobs(h, lines[:whole])
	}
	s.keepOutside(lines[whole:])
}

func (s *splitter) reportOutside(lines []input.Line) {
	for _, line := range lines {
		if isRecord(line.Text) {
			s.findings.Add(outsideRecords.At(line.Number, "the lines from here to line %d are under no header and were not used",
				lines[len(lines)-1].Number))
			return
		}
	}
	s.findings.Add(outsideText.At(lines[0].Number, "%.40q stands outside the transmission and is kept as text", lines[0].Text))
}

// isRecord reports whether a line starts with a type and a derivation code.
func isRecord(text string) bool {
	text = strings.TrimPrefix(text, stx)
	return len(text) > layout.PrefixWidth && recordStart().MatchString(kindOf(text)) && !ordinal().MatchString(text) &&
		layout.For(SDR33, false).Type(text) != nil
}

// ordinal starts a title such as "10th March".
var ordinal = pattern(`^\d\d(st|nd|rd|th)\b`)

func (s *splitter) keepOutside(lines []input.Line) {
	if len(s.parts) == 0 {
		s.waiting = append(s.waiting, lines...)
	} else if len(lines) > 0 {
		last := s.parts[len(s.parts)-1]
		last.after = append(last.after, lines...)
		last.lastLine = lines[len(lines)-1].Number
	}
}

// jobs divides the lines under one header.
func (s *splitter) jobs(h header, lines []input.Line) {
	var shared, unitNote []input.Line
	headerLine := lines[:1]
	if h.headerless() {
		headerLine = nil
	}
	start, begun := 0, false
	for i, line := range lines {
		t := h.table.Type(line.Text)
		switch {
		case t == nil:
		case startsJob(t, line.Text) && begun:
			s.add(h, shared, lines[start:i])
			shared, start = slices.Concat(headerLine, unitNote), i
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
	p := &part{header: h, shared: shared, body: body, before: s.waiting, transmission: len(s.checksums),
		firstLine: body[0].Number, lastLine: body[len(body)-1].Number}
	if n := len(s.parts); n == 0 || s.parts[n-1].lastLine < s.firstLine {
		p.firstLine = s.firstLine // the STX is this job's
	}
	if len(p.before) > 0 {
		p.firstLine = min(p.firstLine, p.before[0].Number)
	}
	s.parts, s.waiting = append(s.parts, p), nil
}
