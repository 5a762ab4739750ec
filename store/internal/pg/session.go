package pg

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

type setting struct{ name, value string }

// required are the settings that we rely on, whatever a shared server's own are.
var required = []setting{
	// A statement that has waited for a lock must see what its holder committed.
	{"default_transaction_isolation", "read committed"},
	// A load, a backup or a migration takes as long as its files need.
	{"statement_timeout", "0"},
	{"lock_timeout", "0"},
	{"idle_in_transaction_session_timeout", "0"},
	{"idle_session_timeout", "0"},
	{"transaction_timeout", "0"}, // from PostgreSQL 17
	// These change what our SQL means, or how values are written as text.
	{"standard_conforming_strings", "on"},
	{"array_nulls", "on"},
	{"transform_null_equals", "off"},
	{"DateStyle", "ISO, MDY"},
	{"IntervalStyle", "postgres"},
	{"extra_float_digits", "1"},
	{"bytea_output", "hex"},
	// Compiling a plan takes longer than any look-up here is allowed to.
	{"jit", "off"},
}

// keepalives make the server drop the transaction of a machine that lost power,
// and its lock on the file it was loading, in half a minute. A URL may set others.
var keepalives = []setting{{"tcp_keepalives_idle", "15"}, {"tcp_keepalives_interval", "5"}, {"tcp_keepalives_count", "3"}}

var errSharedSessions = errors.New("the connection pooler shares each server session between clients, as PgBouncer does in " +
	"transaction mode; fieldbook keeps settings, prepared statements and locks in its session, " +
	"so set pool_mode = session for its database or connect to PostgreSQL directly")

// sessions prepares the connections of one pool.
type sessions struct {
	// exclusive says that a pooler was seen to give each client a session of its own.
	exclusive atomic.Bool
}

// prepare gives a new connection our settings. They are not sent as startup
// parameters, which poolers refuse.
func (s *sessions) prepare(ctx context.Context, conn *pgx.Conn) error {
	// A pooler makes up the process id that it tells its client. Until it is
	// known not to share the session, no setting must be left there.
	condition := fmt.Sprintf("%t OR pg_backend_pid()::bigint = %d", s.exclusive.Load(), conn.PgConn().PID())
	if applied, err := configure(ctx, conn, condition); err != nil || applied {
		return err
	}
	if err := requireOwnSession(ctx, conn); err != nil {
		return err
	}
	s.exclusive.Store(true)
	_, err := configure(ctx, conn, "true")
	return err
}

// configure applies the settings, if a condition holds.
func configure(ctx context.Context, conn *pgx.Conn, condition string) (applied bool, err error) {
	// An inbox moves a file away once it is committed, so a commit must last.
	rows := []string{`('synchronous_commit', coalesce(nullif(current_setting('synchronous_commit'), 'off'), 'local'))`}
	add := func(s setting) { rows = append(rows, fmt.Sprintf("('%s', '%s')", s.name, s.value)) }
	for _, s := range required {
		add(s)
	}
	given := conn.Config().RuntimeParams
	for _, s := range keepalives {
		if given[s.name] == "" {
			add(s)
		}
	}
	values, err := ask(ctx, conn.PgConn(), `
		SELECT set_config(name, value, false) FROM (VALUES `+strings.Join(rows, ", ")+`) wanted (name, value)
		WHERE current_setting(name, true) IS NOT NULL AND (`+condition+`)`)
	if err != nil {
		return false, fmt.Errorf("set up the session: %w", err)
	}
	return len(values) > 0, nil
}

// requireOwnSession lets two clients take turns. A pooler that shares sessions
// either hands both the same one, or moves a client from one to another.
func requireOwnSession(ctx context.Context, conn *pgx.Conn) error {
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	other, err := pgconn.ConnectConfig(ctx, &conn.Config().Config)
	if err != nil {
		return err
	}
	defer other.Close(ctx)
	sessionOf, clientOf := map[*pgconn.PgConn]string{}, map[string]*pgconn.PgConn{}
	for _, client := range []*pgconn.PgConn{conn.PgConn(), other, other, conn.PgConn(), conn.PgConn(), other} {
		values, err := ask(ctx, client, `SELECT pg_backend_pid()`)
		if err != nil {
			return fmt.Errorf("ask the connection pooler for a second session: %w", err)
		}
		session := values[0]
		if was, known := sessionOf[client]; known && was != session || clientOf[session] != nil && clientOf[session] != client {
			return errSharedSessions
		}
		sessionOf[client], clientOf[session] = session, client
	}
	return nil
}

// ask returns the first column of a query that must work before the session is
// set up: a replica refuses the server's default isolation if that is serializable.
func ask(ctx context.Context, conn *pgconn.PgConn, query string) ([]string, error) {
	results, err := conn.Exec(ctx, `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL statement_timeout = 0; `+query+`; COMMIT`).ReadAll()
	if err != nil {
		return nil, err
	}
	var values []string
	for _, result := range results {
		for _, row := range result.Rows {
			values = append(values, string(row[0]))
		}
	}
	return values, nil
}
