package sdi

import (
	"cmp"
	"slices"
	"strconv"

	"fieldbook/survey"
)

var (
	// The clock of a sonar recorder has no time zone and none was given, so it was read as UTC.
	zoneAssumed = survey.Check{Code: "time-zone-assumed", Severity: survey.Info,
		Advice: "name the recorder's zone with --sonar-zone, or sonar_zone in the configuration, and ingest the file again"}
	// The name inside a sonar file is not a date, so its traces have only a time of day.
	undatedLine = survey.Check{Code: "undated-line", Severity: survey.Warning,
		Advice: "take the date from the field notes; searches by date will not find this line"}
	// A sonar file is of a version later than 4.3, the last that is documented.
	laterVersion = survey.Check{Code: "later-version", Severity: survey.Info,
		Advice: "compare a few depths and positions with the recorder's own display"}
	// Some traces of a sonar line have no position or no depth, which are NULL.
	incompleteTraces = survey.Check{Code: "incomplete-traces", Severity: survey.Info,
		Advice: "check that the gaps leave enough coverage"}
	// A sonar line records heave, which is not applied, or a tide, which gives its water level.
	heaveOrTide = survey.Check{Code: "heave-or-tide", Severity: survey.Info,
		Advice: "check which datum the crew's tide refers to, and whether the recorder allowed for heave"}
	// The channel that measures the depth changes within a sonar line, because a higher frequency was off for a part of it.
	depthChannelChanges = survey.Check{Code: "depth-channel-changes", Severity: survey.Info,
		Advice: "look for a step in the depths there, since a lower frequency reaches further into soft mud"}
)

// longestTrail bounds a line's trail, at some ten hours of recording.
const longestTrail = 1 << 18

// summary gathers what is known of a line as a whole.
type summary struct {
	line                  *survey.Sonar
	trail                 survey.Trail
	header                []byte
	noFix, noBottom       int
	firstHeave, firstTide int // traces
	// sounder is the channel of the latest sounding. changes counts how often another took over.
	sounder survey.Channel
	changes int
	change  survey.Finding // the first
}

func (s *summary) add(t *trace, l *layout) {
	line := s.line
	line.TraceCount++
	if line.TraceCount <= longestTrail {
		// The same bytes mean other things in another version.
		s.header = l.append(append(s.header[:0], line.Version), t)
		s.trail.Add(string(s.header))
	}
	if t.Suspect {
		line.SuspectCount++
		return
	}
	shift := int64(t.RecordedNumber) - int64(t.Number)
	if len(line.Channels) == 0 {
		line.Start, line.MinShift, line.MaxShift = t.Time, shift, shift
	}
	line.End, line.MinShift, line.MaxShift = t.Time, min(line.MinShift, shift), max(line.MaxShift, shift)
	s.addToChannel(t)

	longitude, latitude := t.Position()
	easting, northing := t.GridPosition()
	line.Extent.Add(longitude, latitude)
	line.Grid.Add(easting, northing)
	if latitude.Blank() && northing.Blank() {
		s.noFix++
	}
	if depth := t.BottomM(); depth.Blank() {
		s.noBottom++
	} else if depth.Float() > line.MaxDepthM.Or(0) {
		line.MaxDepthM = depth
	}
	if s.firstHeave == 0 && t.HeaveCM != 0 {
		s.firstHeave = t.Number
	}
	if s.firstTide == 0 && t.Tidal {
		s.firstTide = t.Number
	}
	if t.Sounding {
		s.addSounding(t)
	}
}

func (s *summary) addSounding(t *trace) {
	now := survey.Channel{Transducer: t.Transducer, KHz: t.KHz.Float()}
	if before := s.sounder; before.Transducer != 0 && before.Transducer != now.Transducer {
		if s.changes++; s.changes == 1 {
			s.change = depthChannelChanges.At(t.Number, "from trace %d the depth is measured at %s, and before it at %s", t.Number, now, before)
		}
	}
	s.sounder = now
}

func (s *summary) addToChannel(t *trace) {
	i, found := slices.BinarySearchFunc(s.line.Channels, t.Transducer, func(c survey.Channel, transducer uint8) int {
		return cmp.Compare(c.Transducer, transducer)
	})
	if !found {
		s.line.Channels = slices.Insert(s.line.Channels, i, survey.Channel{Transducer: t.Transducer, KHz: t.KHz.Float()})
	}
	c := &s.line.Channels[i]
	c.Traces++
	c.MaxRate = max(c.MaxRate, t.Rate)
	c.DurationS = max(c.DurationS, (float64(t.SampleCount)+float64(t.Delay))/float64(t.Rate))
	c.RangeM = max(c.RangeM, t.SampleDepthM(int(t.SampleCount)))
}

// finish adds the findings about the whole line.
func (s *summary) finish(findings *survey.Findings) {
	line := s.line
	if line.TraceCount > longestTrail {
		// Two such lines must not pass for one when only their starts agree.
		s.trail.Add(strconv.Itoa(line.TraceCount))
	}
	if labelDate(line.Label).IsZero() {
		findings.Add(undatedLine.At(0, "the name in the file header, %q, does not start with a date as YYMMDD", line.Label))
	} else if line.ZoneAssumed {
		findings.Add(zoneAssumed.At(0, "the recorder's clock has no time zone; it was read as UTC"))
	}
	if v := version(line.Version); v > withQuality {
		findings.Add(laterVersion.At(0, "version %s was read as %s; what it adds is kept but not interpreted", v, withQuality))
	}
	if s.noFix > 0 {
		findings.Add(incompleteTraces.At(0, "%d of %d traces have no position", s.noFix, line.TraceCount))
	}
	if s.noBottom > 0 {
		findings.Add(incompleteTraces.At(0, "%d of %d traces found no bottom", s.noBottom, line.TraceCount))
	}
	if s.firstHeave > 0 {
		findings.Add(heaveOrTide.At(s.firstHeave, "heave is recorded, first in trace %d; fieldbook does not apply it to the depths", s.firstHeave))
	}
	if s.firstTide > 0 {
		findings.Add(heaveOrTide.At(s.firstTide, "a tide is recorded, first in trace %d; it gives the water level where RTK does not", s.firstTide))
	}
	if s.changes > 1 {
		s.change.Message += "; the channel changes " + strconv.Itoa(s.changes) + " times in all"
	}
	if s.changes > 0 {
		findings.Add(s.change)
	}
}
