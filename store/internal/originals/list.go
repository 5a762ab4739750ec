package originals

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"fieldbook/store/internal/pg"
	"fieldbook/survey"
)

// StoredFile is an archived file, with what is needed to read it again.
type StoredFile struct {
	ID     pg.FileID
	SHA256 []byte
	Size   int64
	Name   string
	Hints  survey.Hints
	// Project is the one it was submitted to, if it has no jobs to show that yet.
	Project string

	Pending, Rejected bool
	// Cause is the code of the last error of a rejected file.
	Cause  survey.Code
	Format survey.Format
	Parser int
}

// List returns the archived files, or unless ids is nil only those.
func List(ctx context.Context, db pg.Querier, ids []pg.FileID) ([]StoredFile, error) {
	rows, _ := db.Query(ctx, `
		SELECT f.id, f.sha256, f.size, coalesce(r.name, archive.file_name(f.id), ''),
		       coalesce(r.hints, (SELECT hints FROM archive.arrivals WHERE file_id = f.id ORDER BY id LIMIT 1), '{}'),
		       coalesce((SELECT project FROM archive.arrivals
		                 WHERE file_id = f.id AND project IS NOT NULL AND NOT EXISTS (SELECT FROM archive.jobs WHERE file_id = f.id)
		                 ORDER BY id LIMIT 1), ''),
		       r.file_id IS NULL, coalesce(r.rejected, false),
		       coalesce((SELECT code FROM survey.findings WHERE file_id = f.id AND r.rejected AND severity = 'error'
		                 ORDER BY line IS NULL DESC, seq DESC LIMIT 1), ''),
		       coalesce(r.format, ''), coalesce(r.parser, 0)
		FROM archive.files f
		LEFT JOIN survey.readings r ON r.file_id = f.id
		WHERE $1::bigint[] IS NULL OR f.id = ANY ($1)
		ORDER BY f.id`, ids)
	files, err := pgx.CollectRows(rows, pgx.RowToStructByPos[StoredFile])
	if err != nil {
		return nil, fmt.Errorf("list the archived files: %w", err)
	}
	return files, nil
}
