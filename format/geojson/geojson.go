// Package geojson writes a FeatureCollection as RFC 7946 defines it, one
// feature at a time, so that its size is not bounded by memory.
package geojson

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"fieldbook/survey"
)

// Property is a named value of a feature.
type Property struct {
	name    string
	literal string // the value as JSON
}

// Text returns a string property.
func Text(name, value string) Property { return Property{name, quote(value)} }

// Integer returns a whole-number property.
func Integer(name string, value int64) Property { return Property{name, strconv.FormatInt(value, 10)} }

// Number returns a measured property, null for a blank. It always has a
// decimal point, because GIS programs infer a column's type from its values.
func Number(name string, value survey.Number) Property {
	switch {
	case value.Blank():
		return Property{name, "null"}
	case value.Float() == math.Trunc(value.Float()):
		return Property{name, value.Fixed(1)}
	}
	return Property{name, value.String()}
}

func quote(text string) string {
	quoted, _ := json.Marshal(text) // every string has an encoding
	return string(quoted)
}

// Writer writes one FeatureCollection, a feature to a line. A feature that is
// refused leaves nothing behind, and the collection can go on.
type Writer struct {
	out     *bufio.Writer
	feature []byte // reused between features
	started bool
}

// NewWriter starts a collection on w. Close completes it.
func NewWriter(w io.Writer) *Writer {
	out := bufio.NewWriter(w)
	_, _ = out.WriteString(`{"type":"FeatureCollection","features":[`) // out repeats any error
	return &Writer{out: out}
}

// Point writes a feature at one position.
func (w *Writer) Point(at Position, properties ...Property) error {
	if err := at.validate(); err != nil {
		return err
	}
	return w.write(at.appendTo(w.begin("Point")), properties)
}

// LineString writes a feature along two or more positions. A line that
// crosses the antimeridian is cut there, and becomes a MultiLineString.
func (w *Writer) LineString(line []Position, properties ...Property) error {
	if len(line) < 2 {
		return errors.New("a GeoJSON line needs at least two positions")
	}
	for _, at := range line {
		if err := at.validate(); err != nil {
			return err
		}
	}
	parts := cutAtAntimeridian(line)
	if len(parts) == 1 {
		return w.write(appendLine(w.begin("LineString"), line), properties)
	}
	return w.write(appendArray(w.begin("MultiLineString"), parts, appendLine), properties)
}

// Close ends the collection. It does not close the underlying writer.
func (w *Writer) Close() error {
	_, _ = w.out.WriteString("\n]}\n") // Flush repeats any error
	if err := w.out.Flush(); err != nil {
		return fmt.Errorf("write GeoJSON: %w", err)
	}
	return nil
}

// begin returns a feature's text up to its coordinates.
func (w *Writer) begin(geometry string) []byte {
	b := w.feature[:0]
	if w.started {
		b = append(b, ',')
	}
	b = append(b, "\n"+`{"type":"Feature","geometry":{"type":"`...)
	b = append(b, geometry...)
	return append(b, `","coordinates":`...)
}

// write completes the feature in b, which ends with its coordinates.
func (w *Writer) write(b []byte, properties []Property) error {
	b = append(b, `},"properties":{`...)
	for i, p := range properties {
		if i > 0 {
			b = append(b, ',')
		}
		b = append(b, quote(p.name)...)
		b = append(b, ':')
		b = append(b, p.literal...)
	}
	b = append(b, "}}"...)
	w.feature, w.started = b, true
	if _, err := w.out.Write(w.feature); err != nil {
		return fmt.Errorf("write GeoJSON: %w", err)
	}
	return nil
}
