// Package dxf writes points as an AutoCAD R12 drawing, the dialect that every
// CAD and GIS program opens.
package dxf

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"fieldbook/survey"
)

// A point's layer is its code. These endings make the layers that go with it.
const (
	flatLayer        = "-2D" // a drawing has no blank, so these lie at elevation 0
	nameLayer        = "-NAME"
	elevationLayer   = "-ELEV"
	descriptionLayer = "-DESC"
)

const (
	longestLayer = 31
	longestText  = 255
	textHeightM  = 0.25
	decimals     = 4
)

// Write writes each point, which must have a northing and an easting, as a
// POINT on the layer of its code, with its name, elevation and description as
// TEXT on layers of their own. X is the easting.
func Write(w io.Writer, unit survey.LengthUnit, points []survey.PointVersion) error {
	layers := map[string]bool{}
	for i := range points {
		p := &points[i]
		layers[pointLayer(p)] = true
		for _, l := range labels(p) {
			if layers[l.layer] = true; len(l.text) > longestText {
				return fmt.Errorf("write DXF: point %q has a text of over %d characters", p.Name, longestText)
			}
		}
	}
	d := drawing{bufio.NewWriter(w)}
	d.header(unit)
	d.tables(slices.Sorted(maps.Keys(layers)))
	d.groups(0, "SECTION", 2, "ENTITIES")
	for i := range points {
		d.point(&points[i], textHeightM/unit.Metres())
	}
	d.groups(0, "ENDSEC", 0, "EOF")
	if err := d.Flush(); err != nil {
		return fmt.Errorf("write DXF: %w", err)
	}
	return nil
}

// drawing leaves errors in writing to Flush, for which bufio keeps the first.
type drawing struct{ *bufio.Writer }

// groups takes group codes and their values in turn.
func (d drawing) groups(pairs ...any) {
	for i := 0; i < len(pairs); i += 2 {
		fmt.Fprintf(d, "%3d\r\n%v\r\n", pairs[i], pairs[i+1])
	}
}

func (d drawing) header(unit survey.LengthUnit) {
	// Older programs know only one foot. Neither scales the coordinates.
	units := map[survey.LengthUnit]int{survey.Metre: 6, survey.Foot: 2, survey.USFoot: 2}[unit]
	const cross = 3
	d.groups(999, "Coordinates are in "+unit, 0, "SECTION", 2, "HEADER", 9, "$ACADVER", 1, "AC1009", 9, "$INSUNITS", 70, units,
		9, "$PDMODE", 70, cross, 9, "$PDSIZE", 40, survey.Known(textHeightM/unit.Metres()).Fixed(decimals), 0, "ENDSEC")
}

func (d drawing) tables(layers []string) {
	const white = 7
	d.groups(0, "SECTION", 2, "TABLES", 0, "TABLE", 2, "LTYPE", 70, 1,
		0, "LTYPE", 2, "CONTINUOUS", 70, 0, 3, "Solid line", 72, 65, 73, 0, 40, "0.0", 0, "ENDTAB",
		0, "TABLE", 2, "LAYER", 70, len(layers))
	for _, name := range layers {
		d.groups(0, "LAYER", 2, name, 70, 0, 62, white, 6, "CONTINUOUS")
	}
	d.groups(0, "ENDTAB", 0, "ENDSEC")
}

func (d drawing) point(p *survey.PointVersion, textHeight float64) {
	fixed := func(v float64) string { return survey.Known(v).Fixed(decimals) }
	x, y, z := p.Easting.Float(), p.Northing.Float(), fixed(p.Elevation.Or(0))
	d.groups(0, "POINT", 8, pointLayer(p), 10, fixed(x), 20, fixed(y), 30, z)
	for row, l := range labels(p) {
		d.groups(0, "TEXT", 8, l.layer, 10, fixed(x+textHeight), 20, fixed(y+textHeight*(1-1.5*float64(row))), 30, z,
			40, fixed(textHeight), 1, l.text)
	}
}

type label struct{ layer, text string }

func labels(p *survey.PointVersion) []label {
	layer := codeLayer(p.Description)
	all := []label{
		{layer + nameLayer, escape(p.Name)},
		{layer + elevationLayer, p.Elevation.Fixed(3)},
		{layer + descriptionLayer, escape(p.Description)},
	}
	return slices.DeleteFunc(all, func(l label) bool { return l.text == "" })
}

func pointLayer(p *survey.PointVersion) string {
	if p.Elevation.Blank() {
		return codeLayer(p.Description) + flatLayer
	}
	return codeLayer(p.Description)
}

// codeLayer makes a layer's name of a description's first word.
func codeLayer(description string) string {
	words := strings.FieldsFunc(strings.ToUpper(description), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' && r != '-' })
	if len(words) == 0 {
		return "POINTS"
	}
	code := []rune(words[0])
	return escape(string(code[:min(len(code), longestLayer-len(nameLayer))]))
}

// escape keeps text from being read as a control code, and the file ASCII.
func escape(text string) string {
	var out strings.Builder
	for i, r := range text {
		switch {
		case r == '^':
			out.WriteString("^ ")
		case r == '%' && strings.Contains(text, "%%"):
			out.WriteString("%%%")
		case r < ' ' || r > '~' || r == '\\' && strings.HasPrefix(strings.ToUpper(text[i+1:]), "U+"):
			for _, half := range utf16.AppendRune(nil, r) {
				fmt.Fprintf(&out, `\U+%04X`, half)
			}
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}
