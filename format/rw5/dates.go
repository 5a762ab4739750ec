package rw5

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"fieldbook/survey"
)

var (
	// The dates of an RW5 file could be month first or day first, and were read month first.
	dateOrderAssumed = survey.Check{Code: "rw5-date-order", Severity: survey.Info,
		Advice: "if the collector puts the day first, ingest the file again with --date-order dmy"}
	// A date or time in an RW5 file cannot be read, and was left unknown.
	badTime = survey.Check{Code: "rw5-bad-time", Severity: survey.Warning,
		Advice: "if day and month are swapped, ingest the file again with --date-order"}
)

// stampPart returns the value of a --DT or --TM comment.
func stampPart(comment, tag string) (string, bool) {
	rest, ok := after(comment, tag)
	return rest, ok && rest != "" && isDigit(rest[0])
}

// threeNumbers splits a date or a time of day.
func threeNumbers(text, separators string) (parts [3]int, ok bool) {
	for i := range parts {
		end := strings.IndexAny(text, separators)
		if i == len(parts)-1 {
			end = len(text)
		}
		if end < 0 {
			return parts, false
		}
		n, err := strconv.ParseUint(text[:end], 10, 16)
		if err != nil {
			return parts, false
		}
		parts[i], text = int(n), text[min(end+1, len(text)):]
	}
	return parts, true
}

const (
	dateSeparators = "-/."
	longestMonth   = 31
)

func readDate(text string, order survey.DateOrder) (time.Time, bool) {
	parts, ok := threeNumbers(text, dateSeparators)
	month, day, year := parts[0], parts[1], parts[2]
	switch {
	case parts[0] > longestMonth:
		year, month, day = parts[0], parts[1], parts[2]
	case order == survey.DayFirst:
		month, day = day, month
	}
	const earliest, latest = 1970, 2200
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return date, ok && year >= earliest && year <= latest && date.Day() == day && int(date.Month()) == month
}

func readTime(date, timeOfDay string, order survey.DateOrder) (survey.Time, bool) {
	day, ok := readDate(date, order)
	whole, _, _ := strings.Cut(cmp.Or(timeOfDay, "0:0:0"), ".")
	t, okTime := threeNumbers(whole, ":")
	if !ok || !okTime || t[0] > 23 || t[1] > 59 || t[2] > 60 {
		return 0, false
	}
	return survey.TimeOf(day.Add(time.Duration(t[0]*3600+t[1]*60+t[2]) * time.Second)), true
}

func (r *reader) localTime(date, timeOfDay string) survey.Time {
	t, ok := readTime(date, timeOfDay, r.dateOrder)
	if !ok && date != "" {
		r.report("", badTime.At(r.line, "%.40q is not a date and time in %s order", trim(date+" "+timeOfDay), r.dateOrder))
	}
	return t
}

// utcTime reads the date and time of a G0 record.
func (r *reader) utcTime(text string) survey.Time {
	date, timeOfDay, _ := strings.Cut(text, " ")
	return r.localTime(date, trim(timeOfDay))
}

// leapSeconds lists the days before which UTC fell a second further behind GPS time.
var leapSeconds = []struct {
	year  int
	month time.Month
}{
	{1981, 7}, {1982, 7}, {1983, 7}, {1985, 7}, {1988, 1}, {1990, 1}, {1991, 1}, {1992, 7}, {1993, 7},
	{1994, 7}, {1996, 1}, {1997, 7}, {1999, 1}, {2006, 1}, {2009, 1}, {2012, 7}, {2015, 7}, {2017, 1},
}

// gpsToUTC converts a GPS week and its milliseconds. An unset clock gives a
// week before the first, and so no time.
func gpsToUTC(week, milliseconds survey.Number) survey.Time {
	const weekMS, lastWeek = 7 * 24 * 3600 * 1000, 9999
	w, ms := week.Or(0), milliseconds.Or(-1)
	if w < 1 || w > lastWeek || ms < 0 || ms > weekMS {
		return 0
	}
	t := time.Date(1980, time.January, 6, 0, 0, 0, 0, time.UTC).Add(time.Duration(w*weekMS+ms) * time.Millisecond)
	for _, leap := range leapSeconds {
		if t.After(time.Date(leap.year, leap.month, 1, 0, 0, 0, 0, time.UTC)) {
			t = t.Add(-time.Second)
		}
	}
	return survey.TimeOf(t)
}

// dateEvidence gathers what a file shows of its date order.
type dateEvidence struct {
	monthFirst, dayFirst int // dates that make sense only that way
	ambiguousLine        int
	ambiguous, last      string
	satellite            survey.Time // of the GT record since the last date
}

func (e *dateEvidence) addGPS(week, milliseconds string) {
	e.satellite = gpsToUTC(decimal(week), decimal(milliseconds))
}

func (e *dateEvidence) add(line int, date string) {
	satellite := e.satellite
	if e.satellite = 0; date == e.last && satellite == 0 {
		return
	}
	e.last = date
	monthFirst, okMonth := readDate(date, survey.MonthFirst)
	dayFirst, okDay := readDate(date, survey.DayFirst)
	if okMonth && okDay && !monthFirst.Equal(dayFirst) {
		if e.ambiguousLine == 0 {
			e.ambiguousLine, e.ambiguous = line, date
		}
		const near = 48 * time.Hour
		okMonth, okDay = satellite.Clock().Sub(monthFirst).Abs() < near, satellite.Clock().Sub(dayFirst).Abs() < near
	}
	if okMonth && !okDay {
		e.monthFirst++
	} else if okDay && !okMonth {
		e.dayFirst++
	}
}

func (e *dateEvidence) order(hint survey.DateOrder, findings *survey.Findings) survey.DateOrder {
	switch {
	case hint != "":
		return hint
	case e.dayFirst > e.monthFirst:
		return survey.DayFirst
	case e.dayFirst == e.monthFirst && e.ambiguousLine != 0:
		findings.Add(dateOrderAssumed.At(e.ambiguousLine, "nothing in the file shows whether %s puts the month or the day first; it is read month first, as the format specifies", e.ambiguous))
	}
	return survey.MonthFirst
}
