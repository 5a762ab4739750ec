package projects

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"fieldbook/store/internal/pg"
	"fieldbook/store/internal/table"
	"fieldbook/survey"
)

// amendRuling changes what is decided about a job and every other download of the
// same records. It gives amend the job as it stands, and logs what that returns.
func (t *decisionTx) amendRuling(ctx context.Context, job pg.JobID, amend func(self revision, ruling *jobStatus) (logEntry, error)) error {
	revisions, err := t.lockJob(ctx, job)
	if err != nil {
		return err
	}
	var batch pgx.Batch
	self := revisionOf(revisions, job)
	ruling := decidedFor(self, revisions)
	e, err := amend(self, &ruling)
	if err != nil {
		return err
	}
	for _, r := range revisions {
		if t.stale[r.Job] = true; r.Content == self.Content {
			batch.Queue(`DELETE FROM archive.rulings WHERE job_id = $1`, r.Job)
		}
	}
	if ruling.SupersededBy == job { // inherited from a download that yielded to this one
		ruling.SupersededBy = 0
	}
	batch.Queue(`INSERT INTO archive.rulings (job_id, withdrawn, redated_to, superseded_by) VALUES ($1, $2, $3, $4)`,
		job, ruling.Withdrawn, table.Clock(&ruling.RedatedTo), table.Integer(&ruling.SupersededBy))
	if err := t.send(ctx, &batch); err != nil {
		return err
	}
	e.job = job
	_, err = t.log(ctx, e)
	return err
}

// decidedFor gathers what was decided about any download of a job's records.
func decidedFor(self revision, revisions []revision) jobStatus {
	ruling := jobStatus{Withdrawn: self.status.Withdrawn}
	for _, r := range revisions {
		if r.Content == self.Content && r.Decided.RedatedTo != 0 {
			ruling.RedatedTo = self.status.RedatedTo
		}
		if r.Content == self.Content && r.Decided.SupersededBy != 0 {
			ruling.SupersededBy = r.Decided.SupersededBy
		}
	}
	return ruling
}

// Withdraw takes a job out of current reports. A shorter revision that it
// superseded counts again.
func Withdraw(ctx context.Context, pool *pgxpool.Pool, job pg.JobID, d Decision) error {
	return decideWithReason(ctx, pool, d, func(t *decisionTx) error {
		return t.amendRuling(ctx, job, func(_ revision, ruling *jobStatus) (logEntry, error) {
			if ruling.Withdrawn {
				return logEntry{}, pg.Refusal("job %d is withdrawn already", job)
			}
			ruling.Withdrawn = true
			return logEntry{action: "withdraw", detail: "withdrawn"}, nil
		})
	})
}

// Reinstate undoes Withdraw.
func Reinstate(ctx context.Context, pool *pgxpool.Pool, job pg.JobID, d Decision) error {
	return decideWithReason(ctx, pool, d, func(t *decisionTx) error {
		return t.amendRuling(ctx, job, func(_ revision, ruling *jobStatus) (logEntry, error) {
			if !ruling.Withdrawn {
				return logEntry{}, pg.Refusal("job %d is not withdrawn", job)
			}
			ruling.Withdrawn = false
			return logEntry{action: "reinstate", detail: "reinstated"}, nil
		})
	})
}

// Redate says when a job's field work really began. All its times move by the
// same amount. The zero Time undoes it.
func Redate(ctx context.Context, pool *pgxpool.Pool, job pg.JobID, to survey.Time, d Decision) error {
	return decideWithReason(ctx, pool, d, func(t *decisionTx) error {
		return t.amendRuling(ctx, job, func(self revision, ruling *jobStatus) (logEntry, error) {
			detail := "dated " + to.String()
			switch {
			case to != 0:
			case ruling.RedatedTo != 0:
				detail = "the date " + ruling.RedatedTo.String() + " is taken back"
			case self.status.RedatedTo != 0:
				return logEntry{}, pg.Refusal("job %d has its date from an earlier revision; undo it there", job)
			default:
				return logEntry{}, pg.Refusal("job %d has not been re-dated", job)
			}
			ruling.RedatedTo = to
			return logEntry{action: "redate", detail: detail}, nil
		})
	})
}

// Supersede marks a job as replaced by another of the same project, although
// their records differ. For by, 0 undoes it.
func Supersede(ctx context.Context, pool *pgxpool.Pool, job, by pg.JobID, d Decision) error {
	return decideWithReason(ctx, pool, d, func(t *decisionTx) error {
		return t.amendRuling(ctx, job, func(self revision, ruling *jobStatus) (logEntry, error) {
			detail := fmt.Sprintf("superseded by job %d", by)
			switch {
			case by != 0:
				if err := t.checkSuccessor(ctx, self, by); err != nil {
					return logEntry{}, err
				}
			case ruling.SupersededBy == 0:
				return logEntry{}, pg.Refusal("nobody marked job %d as superseded; to bring back a shorter revision, withdraw the longer", job)
			default:
				detail = fmt.Sprintf("no longer superseded by job %d", ruling.SupersededBy)
			}
			ruling.SupersededBy = by
			return logEntry{action: "supersede", detail: detail}, nil
		})
	})
}

// checkSuccessor refuses a successor that would leave no current job in the place of self.
func (t *decisionTx) checkSuccessor(ctx context.Context, self revision, by pg.JobID) error {
	revisions, err := t.lockJob(ctx, by)
	if err != nil {
		return err
	}
	switch next := revisionOf(revisions, by); {
	case by == self.Job:
		return pg.Refusal("a job cannot supersede itself")
	case next.project != self.project:
		return pg.Refusal("jobs %d and %d are not in the same project", self.Job, by)
	case next.status.Withdrawn:
		return pg.Refusal("job %d is withdrawn", by)
	case next.status.SupersededBy == self.Job && next.Content == self.Content:
		// Of two downloads of the same records, a person may choose the other.
	case next.status.SupersededBy != 0:
		return pg.Refusal("job %d is itself superseded, by job %d", by, next.status.SupersededBy)
	}
	return nil
}
