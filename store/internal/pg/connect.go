// Package pg talks to PostgreSQL: connections, transactions, and what their
// failures mean. It knows no table.
package pg

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

const connectTimeout = 10 * time.Second

// Connect connects to a database and leaves its schema as it is.
func Connect(ctx context.Context, url string) (*pgxpool.Pool, error) {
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
	conn.RuntimeParams["client_encoding"] = "UTF8"
	config.AfterConnect = new(sessions).prepare
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, fmt.Errorf("connect to PostgreSQL: %w", err)
	}
	if err := pool.Ping(ctx); err != nil {
		pool.Close()
		return nil, fmt.Errorf("connect to PostgreSQL: %w", err)
	}
	return pool, nil
}

// Fork returns the same archive through connections of its own, at most conns,
// so that long work cannot starve short. It connects on first use, and the
// caller closes it.
func Fork(ctx context.Context, pool *pgxpool.Pool, conns int) (*pgxpool.Pool, error) {
	config := pool.Config()
	config.MinConns, config.MinIdleConns, config.MaxConns = 0, 0, int32(conns)
	fork, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, fmt.Errorf("connect to PostgreSQL: %w", err)
	}
	return fork, nil
}

// CreateDatabase makes another database on the same server, unless it exists.
func CreateDatabase(ctx context.Context, pool *pgxpool.Pool, name string) error {
	var exists bool
	err := pool.QueryRow(ctx, `SELECT EXISTS (SELECT FROM pg_database WHERE datname = $1)`, name).Scan(&exists)
	if err == nil && !exists {
		_, err = pool.Exec(ctx, "CREATE DATABASE "+pgx.Identifier{name}.Sanitize())
	}
	if code := SQLState(err); err != nil && code != pgerrcode.DuplicateDatabase && code != pgerrcode.UniqueViolation {
		return fmt.Errorf("create database %s: %w", name, err)
	}
	return nil
}
