package store

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"

	"fieldbook/survey"
)

// ErrRefused is wrapped by errors that blame what somebody asked to change, not the archive.
var ErrRefused = errors.New("refused")

// refusalError is an ErrRefused that says only what is wrong.
type refusalError string

func (e refusalError) Error() string      { return string(e) }
func (refusalError) Is(target error) bool { return target == ErrRefused }

func refusal(format string, args ...any) error { return refusalError(fmt.Sprintf(format, args...)) }

// Decision says who changes something, and why. Every change is logged with it.
type Decision struct {
	By string
	// Reason may be empty only for a project's settings and membership.
	Reason string
}

// deliberation is a transaction that carries out a decision.
type deliberation struct {
	*settlement
	Decision
}

// entry is a line of the decision log.
type entry struct {
	action  string
	project projectID
	job     JobID
	point   string
	detail  string
}

// settleAll makes a change with every circle locked, and settles what follows from it.
func (s *Store) settleAll(ctx context.Context, change func(*settlement) error) error {
	return transact(ctx, s.pool, func(tx pgx.Tx) error {
		var batch pgx.Batch
		queueLockAll(&batch, false)
		t := newSettlement(tx)
		if err := t.send(ctx, &batch); err != nil {
			return err
		}
		if err := change(t); err != nil {
			return err
		}
		return t.finish(ctx)
	})
}

func (s *Store) decide(ctx context.Context, d Decision, carryOut func(*deliberation) error) error {
	d.By, d.Reason = Storable(strings.TrimSpace(d.By)), Storable(strings.TrimSpace(d.Reason))
	if d.By == "" {
		return refusal("a decision needs the name of who makes it")
	}
	return s.settleAll(ctx, func(t *settlement) error { return carryOut(&deliberation{t, d}) })
}

// justify is decide for what changes coordinates, and so needs a reason.
func (s *Store) justify(ctx context.Context, d Decision, carryOut func(*deliberation) error) error {
	if strings.TrimSpace(d.Reason) == "" {
		return refusal("this decision needs a reason")
	}
	return s.decide(ctx, d, carryOut)
}

// log records a decision, under the job's project unless it names one.
func (t *deliberation) log(ctx context.Context, e entry) (id int64, err error) {
	err = t.tx.QueryRow(ctx, `
		INSERT INTO archive.decisions (decided_by, reason, action, project_id, job_id, point, detail)
		VALUES ($1, $2, $3, coalesce($4, (SELECT project_id FROM archive.memberships WHERE job_id = $5)), $5, $6, $7)
		RETURNING id`, t.By, text(&t.Reason), e.action, integer(&e.project), integer(&e.job), text(&e.point), e.detail).Scan(&id)
	if err != nil {
		return 0, fmt.Errorf("log the decision: %w", err)
	}
	return id, nil
}

// job returns a job and its revisions.
func (t *deliberation) job(ctx context.Context, job JobID) ([]revision, error) {
	revisions, err := t.revisions(ctx, job)
	if err == nil && len(revisions) == 0 {
		err = fmt.Errorf("job %d: %w", job, ErrNotFound)
	}
	return revisions, err
}

// rule changes what is decided about a job and every other download of the
// same records. It gives change the job as it stands, and logs what that returns.
func (t *deliberation) rule(ctx context.Context, job JobID, change func(self revision, ruling *jobStatus) (entry, error)) error {
	revisions, err := t.job(ctx, job)
	if err != nil {
		return err
	}
	var batch pgx.Batch
	self := find(revisions, job)
	ruling := decidedFor(self, revisions)
	e, err := change(self, &ruling)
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
		job, ruling.Withdrawn, clock(&ruling.RedatedTo), integer(&ruling.SupersededBy))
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
func (s *Store) Withdraw(ctx context.Context, job JobID, d Decision) error {
	return s.justify(ctx, d, func(t *deliberation) error {
		return t.rule(ctx, job, func(_ revision, ruling *jobStatus) (entry, error) {
			if ruling.Withdrawn {
				return entry{}, refusal("job %d is withdrawn already", job)
			}
			ruling.Withdrawn = true
			return entry{action: "withdraw", detail: "withdrawn"}, nil
		})
	})
}

// Reinstate undoes Withdraw.
func (s *Store) Reinstate(ctx context.Context, job JobID, d Decision) error {
	return s.justify(ctx, d, func(t *deliberation) error {
		return t.rule(ctx, job, func(_ revision, ruling *jobStatus) (entry, error) {
			if !ruling.Withdrawn {
				return entry{}, refusal("job %d is not withdrawn", job)
			}
			ruling.Withdrawn = false
			return entry{action: "reinstate", detail: "reinstated"}, nil
		})
	})
}

// Redate says when a job's field work really began. All its times move by the
// same amount. The zero Time undoes it.
func (s *Store) Redate(ctx context.Context, job JobID, to survey.Time, d Decision) error {
	return s.justify(ctx, d, func(t *deliberation) error {
		return t.rule(ctx, job, func(self revision, ruling *jobStatus) (entry, error) {
			detail := "dated " + to.String()
			switch {
			case to != 0:
			case ruling.RedatedTo != 0:
				detail = "the date " + ruling.RedatedTo.String() + " is taken back"
			case self.status.RedatedTo != 0:
				return entry{}, refusal("job %d has its date from an earlier revision; undo it there", job)
			default:
				return entry{}, refusal("job %d has not been re-dated", job)
			}
			ruling.RedatedTo = to
			return entry{action: "redate", detail: detail}, nil
		})
	})
}

// Supersede marks a job as replaced by another of the same project, although
// their records differ. For by, 0 undoes it.
func (s *Store) Supersede(ctx context.Context, job, by JobID, d Decision) error {
	return s.justify(ctx, d, func(t *deliberation) error {
		return t.rule(ctx, job, func(self revision, ruling *jobStatus) (entry, error) {
			detail := fmt.Sprintf("superseded by job %d", by)
			switch {
			case by != 0:
				if err := t.checkSuccessor(ctx, self, by); err != nil {
					return entry{}, err
				}
			case ruling.SupersededBy == 0:
				return entry{}, refusal("nobody marked job %d as superseded; to bring back a shorter revision, withdraw the longer", job)
			default:
				detail = fmt.Sprintf("no longer superseded by job %d", ruling.SupersededBy)
			}
			ruling.SupersededBy = by
			return entry{action: "supersede", detail: detail}, nil
		})
	})
}

// checkSuccessor refuses a successor that would leave no current job in the place of self.
func (t *deliberation) checkSuccessor(ctx context.Context, self revision, by JobID) error {
	revisions, err := t.job(ctx, by)
	if err != nil {
		return err
	}
	switch next := find(revisions, by); {
	case by == self.Job:
		return refusal("a job cannot supersede itself")
	case next.project != self.project:
		return refusal("jobs %d and %d are not in the same project", self.Job, by)
	case next.status.Withdrawn:
		return refusal("job %d is withdrawn", by)
	case next.status.SupersededBy != 0:
		return refusal("job %d is itself superseded, by job %d", by, next.status.SupersededBy)
	}
	return nil
}
