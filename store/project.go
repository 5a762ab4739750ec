package store

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"
)

// Enrol puts those of the jobs that are in no project yet into one, which it
// creates if need be.
func (s *Store) Enrol(ctx context.Context, jobs []JobID, project string) error {
	return pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error { return enrol(ctx, tx, jobs, project) })
}

func enrol(ctx context.Context, tx pgx.Tx, jobs []JobID, project string) error {
	if project == "" || len(jobs) == 0 {
		return nil
	}
	project = storable(project)
	var batch pgx.Batch
	batch.Queue(`INSERT INTO archive.projects (name) VALUES ($1) ON CONFLICT DO NOTHING`, project)
	batch.Queue(`
		INSERT INTO archive.memberships (job_id, project_id)
		SELECT unnest($2::bigint[]), id FROM archive.projects WHERE name = $1
		ON CONFLICT DO NOTHING`, project, jobs)
	if err := tx.SendBatch(ctx, &batch).Close(); err != nil {
		return fmt.Errorf("add jobs to project %s: %w", project, err)
	}
	return nil
}
