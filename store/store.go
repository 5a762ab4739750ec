// Package store writes to PostgreSQL: the archive of originals, and the rows
// made from them. It also reads those rows back into jobs, since one mapping
// of tables serves both directions.
package store

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// FileID identifies an archived file.
type FileID int64

// JobID identifies a job for good, through rebuilds and restores.
type JobID int64

// ErrNotFound is wrapped by errors that say something does not exist.
var ErrNotFound = errors.New("not found")

// Store is an archive. It is safe for concurrent use.
type Store struct {
	pool *pgxpool.Pool
}

const connectTimeout = 10 * time.Second

// Open connects to a database and brings its schema up to date.
func Open(ctx context.Context, url string) (*Store, error) {
	s, err := Connect(ctx, url)
	if err != nil {
		return nil, err
	}
	if err := s.Migrate(ctx); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Connect connects to a database and leaves its schema as it is.
func Connect(ctx context.Context, url string) (*Store, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		return nil, fmt.Errorf("read the database URL: %w", err)
	}
	conn := config.ConnConfig
	if conn.ConnectTimeout == 0 {
		conn.ConnectTimeout = connectTimeout
	}
	if conn.RuntimeParams["application_name"] == "" {
		conn.RuntimeParams["application_name"] = "fieldbook"
	}
	// Compiling a plan takes longer than any look-up here is allowed to.
	conn.RuntimeParams["jit"] = "off"
	conn.RuntimeParams["client_encoding"] = "UTF8"
	// A machine that loses power says no goodbye. These make the server drop its
	// transaction, and the lock on the file it was loading, in half a minute.
	for name, value := range map[string]string{
		"tcp_keepalives_idle": "15", "tcp_keepalives_interval": "5", "tcp_keepalives_count": "3",
	} {
		if conn.RuntimeParams[name] == "" {
			conn.RuntimeParams[name] = value
		}
	}
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, fmt.Errorf("connect to PostgreSQL: %w", err)
	}
	if err := pool.Ping(ctx); err != nil {
		pool.Close()
		return nil, fmt.Errorf("connect to PostgreSQL: %w", err)
	}
	return &Store{pool: pool}, nil
}

// Fork returns the same archive through connections of its own, at most conns,
// so that long work cannot starve short. It connects on first use, and the
// caller closes it.
func (s *Store) Fork(ctx context.Context, conns int) (*Store, error) {
	config := s.pool.Config()
	config.MinConns, config.MinIdleConns, config.MaxConns = 0, 0, int32(conns)
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, fmt.Errorf("connect to PostgreSQL: %w", err)
	}
	fork := *s
	fork.pool = pool
	return &fork, nil
}

// Close waits for work in progress and disconnects.
func (s *Store) Close() { s.pool.Close() }

// Pool returns the connections, for packages that read or keep a queue.
func (s *Store) Pool() *pgxpool.Pool { return s.pool }

// CreateDatabase makes another database on the same server, unless it exists.
func (s *Store) CreateDatabase(ctx context.Context, name string) error {
	var exists bool
	err := s.pool.QueryRow(ctx, `SELECT EXISTS (SELECT FROM pg_database WHERE datname = $1)`, name).Scan(&exists)
	if err == nil && !exists {
		_, err = s.pool.Exec(ctx, "CREATE DATABASE "+pgx.Identifier{name}.Sanitize())
	}
	if code := sqlState(err); err != nil && code != pgerrcode.DuplicateDatabase && code != pgerrcode.UniqueViolation {
		return fmt.Errorf("create database %s: %w", name, err)
	}
	return nil
}

// querier is a pool or a transaction.
type querier interface {
	Begin(ctx context.Context) (pgx.Tx, error)
	CopyFrom(ctx context.Context, table pgx.Identifier, columns []string, rows pgx.CopyFromSource) (int64, error)
	Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
	QueryRow(ctx context.Context, sql string, args ...any) pgx.Row
}

// snapshot runs reads that must agree with each other.
func (s *Store) snapshot(ctx context.Context, read func(pgx.Tx) error) error {
	return pgx.BeginTxFunc(ctx, s.pool, pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly}, read)
}

// sqlState returns the server's code for err, or "" if it has none.
func sqlState(err error) string {
	if server, ok := errors.AsType[*pgconn.PgError](err); ok {
		return server.Code
	}
	return ""
}

// Storable replaces what PostgreSQL refuses in text. Decoded lines never need
// it; file names and bytes quoted from binary files can.
func Storable(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\x00", "\uFFFD")
}
