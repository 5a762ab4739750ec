package store

import (
	"context"
	"fmt"
	"iter"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"

	"fieldbook/survey"
)

// table maps a Go type to a table of schema survey whose rows belong to a
// job. The one mapping drives both COPY and reading back, so they cannot drift.
type table[Row any] struct {
	name string
	// order sorts a job's rows as the slice had them. The value "seq" also
	// fills a column of that name with each row's position, from 1.
	order   string
	columns []column[Row]
}

// column names a column and points at its field, through one of the adapters
// of values.go.
type column[Row any] struct {
	name  string
	field func(*Row) any
}

const byPosition = "seq"

func (t *table[Row]) names() []string {
	names := make([]string, len(t.columns))
	for i, c := range t.columns {
		names[i] = c.name
	}
	return names
}

// bind returns pointers to the fields of row, in column order.
func (t *table[Row]) bind(row *Row) []any {
	fields := make([]any, len(t.columns))
	for i, c := range t.columns {
		fields[i] = c.field(row)
	}
	return fields
}

// writtenNames returns the columns that written gives values for.
func (t *table[Row]) writtenNames() []string {
	if t.order == byPosition {
		return append(t.names(), "job_id", byPosition)
	}
	return append(t.names(), "job_id")
}

// written returns pointers to all that is stored of a row.
func (t *table[Row]) written(row *Row, job JobID, seq *int) []any {
	if t.order == byPosition {
		return append(t.bind(row), int64(job), integer(seq))
	}
	return append(t.bind(row), int64(job))
}

// fewRows is how many rows are inserted faster than a COPY can be set up.
const fewRows = 8

// insertEach posts count rows to a table of schema survey.
func insertEach(ctx context.Context, tx pgx.Tx, table string, columns []string, count int, row func(i int) []any) error {
	if count == 0 {
		return nil
	}
	sql := fmt.Sprintf("INSERT INTO survey.%s (%s) VALUES (%s)", table, strings.Join(columns, ", "), placeholders(len(columns)))
	for i := range count {
		if err := post(ctx, tx, sql, row(i)...); err != nil {
			return fmt.Errorf("write %s: %w", table, err)
		}
	}
	return nil
}

// placeholders returns "$1, $2" and so on.
func placeholders(count int) string {
	places := make([]string, count)
	for i := range places {
		places[i] = "$" + strconv.Itoa(i+1)
	}
	return strings.Join(places, ", ")
}

// copy writes a job's rows, taking them from next until it has no more.
func (t *table[Row]) copy(ctx context.Context, tx pgx.Tx, job JobID, next func(*Row) (bool, error)) error {
	var (
		row Row
		seq int
	)
	err := copyIn(ctx, tx, t.name, boundRows{t.writtenNames(), t.written(&row, job, &seq), func() (bool, error) {
		seq++
		return next(&row)
	}})
	if err != nil {
		return fmt.Errorf("write %s: %w", t.name, err)
	}
	return nil
}

// write writes a job's rows.
func (t *table[Row]) write(ctx context.Context, tx pgx.Tx, job JobID, rows []Row) error {
	return t.writeEach(ctx, tx, job, len(rows), func(i int) *Row { return &rows[i] })
}

// writeEach writes count rows of a job, wherever they are.
func (t *table[Row]) writeEach(ctx context.Context, tx pgx.Tx, job JobID, count int, at func(i int) *Row) error {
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
	return t.copy(ctx, tx, job, func(row *Row) (bool, error) {
		if done == count {
			return false, nil
		}
		*row = *at(done)
		done++
		return true, nil
	})
}

// stream yields a job's rows in order. It holds a connection while it runs.
func (t *table[Row]) stream(ctx context.Context, db querier, job JobID) iter.Seq2[Row, error] {
	sql := fmt.Sprintf("SELECT %s FROM survey.%s WHERE job_id = $1 ORDER BY %s", strings.Join(t.names(), ", "), t.name, t.order)
	return func(yield func(Row, error) bool) {
		var row Row
		fields := t.bind(&row)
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

// read returns a job's rows in order.
func (t *table[Row]) read(ctx context.Context, db querier, job JobID) ([]Row, error) {
	var rows []Row
	for row, err := range t.stream(ctx, db, job) {
		if err != nil {
			return nil, err
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// only returns the row of a table that has one for the job.
func (t *table[Row]) only(ctx context.Context, db querier, job JobID) (*Row, error) {
	for row, err := range t.stream(ctx, db, job) {
		return &row, err
	}
	return nil, fmt.Errorf("read %s: %w", t.name, ErrNotFound)
}

// where returns, in order, the rows that meet a condition.
func (t *table[Row]) where(ctx context.Context, db querier, condition string, args ...any) ([]Row, error) {
	rows, _ := db.Query(ctx, fmt.Sprintf("SELECT %s FROM survey.%s WHERE %s ORDER BY %s",
		strings.Join(t.names(), ", "), t.name, condition, t.order), args...)
	found, err := pgx.CollectRows(rows, func(r pgx.CollectableRow) (row Row, err error) {
		err = r.Scan(t.bind(&row)...)
		return row, err
	})
	if err != nil {
		return nil, fmt.Errorf("read %s: %w", t.name, err)
	}
	return found, nil
}

// insert writes rows that belong to no job.
func (t *table[Row]) insert(ctx context.Context, tx pgx.Tx, rows []Row) error {
	source := pgx.CopyFromSlice(len(rows), func(i int) ([]any, error) { return t.bind(&rows[i]), nil })
	if _, err := tx.CopyFrom(ctx, pgx.Identifier{"survey", t.name}, t.names(), source); err != nil {
		return fmt.Errorf("write %s: %w", t.name, err)
	}
	return nil
}

// part is a share of a job's rows that is stored and read back.
type part struct {
	write, read func(ctx context.Context, tx pgx.Tx, id JobID, job *survey.Job) error
}

// at returns the part that keeps one slice of a job in t.
func (t *table[Row]) at(slice func(*survey.Job) *[]Row) part {
	return part{
		write: func(ctx context.Context, tx pgx.Tx, id JobID, job *survey.Job) error {
			return t.write(ctx, tx, id, *slice(job))
		},
		read: func(ctx context.Context, tx pgx.Tx, id JobID, job *survey.Job) (err error) {
			*slice(job), err = t.read(ctx, tx, id)
			return err
		},
	}
}
