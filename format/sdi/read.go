package sdi

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"iter"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"fieldbook/format/internal/input"
	"fieldbook/survey"
)

var (
	// A sonar file has a file header but not one complete record.
	noTraces = survey.Check{Code: "no-traces", Severity: survey.Error,
		Advice: "the recording or the copy stopped at once; copy the file from the recorder again"}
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
	// A sonar line records heave or tide, and its depths are given as recorded.
	heaveOrTide = survey.Check{Code: "heave-or-tide", Severity: survey.Info,
		Advice: "find out whether the recorder applied them before you apply a water level; up to version 4.1 it refers depths to the geoid"}
)

// The file header is the label, CR LF, the version and the resolution.
const (
	labelSize      = 8
	labelEnd       = "\r\n"
	versionAt      = 10
	resolutionAt   = 11
	fileHeaderSize = 12
)

var usualLabel = regexp.MustCompile(`^\d{6}[0-9A-Za-z]{2}$`)

// isLine reports whether head starts a .bin file. There is no magic number:
// either the label or the first record must look right, and then damage to the
// other does not cost the file.
func isLine(head []byte) bool {
	if len(head) < fileHeaderSize {
		return false
	}
	var first trace
	framed := newLayout(version(head[versionAt]), head[resolutionAt]).decode(&first, head[fileHeaderSize:]) && sane(&first)
	labelled := usualLabel.Match(head[:labelSize])
	if string(head[labelSize:versionAt]) != labelEnd {
		return labelled && framed
	}
	// Text may start with such a label too, but has no NUL where the first
	// record has its offset and number.
	const throughNumber = fileHeaderSize + 6
	return framed || labelled && bytes.IndexByte(head[:min(len(head), throughNumber)], 0) >= 0
}

// readLine goes through the file once, for its findings and its summary.
func readLine(f *input.File) (*survey.Job, error) {
	zone, err := time.LoadLocation(f.Hints.TimeZone)
	if err != nil {
		return nil, fmt.Errorf("read %s: %w", f.Name, err)
	}
	line := &survey.Sonar{
		Label: bytes.Clone(f.Head[:labelSize]), Version: f.Head[versionAt], ResolutionCM: f.Head[resolutionAt],
		Zone: zone.String(), ZoneAssumed: f.Hints.TimeZone == "", File: f.Data,
	}
	if end := f.Head[labelSize:versionAt]; string(end) != labelEnd {
		f.Findings.Add(framingError.At(0, "the name in the file header is followed by % X, not by CR LF", end))
	}
	sum := summary{line: line}
	first := newPass(line, f.Data, zone, f.Findings.Add)
	for t, err := range first.traces() {
		if err != nil {
			return nil, fmt.Errorf("read %s: %w", f.Name, err)
		}
		sum.add(t, first.layout)
	}
	if line.TraceCount == 0 {
		return nil, f.Refuse(noTraces.At(0, "the file starts like an SDI sonar line but holds no complete trace"))
	}
	line.UnreadBytes = first.unread
	sum.finish(f.Findings)
	line.Traces = func(yield func(*trace, error) bool) {
		for t, err := range newPass(line, f.Data, zone, func(survey.Finding) {}).traces() {
			if err == nil && !t.Suspect && len(line.Channels) > 0 {
				t.Sounding = t.Transducer == line.Channels[0].Transducer && !t.BottomM().Blank()
			}
			if !yield(t, err) {
				return
			}
		}
	}
	return lineJob(f, line, zone, sum.trail), nil
}

func lineJob(f *input.File, line *survey.Sonar, zone *time.Location, trail survey.Trail) *survey.Job {
	job := &survey.Job{
		Name: string(line.Label), Kind: survey.SonarJob, Dialect: "SDI " + version(line.Version).String(),
		Unit: survey.Metre, FirstLine: 1, LastLine: line.TraceCount, Trail: trail, Sonar: line,
	}
	if !usualLabel.MatchString(job.Name) {
		job.Name = stem(f.Name)
	}
	if !line.Start.IsZero() {
		job.Surveyed.Local = survey.TimeOf(line.Start.In(zone))
		if !line.ZoneAssumed {
			job.Surveyed.UTC = survey.TimeOf(line.Start)
		}
	}
	return job
}

// baseName returns a file's name without its folders, of any system.
func baseName(name string) string {
	return strings.ToValidUTF8(path.Base(strings.ReplaceAll(name, `\`, "/")), "\uFFFD")
}

// stem returns a file's name up to its first dot.
func stem(name string) string {
	before, _, _ := strings.Cut(baseName(name), ".")
	return cmp.Or(before, baseName(name))
}

// pass is one reading of a line from start to end.
type pass struct {
	framer
	calendar calendar
}

func newPass(line *survey.Sonar, data *io.SectionReader, zone *time.Location, report func(survey.Finding)) *pass {
	return &pass{
		framer: framer{
			layout: newLayout(version(line.Version), line.ResolutionCM),
			file:   window{data: data, size: data.Size()}, at: fileHeaderSize, report: report,
		},
		calendar: calendar{date: labelDate(line.Label), zone: zone},
	}
}

// traces yields each trace once those within reach after it have been read.
func (p *pass) traces() iter.Seq2[*trace, error] {
	return func(yield func(*trace, error) bool) {
		held := make([]trace, 0, 8*reach)
		for i, more := 0, true; ; i++ {
			if len(held) == cap(held) {
				held, i = slices.Delete(held, 0, i-reach), reach
			}
			for more && len(held) <= i+reach {
				held = held[:len(held)+1]
				if more = p.next(&held[len(held)-1]); !more {
					held = held[:len(held)-1]
				}
			}
			if p.file.err != nil {
				yield(nil, p.file.err)
				return
			}
			if i == len(held) {
				return
			}
			if (neighbourhood{held[max(i-reach, 0):], min(i, reach), p.report}).screen() {
				held[i].Time = p.calendar.time(&held[i])
			}
			if !yield(&held[i], nil) {
				return
			}
		}
	}
}

// longestTrail bounds a line's trail, at some ten hours of recording.
const longestTrail = 1 << 18

// summary gathers what is known of a line as a whole.
type summary struct {
	line            *survey.Sonar
	trail           survey.Trail
	header          []byte
	noFix, noBottom int
	firstMoved      int // the first trace with heave or tide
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
	if s.firstMoved == 0 && (t.HeaveCM != 0 || t.TideM.Or(0) != 0) {
		s.firstMoved = t.Number
	}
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
	if s.firstMoved > 0 {
		findings.Add(heaveOrTide.At(s.firstMoved, "heave or tide is recorded, first in trace %d; fieldbook applies neither to the depths", s.firstMoved))
	}
}
