package query

import (
	"context"
	"encoding/json"
	"errors"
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

// SQL runs one query of a person's own, in a read-only transaction that is
// never committed, with schema report on the search path. It gives begin the
// column names, and then each row to the function that begin returns.
//
// The query runs as a role that can read all but the tokens, and nothing on the
// server's disk. A login that may not make that role runs it as itself.
func (a *Archive) SQL(ctx context.Context, statement string, begin func(columns []string) func([]Cell) error) error {
	confined, err := a.confinement(ctx)
	if err != nil {
		return fmt.Errorf("find the role for queries: %w", err)
	}
	tx, err := a.store.Pool().BeginTx(ctx, pgx.TxOptions{AccessMode: pgx.ReadOnly})
	if err != nil {
		return fmt.Errorf("begin a read-only transaction: %w", err)
	}
	defer func() { _ = tx.Rollback(ctx) }() // nothing was written, so nothing can be lost
	// A time limit that the server sets is meant for just such queries.
	if _, err := tx.Exec(ctx, `SET LOCAL statement_timeout TO DEFAULT;
		SELECT set_config('search_path', 'report, ' || current_setting('search_path'), true)`); err != nil {
		return fmt.Errorf("set the search path: %w", err)
	}
	// The extended protocol takes one statement only, so none can end the
	// transaction and go on to write.
	conn := tx.Conn().PgConn()
	described, err := conn.Prepare(ctx, "", statement, nil)
	if err != nil {
		return err
	}
	if len(described.Fields) == 0 {
		return errNoQuery
	}
	names, cells := make([]string, len(described.Fields)), make([]Cell, len(described.Fields))
	for i, f := range described.Fields {
		names[i], cells[i].oid = f.Name, f.DataTypeOID
	}
	var params [][]byte
	if confined {
		statement, params = `SELECT survey.run_confined($1)`, [][]byte{[]byte(statement)}
	}
	result := conn.ExecParams(ctx, statement, params, nil, nil, nil) // results come as text
	more := result.NextRow()
	for row := begin(names); more && err == nil; more = result.NextRow() {
		values := result.Values()
		if confined {
			values = splitRecord(values[0])
		}
		for i, value := range values {
			cells[i].text, cells[i].null = string(value), value == nil
		}
		err = row(cells)
	}
	if _, closeErr := result.Close(); closeErr != nil {
		return closeErr
	}
	return err
}

var errNoQuery = errors.New("that statement is no query: only those that return rows are run, such as SELECT and EXPLAIN; " +
	"in place of COPY, run its query and ask for CSV")

// confinement reports whether queries can run through survey.run_confined. A
// dump restored without its owners leaves that function to whoever restored it,
// and a superuser then sets it up again.
func (a *Archive) confinement(ctx context.Context) (bool, error) {
	var ready, superuser bool
	err := a.store.Pool().QueryRow(ctx, `
		SELECT pg_get_userbyid(p.proowner) ^@ 'fieldbook_query_' AND has_function_privilege(p.oid, 'EXECUTE')
		       AND has_schema_privilege(n.oid, 'USAGE'), current_setting('is_superuser')::boolean
		FROM pg_proc p JOIN pg_namespace n ON n.oid = p.pronamespace
		WHERE n.nspname = 'survey' AND p.proname = 'run_confined' `).Scan(&ready, &superuser)
	if err != nil || ready || !superuser {
		return ready, err
	}
	_, err = a.store.Pool().Exec(ctx, `CALL survey.confine_queries()`)
	return true, err
}

// splitRecord returns the fields of a row in text form, nil for NULL.
func splitRecord(record []byte) [][]byte {
	var fields [][]byte
	for scanner := pgtype.NewCompositeTextScanner(nil, record); scanner.Next(); {
		fields = append(fields, scanner.Bytes())
	}
	return fields
}
