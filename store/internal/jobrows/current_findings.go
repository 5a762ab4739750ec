package jobrows

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"fieldbook/store/internal/pg"
	"fieldbook/store/internal/table"
	"fieldbook/survey"
)

// CurrentFindings returns those of a file's findings that stand, given what
// other jobs have supplied, in the order of their lines.
func CurrentFindings(ctx context.Context, db pg.Querier, file pg.FileID) ([]survey.Finding, error) {
	rows, _ := db.Query(ctx, `
		SELECT line, col, byte_offset, severity, code, field, value, message, advice
		FROM survey.file_findings WHERE file_id = $1
		ORDER BY line NULLS FIRST, col NULLS FIRST, code, message COLLATE "C"`, file)
	findings, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (f survey.Finding, err error) {
		err = row.Scan(table.Integer(&f.Line), table.Integer(&f.Column), table.Integer(&f.Offset), &f.Severity, &f.Code,
			table.Text(&f.Field), table.Text(&f.Value), &f.Message, table.Text(&f.Advice))
		return f, err
	})
	if err != nil {
		return nil, fmt.Errorf("read the findings of file %d: %w", file, err)
	}
	return findings, nil
}
