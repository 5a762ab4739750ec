package query

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
)

// Cell is a value in the answer to a person's own SQL.
type Cell struct {
	text string
	null bool
	oid  uint32
}

// String returns the value as PostgreSQL prints it, and NULL as "".
func (c Cell) String() string { return c.text }

// Numeric reports whether the cell's column holds numbers.
func (c Cell) Numeric() bool {
	switch c.oid {
	case pgtype.Int2OID, pgtype.Int4OID, pgtype.Int8OID, pgtype.Float4OID, pgtype.Float8OID, pgtype.NumericOID:
		return true
	}
	return false
}

// MarshalJSON keeps numbers, arrays of them, booleans and JSON as what they
// are, with all their digits. Everything else is a string.
func (c Cell) MarshalJSON() ([]byte, error) {
	literal := ""
	switch c.oid {
	case pgtype.JSONOID, pgtype.JSONBOID:
		literal = c.text
	case pgtype.BoolOID:
		literal = fmt.Sprint(c.text == "t")
	case pgtype.Int2ArrayOID, pgtype.Int4ArrayOID, pgtype.Int8ArrayOID, pgtype.Float4ArrayOID, pgtype.Float8ArrayOID, pgtype.NumericArrayOID:
		literal = strings.NewReplacer("{", "[", "}", "]", "NULL", "null").Replace(c.text)
	}
	if c.Numeric() {
		literal = c.text
	}
	switch {
	case c.null:
		return []byte("null"), nil
	case json.Valid([]byte(literal)): // NaN and Infinity are not
		return []byte(literal), nil
	}
	return json.Marshal(c.text)
}

// SQL runs one statement of a person's own, in a read-only transaction that is
// never committed, with schema report on the search path. It gives begin the
// column names, and then each row to the function that begin returns.
func (a *Archive) SQL(ctx context.Context, statement string, begin func(columns []string) func([]Cell) error) error {
	tx, err := a.store.Pool().BeginTx(ctx, pgx.TxOptions{AccessMode: pgx.ReadOnly})
	if err != nil {
		return fmt.Errorf("begin a read-only transaction: %w", err)
	}
	defer func() { _ = tx.Rollback(ctx) }() // nothing was written, so nothing can be lost
	if _, err := tx.Exec(ctx, `SELECT set_config('search_path', 'report, ' || current_setting('search_path'), true)`); err != nil {
		return fmt.Errorf("set the search path: %w", err)
	}
	// The extended protocol takes one statement only, so none can end the
	// transaction and go on to write. Results come as text.
	result := tx.Conn().PgConn().ExecParams(ctx, statement, nil, nil, nil, nil)
	more := result.NextRow()
	fields := result.FieldDescriptions()
	names, cells := make([]string, len(fields)), make([]Cell, len(fields))
	for i, f := range fields {
		names[i] = f.Name
	}
	row := begin(names)
	for ; more && err == nil; more = result.NextRow() {
		for i, value := range result.Values() {
			cells[i] = Cell{text: string(value), null: value == nil, oid: fields[i].DataTypeOID}
		}
		err = row(cells)
	}
	if _, closeErr := result.Close(); closeErr != nil {
		return closeErr
	}
	return err
}
