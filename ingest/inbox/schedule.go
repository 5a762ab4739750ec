package inbox

import (
	"errors"
	"fmt"
	"time"

	"github.com/robfig/cron/v3"
)

// schedule returns nil if there is none.
func (in Inbox) schedule() (schedule cron.Schedule, err error) {
	if in.Schedule == "" {
		return nil, nil
	}
	defer func() {
		if recover() != nil { // as the parser does at a time zone with nothing after it
			err = errors.New("it has no fields")
		}
		if err != nil {
			err = fmt.Errorf("schedule %q: %w; write minute, hour, day, month and weekday, as in \"30 18 * * MON-FRI\"", in.Schedule, err)
		}
	}()
	if schedule, err = cron.ParseStandard(in.Schedule); err != nil {
		return nil, err
	}
	// One that runs in every hour is an interval, and should not rest through a repeated hour.
	const everyHour = 1<<24 - 1
	if spec, ok := schedule.(*cron.SpecSchedule); ok && spec.Hour&everyHour != everyHour {
		schedule = timesOfDay{*spec}
	}
	if schedule.Next(time.Now()).IsZero() {
		return nil, errors.New("that day never comes")
	}
	return schedule, nil
}

// timesOfDay runs each of its times once, when the clock first reaches or passes
// it. Left to itself, cron drops a time that daylight saving skips, and runs one
// that it repeats twice.
type timesOfDay struct{ spec cron.SpecSchedule }

func (s timesOfDay) Next(after time.Time) time.Time {
	zone := s.spec.Location
	s.spec.Location = time.UTC // whose clock never jumps
	for clock := s.spec.Next(clockAt(after.In(zone))); !clock.IsZero(); clock = s.spec.Next(clock) {
		if due := firstReached(clock, zone); due.After(after) {
			return due
		}
	}
	return time.Time{}
}

// clockAt returns what the clock of t's zone shows at t, as a time in UTC.
func clockAt(t time.Time) time.Time { return t.UTC().Add(offsetAt(t)) }

func offsetAt(t time.Time) time.Duration {
	_, seconds := t.Zone()
	return time.Duration(seconds) * time.Second
}

// firstReached returns the first moment at which a zone's clock shows that time or a later one.
func firstReached(clock time.Time, zone *time.Location) time.Time {
	// Around a jump, Date may choose either side.
	guess := time.Date(clock.Year(), clock.Month(), clock.Day(), clock.Hour(), clock.Minute(), 0, 0, zone)
	lastJump, nextJump := guess.ZoneBounds()
	switch shown := clockAt(guess); {
	case shown.Before(clock):
		return nextJump
	case shown.After(clock):
		return lastJump
	}
	if earlier := clock.Add(-offsetAt(lastJump.Add(-time.Second))); earlier.Before(lastJump) {
		return earlier.In(zone)
	}
	return guess
}
