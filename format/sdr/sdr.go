// Package sdr reads and writes Sokkia SDR2x and SDR33 files, as described in
// "Interfacing with the SOKKIA SDR Electronic Field Book" (1999) and as the
// instruments of Sokkia, Nikon and Trimble really send them.
//
// A file holds transmissions, each with a header and a checksum, and a
// transmission holds survey, road and template jobs.
package sdr

import (
	"fmt"
	"io"
	"slices"

	"fieldbook/format/internal/input"
	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
)

// Parser rises whenever the same bytes would give other rows.
const Parser = 2

// Layout is one of the format's two sets of columns.
type Layout = layout.Layout

// The layouts.
const (
	SDR2x = layout.SDR2x // point numbers of four digits
	SDR33 = layout.SDR33 // point names of up to 14 characters
)

// Detect reports whether an SDR header stands at the start of the file, or
// after the few lines that a title or a terminal program puts before it.
// Failing that, a record that is plainly SDR's will do.
func Detect(f *input.File) bool {
	const mostTitleLines = 20
	titles, headerless, foreign := 0, false, false
	for _, text := range f.HeadLines() {
		rest, starts := cutStart(text)
		if isHeader(text) || starts && rest != "" {
			return true
		}
		headerless, foreign = headerless || headerlessLayout(text) != "", foreign || isAnyHeader(text)
		if !starts {
			if titles++; titles > mostTitleLines {
				break
			}
		}
	}
	return headerless && !foreign
}

// Read returns the file's jobs as it states them, not yet reduced.
func Read(f *input.File) ([]*survey.Job, error) {
	s, err := split(f)
	if err != nil {
		return nil, err
	}
	jobs := make([]*survey.Job, len(s.parts))
	spellings, templates := spellings{}, newLibrary()
	var roads []draft
	for i, p := range s.parts {
		job, design := readJob(f, p, spellings)
		switch jobs[i] = job; job.Kind {
		case survey.RoadJob:
			roads = append(roads, draft{job, design, p.transmission})
		case survey.TemplateJob:
			templates.add(job, p.transmission)
		}
	}
	computeRoads(roads, templates, f.Findings)
	return jobs, nil
}

// Excerpt writes one job of a file as a transmission of its own: the header
// it was sent under, its own lines byte for byte, and their checksum.
// If the transmission was damaged, a note says so.
func Excerpt(w io.Writer, f *input.File, job *survey.Job) error {
	s, err := split(f)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(s.parts, func(p *part) bool { return p.firstLine == job.FirstLine })
	if i < 0 {
		return fmt.Errorf("no job starts on line %d of the original", job.FirstLine)
	}
	p := s.parts[i]
	out := newFramer(w, p.integrity)
	for _, line := range p.before {
		out.outside(line.Text, line.Raw)
	}
	out.start()
	for _, line := range slices.Concat(p.shared, p.body) {
		out.record(line.Raw)
	}
	out.end()
	for _, line := range p.after {
		out.outside(line.Text, line.Raw)
	}
	return out.flush()
}
