package pg

import (
	"cmp"
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// deferredTx is a transaction that holds back inserts, and sends them ahead of
// whatever comes next. For a small job, exchanges with the server cost more
// than its rows do.
type deferredTx struct {
	pgx.Tx
	held    []*pgx.QueuedQuery
	failure error
}

// ExecLater runs a statement whose result nobody needs. A deferredTx sends it with the
// next one, which then gets any error; args must stay as they are until then.
func ExecLater(ctx context.Context, tx pgx.Tx, sql string, args ...any) error {
	if r, ok := tx.(*deferredTx); ok {
		r.held = append(r.held, &pgx.QueuedQuery{SQL: sql, Arguments: args})
		return nil
	}
	_, err := tx.Exec(ctx, sql, args...)
	return err
}

// Conn returns the connection under tx, once nothing is held back.
func Conn(ctx context.Context, tx pgx.Tx) (*pgx.Conn, error) {
	if r, ok := tx.(*deferredTx); ok {
		return tx.Conn(), r.flush(ctx)
	}
	return tx.Conn(), nil
}

// SendBatch sends the held inserts first, so results must be read by callbacks.
func (r *deferredTx) SendBatch(ctx context.Context, batch *pgx.Batch) pgx.BatchResults {
	all := &pgx.Batch{QueuedQueries: append(r.held, batch.QueuedQueries...)}
	r.held = nil
	return r.Tx.SendBatch(ctx, all)
}

func (r *deferredTx) flush(ctx context.Context) error {
	if len(r.held) == 0 {
		return nil
	}
	return r.SendBatch(ctx, &pgx.Batch{}).Close()
}

func (r *deferredTx) Begin(ctx context.Context) (pgx.Tx, error) {
	if err := r.flush(ctx); err != nil {
		return nil, err
	}
	return r.Tx.Begin(ctx)
}

func (r *deferredTx) Exec(ctx context.Context, sql string, args ...any) (pgconn.CommandTag, error) {
	if err := r.flush(ctx); err != nil {
		return pgconn.CommandTag{}, err
	}
	return r.Tx.Exec(ctx, sql, args...)
}

func (r *deferredTx) CopyFrom(ctx context.Context, table pgx.Identifier, columns []string, rows pgx.CopyFromSource) (int64, error) {
	if err := r.flush(ctx); err != nil {
		return 0, err
	}
	return r.Tx.CopyFrom(ctx, table, columns, rows)
}

// Query leaves a failure of the held inserts for Deferring to report. It has
// spoilt the transaction, so the query fails too, though less helpfully.
func (r *deferredTx) Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error) {
	r.failure = cmp.Or(r.failure, r.flush(ctx))
	return r.Tx.Query(ctx, sql, args...)
}

// QueryRow is like Query.
func (r *deferredTx) QueryRow(ctx context.Context, sql string, args ...any) pgx.Row {
	r.failure = cmp.Or(r.failure, r.flush(ctx))
	return r.Tx.QueryRow(ctx, sql, args...)
}

// Deferring runs work on a deferredTx of tx.
func Deferring(ctx context.Context, tx pgx.Tx, work func(pgx.Tx) error) error {
	r := &deferredTx{Tx: tx}
	err := work(r)
	if err = cmp.Or(r.failure, err); err != nil {
		return err
	}
	return r.flush(ctx)
}
