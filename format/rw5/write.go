package rw5

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"fieldbook/format/internal/input"
	"fieldbook/survey"
)

// Write gives a job back from its rows, with CRLF line ends. Blank lines keep
// each record on the line it came from. Text that would change the meaning of
// a record, such as a comma in a point's name, is an error.
func Write(w io.Writer, job *survey.Job) error {
	out := writer{Writer: bufio.NewWriter(w), encoding: job.Encoding}
	records, shots, points := job.Records, job.Observations, job.Points
	for {
		for len(shots) > 0 && shots[0].Spelling == "" {
			shots = shots[1:]
		}
		for len(points) > 0 && points[0].Spelling == "" {
			points = points[1:]
		}
		record := firstLine(records, func(r *survey.Record) int { return r.Line })
		shot := firstLine(shots, func(o *survey.Observation) int { return o.Line })
		point := firstLine(points, func(v *survey.PointVersion) int { return v.Line })
		line := min(record, shot, point)
		if line == math.MaxInt {
			break
		}
		out.skipTo(line)
		var err error
		switch line {
		case record:
			err, records = out.record(&records[0]), records[1:]
		case shot:
			err, shots = out.row((*shotRow)(&shots[0]), shots[0].Spelling), shots[1:]
		default:
			err, points = out.row((*pointRow)(&points[0]), points[0].Spelling), points[1:]
		}
		if err != nil {
			return fmt.Errorf("write line %d of job %s: %w", line, job.Name, err)
		}
	}
	if err := out.Flush(); err != nil {
		return fmt.Errorf("write job %s: %w", job.Name, err)
	}
	return nil
}

func firstLine[T any](rows []T, line func(*T) int) int {
	if len(rows) == 0 {
		return math.MaxInt
	}
	return line(&rows[0])
}

// writer leaves errors in writing to Flush, for which bufio keeps the first.
type writer struct {
	*bufio.Writer
	encoding string
	line     int // the last written
	text     []byte
	fields   []survey.Field
	check    record
}

func (w *writer) skipTo(line int) {
	for w.line++; w.line > 1 && w.line < line; w.line++ {
		_, _ = w.WriteString(lineEnd)
	}
	w.line = line
}

func (w *writer) record(r *survey.Record) error {
	switch {
	case r.Kind == cutOffKind:
		// A line end would pass the line off as whole.
		return w.put([]byte(r.Text), "")
	case r.Text != "":
		return w.put([]byte(r.Text), lineEnd)
	}
	return w.compose(r.Kind, r.Fields)
}

func (w *writer) row(from row, spelling survey.Spelling) error {
	kind, fields, err := unspell(w.fields[:0], from, spelling)
	if err != nil {
		return err
	}
	w.fields = fields
	return w.compose(kind, fields)
}

// compose writes a record, if reading it would give the same fields. The
// format has no quoting, so nothing else can be done about a stray comma.
func (w *writer) compose(kind string, fields []survey.Field) error {
	w.text = appendRecord(w.text[:0], kind, fields)
	if !w.check.reads(string(w.text), fields) {
		return fmt.Errorf("%q would not be read back as written: only a description can hold a comma or start with a blank", w.text)
	}
	return w.put(w.text, lineEnd)
}

// reads reports whether text is a record with just those fields.
func (rec *record) reads(text string, fields []survey.Field) bool {
	return rec.parse(text) && slices.Equal(rec.fields, fields)
}

func (w *writer) put(text []byte, end string) error {
	if bytes.ContainsAny(text, "\r\n\x00") {
		return errors.New("the text holds a line end or a NUL")
	}
	encoded, err := input.Encode(string(text), w.encoding)
	if err != nil {
		return err
	}
	_, _ = w.WriteString(encoded)
	_, _ = w.WriteString(end)
	return nil
}
