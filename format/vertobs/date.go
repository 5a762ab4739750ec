package vertobs

import (
	"math"
	"strings"
	"time"

	"fieldbook/format/internal/field"
	"fieldbook/survey"
)

// The years that a date may have.
const earliestYear, finalYear = 1800, 2199

// parseDate reads ccyymmdd, or yymmdd if it is given fullYear to complete the year.
// The day, or the month and day, may be left off.
func parseDate(text string, fullYear func(yy int) int) (survey.Date, bool) {
	width := len("ccyymmdd")
	if fullYear != nil {
		width = len("yymmdd")
	}
	if !field.Digits(text) || len(text) > width || len(text) < width-4 || len(text)%2 != 0 {
		return 0, false
	}
	packed := int(unsigned(text) * math.Pow10(width-len(text)))
	year := packed / 10000
	if fullYear != nil {
		year = fullYear(year)
	}
	date, ok := survey.NewDate(year, packed/100%100, packed%100)
	return date, ok && year >= earliestYear && year <= finalYear
}

// date reads a date of 8 columns, or one of 6 whose year fullYear completes.
func (c *card) date(name string, fullYear func(yy int) int) survey.Date {
	col := c.column(name)
	text := strings.TrimRight(c.cut(col), " ")
	if text == "" {
		return 0
	}
	date, ok := parseDate(text, fullYear)
	if !ok {
		c.flag(unreadableColumns, name, "is not a date of the form %s", "ccyymmdd"[8-col.width():])
		return 0
	}
	return date
}

// zoneHours returns how far a U.S. Navy time zone is ahead of UTC.
func zoneHours(letter string) (hours int, ok bool) {
	const zones = "YXWVUTSRQPONZABCDEFGHIKLM" // from 12 hours behind to 12 ahead
	i := strings.Index(zones, letter)
	return i - 12, len(letter) == 1 && i >= 0
}

// clock reads hours and minutes as a time on a date. A date without its day has no times.
func (c *card) clock(name string, date survey.Date) survey.Time {
	if c.number(name).Blank() {
		return 0
	}
	packed := int(c.number(name).Float())
	if packed < 0 || packed > 2400 || packed%100 >= 60 {
		c.flag(unreadableColumns, name, "is not a time of the form hhmm")
		return 0
	}
	if !date.Full() {
		return 0
	}
	return later(date.Midnight(), time.Duration(packed/100)*time.Hour+time.Duration(packed%100)*time.Minute)
}

func later(t survey.Time, by time.Duration) survey.Time { return survey.TimeOf(t.Clock().Add(by)) }

// moment adds UTC to a local time, if the hours that its zone is ahead are known.
func moment(local survey.Time, hoursAhead survey.Number) survey.Moment {
	if local == 0 || hoursAhead.Blank() {
		return survey.Moment{Local: local}
	}
	return survey.Moment{Local: local, UTC: later(local, -time.Duration(hoursAhead.Float())*time.Hour)}
}

func (c *card) zone() survey.Number {
	if hours, ok := zoneHours(c.code("zone")); ok {
		return survey.Known(float64(hours))
	}
	return survey.Number{}
}
