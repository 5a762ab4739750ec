package pg

import (
	"errors"
	"io"
	"net"
	"syscall"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5/pgconn"
)

// Advice says what to do about a failure of the database or of a disk, or ""
// if err is not one.
func Advice(err error) string {
	code := SQLState(err)
	_, unreached := errors.AsType[*pgconn.ConnectError](err)
	switch {
	case code == pgerrcode.DiskFull:
		return "The database's disk is full. No job was stored in part: free some space and run the command again."
	case errors.Is(err, syscall.ENOSPC):
		return "The disk is full. Free some space, or write to another disk, and run the command again."
	case code == pgerrcode.InvalidCatalogName:
		return "Create the database first, with createdb, or correct FIELDBOOK_DATABASE_URL."
	case pooledOut(err):
		return "PgBouncer had no free connection for too long. Raise its pool_size for this database, and run the command again."
	case unreached:
		return "Check that the server is up and that FIELDBOOK_DATABASE_URL is right; without that variable fieldbook runs a server of its own."
	case connectionLost(err):
		return "The connection to the database was lost. No job was stored in part: run the command again once the server is up."
	}
	return ""
}

// Unavailable reports whether err says that the server is down, starting or
// full of clients, which waiting can cure. A refused login is not that.
func Unavailable(err error) bool {
	code := SQLState(err)
	_, unreached := errors.AsType[*pgconn.ConnectError](err)
	return unreached && code == "" || code == pgerrcode.TooManyConnections || connectionLost(err)
}

func connectionLost(err error) bool {
	code := SQLState(err)
	_, dropped := errors.AsType[*net.OpError](err)
	return pgerrcode.IsOperatorIntervention(code) && code != pgerrcode.QueryCanceled || pgerrcode.IsConnectionException(code) ||
		dropped || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, pgconn.ErrConnClosed)
}

// pooledOut recognises PgBouncer's time-out, which has no code of its own.
func pooledOut(err error) bool {
	server, ok := errors.AsType[*pgconn.PgError](err)
	return ok && server.Message == "query_wait_timeout"
}
