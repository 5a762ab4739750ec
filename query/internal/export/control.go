package export

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"fieldbook/format"
	"fieldbook/survey"
)

// ErrDoesNotFit is wrapped by the refusal of a control file that cannot hold
// its points as they are.
var ErrDoesNotFit = errors.New("does not fit")

// controlFile fits points to a file that loads them into an instrument.
type controlFile format.ControlFile

func controlExporters() []exporter {
	var all []exporter
	for _, c := range format.ControlFiles() {
		all = append(all, pointExporter(Format(c.Name), c.Extension, keepOnGrid, controlFile(c).write))
	}
	return all
}

func (c controlFile) write(w io.Writer, s *pointSet) error {
	points := s.Points
	var changes []string
	if s.request.Points.Renumber {
		changes = c.renumber(points)
	}
	if s.request.Points.Shorten {
		changes = append(changes, c.shortenDescriptions(points)...)
	}
	if err := c.check(points); err != nil {
		return fmt.Errorf("%s %w in %s:\n%w", s.request.name(), ErrDoesNotFit, s.request.As, err)
	}
	// The job's name is only a label on the collector, so it is made to fit unasked.
	name := s.request.name()
	if c.FitJobName(name) != nil || strings.TrimSpace(name) == "" {
		if name = shorten(strings.ReplaceAll(name, ",", " "), c.FitDescription); strings.Trim(name, "? ") == "" {
			name = "CONTROL"
		}
		changes = append(changes, fmt.Sprintf("the job is named %q in the file", name))
	}
	// A refusal must come before any change is announced, or any byte written.
	var file bytes.Buffer
	if err := c.Write(&file, &survey.Job{Name: name, Unit: s.Unit, Points: points, Integrity: s.source}, time.Now()); err != nil {
		return fmt.Errorf("%s %w: %w", s.request.name(), ErrDoesNotFit, err)
	}
	for _, change := range changes {
		s.request.Notify(change)
	}
	_, err := file.WriteTo(w)
	return err
}

// check names the points that do not fit, and what would help.
func (c controlFile) check(points []survey.PointVersion) error {
	const mostNamed = 20
	var faults []error
	note := func(p *survey.PointVersion, err error, remedy string) {
		if err != nil {
			faults = append(faults, fmt.Errorf("point %q: %w; %s", p.Name, err, remedy))
		}
	}
	for i := range points {
		p := &points[i]
		note(p, c.FitName(p.Name), "--renumber gives it a number")
		note(p, c.FitDescription(p.Description), "--shorten makes it fit")
	}
	if n := len(faults); n > mostNamed {
		faults = append(faults[:mostNamed], fmt.Errorf("and %d more", n-mostNamed))
	}
	return errors.Join(faults...)
}

// renumber gives each point whose name does not fit a number that no other
// has: above the highest in use, so as not to fill gaps that the crew may have
// left on purpose, and from 1 once those run out.
func (c controlFile) renumber(points []survey.PointVersion) (changes []string) {
	taken, last := map[int]bool{}, 0
	for i := range points {
		if n, err := strconv.Atoi(points[i].Name); err == nil && c.FitName(points[i].Name) == nil {
			taken[n], last = true, max(last, n)
		}
	}
	wrapped := false
	for i := range points {
		p := &points[i]
		for old := p.Name; c.FitName(p.Name) != nil; {
			last++
			switch number := strconv.Itoa(last); {
			case last > 0 && c.FitName(number) == nil:
				if !taken[last] {
					p.Name, taken[last] = number, true
					changes = append(changes, fmt.Sprintf("renumbered %s -> %s", old, number))
				}
			case wrapped:
				return changes // check names the points that are left
			default:
				last, wrapped = 0, true
			}
		}
	}
	return changes
}

func (c controlFile) shortenDescriptions(points []survey.PointVersion) (changes []string) {
	for i := range points {
		if p := &points[i]; c.FitDescription(p.Description) != nil {
			short := shorten(p.Description, c.FitDescription)
			changes = append(changes, fmt.Sprintf("shortened the description of %s: %q -> %q", p.Name, p.Description, short))
			p.Description = short
		}
	}
	return changes
}

// shorten returns as much of text as fits, in ASCII: accents are dropped, and
// any other character becomes a question mark.
func shorten(text string, fit func(string) error) string {
	plain := strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r):
			return -1
		case unicode.IsSpace(r):
			return ' '
		case r < ' ' || r > '~':
			return '?'
		}
		return r
	}, norm.NFD.String(text)))
	if fit(plain) == nil {
		return plain
	}
	end := 0
	for fit(plain[:end+1]) == nil {
		end++
	}
	return strings.TrimSpace(plain[:end])
}
