package sdr

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"fieldbook/format/internal/field"
	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
)

// Control is a list of known points to load into an instrument.
type Control struct {
	Layout Layout
	Name   string // of the job that the instrument will create
	Unit   survey.LengthUnit
	// Date goes into the header. If it is zero, the date is left blank.
	Date time.Time
	// Points gives each point's name, description and coordinates, in Unit.
	Points []survey.PointVersion
	// Source is the outcome of the transfer that brought the points. A note tells of its fault.
	Source survey.Integrity
}

// mostFaults is how many faults one error lists.
const mostFaults = 20

// WriteControl writes keyed positions as a transmission that an instrument
// accepts, north first. If any name or value does not fit, it writes nothing
// and the error names each; nothing is ever cut. Coordinates keep four
// decimals, or three where the columns have no room for four. A note follows
// each point that has a doubt.
func WriteControl(w io.Writer, c Control) error {
	records, err := c.preamble()
	if err != nil {
		return fmt.Errorf("write control: %w", err)
	}
	var faults []error
	names := map[string]bool{}
	for i := range c.Points {
		p := &c.Points[i]
		record, err := c.position(p)
		if key := survey.PointKey(p.Name); err == nil && names[key] {
			err = errors.New("another point has that name")
		} else {
			names[key] = true
		}
		if err != nil {
			faults = append(faults, fmt.Errorf("point %q: %w", p.Name, err))
		}
		if records = append(records, record); p.Doubt != "" {
			records = append(records, survey.Record{Kind: "13NM", Text: fmt.Sprintf("%.60s", "DOUBTFUL "+record.Field("point")+": "+string(p.Doubt))})
		}
	}
	if n := len(faults); n > mostFaults {
		faults = append(faults[:mostFaults], fmt.Errorf("and %d more points", n-mostFaults))
	}
	if faults != nil {
		return fmt.Errorf("write control as %s: %w", c.Layout, errors.Join(faults...))
	}
	for i := range records {
		records[i].Line = i + 1
	}
	return Write(w, &survey.Job{Records: records, Integrity: c.Source})
}

// preamble returns the header and the job, with every correction switched off.
func (c Control) preamble() ([]survey.Record, error) {
	version := map[Layout]string{SDR2x: "SDR20     V03-05", SDR33: "SDR33 V04-04.02"}[c.Layout]
	// The header knows one foot; a note after it says that the US survey foot is meant.
	unit := map[survey.LengthUnit]string{survey.Metre: "1", survey.Foot: "2", survey.USFoot: "2"}[c.Unit]
	switch {
	case version == "":
		return nil, fmt.Errorf("unknown layout %q", c.Layout)
	case unit == "":
		return nil, fmt.Errorf("unknown length unit %q", c.Unit)
	case strings.TrimSpace(c.Name) == "":
		return nil, errors.New("the job has no name")
	}
	if err := fitText("job name", c.Name, labelWidth); err != nil {
		return nil, err
	}
	var date string
	if !c.Date.IsZero() {
		date = c.Date.Format("02-Jan-06 15:04")
	}
	records := []survey.Record{recordOf("00NM", "version", version, "serial", "0000", "date", date,
		"angle_unit", "1", "distance_unit", unit, "pressure_unit", "3", "temperature_unit", "1",
		"coordinate_order", "1", "angle_direction", "1", layoutField, string(c.Layout))}
	if c.Unit == survey.USFoot {
		records = append(records, survey.Record{Kind: "13DU", Text: "3:US Feet:"})
	}
	return append(records, recordOf("10NM", "name", c.Name, "point_id_type", "1", "record_elevation", yes,
		"atmospheric_correction", "1", "curvature_correction", "1", "refraction_constant", "1", "sea_level_correction", "1")), nil
}

// recordOf takes field names and values in turn.
func recordOf(kind string, pairs ...string) survey.Record {
	record := survey.Record{Kind: kind}
	for i := 0; i < len(pairs); i += 2 {
		record.Fields = append(record.Fields, survey.Field{Name: pairs[i], Value: pairs[i+1]})
	}
	return record
}

const (
	labelWidth = 16 // of job names and descriptions
	// nameWidth is the longest point name that an SDR33 takes, though it sends 16 columns.
	nameWidth   = 14
	mostNumeric = 9999
)

// FitName returns a point's name as a control file of that layout spells it,
// or why the layout cannot hold it.
func FitName(l Layout, name string) (string, error) {
	if l == SDR2x {
		number, err := strconv.Atoi(name)
		if err != nil || !field.Digits(name) || number < 1 || number > mostNumeric {
			return "", fmt.Errorf("the name is not a number from 1 to %d", mostNumeric)
		}
		return fmt.Sprintf("%04d", number), nil
	}
	if name == "" || name != strings.TrimSpace(name) {
		return "", errors.New("the name is empty, or starts or ends with a blank")
	}
	return name, fitText("name", name, nameWidth)
}

func (c Control) position(p *survey.PointVersion) (survey.Record, error) {
	name, err := FitName(c.Layout, p.Name)
	if err != nil {
		return survey.Record{}, err
	}
	if !p.Planar() {
		return survey.Record{}, errors.New("it has no northing and easting")
	}
	record := recordOf("08KI", "point", name, "description", p.Description)
	values := map[string]survey.Number{"northing": p.Northing, "easting": p.Easting, "elevation": p.Elevation}
	for _, f := range layout.For(c.Layout, false).Type("08").Fields {
		if !f.Kind.IsReal() {
			continue
		}
		text := values[f.Name].Fixed(4)
		if len(text) > f.Width {
			text = values[f.Name].Fixed(3)
		}
		if len(text) > f.Width {
			return record, fmt.Errorf("%s %s does not fit in %d columns", f.Name, text, f.Width)
		}
		record.Fields = append(record.Fields, survey.Field{Name: f.Name, Value: text})
	}
	return record, fitText("description", p.Description, labelWidth)
}

// fitText refuses what the specification bars from a text field.
func fitText(what, text string, width int) error {
	if !field.IsASCII(text) {
		return fmt.Errorf("%s %q holds a character that is not ASCII", what, text)
	}
	if _, err := field.Pad(text, width, field.Left); err != nil {
		return fmt.Errorf("%s %w", what, err)
	}
	return nil
}

// FitDescription says why a control file cannot hold a description, or a job's name, if it cannot.
func FitDescription(text string) error { return fitText("description", text, labelWidth) }
