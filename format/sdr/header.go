package sdr

import (
	"slices"
	"strings"

	"fieldbook/format/internal/field"
	"fieldbook/format/internal/input"
	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
)

var (
	// A header's units cannot be read, so none of the records under it can be used.
	badHeader = survey.Check{Code: "sdr-bad-header", Severity: survey.Error,
		Advice: "download the job again, or restore the six option digits that end the header"}
	// The file uses a setting that makers read differently or that the specification leaves open; the message says how it was read.
	assumption = survey.Check{Code: "sdr-assumption", Severity: survey.Warning,
		Advice: "compare one point with the instrument's own coordinates"}
	// The header says that each easting comes before its northing.
	eastFirst = survey.Check{Code: "sdr-east-first", Severity: survey.Info,
		Advice: "nothing to do; the coordinates are stored under their right names"}
)

// headerStart is the shape of a header's first columns.
const headerStart = "00NMSDR"

// These fields are added to the header's record for the writer, since the
// header alone does not always tell which columns the records have.
const (
	layoutField = "layout"
	firstField  = "first_coordinate" // "northing" or "easting"
)

// maker is who wrote a file, where that changes its meaning.
type maker uint8

const (
	sokkia maker = iota // and all who follow the specification
	nikon               // and Spectra
	trimble
)

// header is what a header record says of the records under it.
type header struct {
	record survey.Record
	table  *layout.Table
	maker  maker

	angleUnit        survey.AngleUnit
	lengthUnit       survey.LengthUnit
	counterClockwise bool

	// What had to be guessed of the way to read angles, and of coordinates.
	anglesGuessed, gridGuessed bool
}

func isHeader(text string) bool { return layoutOf(text) != "" }

// layoutOf returns the layout that a header names, or "" for any other line.
func layoutOf(text string) Layout {
	const series = len(headerStart) // where the 2 of SDR20 stands
	if len(text) < series+2 || text[:2] != "00" || !field.IsASCII(text[:series]) ||
		!strings.EqualFold(text[layout.PrefixWidth:series], "SDR") || !field.Digits(text[series:series+2]) {
		return ""
	}
	return map[byte]Layout{'2': SDR2x, '3': SDR33}[text[series]]
}

// readHeader reads the first of lines. The others tell its dialect.
func readHeader(lines []input.Line, findings *survey.Findings) (header, bool) {
	record, ok := cutHeader(lines[0], findings)
	if !ok {
		return header{}, false
	}
	assume := func(name, format string, args ...any) {
		findings.Add(assumption.At(record.Line, format, args...).In(name, 0, record.Field(name)))
	}
	h := header{record: record, maker: makerOf(record.Field("version"), lines)}

	h.lengthUnit = lengthUnits[record.Field("distance_unit")]
	h.angleUnit = angleUnits[record.Field("angle_unit")]
	if h.angleUnit == "" {
		if h.angleUnit = survey.Degree; h.maker == nikon {
			h.angleUnit = survey.Mil
		}
		h.anglesGuessed = true
		assume("angle_unit", "angle unit 4 is mils on Nikon instruments and degrees on others; it was read as %ss", h.angleUnit)
	}
	if h.counterClockwise = record.Field("angle_direction") == "2"; h.counterClockwise {
		h.anglesGuessed = true
		assume("angle_direction", "the header says angles left; circle readings were read as counter-clockwise")
	}

	first := "northing"
	switch order := record.Field("coordinate_order"); {
	case order == "2":
		first = "easting"
		findings.Add(eastFirst.At(record.Line, "the header puts eastings before northings"))
	case order == "3" && h.maker == trimble:
		first = "easting"
		assume("coordinate_order", "coordinate order 3 was read as east first, as Trimble means it")
	case order == "3":
		h.gridGuessed = true
		assume("coordinate_order", "coordinate order 3 was read as south and west, stored as northing and easting; "+
			"from Trimble software it would mean east first")
	}

	columns := layoutOf(lines[0].Text)
	if columns == SDR2x && hasWideNames(lines) {
		columns = SDR33
		assume("version", "the header says SDR2x but the records have SDR33 columns, and were read so")
	}
	h.record.Fields = append(h.record.Fields,
		survey.Field{Name: layoutField, Value: string(columns)}, survey.Field{Name: firstField, Value: first})
	h.table = tableOf(h.record)
	return h, true
}

