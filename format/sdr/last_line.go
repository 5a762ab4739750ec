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
	// The file stops inside a record, which is kept as text and not used.
	cutRecord = survey.Check{Code: "sdr-cut-record", Severity: survey.Error,
		Advice: "download the job again; if the line is whole, end it with a line break"}
	// The last record is short and has no line end, so its last fields may be lost.
	unendedRecord = survey.Check{Code: "sdr-unended-record", Severity: survey.Warning,
		Advice: "compare the last record with the instrument"}
)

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
