package jobrows

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"

	"fieldbook/store/internal/pg"
	"fieldbook/store/internal/table"
	"fieldbook/survey"
)

// Outcome is what became of an archived file.
type Outcome struct {
	Rejected         bool
	Format           survey.Format
	Hints            survey.Hints
	Jobs             []pg.JobID
	Errors, Warnings int
	// Projects names those that its jobs are in.
	Projects []string
	// Findings is set by a Load in which stations from a project changed the
	// reading's own findings.
	Findings []survey.Finding
}

// ReadOutcome returns what became of a file. The error wraps ErrNotFound if the
// file has not been read yet.
func ReadOutcome(ctx context.Context, db pg.Querier, file pg.FileID) (Outcome, error) {
	var o Outcome
	err := db.QueryRow(ctx, `
		SELECT rejected, format, hints, errors,
		       warnings + (SELECT coalesce(sum(warnings_change), 0) FROM survey.jobs WHERE file_id = $1),
		       ARRAY(SELECT id FROM survey.jobs WHERE file_id = $1 ORDER BY id),
		       ARRAY(SELECT DISTINCT project FROM report.jobs WHERE file_id = $1 AND project IS NOT NULL)
		FROM survey.readings WHERE file_id = $1`, file).Scan(&o.Rejected, table.Text(&o.Format), &o.Hints, &o.Errors, &o.Warnings, &o.Jobs, &o.Projects)
	if errors.Is(err, pgx.ErrNoRows) {
		err = pg.ErrNotFound
	}
	if err != nil {
		return Outcome{}, fmt.Errorf("read the outcome of file %d: %w", file, err)
	}
	return o, nil
}
