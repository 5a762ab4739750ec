package inbox

import (
	"fmt"
	"slices"
	"testing"
	"time"
)

func TestSchedulesAcrossChangesOfTheClock(t *testing.T) {
	t.Parallel()
	const layout = "2006-01-02 15:04 -0700"
	for _, c := range []struct {
		name, schedule, from string
		want                 []string
	}{
		{"a skipped time runs as the clock jumps", "CRON_TZ=America/Chicago 30 2 * * *", "2024-03-09 12:00 -0600",
			[]string{"2024-03-10 03:00 -0500", "2024-03-11 02:30 -0500"}},
		{"east of Greenwich", "CRON_TZ=CET 30 2 * * SUN", "2024-03-25 00:00 +0100",
			[]string{"2024-03-31 03:00 +0200", "2024-04-07 02:30 +0200"}},
		{"several skipped times run once", "CRON_TZ=CET 0,30 2,3 * * *", "2024-03-31 00:00 +0100",
			[]string{"2024-03-31 03:00 +0200", "2024-03-31 03:30 +0200", "2024-04-01 02:00 +0200"}},
		{"a skipped midnight", "CRON_TZ=America/Santiago @daily", "2024-09-07 12:00 -0400",
			[]string{"2024-09-08 01:00 -0300", "2024-09-09 00:00 -0300"}},
		{"a jump of half an hour", "CRON_TZ=Australia/Lord_Howe 15 2 * * *", "2024-10-05 12:00 +1030",
			[]string{"2024-10-06 02:30 +1100", "2024-10-07 02:15 +1100"}},
		{"a repeated time runs once", "CRON_TZ=America/Chicago 30 1 * * *", "2024-11-02 12:00 -0500",
			[]string{"2024-11-03 01:30 -0500", "2024-11-04 01:30 -0600"}},
		{"a repeated time east of Greenwich", "CRON_TZ=CET 30 2 * * *", "2024-10-26 12:00 +0200",
			[]string{"2024-10-27 02:30 +0200", "2024-10-28 02:30 +0100"}},
		{"a pass that ends in the repeated hour", "CRON_TZ=CET 30 2 * * *", "2024-10-27 02:10 +0100",
			[]string{"2024-10-28 02:30 +0100"}},
		{"every hour leaves none out", "CRON_TZ=CET 30 * * * *", "2024-10-27 02:00 +0200",
			[]string{"2024-10-27 02:30 +0200", "2024-10-27 02:30 +0100", "2024-10-27 03:30 +0100"}},
	} {
		schedule, err := Inbox{Schedule: c.schedule}.schedule()
		must(t, err)
		at, err := time.Parse(layout, c.from)
		must(t, err)
		var got []string
		for _, want := range c.want {
			wanted, err := time.Parse(layout, want)
			must(t, err)
			at = schedule.Next(at)
			got = append(got, at.In(wanted.Location()).Format(layout))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: %q, want %q", c.name, got, c.want)
		}
	}
}

func TestADailyScheduleRunsOnceEachDay(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"America/Chicago", "America/Havana", "America/St_Johns", "Europe/London", "Asia/Beirut", "Pacific/Chatham"} {
		zone, err := time.LoadLocation(name)
		must(t, err)
		for hour := range 5 {
			schedule, err := Inbox{Schedule: fmt.Sprintf("CRON_TZ=%s 50 %d * * *", name, hour)}.schedule()
			must(t, err)
			at := time.Date(2024, 1, 1, 0, 0, 0, 0, zone)
			for day := 1; day <= 366; day++ {
				if at = schedule.Next(at).In(zone); at.YearDay() != day {
					t.Fatalf("%s, hour %d: run %d is at %v", name, hour, day, at)
				}
			}
		}
	}
}
