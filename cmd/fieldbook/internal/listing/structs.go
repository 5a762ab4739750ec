package listing

import (
	"io"
	"reflect"
	"strconv"
	"strings"
)

// Rows prints structs by their json and table tags, which package query describes.
type Rows[Row any] struct {
	*Printer
	fields [][]int
}

// NewRows returns a printer of Row.
func NewRows[Row any](w io.Writer, style Style) Rows[Row] {
	var (
		columns []Column
		fields  [][]int
	)
	for _, field := range reflect.VisibleFields(reflect.TypeFor[Row]()) {
		key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if key == "" || key == "-" {
			continue
		}
		heading, places, _ := strings.Cut(field.Tag.Get("table"), ",")
		decimals, err := strconv.Atoi(places)
		if err != nil {
			decimals = -1
		}
		columns, fields = append(columns, Column{Key: key, Heading: heading, Decimals: decimals, Rare: places == "rare"}), append(fields, field.Index)
	}
	return Rows[Row]{New(w, style, columns), fields}
}

// Add prints a row.
func (r Rows[Row]) Add(row Row) error {
	v, values := reflect.ValueOf(row), make([]any, len(r.fields))
	for i, index := range r.fields {
		values[i] = v.FieldByIndex(index).Interface()
	}
	return r.Row(values)
}

// Print prints all of rows.
func Print[Row any](w io.Writer, style Style, rows []Row) error {
	printer := NewRows[Row](w, style)
	for _, row := range rows {
		if err := printer.Add(row); err != nil {
			return err
		}
	}
	return printer.Close()
}
