package rw5

import (
	"cmp"
	"regexp"
	"slices"
	"time"

	"fieldbook/survey"
)

// clock is the time as the file has given it so far.
type clock struct {
	date                   string      // of the last --DT line
	created, first, latest survey.Time // by the collector's clock
	lastEpoch              survey.Time // of the last EP record since a date was given
	stamps                 []stamp     // in line order
}

// stamp is a time that the file states.
type stamp struct {
	line int
	at   survey.Moment
	// setup is the line of the station record whose work it dates, or 0.
	setup int
}

func (c *clock) note(s stamp) {
	if s.at != (survey.Moment{}) {
		c.stamps = append(c.stamps, s)
		c.latest = cmp.Or(s.at.Local, c.latest)
	}
}

func (r *reader) jobRecord() {
	t := r.localTime(r.rec.value("DT"), r.rec.value("TM"))
	r.clock.created, r.clock.date, r.clock.lastEpoch = cmp.Or(r.clock.created, t), "", 0
	r.clock.note(stamp{line: r.line, at: survey.Moment{Local: t}})
}

// timeToday reads a time of day that has no date, as being on the latest date given.
func (r *reader) timeToday(timeOfDay string) survey.Time {
	if r.clock.latest == 0 || timeOfDay == "" {
		return 0
	}
	return r.localTime(r.clock.latest.Clock().Format(time.DateOnly), timeOfDay)
}

// timeComment reads a --TM comment. It dates the shot before it, unless that
// has its time already or the collector is stamping a change of settings.
func (r *reader) timeComment(timeOfDay string) {
	t := r.localTime(r.clock.date, timeOfDay)
	if r.clock.date == "" {
		t = r.timeToday(timeOfDay)
	}
	r.clock.first, r.clock.lastEpoch = cmp.Or(r.clock.first, t), 0
	if _, heads := slices.BinarySearch(r.plan.settingsStamps, r.line); r.block.stamped || heads && !r.stampsShots() {
		r.clock.note(stamp{line: r.line, at: survey.Moment{Local: t}})
		return
	}
	r.block.stamped = true
	r.stampBlock(survey.Moment{Local: t})
}

// stampsShots reports whether the block in hand is a shot that is likely to be
// followed by its time: the last shot of its kind was, or it is the first.
func (r *reader) stampsShots() bool {
	if i := r.block.fix; i != 0 {
		for _, f := range slices.Backward(r.job.Fixes[:i-1]) {
			if f.Base == r.fix().Base {
				return f.Time.Local != 0
			}
		}
		return true
	}
	i := r.block.observation
	if i == 0 || r.job.Observations[i-1].Role != survey.SideShot {
		return false
	}
	for j := i - 2; j >= 0; j-- {
		if o := &r.job.Observations[j]; o.Role == survey.SideShot {
			return o.Time.Local != 0
		}
	}
	return true
}

// epochTime reads the time of day of an EP record. One that has gone back
// belongs to a later day, of which the next is the earliest.
func (r *reader) epochTime() {
	const day, reset = 24 * time.Hour, time.Hour // a clock may be set back a little
	t := r.timeToday(r.rec.value("TM"))
	if t == 0 {
		return
	}
	if r.clock.lastEpoch.Clock().Sub(t.Clock()) > reset {
		t = survey.TimeOf(t.Clock().Add(day))
	}
	r.clock.lastEpoch = t
	r.stampBlock(survey.Moment{Local: t})
}

// receiverTime matches the start of "2024Y05M16D10H15M02S---2024Y05M16D10H15M04S".
var receiverTime = regexp.MustCompile(`(?i)^(\d+)Y(\d+)M(\d+)D(\d+)H(\d+)M([\d.]+)S`)

