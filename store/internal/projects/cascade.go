// Package projects relates jobs to each other: membership, revisions, borrowed
// stations, and what people decide about them.
package projects

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/jackc/pgx/v5"

	"fieldbook/store/internal/equipment"
	"fieldbook/store/internal/jobrows"
	"fieldbook/store/internal/pg"
	"fieldbook/survey"
)

// Jobs affect each other within a group: a project or, for jobs in none, a
// format and name. A load locks its jobs' groups once its rows are written, so
// loads take turns only for the last step. A decision may move jobs between
// groups, and is rare, so it locks them all.
const (
	allGroups = 0x66627072 // advisory lock classes
	oneGroup  = allGroups + 1
)

// Cascade brings up to date what follows from a change to some jobs: their
// revisions' status, and the stations that other jobs borrow from them.
type Cascade struct {
	tx pgx.Tx
	// stale holds the jobs whose status is to be worked out afresh.
	stale map[pg.JobID]bool
	// shifted holds the jobs that may have entered or left the current reports.
	shifted []pg.JobID
	// unchecked holds the borrowed points that may now have a better source.
	unchecked map[projectPoint]bool
	// touched holds the jobs whose offers of such points may have changed, and
	// lenders the jobs that now offer each best.
	touched map[pg.JobID]bool
	lenders map[projectPoint][]pg.JobID
	// unreduced holds the jobs whose points do not reflect their loans.
	unreduced map[pg.JobID]bool
	// reduced holds the findings of each job whose points now rest on loans.
	reduced map[pg.JobID]*survey.Findings
}

type projectPoint struct {
	Project projectID
	Key     string
}

// NewCascade returns a cascade that has nothing to follow up yet.
func NewCascade(tx pgx.Tx) *Cascade {
	return &Cascade{
		tx: tx, stale: map[pg.JobID]bool{}, unchecked: map[projectPoint]bool{},
		touched: map[pg.JobID]bool{}, lenders: map[projectPoint][]pg.JobID{},
		unreduced: map[pg.JobID]bool{}, reduced: map[pg.JobID]*survey.Findings{},
	}
}

// queueLockAll locks every group, or with shared set, only keeps jobs from
// moving between groups.
//
// What follows are look-ups by key, which take less time to run than to plan, so
// their plans are kept. One made while a table was nearly empty must not scan it.
func queueLockAll(batch *pgx.Batch, shared bool) {
	lock := "pg_advisory_xact_lock"
	if shared {
		lock += "_shared"
	}
	batch.Queue(`SELECT `+lock+`($1, 0),
		set_config('enable_seqscan', 'off', true), set_config('plan_cache_mode', 'force_generic_plan', true)`, allGroups)
}

// queueLockGroups locks the groups that a file's jobs are in, and those that
// jobs in no project would be in with the names of a new reading. Groups share
// 256 locks, so that a file of thousands of jobs cannot fill the server's table.
func queueLockGroups(batch *pgx.Batch, file pg.FileID, renamed []string) {
	batch.Queue(`
		SELECT pg_advisory_xact_lock($1, lock_key) FROM (
			SELECT hashtext(coalesce(m.project_id::text, j.format || j.name)) & 255 AS lock_key
			FROM survey.jobs j LEFT JOIN archive.memberships m ON m.job_id = j.id
			WHERE j.file_id = $2
			UNION SELECT hashtext(unnest($3::text[])) & 255
			ORDER BY 1) locks`, oneGroup, file, renamed)
}

// Vacate notes what rests on a file's jobs, before a new reading replaces them.
func (c *Cascade) Vacate(ctx context.Context, file pg.FileID, reading *survey.Reading) error {
	var (
		batch   pgx.Batch
		old     []pg.JobID
		renamed []string
	)
	queueLockAll(&batch, true)
	batch.Queue(`SELECT ARRAY(SELECT id FROM survey.jobs WHERE file_id = $1)`, file).QueryRow(func(row pgx.Row) error { return row.Scan(&old) })
	if err := c.send(ctx, &batch); err != nil || len(old) == 0 {
		return err
	}
	for _, job := range reading.Jobs {
		renamed = append(renamed, string(job.Format)+pg.Storable(job.Name))
	}
	batch = pgx.Batch{}
	queueLockGroups(&batch, file, renamed)
	c.queueDependents(&batch, old)
	return c.send(ctx, &batch)
}

// queueDependents notes all that may change with the jobs as they stand now.
func (c *Cascade) queueDependents(batch *pgx.Batch, jobs []pg.JobID) {
	for _, job := range jobs {
		c.stale[job] = true
		queueRevisions(batch, job, func(revisions []revision) {
			for _, r := range revisions {
				c.stale[r.Job] = true
			}
		})
	}
	c.queueLent(batch, jobs)
}

// Arrive settles the jobs that a load has just written. In the usual case,
// where no other job is affected, that takes one exchange with the server.
func (c *Cascade) Arrive(ctx context.Context, file pg.FileID, reading *survey.Reading, project string, outcome *jobrows.Outcome) error {
	jobs := outcome.Jobs
	if len(jobs) == 0 {
		return c.finish(ctx)
	}
	var batch pgx.Batch
	if reading.Unended != nil {
		batch.Queue(`UPDATE survey.jobs SET unended = $2 WHERE id = $1`, jobs[len(jobs)-1], reading.Unended)
	}
	queueLockAll(&batch, true)
	if project != "" {
		queueEnrol(&batch, jobs, project)
	}
	queueLockGroups(&batch, file, nil)
	revisions := make([][]revision, len(jobs))
	for i, job := range jobs {
		queueRevisions(&batch, job, func(found []revision) { revisions[i] = found })
	}
	c.queueLent(&batch, jobs)
	if slices.ContainsFunc(reading.Jobs, func(job *survey.Job) bool { return len(job.Wanted) > 0 }) {
		c.queueWants(&batch, jobs)
	}
	if err := c.send(ctx, &batch); err != nil {
		return err
	}
	for i, job := range jobs {
		if name := find(revisions[i], job).project; name != "" && !slices.Contains(outcome.Projects, name) {
			outcome.Projects = append(outcome.Projects, name)
		}
		if err := c.admit(ctx, job, revisions[i], len(jobs) == 1); err != nil {
			return err
		}
	}
	if err := c.finish(ctx); err != nil {
		return err
	}
	c.reviseFindings(reading, outcome)
	return nil
}

// finish works out the status of the stale jobs, and then the equipment and the loans.
func (c *Cascade) finish(ctx context.Context) error {
	for _, job := range slices.Sorted(maps.Keys(c.stale)) {
		if err := c.restate(ctx, job); err != nil {
			return err
		}
	}
	clear(c.stale)
	if err := equipment.Recount(ctx, c.tx, c.shifted); err != nil {
		return err
	}
	c.shifted = nil
	return c.lend(ctx)
}

func (c *Cascade) send(ctx context.Context, batch *pgx.Batch) error {
	if batch.Len() == 0 {
		return nil
	}
	if err := c.tx.SendBatch(ctx, batch).Close(); err != nil {
		return fmt.Errorf("relate jobs to each other: %w", err)
	}
	return nil
}
