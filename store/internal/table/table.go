// Package table maps Go types to rows, and writes them in bulk.
package table

import (
	"context"
	"fmt"
	"iter"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"

	"fieldbook/store/internal/pg"
)

// Mapping maps a Go type to a table of schema survey. The one mapping drives
// both COPY and reading back, so they cannot drift.
type Mapping[Row any] struct {
	name    string
	order   string
	columns []Column[Row]
}

// Map returns the mapping of a table, whose rows order sorts as the slice had them.
func Map[Row any](name, order string, columns ...Column[Row]) *Mapping[Row] {
	return &Mapping[Row]{name, order, columns}
}

// ByPosition is the order of a table that numbers each job's rows from 1, in a
// column of this name.
const ByPosition = "seq"

// Column pairs a column with a field.
type Column[Row any] struct {
	name  string
	field func(*Row) any
}

// Col returns a column. field points at its value, through one of the adapters of values.go.
func Col[Row any](name string, field func(*Row) any) Column[Row] { return Column[Row]{name, field} }

// Name returns the table's name, without its schema.
func (t *Mapping[Row]) Name() string { return t.name }

// Names returns the columns' names.
func (t *Mapping[Row]) Names() []string {
	names := make([]string, len(t.columns))
	for i, c := range t.columns {
		names[i] = c.name
	}
	return names
}

// Bind returns pointers to the fields of row, in column order.
func (t *Mapping[Row]) Bind(row *Row) []any {
	fields := make([]any, len(t.columns))
	for i, c := range t.columns {
		fields[i] = c.field(row)
	}
	return fields
}

// writtenNames returns the columns that written gives values for.
func (t *Mapping[Row]) writtenNames() []string {
	if t.order == ByPosition {
		return append(t.Names(), "job_id", ByPosition)
	}
	return append(t.Names(), "job_id")
}

// written returns pointers to all that is stored of a row.
func (t *Mapping[Row]) written(row *Row, job pg.JobID, seq *int) []any {
	if t.order == ByPosition {
		return append(t.Bind(row), int64(job), Integer(seq))
	}
	return append(t.Bind(row), int64(job))
}

// fewRows is how many rows are inserted faster than a COPY can be set up.
const fewRows = 8

// insertEach posts count rows to a table of schema survey.
func insertEach(ctx context.Context, tx pgx.Tx, table string, columns []string, count int, row func(i int) []any) error {
	if count == 0 {
		return nil
	}
	sql := fmt.Sprintf("INSERT INTO survey.%s (%s) VALUES (%s)", table, strings.Join(columns, ", "), Placeholders(len(columns)))
	for i := range count {
		if err := pg.ExecLater(ctx, tx, sql, row(i)...); err != nil {
			return fmt.Errorf("write %s: %w", table, err)
		}
	}
	return nil
}

// Placeholders returns "$1, $2" and so on.
func Placeholders(count int) string {
	places := make([]string, count)
	for i := range places {
		places[i] = "$" + strconv.Itoa(i+1)
	}
	return strings.Join(places, ", ")
}

// Copy writes a job's rows, taking them from next until it has no more.
func (t *Mapping[Row]) Copy(ctx context.Context, tx pgx.Tx, job pg.JobID, next func(*Row) (bool, error)) error {
	var (
		row Row
		seq int
	)
	err := Copy(ctx, tx, "survey."+t.name, Source{t.writtenNames(), t.written(&row, job, &seq), func() (bool, error) {
		seq++
		return next(&row)
	}})
	if err != nil {
		return fmt.Errorf("write %s: %w", t.name, err)
	}
	return nil
}

// Write writes a job's rows.
func (t *Mapping[Row]) Write(ctx context.Context, tx pgx.Tx, job pg.JobID, rows []Row) error {
	return t.WriteEach(ctx, tx, job, len(rows), func(i int) *Row { return &rows[i] })
}

