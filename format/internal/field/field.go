// Package field cuts, reads and lays out the fields of text records.
package field

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Row is a fixed-column record. Columns count characters from 1, so that
// accented text keeps its place after the file is saved again as UTF-8.
type Row struct {
	text  string
	runes []rune // nil for ASCII, where bytes are characters
}

// NewRow prepares text for cutting.
func NewRow(text string) Row {
	if IsASCII(text) {
		return Row{text: text}
	}
	return Row{text: text, runes: []rune(text)}
}

// Len returns the number of columns.
func (r Row) Len() int {
	if r.runes != nil {
		return len(r.runes)
	}
	return len(r.text)
}

// Cut returns width columns starting at first, or as many as the row has.
func (r Row) Cut(first, width int) string {
	from, to := min(first-1, r.Len()), min(first-1+width, r.Len())
	if r.runes != nil {
		return string(r.runes[from:to])
	}
	return r.text[from:to]
}

// IsASCII reports whether every byte of text is below 0x80.
func IsASCII(text string) bool {
	var seen byte
	for i := range len(text) {
		seen |= text[i]
	}
	return seen < utf8.RuneSelf
}

// Align is the side of its columns that a value touches.
type Align bool

// The alignments.
const (
	Left  Align = false
	Right Align = true
)

// Pad fills text with blanks to width columns. It refuses text that is too
// long or would break the record, and never cuts.
func Pad(text string, width int, align Align) (string, error) {
	spare := width - utf8.RuneCountInString(text)
	switch {
	case spare < 0:
		return "", fmt.Errorf("%q does not fit in %d columns", text, width)
	case strings.ContainsFunc(text, unicode.IsControl):
		return "", fmt.Errorf("%q holds a control character", text)
	case align == Right:
		return strings.Repeat(" ", spare) + text, nil
	}
	return text + strings.Repeat(" ", spare), nil
}

// Decimal reads an optional sign, digits and at most one point. It refuses
// what strconv also takes and no instrument writes: exponents, NaN, hex.
//
// If text is exactly how strconv prints the value with some number of
// decimals, decimals is that number. Otherwise ("+1.5", "007", ".5") it is -1.
func Decimal(text string) (value float64, decimals int, ok bool) {
	digits := text
	if text != "" && (text[0] == '-' || text[0] == '+') {
		digits = text[1:]
	}
	whole, fraction, hasPoint := strings.Cut(digits, ".")
	if !Digits(whole) && whole != "" || !Digits(fraction) && fraction != "" {
		return 0, 0, false
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, 0, false
	}
	const exactDigits = 15 // that a float64 always gives back
	if text[0] == '+' || whole == "" || len(whole) > 1 && whole[0] == '0' ||
		hasPoint && fraction == "" || len(whole)+len(fraction) > exactDigits {
		return value, -1, true
	}
	return value, len(fraction), true
}

// Digits reports whether text is one or more of the digits 0 to 9.
func Digits(text string) bool {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return text != ""
}
