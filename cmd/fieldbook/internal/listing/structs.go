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
		columns, fields = append(columns, columnOf(key, field.Tag.Get("table"))), append(fields, field.Index)
	}
	return Rows[Row]{New(w, style, columns), fields}
}

func columnOf(key, tableTag string) Column {
	parts := strings.Split(tableTag, ",")
	column := Column{Key: key, Heading: parts[0], Decimals: -1}
	for _, option := range parts[1:] {
		if decimals, err := strconv.Atoi(option); err == nil {
			column.Decimals = decimals
		} else if other, moved := strings.CutPrefix(option, "before "); moved {
			column.Before = other
		} else if option == "rare" {
			column.Rare = true
		}
	}
	return column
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
