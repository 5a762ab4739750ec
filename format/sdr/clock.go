package sdr

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"fieldbook/format/internal/input"
	"fieldbook/survey"
)

// A time stamp is no date, as when the instrument's clock was never set, so the records after it keep the time of the stamp before, if there is one.
var badTime = survey.Check{Code: "sdr-bad-time", Severity: survey.Info,
	Advice: "if the date of the survey matters, give it to the job by hand"}

var (
	// 18-Jan-80 20:14 or 02-Aug-2018 14:10:24, in any language.
	dayFirstStamp = pattern(`(?:^|\D)(\d\d?)-([^\s\d-]+)-(\d{4}|\d\d) +(\d\d?):(\d\d)(?::(\d\d))?`)
	// May-12-97 10:53
	monthFirstStamp = pattern(`([^\s\d-]+)-(\d\d?)-(\d{4}|\d\d) +(\d\d?):(\d\d)(?::(\d\d))?`)
	// Time Date 05/12/2016 Time 10:53:20
	trimbleStamp = pattern(`Date (\d\d?)/(\d\d?)/(\d{4}) +Time (\d\d?):(\d\d)(?::(\d\d))?`)
)

// monthNames holds how each month's name starts in English, German, French,
// Spanish, Italian, Portuguese, Dutch, Hungarian and Russian. The SET series
// has a code page of its own, in which January comes out as їнв.
var monthNames = [12]string{
	"jan jän ene gen янв їнв",
	"feb fév fev фев",
	"mar mär mrz mrt maa már мар",
	"apr avr abr ápr апр",
	"may mai mag mei máj maj май мая маї",
	"jun juin giu jún июн",
	"jul juil lug júl июл",
	"aug aoû aou ago авг",
	"sep set sze сен",
	"oct okt ott out окт",
	"nov ноя ної",
	"dec dez déc dic дек",
}

// monthNumber returns a month's number as text, or "0" for no month.
func monthNumber(name string) string {
	name = strings.ToLower(name)
	return strconv.Itoa(1 + slices.IndexFunc(monthNames[:], func(starts string) bool {
		return slices.ContainsFunc(strings.Fields(starts), func(start string) bool { return strings.HasPrefix(name, start) })
	}))
}

// parseTime finds a date and time in a note.
func parseTime(note string, order survey.DateOrder) (survey.Time, bool) {
	if m := dayFirstStamp().FindStringSubmatch(note); m != nil {
		return timeOf(m[3], monthNumber(m[2]), m[1], m[4], m[5], m[6])
	}
	if m := monthFirstStamp().FindStringSubmatch(note); m != nil {
		return timeOf(m[3], monthNumber(m[1]), m[2], m[4], m[5], m[6])
	}
	m := trimbleStamp().FindStringSubmatch(note)
	if m == nil {
		return 0, false
	}
	month, day := m[1], m[2]
	if order == survey.DayFirst {
		month, day = day, month
	}
	return timeOf(m[3], month, day, m[4], m[5], m[6])
}

// timeOf takes digits from year to second. The second may be empty.
func timeOf(parts ...string) (survey.Time, bool) {
	var n [6]int
	for i, part := range parts {
		n[i], _ = strconv.Atoi(part)
	}
	// A field book's clock starts in 1980.
	if n[0] < 80 {
		n[0] += 2000
	} else if n[0] < 100 {
		n[0] += 1900
	}
	t := time.Date(n[0], time.Month(n[1]), n[2], n[3], n[4], n[5], 0, time.UTC)
	if n != [6]int{t.Year(), int(t.Month()), t.Day(), t.Hour(), t.Minute(), t.Second()} {
		return 0, false
	}
	return survey.TimeOf(t), true
}

// readTimeStamp leaves the last stamp in force after one that is no time: that
// is nearer the truth than the job's first day, on which reports would fall back.
func (r *reader) readTimeStamp(note string) {
	if !r.readTimeIn(note) {
		r.causes.add("", badTime.At(r.line.Number, "%q is not a date and time", strings.TrimSpace(note)).In("note", len(r.kind)+1, note))
	}
}

// readTimeIn sets the clock by a note, and reports whether it holds a time.
func (r *reader) readTimeIn(note string) bool {
	at, ok := parseTime(note, r.dateOrder)
	if !ok {
		return false
	}
	if r.now.Local = at; r.job.Surveyed.Local == 0 {
		r.job.Surveyed = r.now
	}
	return true
}

// inferDateOrder reads all of a job's numeric dates day first if one can be read no other way.
func (r *reader) inferDateOrder(lines []input.Line) {
	if r.dateOrder != "" || r.maker != trimble {
		return
	}
	for i := range lines {
		if text := lines[i].Text; strings.HasPrefix(text, "13") && kindOf(text) == "13TS" {
			_, monthFirst := parseTime(text, survey.MonthFirst)
			if _, dayFirst := parseTime(text, survey.DayFirst); dayFirst && !monthFirst {
				r.dateOrder = survey.DayFirst
				return
			}
		}
	}
}
