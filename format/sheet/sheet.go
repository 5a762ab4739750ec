// Package sheet writes CSV that a spreadsheet can open safely.
package sheet

import (
	"encoding/csv"
	"io"
	"regexp"
	"strings"
)

// Writer writes rows of CSV.
type Writer struct {
	csv *csv.Writer
	row []string
}

// NewWriter returns a Writer to w. Call Flush when done.
func NewWriter(w io.Writer) *Writer { return &Writer{csv: csv.NewWriter(w)} }

// Write writes a row. A cell that a spreadsheet would run as a formula gets
// an apostrophe in front, which makes it text; a signed number stays a number.
func (w *Writer) Write(cells ...string) error {
	w.row = append(w.row[:0], cells...)
	for i, cell := range w.row {
		if isFormula(cell) {
			w.row[i] = "'" + cell
		}
	}
	return w.csv.Write(w.row)
}

// Flush writes what is buffered, and returns any earlier error.
func (w *Writer) Flush() error {
	w.csv.Flush()
	return w.csv.Error()
}

var signedNumber = regexp.MustCompile(`^[-+](\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

func isFormula(cell string) bool {
	// Some spreadsheets skip leading white space before they look.
	text := strings.TrimLeft(cell, " \t\r\n")
	return text != "" && strings.IndexByte("=+-@", text[0]) >= 0 && !signedNumber.MatchString(text)
}
