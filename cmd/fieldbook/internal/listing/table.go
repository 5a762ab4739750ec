package listing

import (
	"bufio"
	"slices"
	"strings"
	"unicode/utf8"
)

// table holds rows until their widths are known. text/tabwriter cannot align
// some columns left and others right.
type table struct {
	rows    [][]string
	widths  []int
	numeric []bool
}

func (t *table) add(columns []Column, values []any) {
	if t.widths == nil {
		t.widths, t.numeric = make([]int, len(columns)), make([]bool, len(columns))
	}
	row := make([]string, len(columns))
	for i, c := range columns {
		if c.Heading != "" && (!c.Rare || values[i] != false) {
			row[i] = Plain(readable(values[i], c.Decimals))
			t.widths[i] = max(t.widths[i], utf8.RuneCountInString(row[i]))
			t.numeric[i] = isNumber(values[i])
		}
	}
	t.rows = append(t.rows, row)
}

// write leaves its errors in out, which reports them when it is flushed.
func (t *table) write(out *bufio.Writer, columns []Column) {
	if len(t.rows) == 0 {
		return
	}
	headings := make([]string, len(columns))
	for i, c := range columns {
		if t.widths[i] > 0 || c.Always {
			headings[i] = Plain(c.Heading)
			t.widths[i] = max(t.widths[i], utf8.RuneCountInString(headings[i]))
		}
	}
	order := tableOrder(columns)
	for _, row := range append([][]string{headings}, t.rows...) {
		var line strings.Builder
		for _, i := range order {
			cell := row[i]
			if t.widths[i] == 0 {
				continue
			}
			pad := strings.Repeat(" ", t.widths[i]-utf8.RuneCountInString(cell))
			if t.numeric[i] {
				line.WriteString(pad + cell + "  ")
			} else {
				line.WriteString(cell + pad + "  ")
			}
		}
		_, _ = out.WriteString(strings.TrimRight(line.String(), " ") + "\n")
	}
}

// tableOrder returns the indexes of columns from left to right.
func tableOrder(columns []Column) []int {
	var order []int
	for i, c := range columns {
		place := slices.IndexFunc(order, func(j int) bool { return c.Before != "" && columns[j].Key == c.Before })
		if place < 0 {
			place = len(order)
		}
		order = slices.Insert(order, place, i)
	}
	return order
}
