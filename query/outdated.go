package query

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"fieldbook/format"
	"fieldbook/survey"
)

// OutdatedFiles counts the files whose rows an older reader made. Their values
// may change when they are read again.
func (a *Archive) OutdatedFiles(ctx context.Context) (int, error) {
	var (
		read                 survey.Format
		parser, files, total int
	)
	rows, _ := a.store.Pool().Query(ctx, `
		SELECT coalesce(format, ''), coalesce(parser, 0), count(*) FROM survey.readings WHERE NOT rejected GROUP BY 1, 2`)
	_, err := pgx.ForEachRow(rows, []any{&read, &parser, &files}, func() error {
		if format.Outdated(read, parser) {
			total += files
		}
		return nil
	})
	if err != nil {
		return 0, fmt.Errorf("count the files that an older reader read: %w", err)
	}
	return total, nil
}
