package store

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

// relation is a table as PostgreSQL's catalog describes it. Backup and
// verification work from the catalog, so that a new table cannot be forgotten.
type relation struct {
	Schema, Name string
	Columns      []string // those that are not generated
}

func (r relation) sql() string { return pgx.Identifier{r.Schema, r.Name}.Sanitize() }

func (r relation) has(column string) bool { return slices.Contains(r.Columns, column) }

func (r relation) columnList() string {
	quoted := make([]string, len(r.Columns))
	for i, name := range r.Columns {
		quoted[i] = pgx.Identifier{name}.Sanitize()
	}
	return strings.Join(quoted, ", ")
}

// relations lists the tables of a schema in the order they were created, which
// puts a table after those it refers to.
func relations(ctx context.Context, db querier, schema string) ([]relation, error) {
	rows, _ := db.Query(ctx, `
		SELECT $1::text, c.relname::text, array_agg(a.attname::text ORDER BY a.attnum)
		FROM pg_class c
		JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped AND a.attgenerated = ''
		WHERE c.relnamespace = $1::text::regnamespace AND c.relkind IN ('r', 'p') AND NOT c.relispartition
		GROUP BY c.oid, c.relname
		ORDER BY c.oid`, schema)
	found, err := pgx.CollectRows(rows, pgx.RowToStructByPos[relation])
	if err != nil {
		return nil, fmt.Errorf("list the tables of schema %s: %w", schema, err)
	}
	return found, nil
}
