package sdr

import (
	"fmt"
	"strings"

	"fieldbook/format/internal/field"
	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
)

// A spelling is the record's four-character kind and then, for each of its
// three numbers in column order, the decimals as a hexadecimal digit:
// "09F1355" has a distance to 3 decimals and angles to 5.
const (
	spelledNumbers = 3
	spellingLength = layout.PrefixWidth + spelledNumbers
	decimalDigits  = "0123456789abcdef"
)

// spellings interns a file's spellings, of which there are few.
type spellings map[[spellingLength]byte]survey.Spelling

// spell returns the spelling of the record being read, or "" unless it is a
// position or observation that its typed row gives back exactly.
func (r *reader) spell() survey.Spelling {
	if len(r.kind) != layout.PrefixWidth || !field.IsASCII(r.kind) || !r.keepsRecordedValues() {
		return ""
	}
	var key [spellingLength]byte
	n := copy(key[:], r.kind)
	for i, v := range r.record.Values() {
		kind := r.record.Type.Fields[i].Kind
		if !kind.IsReal() {
			continue
		}
		// Going to degrees and back can cost the last digit a float64 holds.
		const safeAngleWidth = 14
		if v.Decimals < 0 || kind == layout.Angle && r.angleUnit != survey.Degree && len(v.Text) > safeAngleWidth {
			return ""
		}
		key[n] = decimalDigits[v.Decimals]
		n++
	}
	spelling, ok := r.spellings[key]
	if !ok {
		spelling = survey.Spelling(key[:])
		r.spellings[key] = spelling
	}
	return spelling
}

// keepsRecordedValues reports whether the record's typed row differs from it
// by no more than the writer can tell from the job and its header.
func (r *reader) keepsRecordedValues() bool {
	switch r.record.Type.Code {
	case "08":
		return r.lengthUnit == r.job.Unit
	case "09":
		return r.lengthUnit == r.job.Unit && (r.kind == markToMark || !r.counterClockwise && !r.instrument.fromHorizon)
	}
	return false
}

// spelledPoint gives back the record that a point was read from.
func spelledPoint(table *layout.Table, p *survey.PointVersion) (survey.Record, error) {
	return unspell(table, p.Spelling, "08",
		[]survey.Field{{Name: "point", Value: p.Name}, {Name: "description", Value: p.Description}},
		func(name string) survey.Number {
			switch name {
			case "northing":
				return p.Northing
			case "easting":
				return p.Easting
			}
			return p.Elevation
		})
}

// spelledObservation gives back the record that an observation was read from.
func spelledObservation(table *layout.Table, unit survey.AngleUnit, o *survey.Observation) (survey.Record, error) {
	return unspell(table, o.Spelling, "09",
		[]survey.Field{{Name: "source", Value: o.Station}, {Name: "target", Value: o.Target}, {Name: "description", Value: o.Description}},
		func(name string) survey.Number {
			degrees := o.Horizontal
			switch {
			case name == "slope_distance":
				return o.SlopeDistance
			case name == "vertical":
				degrees = o.Zenith
			case strings.HasPrefix(string(o.Spelling), markToMark):
				degrees = o.Azimuth
			}
			return survey.Known(degrees.Float() / unit.Degrees())
		})
}

func unspell(table *layout.Table, s survey.Spelling, code string, texts []survey.Field, number func(name string) survey.Number) (survey.Record, error) {
	if len(s) != spellingLength || string(s[:2]) != code || strings.Trim(string(s[layout.PrefixWidth:]), decimalDigits) != "" {
		return survey.Record{}, fmt.Errorf("%q is not the spelling of an SDR %s record", s, code)
	}
	record := survey.Record{Kind: string(s[:layout.PrefixWidth]), Fields: texts}
	digits := s[layout.PrefixWidth:]
	for _, f := range table.Type(code).Fields {
		if f.Kind.IsReal() {
			value := number(f.Name).Fixed(strings.IndexByte(decimalDigits, digits[0]))
			record.Fields, digits = append(record.Fields, survey.Field{Name: f.Name, Value: value}), digits[1:]
		}
	}
	return record, nil
}