// WriteEach writes count rows of a job, wherever they are.
func (t *Mapping[Row]) WriteEach(ctx context.Context, tx pgx.Tx, job pg.JobID, count int, at func(i int) *Row) error {
	if count == 0 {
		return nil
	}
	if count <= fewRows {
		return insertEach(ctx, tx, t.name, t.writtenNames(), count, func(i int) []any {
			seq := i + 1
			return t.written(at(i), job, &seq)
		})
	}
	done := 0
	return t.Copy(ctx, tx, job, func(row *Row) (bool, error) {
		if done == count {
			return false, nil
		}
		*row = *at(done)
		done++
		return true, nil
	})
}

// stream yields a job's rows in order. It holds a connection while it runs.
func (t *Mapping[Row]) stream(ctx context.Context, db pg.Querier, job pg.JobID) iter.Seq2[Row, error] {
	sql := fmt.Sprintf("SELECT %s FROM survey.%s WHERE job_id = $1 ORDER BY %s", strings.Join(t.Names(), ", "), t.name, t.order)
	return func(yield func(Row, error) bool) {
		var row Row
		fields := t.Bind(&row)
		rows, _ := db.Query(ctx, sql, job) // its error comes from rows.Err
		defer rows.Close()
		for rows.Next() && rows.Scan(fields...) == nil {
			if !yield(row, nil) {
				return
			}
		}
		if err := rows.Err(); err != nil {
			yield(row, fmt.Errorf("read %s: %w", t.name, err))
		}
	}
}

// Read returns a job's rows in order.
func (t *Mapping[Row]) Read(ctx context.Context, db pg.Querier, job pg.JobID) ([]Row, error) {
	var rows []Row
	for row, err := range t.stream(ctx, db, job) {
		if err != nil {
			return nil, err
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// Only returns the row of a table that has one for the job.
func (t *Mapping[Row]) Only(ctx context.Context, db pg.Querier, job pg.JobID) (*Row, error) {
	for row, err := range t.stream(ctx, db, job) {
		return &row, err
	}
	return nil, fmt.Errorf("read %s: %w", t.name, pg.ErrNotFound)
}

// Where returns, in order, the rows that meet a condition.
func (t *Mapping[Row]) Where(ctx context.Context, db pg.Querier, condition string, args ...any) ([]Row, error) {
	rows, _ := db.Query(ctx, fmt.Sprintf("SELECT %s FROM survey.%s WHERE %s ORDER BY %s",
		strings.Join(t.Names(), ", "), t.name, condition, t.order), args...)
	found, err := pgx.CollectRows(rows, func(r pgx.CollectableRow) (row Row, err error) {
		err = r.Scan(t.Bind(&row)...)
		return row, err
	})
	if err != nil {
		return nil, fmt.Errorf("read %s: %w", t.name, err)
	}
	return found, nil
}

// Insert writes rows whose mapping has all their columns, with no job id added.
func (t *Mapping[Row]) Insert(ctx context.Context, tx pgx.Tx, rows []Row) error {
	if len(rows) <= fewRows {
		return insertEach(ctx, tx, t.name, t.Names(), len(rows), func(i int) []any { return t.Bind(&rows[i]) })
	}
	var row Row
	err := Copy(ctx, tx, "survey."+t.name, Source{t.Names(), t.Bind(&row), func() (bool, error) {
		if len(rows) == 0 {
			return false, nil
		}
		row, rows = rows[0], rows[1:]
		return true, nil
	}})
	if err != nil {
		return fmt.Errorf("write %s: %w", t.name, err)
	}
	return nil
}

// Within returns the columns of a struct that Row holds.
func Within[Row, Inner any](columns []Column[Inner], inner func(*Row) *Inner) []Column[Row] {
	outer := make([]Column[Row], len(columns))
	for i, c := range columns {
		outer[i] = Column[Row]{c.name, func(row *Row) any { return c.field(inner(row)) }}
	}
	return outer
}
