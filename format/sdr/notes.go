package sdr

import (
	"strings"

	"fieldbook/format/internal/field"
	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
)

// The distance unit changes within a job; points and observations are converted to the unit it began in.
var unitChange = survey.Check{Code: "sdr-unit-change", Severity: survey.Warning,
	Advice: "check that the job was not joined from two files; its general records keep the numbers as sent"}

// readNote keeps a note as text, and acts on those that are data.
func (r *reader) readNote(note string) {
	record := survey.Record{Line: r.line.Number, Kind: r.kind, Text: note}
	r.check.readNote(r.kind, note)
	switch r.kind {
	case "13DU":
		r.readUnitNote(note)
	case "13CP":
		r.readCorrectionNote(note)
	case "13TS":
		r.readTimeStamp(note)
	case "13ST":
		r.readTimeIn(note)
	case "13TL":
		r.readToleranceNote(note)
	case "13AT":
		record.Fields = r.attribute(note)
	case "13F1", "13F2":
		r.readResectionShot()
	case "13NM":
		if r.maker == nikon {
			r.readNikonNote(note)
		}
	}
	r.job.Records = append(r.job.Records, record)
}

func (r *reader) readUnitNote(note string) {
	unit, ok := lengthUnits[note[:min(len(note), 1)]]
	switch {
	case !ok:
		r.findings.Add(assumption.At(r.line.Number, "the unit note names no unit from 1 to 3, so distances stay in %s", r.lengthUnit).
			In("distance_unit", layout.PrefixWidth+1, note))
		return
	case r.measured && unit != r.lengthUnit:
		r.findings.Add(unitChange.At(r.line.Number, "distances are in %s from here on; the job is kept in %s", unit, r.job.Unit))
	case !r.measured && !r.headerless() && (unit == survey.Metre) != (r.lengthUnit == survey.Metre):
		r.findings.Add(assumption.At(r.line.Number, "the header says %s and the unit note says %s; the note was followed", r.lengthUnit, unit))
	}
	if r.lengthUnit = unit; !r.measured {
		r.job.Unit = unit
	}
}

// attribute reads a note that describes the point before it.
func (r *reader) attribute(note string) []survey.Field {
	const attributeWidth = 20
	row := field.NewRow(note)
	a := survey.Attribute{Line: r.line.Number, Point: r.subject,
		Name: strings.TrimSpace(row.Cut(1, attributeWidth)), Value: strings.TrimSpace(row.Cut(attributeWidth+1, row.Len()))}
	r.job.Attributes = append(r.job.Attributes, a)
	return []survey.Field{{Name: "point", Value: a.Point}, {Name: "attribute", Value: a.Name}, {Name: "value", Value: a.Value}}
}

// readResectionShot lists an observation that the FOCUS 6 sends as a note. Its
// station has no name yet, and the result follows as a position, so it is not reduced.
func (r *reader) readResectionShot() {
	if r.record.Parse(r.table.Type("09"), r.line.Text).Defect != layout.Sound || r.record.Number("horizontal").Blank() {
		return
	}
	o := r.addObservation(survey.Raw, 0)
	o.Role, o.SlopeDistance, o.Zenith, o.Horizontal = survey.IgnoredShot, r.length("slope_distance"), r.zenith("vertical"), r.circle("horizontal")
}

// readNikonNote reads the settings and times that Nikon sends in plain notes.
func (r *reader) readNikonNote(note string) {
	name, value, _ := strings.Cut(note, ":")
	switch value = strings.TrimSpace(value); {
	case name == "Zero VA" && value == "Zenith":
		r.instrument.fromHorizon = false
	case name == "Zero VA" && strings.HasPrefix(value, "Horizon"):
		r.instrument.fromHorizon = true
	case name == "Zero VA", name == "Zero azimuth" && value != "North":
		r.causes.add(name, assumption.At(r.line.Number, "the setting %q is not applied: angles are read from north and from the zenith", note))
	case !isDownloadNote(r.line.Text):
		r.readTimeIn(note)
	}
}

// isDownloadNote reports whether a line is Nikon's note of when the job was sent.
func isDownloadNote(text string) bool {
	return strings.HasPrefix(text, "13") && strings.Contains(text, "<JOB> Downloaded")
}
