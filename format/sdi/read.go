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
	"strings"
	"time"

	"fieldbook/format/internal/input"
	"fieldbook/survey"
)

var (
	// A sonar file has a file header but not one complete record.
	noTraces = survey.Check{Code: "no-traces", Severity: survey.Error,
		Advice: "the recording or the copy stopped at once; copy the file from the recorder again"}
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
		newPass(line, f.Data, zone, func(survey.Finding) {}).traces()(yield)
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
	tides    tides
	first    uint8 // the line's first transducer, once a pass has found it
}

func newPass(line *survey.Sonar, data *io.SectionReader, zone *time.Location, report func(survey.Finding)) *pass {
	p := &pass{
		framer: framer{
			layout: newLayout(version(line.Version), line.ResolutionCM),
			file:   window{data: data, size: data.Size()}, at: fileHeaderSize, report: report,
		},
		calendar: calendar{date: labelDate(line.Label), zone: zone},
	}
	if len(line.Channels) > 0 {
		p.first = line.Channels[0].Transducer
	}
	return p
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
			p.interpret(neighbourhood{held[max(i-reach, 0):], min(i, reach), p.report})
			if !yield(&held[i], nil) {
				return
			}
		}
	}
}

// interpret sets what the reader makes of a trace.
func (p *pass) interpret(n neighbourhood) {
	t := n.beside(0)
	if n.screen() {
		t.Time = p.calendar.time(t)
	}
	if t.Suspect {
		return
	}
	t.Tidal, t.DepthDatumM = p.tides.recorded(t), depthDatum(t, p.layout.version)
	if n.leads() {
		t.Sounding, t.StandsIn = !t.BottomM().Blank(), t.Transducer != p.first
	}
}
