// Package wording holds the English that messages, commands and pages share.
package wording

import (
	"strconv"
	"strings"
)

// Noun returns noun as it is written after the number n.
func Noun(n int, noun string) string {
	if n == 1 {
		return noun
	}
	return noun + "s"
}

// Plural returns "1 job" or "2 jobs".
func Plural(n int, noun string) string { return strconv.Itoa(n) + " " + Noun(n, noun) }

// List returns "a, b, c".
func List[S ~string](items []S) string {
	var text strings.Builder
	for i, item := range items {
		if i > 0 {
			text.WriteString(", ")
		}
		text.WriteString(string(item))
	}
	return text.String()
}

// Or returns "a, b or c".
func Or[S ~string](items []S) string { return series(items, " or ") }

// And returns "a, b and c".
func And[S ~string](items []S) string { return series(items, " and ") }

func series[S ~string](items []S, conjunction string) string {
	last := len(items) - 1
	if last < 1 {
		return List(items)
	}
	return List(items[:last]) + conjunction + string(items[last])
}