// occupationTime reads when an HCRV record says that its shot began.
func (r *reader) occupationTime(text string) {
	m := receiverTime.FindStringSubmatch(text)
	if m == nil {
		r.report("HCTM", badTime.At(r.line, "HCTM %.40q is not a date and time; the shot takes the last date before it", text))
		return
	}
	t := r.localTime(m[1]+"-"+m[2]+"-"+m[3], m[4]+":"+m[5]+":"+m[6])
	r.clock.first, r.clock.lastEpoch = cmp.Or(r.clock.first, t), t
	r.stampBlock(survey.Moment{Local: t})
}

// stampBlock gives the known parts of a time to every row of the shot in hand.
func (r *reader) stampBlock(at survey.Moment) {
	b := &r.block
	set := func(m *survey.Moment) { m.Local, m.UTC = cmp.Or(at.Local, m.Local), cmp.Or(at.UTC, m.UTC) }
	set(&b.time)
	s := stamp{line: r.line, at: b.time}
	if b.fix == 0 && (b.point == 0 || b.observation != 0) {
		s.setup = r.station.setup.Line
	}
	r.clock.note(s)
	if b.observation != 0 {
		set(&r.job.Observations[b.observation-1].Time)
	}
	if b.point != 0 {
		set(&r.job.Points[b.point-1].Time)
	}
	if b.fix != 0 {
		set(&r.job.Fixes[b.fix-1].Time)
	}
	if b.vector != 0 {
		set(&r.job.Vectors[b.vector-1].Time)
	}
}

// dateJob takes the job's creation as the start of work, unless satellite time
// puts the first shot on another day: the clock was wrong, or the job lay unused.
func (r *reader) dateJob() {
	job := r.job
	job.Surveyed.Local = cmp.Or(r.clock.created, r.clock.first)
	i := slices.IndexFunc(job.Fixes, func(f survey.Fix) bool { return f.Time.UTC != 0 })
	if i < 0 || len(job.Observations) > 0 && job.Observations[0].Line < job.Fixes[i].Line {
		return
	}
	shot := job.Fixes[i].Time
	if check := (survey.Moment{Local: job.Surveyed.Local, UTC: shot.UTC}); check.Best() == check.Local {
		return
	}
	job.Surveyed = shot
	if shot.Best() != shot.Local { // nothing shows that the clock was right before the shot
		r.clock.stamps = slices.DeleteFunc(r.clock.stamps, func(s stamp) bool { return s.line < job.Fixes[i].Line })
	}
}

// dateRows gives each row that has no stamp of its own the one that governs it.
func (r *reader) dateRows() {
	job := r.job
	t := timeline{ahead: r.clock.stamps, last: stamp{at: job.Surveyed}}
	observations, points, fixes, vectors := t, t, t, t
	for i := range job.Observations {
		o, setup := &job.Observations[i], 0
		if o.Setup != 0 {
			setup = job.Setups[o.Setup-1].Line
		}
		observations.date(&o.Time, o.Line, setup)
	}
	for i := range job.Points {
		v, setup := &job.Points[i], 0
		if v.Source == survey.Station {
			setup = v.Line
		}
		points.date(&v.Time, v.Line, setup)
	}
	for i := range job.Fixes {
		fixes.date(&job.Fixes[i].Time, job.Fixes[i].Line, 0)
	}
	for i := range job.Vectors {
		vectors.date(&job.Vectors[i].Time, job.Vectors[i].Line, 0)
	}
}

// timeline walks a job's stamps beside rows that are in line order.
type timeline struct {
	last  stamp
	ahead []stamp
}

// date fills an unknown time with the last stamp before its line. A setup's
// rows prefer a stamp of that setup, since the one before may be days old.
func (t *timeline) date(m *survey.Moment, line, setup int) {
	for len(t.ahead) > 0 && t.ahead[0].line <= line {
		t.last, t.ahead = t.ahead[0], t.ahead[1:]
	}
	switch {
	case *m != survey.Moment{}:
	case setup != 0 && t.last.setup != setup && len(t.ahead) > 0 && t.ahead[0].setup == setup:
		*m = t.ahead[0].at
	default:
		*m = t.last.at
	}
}
