package sdi

import "time"

const (
	day        = 24 * time.Hour
	tick       = time.Second * 65536 / 1193180
	clockSlack = 2 * time.Second
)

func clockValid(t *trace) bool {
	return t.Hour < 24 && t.Minute < 60 && t.Second < 60 && t.Hundredth < 100
}

func timeOfDay(t *trace) time.Duration {
	return time.Duration(t.Hour)*time.Hour + time.Duration(t.Minute)*time.Minute +
		time.Duration(t.Second)*time.Second + time.Duration(t.Hundredth)*10*time.Millisecond
}

// clocksApart returns the time between two times of day, across midnight if
// that is shorter.
func clocksApart(a, b time.Duration) time.Duration {
	d := (a - b).Abs() % day
	return min(d, day-d)
}

func ticksAgree(t *trace) bool {
	return clocksApart(time.Duration(t.Ticks)*tick, timeOfDay(t)) <= clockSlack
}

// labelDate returns the date in a line's name, YYMMDDFF, or the zero time.
func labelDate(label []byte) time.Time {
	century := "20"
	if label[0] == '9' { // as the maker's readers decide it
		century = "19"
	}
	date, _ := time.Parse("20060102", century+string(label[:6])) // zero on failure
	return date
}

// calendar dates the traces of a line, which record only the time of day.
type calendar struct {
	date time.Time // of the first trace; zero if unknown
	zone *time.Location
	days int // since date
	last time.Duration
}

func (c *calendar) time(t *trace) time.Time {
	if c.date.IsZero() {
		return time.Time{}
	}
	now := timeOfDay(t)
	switch step := now - c.last; {
	case step < -day/2: // further back than anyone sets a clock
		c.days++
	case step > day-time.Hour && c.days > 0: // a little back, over midnight again
		c.days--
	}
	c.last = now
	year, month, date := c.date.Date()
	return time.Date(year, month, date+c.days, int(t.Hour), int(t.Minute), int(t.Second), int(now%time.Second), c.zone).UTC()
}
