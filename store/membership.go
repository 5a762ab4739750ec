package store

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"fieldbook/survey"
)

// queueEnrol puts those of the jobs that are in no project into one, which it
// creates if need be. A file that stays in another project creates none.
func queueEnrol(batch *pgx.Batch, jobs []JobID, project string) {
	project, tolerance := Storable(project), survey.DefaultTolerance()
	batch.Queue(`
		INSERT INTO archive.projects (name, horizontal_tolerance_m, vertical_tolerance_m)
		SELECT $1, $2, $3 WHERE NOT EXISTS (SELECT FROM archive.projects WHERE name = $1)
		   AND (SELECT count(*) FROM archive.memberships WHERE job_id = ANY ($4)) < cardinality($4)
		ON CONFLICT DO NOTHING`, project, tolerance.Horizontal, tolerance.Vertical, jobs)
	batch.Queue(`
		INSERT INTO archive.memberships (job_id, project_id)
		SELECT unnest($2::bigint[]), id FROM archive.projects WHERE name = $1
		ON CONFLICT DO NOTHING`, project, jobs)
}

// Enrol puts those of a file's jobs that are in no project yet into one, which
// it creates if need be, and returns the file's outcome.
func (s *Store) Enrol(ctx context.Context, file FileID, project string) (Outcome, error) {
	var loose []JobID
	err := s.pool.QueryRow(ctx, `SELECT ARRAY(SELECT job_id FROM report.jobs WHERE file_id = $1 AND project IS NULL)`, file).Scan(&loose)
	if err == nil && len(loose) > 0 {
		err = s.settleAll(ctx, func(t *settlement) error {
			return t.move(ctx, loose, func(batch *pgx.Batch) { queueEnrol(batch, loose, project) })
		})
	}
	if err != nil {
		return Outcome{}, fmt.Errorf("add jobs to project %s: %w", project, err)
	}
	return s.Outcome(ctx, file)
}

// move settles the circles that jobs leave and enter when their memberships change.
func (s *settlement) move(ctx context.Context, jobs []JobID, queueChange func(*pgx.Batch)) error {
	var batch pgx.Batch
	s.queueDependents(&batch, jobs)
	mark(batch.Queue(`SELECT id FROM survey.jobs WHERE id = ANY ($1) AND borrows`, jobs), s.unreduced)
	batch.Queue(`DELETE FROM survey.loans WHERE job_id = ANY ($1)`, jobs)
	queueChange(&batch)
	s.queueDependents(&batch, jobs)
	s.queueWants(&batch, jobs)
	return s.send(ctx, &batch)
}

// AddJobs moves jobs into a project, out of any other. Their earlier revisions go
// with them, since one that stayed behind would count again there.
func (s *Store) AddJobs(ctx context.Context, project string, jobs []JobID, d Decision) error {
	return s.decide(ctx, d, func(t *deliberation) error {
		id, _, err := t.project(ctx, project)
		if err != nil {
			return err
		}
		return t.reassign(ctx, jobs, id, func(job revision) (entry, error) {
			switch job.project {
			case project:
				return entry{}, nil
			case "":
				return entry{action: "add", project: id, job: job.Job, detail: "added to the project"}, nil
			}
			return entry{action: "add", project: id, job: job.Job, detail: fmt.Sprintf("moved from project %q", job.project)}, nil
		})
	})
}

// RemoveJobs takes jobs and their earlier revisions out of a project. They stay in the archive.
func (s *Store) RemoveJobs(ctx context.Context, project string, jobs []JobID, d Decision) error {
	return s.decide(ctx, d, func(t *deliberation) error {
		id, _, err := t.project(ctx, project)
		if err != nil {
			return err
		}
		return t.reassign(ctx, jobs, 0, func(job revision) (entry, error) {
			if job.project != project {
				return entry{}, refusal("job %d is not in project %q", job.Job, project)
			}
			return entry{action: "remove", project: id, job: job.Job, detail: "removed from the project"}, nil
		})
	})
}

// reassign puts jobs and their earlier revisions into a project, or for 0 into
// none. For each, describe gives the log's entry, or an empty one to leave it.
func (t *deliberation) reassign(ctx context.Context, jobs []JobID, to projectID, describe func(revision) (entry, error)) error {
	var moved []JobID
	seen := map[JobID]bool{}
	for _, job := range jobs {
		revisions, err := t.job(ctx, job)
		if err != nil {
			return err
		}
		for _, r := range revisions {
			if !r.Earlier || seen[r.Job] {
				continue
			}
			seen[r.Job] = true
			e, err := describe(r)
			if err == nil && e != (entry{}) {
				moved = append(moved, r.Job)
				_, err = t.log(ctx, e)
			}
			if err != nil {
				return err
			}
		}
	}
	return t.move(ctx, moved, func(batch *pgx.Batch) {
		batch.Queue(`DELETE FROM archive.memberships WHERE job_id = ANY ($1)`, moved)
		batch.Queue(`INSERT INTO archive.memberships (job_id, project_id) SELECT unnest($1::bigint[]), $2 WHERE $2::bigint <> 0`, moved, to)
	})
}
