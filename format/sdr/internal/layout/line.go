package layout

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"fieldbook/survey"
)

// Line lays out a record at its full width: names and integers to the right,
// all else to the left. It refuses a value that does not fit.
func (t *Type) Line(record survey.Record) (string, error) {
	var line strings.Builder
	line.Grow(t.Width)
	line.WriteString(Fill(record.Kind, PrefixWidth))
	for _, f := range t.Fields {
		value := record.Field(f.Name)
		// A reader keeps a last text or a header's date that came too long,
		// and finds them again, so they are given back whole.
		if f.Kind == Text && (f.Column+f.Width > t.Width || f.Name == "date") {
			line.WriteString(Fill(value, f.Width))
			continue
		}
		cell, err := f.cell(value)
		if err != nil {
			return "", err
		}
		line.WriteString(cell)
	}
	return line.String(), nil
}

func (f Field) cell(value string) (string, error) {
	spare := f.Width - utf8.RuneCountInString(value)
	switch {
	case spare < 0:
		return "", fmt.Errorf("%s %q does not fit in %d columns", f.Name, value, f.Width)
	case f.Kind == Point || f.Kind == OptionalPoint || f.Kind == Integer:
		return strings.Repeat(" ", spare) + value, nil
	}
	return Fill(value, f.Width), nil
}

// Fill adds blanks to text until it has at least width columns.
func Fill(text string, width int) string {
	return text + strings.Repeat(" ", max(0, width-utf8.RuneCountInString(text)))
}
