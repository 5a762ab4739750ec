package projects

import (
	"context"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"fieldbook/store/internal/pg"
	"fieldbook/store/internal/table"
)

// Decision says who changes something, and why. Every change is logged with it.
type Decision struct {
	By string
	// Reason may be empty only for a project's settings and membership.
	Reason string
}

// decisionTx is a transaction that carries out a decision.
type decisionTx struct {
	*Cascade
	Decision
}

// entry is a line of the decision log.
type entry struct {
	action  string
	project projectID
	job     pg.JobID
	point   string
	detail  string
}

// changeAll makes a change with every group locked, and settles what follows from it.
func changeAll(ctx context.Context, pool *pgxpool.Pool, change func(*Cascade) error) error {
	return pg.Transact(ctx, pool, func(tx pgx.Tx) error {
		var batch pgx.Batch
		queueLockAll(&batch, false)
		t := NewCascade(tx)
		if err := t.send(ctx, &batch); err != nil {
			return err
		}
		if err := change(t); err != nil {
			return err
		}
		return t.finish(ctx)
	})
}

func decide(ctx context.Context, pool *pgxpool.Pool, d Decision, carryOut func(*decisionTx) error) error {
	d.By, d.Reason = pg.Storable(strings.TrimSpace(d.By)), pg.Storable(strings.TrimSpace(d.Reason))
	if d.By == "" {
		return pg.Refusal("a decision needs the name of who makes it")
	}
	return changeAll(ctx, pool, func(t *Cascade) error { return carryOut(&decisionTx{t, d}) })
}

// justify is decide for what changes coordinates, and so needs a reason.
func justify(ctx context.Context, pool *pgxpool.Pool, d Decision, carryOut func(*decisionTx) error) error {
	if strings.TrimSpace(d.Reason) == "" {
		return pg.Refusal("this decision needs a reason")
	}
	return decide(ctx, pool, d, carryOut)
}

// log records a decision, under the job's project unless it names one.
func (t *decisionTx) log(ctx context.Context, e entry) (id int64, err error) {
	err = t.tx.QueryRow(ctx, `
		INSERT INTO archive.decisions (decided_by, reason, action, project_id, job_id, point, detail)
		VALUES ($1, $2, $3, coalesce($4, (SELECT project_id FROM archive.memberships WHERE job_id = $5)), $5, $6, $7)
		RETURNING id`, t.By, table.Text(&t.Reason), e.action, table.Integer(&e.project), table.Integer(&e.job), table.Text(&e.point), e.detail).Scan(&id)
	if err != nil {
		return 0, fmt.Errorf("log the decision: %w", err)
	}
	return id, nil
}

// job returns a job and its revisions.
func (t *decisionTx) job(ctx context.Context, job pg.JobID) ([]revision, error) {
	revisions, err := t.revisions(ctx, job)
	if err == nil && len(revisions) == 0 {
		err = fmt.Errorf("job %d: %w", job, pg.ErrNotFound)
	}
	return revisions, err
}
