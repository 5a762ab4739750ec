package sdr

import (
	"math"

	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
)

var (
	// A field holds what its record does not allow, so the record is kept as text and not used.
	badField = survey.Check{Code: "sdr-bad-field", Severity: survey.Error,
		Advice: "download the job again, or correct the field from the field notes"}
	// A record holds a tab or other control character, so its columns cannot be trusted and it is not used.
	controlCharacter = survey.Check{Code: "sdr-control-character", Severity: survey.Error,
		Advice: "use the file as the instrument sent it; an editor has probably turned blanks into tabs"}
	// A number has a decimal comma, which was read as a decimal point.
	decimalComma = survey.Check{Code: "sdr-decimal-comma", Severity: survey.Warning,
		Advice: "check the value; no instrument writes commas, so the file has been through another program"}
	// A record does not keep to its columns, so a value may have been cut in the wrong place.
	misaligned = survey.Check{Code: "sdr-misaligned", Severity: survey.Warning,
		Advice: "look for a character added to the line or a lost line break"}
	// An angle is more than a full circle in the header's unit.
	angleRange = survey.Check{Code: "sdr-angle-range", Severity: survey.Warning,
		Advice: "check that the header's angle unit is the one the instrument used"}
)

// report tells the user of a flaw in the record being read.
func (r *reader) report(flaw layout.Flaw) {
	add := func(check survey.Check, format string, args ...any) {
		finding := check.At(r.line.Number, format, args...).In(flaw.Field, flaw.Column, flaw.Value)
		if finding.Message = r.record.Type.Name + " record: " + finding.Message; flaw.Defect.Fatal() {
			finding.Message += "; the record was not used"
		}
		switch flaw.Defect {
		case layout.DecimalComma, layout.Control: // what an editor did to the whole file
			r.causes.add("", finding)
		case layout.ShortForm, layout.Misaligned, layout.LongText: // a writer's habit
			r.causes.add(r.record.Type.Code+format, finding)
		default:
			r.findings.Add(finding)
		}
	}
	switch flaw.Defect {
	case layout.Sound:
	case layout.ShortForm:
		add(assumption, "it is one field short, and was read as having no %s", flaw.Field)
	case layout.DecimalComma:
		add(decimalComma, "the comma in %s %q was read as a decimal point", flaw.Field, flaw.Value)
	case layout.Misaligned:
		add(misaligned, "%s %q touches neither end of its columns", flaw.Field, flaw.Value)
	case layout.LongText:
		add(misaligned, "%s %.40q runs past column %d", flaw.Field, flaw.Value, r.record.Type.Width)
	case layout.NotANumber:
		add(badField, "%s %q is not a number", flaw.Field, flaw.Value)
	case layout.Negative:
		add(badField, "%s %s is negative", flaw.Field, flaw.Value)
	case layout.OutOfRange:
		add(badField, "%s %s is out of range", flaw.Field, flaw.Value)
	case layout.NoName:
		add(badField, "%s is blank", flaw.Field)
	case layout.Surplus:
		add(badField, "%.40q follows its last column", flaw.Value)
	case layout.Control:
		what := "a control character"
		if flaw.Value == "\t" {
			what = "a tab"
		}
		add(controlCharacter, "column %d holds %s", flaw.Column, what)
	}
}

// checkOf returns the kind of finding that a fatal flaw gives.
func checkOf(flaw layout.Flaw) survey.Check {
	if flaw.Defect == layout.Control {
		return controlCharacter
	}
	return badField
}

// length returns a field in the job's unit.
func (r *reader) length(name string) survey.Number {
	return r.lengthUnit.Convert(r.record.Number(name), r.job.Unit)
}

func (r *reader) coordinates() survey.Coordinates {
	return survey.Coordinates{Northing: r.length("northing"), Easting: r.length("easting"), Elevation: r.length("elevation")}
}

const fullCircle = 360

// angle returns a field in degrees.
func (r *reader) angle(name string) survey.Number {
	degrees := r.record.Number(name).Float() * r.angleUnit.Degrees()
	if math.Abs(degrees) > fullCircle {
		f, v := r.record.Find(name)
		r.causes.add("", angleRange.At(r.line.Number, "%s %s is more than a full circle of %ss", name, v.Text, r.angleUnit).In(name, f.Column, v.Text))
	}
	return survey.Known(degrees)
}

// circle returns a horizontal circle reading as clockwise.
func (r *reader) circle(name string) survey.Number {
	if r.counterClockwise {
		return onCircle(-r.angle(name).Float())
	}
	return r.angle(name)
}

// zenith returns a vertical circle reading as the angle down from the zenith.
func (r *reader) zenith(name string) survey.Number {
	if r.instrument.fromHorizon {
		return onCircle(fullCircle/4 - r.angle(name).Float())
	}
	return r.angle(name)
}

// onCircle brings an angle into [0, 360).
func onCircle(degrees float64) survey.Number {
	return survey.Known(math.Mod(math.Mod(degrees, fullCircle)+fullCircle, fullCircle))
}

// addPoint adds the version of a point that the record being read states.
func (r *reader) addPoint(source survey.Source, at survey.Coordinates) *survey.PointVersion {
	r.job.Points = append(r.job.Points, survey.PointVersion{
		Line:        r.line.Number,
		Name:        r.record.Text("point"),
		Coordinates: at,
		Description: r.record.Text("description"),
		Time:        r.now,
		Source:      source,
	})
	return &r.job.Points[len(r.job.Points)-1]
}

// sourceOf tells from its derivation code where a position came from.
func sourceOf(kind string) survey.Source {
	switch kind[2:] {
	case "KI", "CO", "CJ", "XD":
		return survey.Keyed
	case "MA":
		return survey.Averaged
	case "AJ":
		return survey.Adjusted
	case "RK", "KM", "KP", "SK":
		return survey.GNSS
	}
	return survey.Stored
}
