package survey

import (
	"encoding/json"
	"fmt"
	"time"
)

// Date is a calendar date that may lack its day, or its month and day, as old
// records do. Its digits are ccyymmdd, with 00 for a part that is not known, so
// dates compare in order. The zero Date is unknown.
type Date int

// NewDate returns a date, with 0 for an unknown month or day. It reports
// whether the calendar has such a date.
func NewDate(year, month, day int) (Date, bool) {
	t := time.Date(year, time.Month(max(month, 1)), max(day, 1), 0, 0, 0, 0, time.UTC)
	if year < 1 || year > 9999 || month < 0 || day < 0 || month == 0 && day > 0 ||
		t.Year() != year || int(t.Month()) != max(month, 1) {
		return 0, false
	}
	return Date(year*10000 + month*100 + day), true
}

// DateOf returns the day on which t falls, or the zero Date if t is unknown.
func DateOf(t Time) Date {
	if t == 0 {
		return 0
	}
	year, month, day := t.Clock().Date()
	d, _ := NewDate(year, int(month), day)
	return d
}

// Year returns the year, or 0 for an unknown date.
func (d Date) Year() int { return int(d) / 10000 }

func (d Date) month() int { return int(d) / 100 % 100 }

func (d Date) day() int { return int(d) % 100 }

// Full reports whether the day is known.
func (d Date) Full() bool { return d.day() != 0 }

// First returns the first day that d may mean.
func (d Date) First() Date {
	first, _ := NewDate(d.Year(), max(d.month(), 1), max(d.day(), 1))
	return first
}

// Overlaps reports whether some day that d may mean lies within the period
// from one date through another. An unknown end leaves the period open.
func (d Date) Overlaps(from, through Date) bool {
	return d.ceiling() >= from && (through == 0 || d <= through.ceiling())
}

// ceiling is no less than any day that d may mean, and less than the next.
func (d Date) ceiling() Date {
	switch {
	case d.month() == 0:
		return d + 1231
	case d.day() == 0:
		return d + 31
	}
	return d
}

// Midnight returns the start of the first day that d may mean.
func (d Date) Midnight() Time {
	if d = d.First(); d == 0 {
		return 0
	}
	return TimeOf(time.Date(d.Year(), time.Month(d.month()), d.day(), 0, 0, 0, 0, time.UTC))
}

// String returns as much of the form 1999-02-17 as is known.
func (d Date) String() string {
	switch {
	case d == 0:
		return ""
	case d.month() == 0:
		return fmt.Sprintf("%04d", d.Year())
	case d.day() == 0:
		return fmt.Sprintf("%04d-%02d", d.Year(), d.month())
	}
	return fmt.Sprintf("%04d-%02d-%02d", d.Year(), d.month(), d.day())
}

// MarshalJSON writes what String gives, and an unknown date as null.
func (d Date) MarshalJSON() ([]byte, error) {
	if d == 0 {
		return []byte("null"), nil
	}
	return json.Marshal(d.String())
}

// UnmarshalJSON reads what MarshalJSON writes.
func (d *Date) UnmarshalJSON(data []byte) error {
	var text string
	if err := json.Unmarshal(data, &text); err != nil {
		return err
	}
	var year, month, day int
	_, _ = fmt.Sscanf(text, "%d-%d-%d", &year, &month, &day) // the parts that are missing stay 0
	if *d, _ = NewDate(year, month, day); d.String() != text {
		return fmt.Errorf("%q is not a date", text)
	}
	return nil
}

// Scan reads a database date, NULL as unknown.
func (d *Date) Scan(src any) error {
	switch v := src.(type) {
	case nil:
		*d = 0
	case time.Time:
		*d = DateOf(TimeOf(v))
	default:
		return fmt.Errorf("%T is not a date", src)
	}
	return nil
}
