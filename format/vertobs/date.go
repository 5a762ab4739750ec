package vertobs

import (
	"math"
	"strings"
	"time"

	"fieldbook/format/internal/field"
	"fieldbook/survey"
)

// date reads a date of 8 columns, or one of 6 whose year fullYear completes.
// Its day, or month and day, may be blank.
func (c *card) date(name string, fullYear func(yy int) int) survey.Date {
	col := c.column(name)
	text := strings.TrimRight(c.cut(col), " ")
	if text == "" {
		return 0
	}
	yearDigits := col.width() - 4
	if field.Digits(text) && len(text) >= yearDigits && len(text)%2 == 0 {
		packed := int(unsigned(text) * math.Pow10(col.width()-len(text)))
		year := packed / 10000
		if yearDigits == 2 {
			year = fullYear(year)
		}
		const earliest, latest = 1800, 2199
		if date, ok := survey.NewDate(year, packed/100%100, packed%100); ok && year >= earliest && year <= latest {
			return date
		}
	}
	c.flag(unreadableColumns, name, "is not a date of the form %s", "ccyymmdd"[8-col.width():])
	return 0
}

// nearestYear returns the year ending in yy that is nearest to another.
func nearestYear(yy, near int) int {
	return yy + 100*int(math.Round(float64(near-yy)/100))
}

// latestYear returns the last year ending in yy that is not after another.
func latestYear(yy, until int) int { return until - (until-yy)%100 }

// lastAssumedYear stands in for the creation of a data set that has no dates
// with a century at all.
const lastAssumedYear = 2049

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
