package vertobs

import (
	"math"
	"strings"

	"fieldbook/format/internal/field"
)

// parseConstant reads a decimal, a fraction such as 3/4, or a mixed number such
// as 5-1/2. A leading minus applies to all of it.
func parseConstant(text string) (float64, bool) {
	text = strings.TrimSpace(text)
	head, denominator, isFraction := strings.Cut(text, "/")
	if !isFraction {
		value, _, ok := field.Decimal(text)
		return value, ok
	}
	head, negative := strings.CutPrefix(head, "-")
	whole, numerator, isMixed := strings.Cut(head, "-")
	if !isMixed {
		whole, numerator = "0", head
	}
	value := unsigned(whole) + unsigned(numerator)/unsigned(denominator)
	if negative {
		value = -value
	}
	return value, !math.IsNaN(value) && !math.IsInf(value, 0)
}

// unsigned is the value of a run of digits, or NaN for anything else.
func unsigned(text string) float64 {
	value, _, ok := field.Decimal(text)
	if !ok || !field.Digits(text) {
		return math.NaN()
	}
	return value
}

// parseFloating reads the whole width of a floating-point field. Without a
// point, position gives each digit its worth, so trailing blanks count as zeros.
func parseFloating(text string, decimals int) (float64, bool) {
	if strings.Contains(text, ".") {
		value, _, ok := field.Decimal(strings.TrimSpace(text))
		return value, ok
	}
	digits := strings.TrimRight(text, " ")
	value, ok := parseInteger(digits)
	return value * math.Pow10(len(text)-len(digits)) / math.Pow10(decimals), ok
}

func parseInteger(text string) (float64, bool) {
	digits, negative := strings.CutPrefix(strings.TrimSpace(text), "-")
	value := unsigned(digits)
	if negative {
		value = -value
	}
	return value, !math.IsNaN(value)
}

// lastDigit returns the worth of a constant's last digit, or of its fraction's
// denominator.
func lastDigit(text string) float64 {
	text = strings.TrimSpace(text)
	if _, denominator, ok := strings.Cut(text, "/"); ok {
		return 1 / unsigned(denominator)
	}
	if point := strings.IndexAny(text, ".,"); point >= 0 {
		return 1 / math.Pow10(len(text)-point-1)
	}
	return 1
}
