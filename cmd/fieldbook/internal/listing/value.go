package listing

import (
	"fmt"
	"reflect"
	"strings"
	"time"
	"unicode"

	"fieldbook/survey"
)

// Plain replaces control characters, so that text from a file can neither
// break a table nor steer the terminal.
func Plain(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t' || r == '\n' || r == '\r':
			return ' '
		case unicode.IsControl(r):
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Lines is Plain for a message that may have several lines.
func Lines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = Plain(line)
	}
	return strings.Join(lines, "\n")
}

// present follows a pointer, and returns nil for none.
func present(value any) any {
	if v := reflect.ValueOf(value); v.Kind() == reflect.Pointer {
		if v.IsNil() {
			return nil
		}
		return v.Elem().Interface()
	}
	return value
}

// exact returns a value for programs, with all its digits.
func exact(value any) string {
	switch v := present(value).(type) {
	case nil:
		return ""
	case time.Time:
		return v.Format(time.RFC3339Nano)
	case float64:
		return survey.Known(v).String()
	case fmt.Stringer:
		return v.String()
	default:
		list := reflect.ValueOf(v)
		if list.Kind() != reflect.Slice {
			return fmt.Sprint(v)
		}
		items := make([]string, list.Len())
		for i := range items {
			items[i] = exact(list.Index(i).Interface())
		}
		return strings.Join(items, " ")
	}
}

// readable returns a value for people.
func readable(value any, decimals int) string {
	const toTheMinute = "2006-01-02 15:04"
	switch v := present(value).(type) {
	case survey.Number:
		text := v.Fixed(decimals)
		if strings.Trim(text, "-0.") == "" {
			return strings.TrimPrefix(text, "-") // rounding must not leave -0.000
		}
		return text
	case float64:
		return readable(survey.Known(v), decimals)
	case survey.Time:
		if v == 0 {
			return ""
		}
		return strings.TrimSuffix(v.Clock().Format(toTheMinute), " 00:00")
	case time.Time:
		return v.Local().Format(toTheMinute)
	case bool:
		if v {
			return "yes"
		}
		return "no"
	}
	return exact(value)
}

func isNumber(value any) bool {
	switch v := value.(type) {
	case survey.Number:
		return true
	case interface{ Numeric() bool }:
		return v.Numeric()
	case fmt.Stringer, nil:
		return false
	}
	t := reflect.TypeOf(value)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t.Kind() >= reflect.Int && t.Kind() <= reflect.Float64
}
