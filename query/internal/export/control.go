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

	"fieldbook/format/rw5"
	"fieldbook/format/sdr"
	"fieldbook/survey"
)

// ErrDoesNotFit is wrapped by the refusal of a control file that cannot hold
// its points as they are.
var ErrDoesNotFit = errors.New("does not fit")

// controlFormat is a file that loads points into a collector. Its fit functions
// say why it cannot hold a text, if it cannot.
type controlFormat struct {
	fitName, fitDescription, fitJobName func(string) error
	encode                              func(w io.Writer, name string, unit survey.LengthUnit, points []survey.PointVersion) error
}

var (
	sdr33Control = sdrControl(sdr.SDR33)
	sdr2xControl = sdrControl(sdr.SDR2x)
	rw5Control   = controlFormat{rw5.FitName, rw5.FitDescription, rw5.FitName,
		func(w io.Writer, name string, unit survey.LengthUnit, points []survey.PointVersion) error {
			return rw5.WriteControl(w, rw5.Control{Name: name, Unit: unit, Date: time.Now(), Points: points})
		}}
)

func sdrControl(layout sdr.Layout) controlFormat {
	fitName := func(name string) error {
		_, err := sdr.FitName(layout, name)
		return err
	}
	return controlFormat{fitName, sdr.FitDescription, sdr.FitDescription,
		func(w io.Writer, name string, unit survey.LengthUnit, points []survey.PointVersion) error {
			return sdr.WriteControl(w, sdr.Control{Layout: layout, Name: name, Unit: unit, Date: time.Now(), Points: points})
		}}
}

func (c controlFormat) write(w io.Writer, s *pointSet) error {
	points := s.onGrid()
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
	if c.fitJobName(name) != nil || strings.TrimSpace(name) == "" {
		if name = shorten(strings.ReplaceAll(name, ",", " "), c.fitDescription); strings.Trim(name, "? ") == "" {
			name = "CONTROL"
		}
		changes = append(changes, fmt.Sprintf("the job is named %q in the file", name))
	}
	// A refusal must come before any change is announced, or any byte written.
	var file bytes.Buffer
	if err := c.encode(&file, name, s.Unit, points); err != nil {
		return fmt.Errorf("%s %w: %w", s.request.name(), ErrDoesNotFit, err)
	}
	for _, change := range changes {
		s.request.Notify(change)
	}
	_, err := file.WriteTo(w)
	return err
}

// check names the points that do not fit, and what would help.
func (c controlFormat) check(points []survey.PointVersion) error {
	const mostNamed = 20
	var faults []error
	note := func(p *survey.PointVersion, err error, remedy string) {
		if err != nil {
			faults = append(faults, fmt.Errorf("point %q: %w; %s", p.Name, err, remedy))
		}
	}
	for i := range points {
		p := &points[i]
		note(p, c.fitName(p.Name), "--renumber gives it a number")
		note(p, c.fitDescription(p.Description), "--shorten makes it fit")
	}
	if n := len(faults); n > mostNamed {
		faults = append(faults[:mostNamed], fmt.Errorf("and %d more", n-mostNamed))
	}
	return errors.Join(faults...)
}

// renumber gives each point whose name does not fit a number that no other
// has: above the highest in use, so as not to fill gaps that the crew may have
// left on purpose, and from 1 once those run out.
func (c controlFormat) renumber(points []survey.PointVersion) (changes []string) {
	taken, last := map[int]bool{}, 0
	for i := range points {
		if n, err := strconv.Atoi(points[i].Name); err == nil && c.fitName(points[i].Name) == nil {
			taken[n], last = true, max(last, n)
		}
	}
	wrapped := false
	for i := range points {
		p := &points[i]
		for old := p.Name; c.fitName(p.Name) != nil; {
			last++
			switch number := strconv.Itoa(last); {
			case last > 0 && c.fitName(number) == nil:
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

func (c controlFormat) shortenDescriptions(points []survey.PointVersion) (changes []string) {
	for i := range points {
		if p := &points[i]; c.fitDescription(p.Description) != nil {
			short := shorten(p.Description, c.fitDescription)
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
