// Package layout holds the columns of every SDR record, and cuts and lays out
// records by them.
package layout

import (
	"slices"
	"sync"

	"fieldbook/format/internal/field"
)

// Layout is one of the two sets of columns.
type Layout string

// SDR2x has 4-digit point numbers and 10-column reals; SDR33 has 16 columns for both.
const (
	SDR2x Layout = "SDR2x"
	SDR33 Layout = "SDR33"
)

// PrefixWidth is the columns taken by the type and derivation codes.
const PrefixWidth = 4

// Kind says what a field may hold.
type Kind uint8

// The kinds of field. Those from Real on hold a decimal number.
const (
	Text Kind = iota
	Option
	Integer
	Point         // a name that the record cannot do without
	OptionalPoint // a name that may be blank
	Real
	Angle
	Length
	Span // a length that cannot be negative
	North
	East
	Latitude
	Longitude
)

// IsReal reports whether the field holds a decimal number.
func (k Kind) IsReal() bool { return k >= Real }

// IsLength reports whether the field is in the job's distance unit.
func (k Kind) IsLength() bool { return Length <= k && k <= East }

// Field is a run of columns.
type Field struct {
	Name          string
	Kind          Kind
	Column, Width int
}

// Type is a record type in one layout.
type Type struct {
	Code   string
	Name   string
	Fields []Field // in column order
	Width  int     // the last column
	// HasPoint and HasLength say whether any field names a point or is a length.
	HasPoint, HasLength bool

	short *Type // the form with one field fewer that older firmware may send
}

// Table is the record types of one layout and coordinate order.
type Table struct {
	Layout Layout
	types  [100]*Type
}

// For returns a layout's table, or nil for an unknown layout. With eastFirst,
// each easting changes places with its northing.
func For(l Layout, eastFirst bool) *Table { return tables()[variant{l, eastFirst}] }

type variant struct {
	layout    Layout
	eastFirst bool
}

var tables = sync.OnceValue(func() map[variant]*Table {
	all := map[variant]*Table{}
	for _, v := range []variant{{SDR2x, false}, {SDR2x, true}, {SDR33, false}, {SDR33, true}} {
		table := &Table{Layout: v.layout}
		for _, d := range definitions() {
			if t := d.in(v, ""); len(t.Fields) > 0 {
				if name, ok := omitted[d.code]; ok {
					t.short = d.in(v, name)
				}
				table.types[index(d.code)] = t
			}
		}
		all[v] = table
	}
	return all
})

func index(code string) int { return int(code[0]-'0')*10 + int(code[1]-'0') }

// Type returns the type of the record that starts so, or nil if it has none.
func (t *Table) Type(record string) *Type {
	if len(record) < 2 || !field.Digits(record[:2]) {
		return nil
	}
	return t.types[index(record)]
}

// in places a definition's fields, without the one named by omit.
func (d definition) in(v variant, omit string) *Type {
	columns := slices.Clone(d.columns)
	for i, c := range d.columns {
		if v.eastFirst && c.kind == North {
			columns[i], columns[i+1] = columns[i+1], columns[i]
		}
	}
	t := &Type{Code: d.code, Name: d.name, Width: PrefixWidth}
	for _, c := range columns {
		width := c.sdr33
		if v.layout == SDR2x {
			width = c.sdr2x
		}
		if width == 0 || c.name == omit || d.sdr33Only && v.layout != SDR33 {
			continue
		}
		t.Fields = append(t.Fields, Field{Name: c.name, Kind: c.kind, Column: t.Width + 1, Width: width})
		t.Width += width
		t.HasPoint = t.HasPoint || c.kind == Point || c.kind == OptionalPoint
		t.HasLength = t.HasLength || c.kind.IsLength()
	}
	return t
}
