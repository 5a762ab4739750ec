// Package listing prints rows as a table for people, as JSON lines or as CSV.
package listing

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"

	"fieldbook/format/sheet"
)

// Style is a way to print rows.
type Style int

// The styles.
const (
	Table Style = iota
	JSON
	CSV
)

// Column describes one value of each row.
type Column struct {
	Key     string // in JSON and CSV
	Heading string // in a table; "" leaves the column out of it
	// Decimals is how many a table shows; negative for as many as are needed.
	Decimals int
	// Always keeps the column in a table even if it is empty in every row.
	Always bool
	// Rare leaves a table's cell empty for false, so that the column shows only if needed.
	Rare bool
	// Before, if set, is the key of the column that this one stands before in a table.
	Before string
}

// Printer prints rows. JSON and CSV stream; a table appears at Close, when
// its widths are known.
type Printer struct {
	out     *bufio.Writer
	style   Style
	columns []Column
	csv     *sheet.Writer
	table   table
}

// New returns a Printer of rows that have these columns.
func New(w io.Writer, style Style, columns []Column) *Printer {
	p := &Printer{out: bufio.NewWriter(w), style: style, columns: columns}
	if style == CSV {
		keys := make([]string, len(columns))
		for i, c := range columns {
			keys[i] = c.Key
		}
		p.csv = sheet.NewWriter(p.out)
		_ = p.csv.Write(keys...) // Close reports any error
	}
	return p
}

// Row prints a row, with a value for each column.
func (p *Printer) Row(values []any) error {
	switch p.style {
	case JSON:
		return p.jsonRow(values)
	case CSV:
		cells := make([]string, len(values))
		for i, value := range values {
			cells[i] = exact(value)
		}
		return p.csv.Write(cells...)
	}
	p.table.add(p.columns, values)
	return nil
}

func (p *Printer) jsonRow(values []any) error {
	line := []byte{'{'}
	for i, value := range values {
		key, _ := json.Marshal(p.columns[i].Key) // a string always marshals
		encoded, err := json.Marshal(value)
		if err != nil {
			return fmt.Errorf("print %s: %w", key, err)
		}
		if i > 0 {
			line = append(line, ',')
		}
		line = append(append(append(line, key...), ':'), encoded...)
	}
	_, err := p.out.Write(append(line, "}\n"...))
	return err
}

// Flush hands over the JSON or CSV printed so far.
func (p *Printer) Flush() error {
	if p.csv != nil {
		if err := p.csv.Flush(); err != nil {
			return err
		}
	}
	return p.out.Flush()
}

// Close prints what remains.
func (p *Printer) Close() error {
	p.table.write(p.out, p.columns)
	return p.Flush()
}
