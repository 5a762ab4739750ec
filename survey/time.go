package survey

import (
	"encoding/json"
	"fmt"
	"time"
)

// Time is a date and time of day to the millisecond, with no zone of its own.
// The zero Time is unknown. Known times compare in order, after the unknown.
type Time int64

// yearOne keeps every date a surveyor meets, 1970 included, away from zero.
var yearOne = time.Time{}.UnixMilli()

// TimeOf returns what a clock in t's zone shows at t.
func TimeOf(t time.Time) Time {
	_, offset := t.Zone()
	return Time(t.UnixMilli() + int64(offset)*1000 - yearOne)
}

// Clock returns t labelled as UTC, or the zero time.Time if t is unknown.
func (t Time) Clock() time.Time { return time.UnixMilli(int64(t) + yearOne).UTC() }

// Moment is when something was observed, by either clock or both.
type Moment struct {
	Local Time // the collector's clock: no zone, and often wrong
	UTC   Time // from satellites or a stated zone
}

// widestZone is the furthest a right local clock can be from UTC.
const widestZone = 15 * time.Hour

// Best returns the local time unless it is missing or UTC proves it wrong.
func (m Moment) Best() Time {
	if m.UTC != 0 && m.Local.Clock().Sub(m.UTC.Clock()).Abs() > widestZone {
		return m.UTC
	}
	return m.Local
}

// String returns t in ISO 8601 with no zone, or "" if it is unknown.
func (t Time) String() string {
	if t == 0 {
		return ""
	}
	return t.Clock().Format("2006-01-02T15:04:05.999")
}

// MarshalJSON writes an unknown time as null.
func (t Time) MarshalJSON() ([]byte, error) {
	if t == 0 {
		return []byte("null"), nil
	}
	return json.Marshal(t.String())
}

// Scan reads a database timestamp or date, NULL as unknown.
func (t *Time) Scan(src any) error {
	switch v := src.(type) {
	case nil:
		*t = 0
	case time.Time:
		*t = TimeOf(v.UTC())
	default:
		return fmt.Errorf("%T is not a time", src)
	}
	return nil
}
