package pg

import (
	"context"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

// Querier is a pool or a transaction.
type Querier interface {
	Begin(ctx context.Context) (pgx.Tx, error)
	Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
	QueryRow(ctx context.Context, sql string, args ...any) pgx.Row
}

// Snapshot runs reads that must agree with each other.
func Snapshot(ctx context.Context, pool *pgxpool.Pool, read func(pgx.Tx) error) error {
	return pgx.BeginTxFunc(ctx, pool, pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly}, read)
}

// Transact runs a transaction that may affect several jobs. Locks are taken in one order,
// but a file read again must take its own early; PostgreSQL breaks the deadlock
// that can then arise, and the loser starts over.
func Transact(ctx context.Context, db Querier, run func(pgx.Tx) error) (err error) {
	const attempts = 5
	for range attempts {
		if err = pgx.BeginFunc(ctx, db, run); SQLState(err) != pgerrcode.DeadlockDetected {
			break
		}
	}
	return err
}
