package rw5

import (
	"bufio"
	"encoding/csv"
	"iter"
	"regexp"
	"strings"

	"fieldbook/format/internal/input"
	"fieldbook/survey"
)

// An RW5 file was saved from a spreadsheet, and was read without the quotes and separators that this added.
var savedAsSheet = survey.Check{Code: "rw5-spreadsheet", Severity: survey.Info,
	Advice: "ingest the collector's own file too, if you have it"}

// sheet undoes what a spreadsheet does to a file that it saves as CSV: it
// quotes cells, pads rows to one length, and may part cells with semicolons.
// The zero value changes nothing.
type sheet struct {
	separator rune
	buffer    *bufio.Reader
}

var headerRow = regexp.MustCompile(`(?i)^("?)(?:JB|MO)"?([,;])`)

// sheetOf judges by the first JB or MO record. Elsewhere, quotes and final
// commas may belong to a description.
func sheetOf(head []string) sheet {
	for _, text := range head {
		m := headerRow.FindStringSubmatch(trim(text))
		if m == nil {
			continue
		}
		if quoted, separator := m[1] != "", m[2]; quoted || separator == ";" || strings.HasSuffix(trim(text), separator) {
			return sheet{rune(separator[0]), bufio.NewReader(nil)}
		}
		break
	}
	return sheet{}
}

// restore returns a row as the collector wrote it.
func (s sheet) restore(text string) string {
	if s.separator == 0 {
		return text
	}
	s.buffer.Reset(strings.NewReader(text))
	row := csv.NewReader(s.buffer)
	row.Comma, row.LazyQuotes = s.separator, true
	cells, err := row.Read()
	if err != nil {
		return text
	}
	return strings.TrimRight(strings.Join(cells, ","), ",")
}

// restoreAll restores each line, and leaves out the empty rows.
func (s sheet) restoreAll(lines iter.Seq[input.Line]) iter.Seq[input.Line] {
	return func(yield func(input.Line) bool) {
		for line := range lines {
			if line.Text = s.restore(line.Text); trim(line.Text) != "" && !yield(line) {
				return
			}
		}
	}
}
