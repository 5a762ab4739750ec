package sdi

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"fieldbook/format/internal/field"
	"fieldbook/format/internal/input"
	"fieldbook/survey"
)

var (
	// One of the eight header lines of a DepthPic file is missing or unreadable, so its picks have no meaning.
	badPickHeader = survey.Check{Code: "bad-pick-header", Severity: survey.Error,
		Advice: "save the picks from DepthPic again"}
	// A row of a DepthPic file cannot be read, or names a trace that an earlier row has picked.
	badPick = survey.Check{Code: "bad-pick", Severity: survey.Error,
		Advice: "the row is kept as text but not used; correct it, or save the picks from DepthPic again"}
	// A line above the header of a DepthPic file is not part of the format, and is kept as text.
	pickTitle = survey.Check{Code: "pick-title", Severity: survey.Info,
		Advice: "remove the line before opening the file in DepthPic"}
	// The header of a DepthPic file has a tide, and nothing documents whether its depths allow for it.
	picksWithTide = survey.Check{Code: "picks-with-tide", Severity: survey.Warning,
		Advice: "see on the echogram whether the picks lie on their echoes; sediment thickness is right either way"}
	// A DepthPic file has no positions, so only its file name can join it to a sonar line.
	picksByName = survey.Check{Code: "picks-by-name", Severity: survey.Warning,
		Advice: "check that the file is named after its line, as 09112303.pic is after 09112303"}
)

// headerKind is the Kind of the records that hold a pick file's header.
const headerKind = "header"

// pickHeader lists the header's lines. Each read reports whether it could.
var pickHeader = []struct {
	name, want string
	read       func(p *survey.Picks, value string) bool
}{
	{"quantity", "Depth", func(_ *survey.Picks, v string) bool { return v == "DEPTH" }},
	{"surface", "a number such as 1 or 2", func(p *survey.Picks, v string) bool {
		n, err := strconv.ParseUint(v, 10, 8)
		p.Surface = survey.Surface(n)
		return err == nil
	}},
	{"unit", "FEET, METERS or FATHOMS", func(p *survey.Picks, v string) (ok bool) { p.Unit, ok = pickUnits[v]; return ok }},
	{"sound speed", "metres per second", func(p *survey.Picks, v string) bool {
		return readReal(&p.SoundSpeed, v) && p.SoundSpeed.Float() >= slowestSound
	}},
	{"draft", "metres", func(p *survey.Picks, v string) bool { return readReal(&p.DraftM, v) }},
	{"tide", "metres", func(p *survey.Picks, v string) bool { return readReal(&p.TideM, v) }},
	{"flag", "TRUE or FALSE", func(_ *survey.Picks, v string) bool { return v == "TRUE" || v == "FALSE" }},
	{"position kind", "1, 2, 3 or 4", func(p *survey.Picks, v string) (ok bool) { p.Positions, ok = pickPositions[v]; return ok }},
}

var (
	pickUnits = map[string]survey.DepthUnit{
		"FEET": survey.DepthInFeet, "METERS": survey.DepthInMetres, "METRES": survey.DepthInMetres, "FATHOMS": survey.DepthInFathoms,
	}
	pickPositions = map[string]survey.PickPositions{
		"1": survey.GridPicks, "2": survey.GeographicPicks, "3": survey.DistancePicks, "4": survey.GridPicks,
	}
)

// cells splits a line as DepthPic writes it, or as a spreadsheet saves it. A
// comma separates only where nothing else does; otherwise it is a decimal mark.
func cells(line string) []string {
	var found []string
	for cell := range strings.FieldsFuncSeq(line, func(r rune) bool { return unicode.IsSpace(r) || r == ';' || r == '"' }) {
		if cell = strings.Trim(cell, ","); cell != "" {
			found = append(found, cell)
		}
	}
	if len(found) == 1 && strings.Count(found[0], ",") > 1 {
		return strings.Split(found[0], ",")
	}
	return found
}

// headerValue returns a header line in the form that pickHeader reads.
func headerValue(line string) string { return strings.ToUpper(strings.Join(cells(line), " ")) }

func readReal(n *survey.Number, text string) bool {
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	*n = survey.Known(value)
	return err == nil && strings.Trim(text, "+-.,0123456789Ee") == ""
}

// isPicks reports whether the file starts, perhaps below a title, with "Depth"
// and a surface's number or a unit.
func isPicks(f *input.File) bool {
	const longestTitle = 8
	var values []string
	for _, line := range f.HeadLines() {
		if value := headerValue(line); value != "" {
			values = append(values, value)
		}
		if len(values) > longestTitle+2 {
			break
		}
	}
	i := slices.Index(values, "DEPTH")
	if i < 0 || i+2 >= len(values) {
		return false
	}
	_, hasUnit := pickUnits[values[i+2]]
	// A plain column of depths has a number in the unit's place.
	return hasUnit || field.Digits(values[i+1]) && unicode.IsLetter(rune(values[i+2][0]))
}

// pickReader reads a pick file line by line.
type pickReader struct {
	file    *input.File
	job     *survey.Job
	headers int           // read so far
	picked  map[int32]int // the line of each trace's pick
}

