package rw5

import (
	"fmt"
	"strconv"
	"strings"

	"fieldbook/survey"
)

// A spelling lists a record's type and tags. After a number's tag come a colon,
// "p" or "g" for a packed angle or gons, and the decimals:
//
//	SS,OP,FP,AR:p4,ZE:p4,SD:3,--
const (
	packedMark = "p"
	gonMark    = "g"
)

// row ties the tags of a record to the members of the typed row that holds
// them, for the reader and the writer alike. Other tags give nil.
type row interface {
	text(tag string) *string
	number(tag string) *survey.Number
}

type shotRow survey.Observation

func (o *shotRow) text(tag string) *string {
	switch tag {
	case "OP":
		return &o.Station
	case "FP", "BP":
		return &o.Target
	case note:
		return &o.Description
	}
	return nil
}

func (o *shotRow) number(tag string) *survey.Number {
	switch tag {
	case "AR":
		return &o.Horizontal
	case "AZ":
		return &o.Azimuth
	case "ZE":
		return &o.Zenith
	case "CE":
		return &o.VerticalDistance
	case "SD":
		return &o.SlopeDistance
	case "HD":
		return &o.HorizontalDistance
	case "FE":
		return &o.TargetElevation
	}
	return nil
}

type pointRow survey.PointVersion

func (v *pointRow) text(tag string) *string {
	switch tag {
	case "PN", "OP":
		return &v.Name
	case note:
		return &v.Description
	}
	return nil
}

func (v *pointRow) number(tag string) *survey.Number {
	switch tag {
	case "N":
		return &v.Northing
	case "E":
		return &v.Easting
	case "EL":
		return &v.Elevation
	}
	return nil
}

// fill copies the current record into a row.
func (r *reader) fill(to row) {
	for i, f := range r.rec.fields {
		if member := to.number(f.Name); member != nil {
			*member = r.values[i].Number
		} else if member := to.text(f.Name); member != nil && r.known(f.Name) {
			*member = f.Value
		}
	}
}

// spell returns the spelling by which a row gives back the current record,
// which then needs no general row. It is empty if there is none.
func (r *reader) spell(from row) survey.Spelling {
	spelling := r.scratch[:0]
	spelling = append(spelling, r.rec.kind...)
	for i, f := range r.rec.fields {
		spelling = append(append(spelling, ','), f.Name...)
		if member := from.text(f.Name); member != nil && *member == f.Value {
			continue
		}
		if from.number(f.Name) == nil || r.values[i].decimals == inexact {
			return ""
		}
		spelling = append(spelling, ':')
		if form := r.rec.layout.column(f.Name).form; form >= angle && r.mode.angles == survey.Gon {
			spelling = append(spelling, gonMark...)
		} else if form >= angle {
			spelling = append(spelling, packedMark...)
		}
		spelling = strconv.AppendInt(spelling, int64(r.values[i].decimals), 10)
	}
	r.scratch, r.spelled = spelling, true
	interned, ok := r.spellings[string(spelling)]
	if !ok {
		interned = survey.Spelling(spelling)
		r.spellings[string(interned)] = interned
	}
	return interned
}

// unspell appends to fields those of the record that a row stands for.
func unspell(fields []survey.Field, from row, spelling survey.Spelling) (kind string, _ []survey.Field, err error) {
	kind, tags, _ := strings.Cut(string(spelling), ",")
	for item := range strings.SplitSeq(tags, ",") {
		tag, digits, _ := strings.Cut(item, ":")
		if member := from.text(tag); member != nil {
			fields = append(fields, survey.Field{Name: tag, Value: *member})
			continue
		}
		text, ok := spellNumber(from.number(tag), digits)
		if !ok {
			return "", nil, fmt.Errorf("%q is not an RW5 spelling", spelling)
		}
		fields = append(fields, survey.Field{Name: tag, Value: text})
	}
	return kind, fields, nil
}

func spellNumber(n *survey.Number, digits string) (text string, ok bool) {
	digits, packed := strings.CutPrefix(digits, packedMark)
	digits, gons := strings.CutPrefix(digits, gonMark)
	decimals, err := strconv.ParseUint(digits, 10, 4)
	switch {
	case n == nil || err != nil:
		return "", false
	case n.Blank():
		return "", true
	case packed:
		return packAngle(n.Float(), max(int(decimals), packedDecimals)), true
	case gons:
		return survey.Known(n.Float() / survey.Gon.Degrees()).Fixed(int(decimals)), true
	}
	return n.Fixed(int(decimals)), true
}
