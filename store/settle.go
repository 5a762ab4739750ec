package store

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"

	"fieldbook/survey"
)

// Jobs affect each other within a circle: a project or, for jobs in none, a
// format and name. A load locks its jobs' circles once its rows are written, so
// loads take turns only for the last step. A decision may move jobs between
// circles, and is rare, so it locks them all.
const (
	allCircles = 0x66627072 // advisory lock classes
	oneCircle  = allCircles + 1
)

// transact runs a transaction that settles jobs. Locks are taken in one order,
// but a file read again must take its own early; PostgreSQL breaks the deadlock
// that can then arise, and the loser starts over.
func transact(ctx context.Context, db querier, run func(pgx.Tx) error) (err error) {
	const attempts = 5
	for range attempts {
		if err = pgx.BeginFunc(ctx, db, run); sqlState(err) != pgerrcode.DeadlockDetected {
			break
		}
	}
	return err
}

// settlement brings up to date what follows from a change to some jobs: their
// revisions' status, and the stations that other jobs borrow from them.
type settlement struct {
	tx pgx.Tx
	// stale holds the jobs whose status is to be worked out afresh.
	stale map[JobID]bool
	// shifted holds the jobs that may have entered or left the current reports.
	shifted []JobID
	// doubtful holds the borrowed points that may now have a better source.
	doubtful map[projectPoint]bool
	// touched holds the jobs whose offers of such points may have changed, and
	// lenders the jobs that now offer each best.
	touched map[JobID]bool
	lenders map[projectPoint][]JobID
	// unreduced holds the jobs whose points do not reflect their loans.
	unreduced map[JobID]bool
	// reduced holds the findings of each job whose points now rest on loans.
	reduced map[JobID]*survey.Findings
}

type projectPoint struct {
	Project projectID
	Key     string
}

func newSettlement(tx pgx.Tx) *settlement {
	return &settlement{
		tx: tx, stale: map[JobID]bool{}, doubtful: map[projectPoint]bool{},
		touched: map[JobID]bool{}, lenders: map[projectPoint][]JobID{},
		unreduced: map[JobID]bool{}, reduced: map[JobID]*survey.Findings{},
	}
}

// queueLockAll locks every circle, or with shared set, only keeps jobs from
// moving between circles.
//
// What follows are look-ups by key, which take less time to run than to plan, so
// their plans are kept. One made while a table was nearly empty must not scan it.
func queueLockAll(batch *pgx.Batch, shared bool) {
	lock := "pg_advisory_xact_lock"
	if shared {
		lock += "_shared"
	}
	batch.Queue(`SELECT `+lock+`($1, 0),
		set_config('enable_seqscan', 'off', true), set_config('plan_cache_mode', 'force_generic_plan', true)`, allCircles)
}

// queueLockCircles locks the circles that a file's jobs are in, and those that
// jobs in no project would be in with the names of a new reading. Circles share
// 256 locks, so that a file of thousands of jobs cannot fill the server's table.
func queueLockCircles(batch *pgx.Batch, file FileID, renamed []string) {
	batch.Queue(`
		SELECT pg_advisory_xact_lock($1, circle) FROM (
			SELECT hashtext(coalesce(m.project_id::text, j.format || j.name)) & 255 AS circle
			FROM survey.jobs j LEFT JOIN archive.memberships m ON m.job_id = j.id
			WHERE j.file_id = $2
			UNION SELECT hashtext(unnest($3::text[])) & 255
			ORDER BY 1) circles`, oneCircle, file, renamed)
}

// vacate notes what rests on a file's jobs, before a new reading replaces them.
func (s *settlement) vacate(ctx context.Context, file FileID, reading *survey.Reading) error {
	var (
		batch   pgx.Batch
		old     []JobID
		renamed []string
	)
	queueLockAll(&batch, true)
	batch.Queue(`SELECT ARRAY(SELECT id FROM survey.jobs WHERE file_id = $1)`, file).QueryRow(func(row pgx.Row) error { return row.Scan(&old) })
	if err := s.send(ctx, &batch); err != nil || len(old) == 0 {
		return err
	}
	for _, job := range reading.Jobs {
		renamed = append(renamed, string(job.Format)+Storable(job.Name))
	}
	batch = pgx.Batch{}
	queueLockCircles(&batch, file, renamed)
	s.queueDependents(&batch, old)
	return s.send(ctx, &batch)
}

// queueDependents notes all that may change with the jobs as they stand now.
func (s *settlement) queueDependents(batch *pgx.Batch, jobs []JobID) {
	for _, job := range jobs {
		s.stale[job] = true
		queueRevisions(batch, job, func(revisions []revision) {
			for _, r := range revisions {
				s.stale[r.Job] = true
			}
		})
	}
	s.queueLent(batch, jobs)
}

// arrive settles the jobs that a load has just written. In the usual case,
// where no other job is affected, that takes one exchange with the server.
func (s *settlement) arrive(ctx context.Context, file FileID, reading *survey.Reading, project string, outcome *Outcome) error {
	jobs := outcome.Jobs
	if len(jobs) == 0 {
		return s.finish(ctx)
	}
	var batch pgx.Batch
	if reading.Unended != nil {
		batch.Queue(`UPDATE survey.jobs SET unended = $2 WHERE id = $1`, jobs[len(jobs)-1], reading.Unended)
	}
	queueLockAll(&batch, true)
	if project != "" {
		queueEnrol(&batch, jobs, project)
	}
	queueLockCircles(&batch, file, nil)
	revisions := make([][]revision, len(jobs))
	for i, job := range jobs {
		queueRevisions(&batch, job, func(found []revision) { revisions[i] = found })
	}
	s.queueLent(&batch, jobs)
	if slices.ContainsFunc(reading.Jobs, func(job *survey.Job) bool { return len(job.Wanted) > 0 }) {
		s.queueWants(&batch, jobs)
	}
	if err := s.send(ctx, &batch); err != nil {
		return err
	}
	for i, job := range jobs {
		if name := find(revisions[i], job).project; name != "" && !slices.Contains(outcome.Projects, name) {
			outcome.Projects = append(outcome.Projects, name)
		}
		if err := s.admit(ctx, job, revisions[i], len(jobs) == 1); err != nil {
			return err
		}
	}
	if err := s.finish(ctx); err != nil {
		return err
	}
	s.reviseFindings(reading, outcome)
	return nil
}

// finish works out the status of the stale jobs, and then the equipment and the loans.
func (s *settlement) finish(ctx context.Context) error {
	for _, job := range slices.Sorted(maps.Keys(s.stale)) {
		if err := s.restate(ctx, job); err != nil {
			return err
		}
	}
	clear(s.stale)
	if err := recountEquipment(ctx, s.tx, s.shifted); err != nil {
		return err
	}
	s.shifted = nil
	return s.lend(ctx)
}

func (s *settlement) send(ctx context.Context, batch *pgx.Batch) error {
	if batch.Len() == 0 {
		return nil
	}
	if err := s.tx.SendBatch(ctx, batch).Close(); err != nil {
		return fmt.Errorf("relate jobs to each other: %w", err)
	}
	return nil
}