// tableOf returns the columns of the records under a header, or nil if it names no layout.
func tableOf(header survey.Record) *layout.Table {
	return layout.For(Layout(header.Field(layoutField)), header.Field(firstField) == "easting")
}

var (
	lengthUnits = map[string]survey.LengthUnit{"1": survey.Metre, "2": survey.Foot, "3": survey.USFoot}
	angleUnits  = map[string]survey.AngleUnit{"1": survey.Degree, "2": survey.Gon, "3": survey.Mil}
)

// cutHeader takes the options from the end of the line, because long month
// names and missing serial numbers move them.
func cutHeader(line input.Line, findings *survey.Findings) (survey.Record, bool) {
	// The values that each of the six options may have.
	allowed := []string{"1234", "123", "1234", "12", "123", "12"}
	fields := layout.For(SDR33, false).Type("00").Fields
	version, serial, date, options := fields[0], fields[1], fields[2], fields[3:]

	row := field.NewRow(strings.TrimRight(line.Text, " \t"))
	first := row.Len() - len(options) + 1
	if first < serial.Column {
		findings.Add(badHeader.At(line.Number, "the header stops at column %d, before its units", row.Len()))
		return survey.Record{}, false
	}
	if first < date.Column+date.Width {
		serial.Width, date.Column = 0, serial.Column
	}
	date.Width = first - date.Column

	record := survey.Record{Line: line.Number, Kind: kindOf(line.Text)}
	for _, f := range []layout.Field{version, serial, date} {
		if text := strings.Trim(row.Cut(f.Column, f.Width), " "); text != "" {
			record.Fields = append(record.Fields, survey.Field{Name: f.Name, Value: text})
		}
	}
	for i, f := range options {
		value := row.Cut(first+i, 1)
		if !strings.Contains(allowed[i], value) {
			findings.Add(badHeader.At(line.Number, "the header ends in %q, which is not six option digits; the records under it were not used",
				row.Cut(first, len(options))).In(f.Name, first+i, value))
			return survey.Record{}, false
		}
		record.Fields = append(record.Fields, survey.Field{Name: f.Name, Value: value})
	}
	return record, true
}

// sniffed is how many records at the start of a transmission tell its dialect.
const sniffed = 50

func makerOf(version string, lines []input.Line) maker {
	const versionMark = len("SDR33") // Nikon alone leaves no blank here
	if len(version) > versionMark && version[versionMark] == 'V' {
		return nikon
	}
	if slices.ContainsFunc(lines[:min(len(lines), sniffed)], func(line input.Line) bool {
		kind := kindOf(line.Text)
		return kind == "13TS" && trimbleStamp().MatchString(line.Text) ||
			strings.HasPrefix(kind, "01") && strings.Contains(line.Text, "Trimble")
	}) {
		return trimble
	}
	return sokkia
}

// hasWideNames reports whether the first records that name points fit the
// SDR33 columns and not those of SDR2x, as Ruide's do under an SDR20 header.
func hasWideNames(lines []input.Line) bool {
	narrow, wide := layout.For(SDR2x, false), layout.For(SDR33, false)
	var record layout.Record
	fitsWide := false
	for _, line := range lines[:min(len(lines), sniffed)] {
		t := narrow.Type(line.Text)
		if t == nil || !t.HasPoint {
			continue
		}
		if !record.Parse(t, line.Text).Defect.Fatal() {
			return false
		}
		// A short line fits the wide columns merely by lacking them.
		long := field.NewRow(strings.TrimRight(line.Text, " ")).Len() > t.Width
		fitsWide = fitsWide || long && record.Parse(wide.Type(line.Text), line.Text).Defect == layout.Sound &&
			slices.ContainsFunc(record.Values(), func(v layout.Value) bool { return v.Decimals > 0 })
	}
	return fitsWide
}

// kindOf returns a line's type and derivation codes, in capitals.
func kindOf(text string) string {
	kind := strings.TrimRight(text[:prefixEnd(text)], " ")
	if !field.IsASCII(kind) {
		return kind // its capitals may be missing from the file's encoding
	}
	return strings.ToUpper(kind)
}

// prefixEnd returns the byte at which a line's fields start.
func prefixEnd(text string) int {
	columns := 0
	for i := range text {
		if columns++; columns > layout.PrefixWidth {
			return i
		}
	}
	return len(text)
}
