package rw5

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"
	"unicode"

	"fieldbook/format/internal/input"
	"fieldbook/survey"
)

// Control is a list of known points to load into a collector.
type Control struct {
	Name string // of the job
	Unit survey.LengthUnit
	Date time.Time
	// Points gives each point's name, description and coordinates, in Unit.
	Points []survey.PointVersion
}

// controlEncoding is the one that SurvCE writes.
const controlEncoding = "windows-1252"

// FitName says why a control file cannot hold the name of a point or a job, if it cannot.
func FitName(name string) error {
	if name == "" || strings.Contains(name, ",") {
		return errors.New("the name is empty or holds a comma")
	}
	return FitDescription(name)
}

// FitDescription says why a control file cannot hold a description, if it cannot.
func FitDescription(text string) error {
	if text != trim(text) || strings.ContainsFunc(text, unicode.IsControl) {
		return fmt.Errorf("%q holds a control character, or starts or ends with a blank", text)
	}
	if _, err := input.Encode(text, controlEncoding); err != nil {
		return fmt.Errorf("%q holds a character that is not in %s", text, controlEncoding)
	}
	return nil
}

// WriteControl writes a job of stored points, with a note after each doubtful one.
// If a name or a description does
// not fit, it writes nothing and the error names the first such point.
func WriteControl(w io.Writer, c Control) error {
	const decimals = 4
	unit, known := map[survey.LengthUnit]int{survey.Foot: 0, survey.Metre: 1, survey.USFoot: 2}[c.Unit]
	if !known {
		return fmt.Errorf("write control: unknown length unit %q", c.Unit)
	}
	if err := FitName(c.Name); err != nil {
		return fmt.Errorf("write control: job %q: %w", c.Name, err)
	}
	lines := []string{
		"JB,NM" + c.Name + c.Date.Format(",DT01-02-2006,TM15:04:05"),
		fmt.Sprintf("MO,AD0,UN%d,SF1.00000000,EC0,EO0.0,AU0", unit),
	}
	for i := range c.Points {
		p := &c.Points[i]
		if err := errors.Join(FitName(p.Name), FitDescription(p.Description)); err != nil {
			return fmt.Errorf("write control: point %q: %w", p.Name, err)
		}
		if !p.Planar() {
			return fmt.Errorf("write control: point %q has no northing and easting", p.Name)
		}
		lines = append(lines, fmt.Sprintf("SP,PN%s,N %s,E %s,EL%s,--%s",
			p.Name, p.Northing.Fixed(decimals), p.Easting.Fixed(decimals), p.Elevation.Fixed(decimals), p.Description))
		if p.Doubt != "" {
			lines = append(lines, fmt.Sprintf("--Point %s is in doubt: %s", p.Name, p.Doubt))
		}
	}
	text, err := input.Encode(strings.Join(lines, lineEnd)+lineEnd, controlEncoding)
	if err == nil {
		_, err = io.WriteString(w, text)
	}
	if err != nil {
		return fmt.Errorf("write control: %w", err)
	}
	return nil
}
