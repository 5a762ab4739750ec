package layout

import (
	"math"
	"strings"

	"fieldbook/format/internal/field"
	"fieldbook/survey"
)

// Record is a line cut into its fields. One can be reused for line after line.
type Record struct {
	Type   *Type
	values [maxFields]Value
}

// Value is the content of a field.
type Value struct {
	Text   string // without the blanks around it
	Number survey.Number
	// Decimals prints Number as Text again. It is -1 if no count of decimals does.
	Decimals int
}

// Defect is a way in which a line departs from its layout.
type Defect uint8

// The defects, mildest first. From NotANumber on, the record cannot be used.
const (
	Sound        Defect = iota
	ShortForm           // read as the form with one field fewer
	DecimalComma        // read as a decimal point
	Misaligned          // a number that touches neither end of its columns
	LongText            // the last field, a text, runs past its columns
	NotANumber
	Negative
	OutOfRange
	NoName
	Surplus // there is more after the last field
	Control // a tab or other control character, after which columns mean nothing
)

// Fatal reports whether a record with this defect cannot be used.
func (d Defect) Fatal() bool { return d >= NotANumber }

// Flaw is a defect and where it is.
type Flaw struct {
	Defect Defect
	Field  string
	Column int
	Value  string
}

// Parse cuts text as a record of type t. It returns the first fatal flaw, or
// else the worst of the others. A short line is taken as padded with blanks.
func (r *Record) Parse(t *Type, text string) Flaw {
	padded := len(text)
	text = strings.TrimRight(text, " \t")
	row, blanks := field.NewRow(text), padded-len(text)
	mayBeShort := t.short != nil && row.Len()+blanks != t.Width
	flaw := r.cut(t, row)
	if mayBeShort && row.Len() <= t.short.Width {
		var short Record
		if short.cut(t.short, row).Defect == Sound && short.values[len(t.short.Fields)-1].Text != "" {
			*r = short
			flaw = Flaw{Defect: ShortForm, Field: omitted[t.Code]}
		}
	}
	if at := indexControl(text); at >= 0 {
		return t.flawAt(Control, field.NewRow(text[:at]).Len()+1, text[at:at+1])
	}
	return flaw
}

func indexControl(text string) int {
	for i := range len(text) {
		if text[i] < ' ' {
			return i
		}
	}
	return -1
}

func (r *Record) cut(t *Type, row field.Row) Flaw {
	r.Type = t
	var worst Flaw
	note := func(f Flaw) {
		if f.Defect > worst.Defect && !worst.Defect.Fatal() {
			worst = f
		}
	}
	for i := range t.Fields {
		f := &t.Fields[i]
		if defect := r.values[i].read(f, row.Cut(f.Column, f.Width)); defect != Sound {
			note(Flaw{defect, f.Name, f.Column, strings.Trim(row.Cut(f.Column, f.Width), " ")})
		}
	}
	if row.Len() > t.Width {
		last := len(t.Fields) - 1
		if f := t.Fields[last]; f.Kind == Text {
			r.values[last].Text = row.Cut(f.Column, row.Len()) // with its leading blanks, to be written in the same columns
			note(Flaw{LongText, f.Name, f.Column, r.values[last].Text})
		} else {
			note(Flaw{Surplus, "", t.Width + 1, row.Cut(t.Width+1, row.Len())})
		}
	}
	return worst
}

func (t *Type) flawAt(defect Defect, column int, value string) Flaw {
	return Flaw{defect, t.FieldAt(column).Name, column, value}
}

// FieldAt returns the field that holds a column, or the zero Field if none does.
func (t *Type) FieldAt(column int) Field {
	for _, f := range t.Fields {
		if f.Column <= column && column < f.Column+f.Width {
			return f
		}
	}
	return Field{}
}

// null is how the field book displays a blank; some exports carry it.
const null = "<Null>"

func (v *Value) read(f *Field, cell string) Defect {
	*v = Value{Text: strings.Trim(cell, " ")}
	switch {
	case v.Text == "" && f.Kind == Point:
		return NoName
	case v.Text == "", f.Kind != Integer && !f.Kind.IsReal():
		return Sound
	case v.Text == null:
		v.Text = ""
		return Sound
	case f.Kind == Integer && !field.Digits(v.Text):
		return NotANumber
	}
	defect := Sound
	number, decimals, ok := field.Decimal(v.Text)
	if !ok {
		v.Text, defect = strings.Replace(v.Text, ",", ".", 1), DecimalComma
		if number, decimals, ok = field.Decimal(v.Text); !ok {
			return NotANumber
		}
	}
	switch {
	case f.Kind == Span && number < 0:
		return Negative
	case f.Kind == Latitude && math.Abs(number) > 90, f.Kind == Longitude && math.Abs(number) > 360:
		return OutOfRange
	case f.Kind != Integer && cell[0] == ' ' && (len(cell) < f.Width || cell[len(cell)-1] == ' '):
		defect = Misaligned
	}
	v.Number, v.Decimals = survey.Known(number), decimals
	return defect
}

// Values returns the values, in the order of the type's fields.
func (r *Record) Values() []Value { return r.values[:len(r.Type.Fields)] }

// Find returns a field and its value. Both are zero if the record's type, in
// its layout, has no field of that name.
func (r *Record) Find(name string) (Field, Value) {
	for i := range r.Type.Fields {
		if r.Type.Fields[i].Name == name {
			return r.Type.Fields[i], r.values[i]
		}
	}
	return Field{}, Value{}
}

// Text returns a field's text.
func (r *Record) Text(name string) string {
	_, v := r.Find(name)
	return v.Text
}

// Number returns a field's number, in the unit it was recorded in.
func (r *Record) Number(name string) survey.Number {
	_, v := r.Find(name)
	return v.Number
}

// Fields returns the fields that are not blank.
func (r *Record) Fields() []survey.Field {
	fields := make([]survey.Field, 0, len(r.Type.Fields))
	for i, v := range r.Values() {
		if v.Text != "" {
			fields = append(fields, survey.Field{Name: r.Type.Fields[i].Name, Value: v.Text})
		}
	}
	return fields
}
