package sdr

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"fieldbook/format/internal/input"
	"fieldbook/format/sdr/internal/layout"
	"fieldbook/survey"
)

// Write gives a job back from its rows, as one transmission with a checksum:
// every record at its full width, in the job's layout, units and encoding.
// If the job's own transfer was damaged, a note says so.
func Write(w io.Writer, job *survey.Job) error {
	table, err := columnsOf(job)
	if err != nil {
		return fmt.Errorf("write SDR: %w", err)
	}
	out := writer{framer: newFramer(w, job.Integrity), job: job, table: table}
	for _, row := range sourceRows(job) {
		if err := out.write(row); err != nil {
			return fmt.Errorf("write line %d as SDR: %w", row.line, err)
		}
	}
	out.setFramed(false)
	return out.flush()
}

// columnsOf returns a job's layout. A job that came with no header is written
// with none, or the units that were assumed would pass for stated.
func columnsOf(job *survey.Job) (*layout.Table, error) {
	name, headerless := strings.CutSuffix(job.Dialect, headerlessDialect)
	table := layout.For(Layout(name), false)
	if at := slices.IndexFunc(job.Records, func(r survey.Record) bool { return strings.HasPrefix(r.Kind, "00") }); at >= 0 {
		name, table = job.Records[at].Field(layoutField), tableOf(job.Records[at])
	} else if !headerless {
		return nil, errors.New("the job has no header record")
	}
	if table == nil {
		return nil, fmt.Errorf("unknown layout %q", name)
	}
	return table, nil
}

// sourceRow points at a row that holds a source record. One pointer is set.
type sourceRow struct {
	line        int
	record      *survey.Record
	point       *survey.PointVersion
	observation *survey.Observation
}

func sourceRows(job *survey.Job) []sourceRow {
	rows := make([]sourceRow, 0, len(job.Records)+len(job.Points)+len(job.Observations))
	for i := range job.Records {
		rows = append(rows, sourceRow{line: job.Records[i].Line, record: &job.Records[i]})
	}
	for i := range job.Points {
		if p := &job.Points[i]; p.Spelling != "" {
			rows = append(rows, sourceRow{line: p.Line, point: p})
		}
	}
	for i := range job.Observations {
		if o := &job.Observations[i]; o.Spelling != "" {
			rows = append(rows, sourceRow{line: o.Line, observation: o})
		}
	}
	slices.SortStableFunc(rows, func(a, b sourceRow) int { return cmp.Compare(a.line, b.line) })
	return rows
}

type writer struct {
	*framer
	job    *survey.Job
	table  *layout.Table
	framed bool
}

func (w *writer) write(row sourceRow) error {
	record, err := w.source(row)
	if err != nil {
		return err
	}
	text, err := w.lineOf(record)
	if err != nil {
		return err
	}
	if strings.ContainsAny(text, lineEnd) {
		return fmt.Errorf("%q holds a line break", text)
	}
	raw, err := input.Encode(text, w.job.Encoding)
	if err != nil {
		return err
	}
	if w.setFramed(record.Kind != outsideKind); w.framed {
		w.record(raw)
	} else {
		w.outside(text, raw)
	}
	return nil
}

func (w *writer) setFramed(framed bool) {
	if framed && !w.framed {
		w.start()
	} else if !framed && w.framed {
		w.end()
	}
	w.framed = framed
}

func (w *writer) source(row sourceRow) (survey.Record, error) {
	switch {
	case row.point != nil:
		return spelledPoint(w.table, row.point)
	case row.observation != nil:
		return spelledObservation(w.table, w.job.AngleUnit, row.observation)
	}
	return *row.record, nil
}

// lineOf lays out a record. Where it has both, its text is the source and its
// fields are only a reading of that.
func (w *writer) lineOf(record survey.Record) (string, error) {
	t := w.table.Type(record.Kind)
	switch {
	case record.Kind == "", record.Kind == outsideKind:
		return record.Text, nil
	case record.Kind == deletedKind:
		return deletedKind + record.Text, nil
	case t == nil:
		return "", fmt.Errorf("%s has no record type %q", w.table.Layout, record.Kind)
	case t.Code == "13":
		return layout.Fill(layout.Fill(record.Kind, layout.PrefixWidth)+record.Text, t.Width), nil
	case record.Text != "":
		return layout.Fill(record.Kind, layout.PrefixWidth) + record.Text, nil
	}
	return t.Line(record)
}