func readPicks(f *input.File) (*survey.Job, error) {
	lines, most, err := f.Lines()
	if err != nil {
		return nil, err
	}
	picks := &survey.Picks{Rows: make([]survey.Pick, 0, most)}
	job := &survey.Job{Name: baseName(f.Name), Kind: survey.PicksJob, Dialect: "DepthPic", Unit: survey.Metre, FirstLine: 1, Picks: picks}
	r := pickReader{file: f, job: job, picked: map[int32]int{}}
	for line := range lines {
		job.LastLine = line.Number
		job.Trail.Add(headerValue(line.Text))
		switch {
		case len(cells(line.Text)) == 0: // a spreadsheet's empty row
			r.keep(line, "")
		case r.headers == len(pickHeader):
			r.readRow(line)
		default:
			if err := r.readHeader(line); err != nil {
				return nil, err
			}
		}
	}
	if r.headers < len(pickHeader) {
		return nil, f.Refuse(badPickHeader.At(job.LastLine, "the file ends before the header's %s", pickHeader[r.headers].name))
	}
	if len(picks.Rows) == 0 {
		return nil, f.Refuse(badPickHeader.At(job.LastLine, "no readable pick follows the header"))
	}
	if tide := picks.TideM.Float(); math.Abs(tide) >= leastTideM {
		f.Findings.Add(picksWithTide.At(0, "the header has a tide of %g m; the depths are taken as below the water line, and may be out by as much", tide))
	}
	if !chooseProbes(picks) {
		f.Findings.Add(picksByName.At(0, "the picks have no positions, so they join the line named %q", stem(f.Name)))
	}
	return job, nil
}

func (r *pickReader) keep(line input.Line, kind string, fields ...survey.Field) {
	r.job.Records = append(r.job.Records, survey.Record{Line: line.Number, Kind: kind, Fields: fields, Text: line.Text})
}

func (r *pickReader) readHeader(line input.Line) error {
	switch h, value := pickHeader[r.headers], headerValue(line.Text); {
	case h.read(r.job.Picks, value):
		r.keep(line, headerKind, survey.Field{Name: h.name, Value: value})
		r.headers++
	case r.headers == 0:
		r.keep(line, "")
		r.file.Findings.Add(pickTitle.At(line.Number, "the line stands above the header"))
	default:
		return r.file.Refuse(badPickHeader.At(line.Number, "the %s is %.40q; expected %s", h.name, line.Text, h.want).In(h.name, 0, line.Text))
	}
	return nil
}

func (r *pickReader) readRow(line input.Line) {
	picks := r.job.Picks
	pick, err := parsePick(line.Text, picks.Positions)
	if earlier := r.picked[pick.RecordedNumber]; err == nil && earlier > 0 {
		err = fmt.Errorf("line %d has already picked trace %d", earlier, pick.RecordedNumber)
	}
	if err != nil {
		r.keep(line, "")
		r.file.Findings.Add(badPick.At(line.Number, "%v", err))
		return
	}
	pick.Line, r.picked[pick.RecordedNumber] = line.Number, line.Number
	if pickRow(pick) != line.Text {
		pick.Text = line.Text
	}
	picks.Rows = append(picks.Rows, pick)
}

func parsePick(row string, positions survey.PickPositions) (survey.Pick, error) {
	var pick survey.Pick
	values, want := []*survey.Number{&pick.X, &pick.Y, &pick.Depth}, "two coordinates"
	if positions == survey.DistancePicks {
		values, want = []*survey.Number{&pick.X, &pick.Depth}, "a distance"
	}
	found := cells(row)
	if len(found) != len(values)+1 {
		return pick, fmt.Errorf("the row has %d values; expected %s, a depth and a trace number", len(found), want)
	}
	for i, value := range values {
		if !readReal(value, found[i]) {
			return pick, fmt.Errorf("value %d, %.40q, is not a number", i+1, found[i])
		}
	}
	last := found[len(values)]
	number, err := strconv.ParseInt(last, 10, 32)
	if err != nil || !field.Digits(last) {
		return pick, fmt.Errorf("%.40q is not a trace number", last)
	}
	pick.RecordedNumber = int32(number)
	return pick, nil
}

// chooseProbes marks picks with a position, evenly along the line, and reports
// whether there are any.
func chooseProbes(picks *survey.Picks) bool {
	const probes = 16
	var located []*survey.Pick
	for i := range picks.Rows {
		p := &picks.Rows[i]
		x, y := p.X.Float(), p.Y.Float()
		if !p.Y.Blank() && (x != 0 || y != 0) && (picks.Positions == survey.GridPicks || math.Abs(y) <= 90) {
			located = append(located, p)
		}
	}
	for i := range min(probes, len(located)) {
		p := located[i*len(located)/min(probes, len(located))]
		p.Probe = true
		picks.Extent.Add(p.X, p.Y)
	}
	return len(located) > 0
}

// pickRow returns a pick's row: as it was written, or in DepthPic's layout.
func pickRow(p survey.Pick) string {
	switch {
	case p.Text != "":
		return p.Text
	case p.Y.Blank():
		return fmt.Sprintf("%13.8f %8.2f %d", p.X.Float(), p.Depth.Float(), p.RecordedNumber)
	}
	return fmt.Sprintf("%13.8f %13.8f %8.2f %d", p.X.Float(), p.Y.Float(), p.Depth.Float(), p.RecordedNumber)
}

func writePicks(w io.Writer, job *survey.Job) error {
	out := bufio.NewWriter(w)
	for records, rows := job.Records, job.Picks.Rows; len(records)+len(rows) > 0; {
		var text string
		if len(rows) == 0 || len(records) > 0 && records[0].Line < rows[0].Line {
			text, records = records[0].Text, records[1:]
		} else {
			text, rows = pickRow(rows[0]), rows[1:]
		}
		encoded, err := input.Encode(text, job.Encoding)
		if err != nil {
			return err
		}
		_, _ = out.WriteString(encoded + "\r\n") // Flush repeats any error
	}
	if err := out.Flush(); err != nil {
		return fmt.Errorf("write the picks: %w", err)
	}
	return nil
}
