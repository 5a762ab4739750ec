// Package field cuts, reads and lays out the fields of text records.
package field

import (
	"fmt"
	"math"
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
	for ; len(text) >= 8; text = text[8:] {
		seen |= text[0] | text[1] | text[2] | text[3] | text[4] | text[5] | text[6] | text[7]
	}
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
	var mantissa uint64
	point := -1
	for i := range len(digits) {
		switch c := digits[i]; {
		case '0' <= c && c <= '9':
			mantissa = mantissa*10 + uint64(c-'0')
		case c == '.' && point < 0:
			point = i
		default:
			return 0, 0, false
		}
	}
	whole := len(digits)
	if point >= 0 {
		whole, decimals = point, len(digits)-point-1
	}
	const exactDigits = 15 // that a float64 always gives back
	if count := whole + decimals; count == 0 || count > exactDigits {
		value, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return 0, 0, false
		}
		return value, -1, true
	}
	// Both operands are exact, so the quotient is rounded as strconv would round it.
	if value = float64(mantissa) / math.Pow10(decimals); text[0] == '-' {
		value = -value
	}
	if text[0] == '+' || whole == 0 || whole > 1 && digits[0] == '0' || point >= 0 && decimals == 0 {
		return value, -1, true
	}
	return value, decimals, true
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
