package pg

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

// Relation is a table as PostgreSQL's catalog describes it. Backup and
// verification work from the catalog, so that a new table cannot be forgotten.
type Relation struct {
	Schema, Name string
	Columns      []string // those that are not generated
}

// SQL returns the name, quoted for a statement.
func (r Relation) SQL() string { return pgx.Identifier{r.Schema, r.Name}.Sanitize() }

// Has reports whether the table has a column.
func (r Relation) Has(column string) bool { return slices.Contains(r.Columns, column) }

// ColumnList returns the columns, quoted for a statement.
func (r Relation) ColumnList() string {
	quoted := make([]string, len(r.Columns))
	for i, name := range r.Columns {
		quoted[i] = pgx.Identifier{name}.Sanitize()
	}
	return strings.Join(quoted, ", ")
}

// Relations lists the tables of a schema in the order they were created, which
// puts a table after those it refers to.
func Relations(ctx context.Context, db Querier, schema string) ([]Relation, error) {
	rows, _ := db.Query(ctx, `
		SELECT $1::text, c.relname::text, array_agg(a.attname::text ORDER BY a.attnum)
		FROM pg_class c
		JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped AND a.attgenerated = ''
		WHERE c.relnamespace = $1::text::regnamespace AND c.relkind IN ('r', 'p') AND NOT c.relispartition
		GROUP BY c.oid, c.relname
		ORDER BY c.oid`, schema)
	found, err := pgx.CollectRows(rows, pgx.RowToStructByPos[Relation])
	if err != nil {
		return nil, fmt.Errorf("list the tables of schema %s: %w", schema, err)
	}
	return found, nil
}
