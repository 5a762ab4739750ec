package pg

import (
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5/pgconn"
)

// ErrNotFound is wrapped by errors that say something does not exist.
var ErrNotFound = errors.New("not found")

// ErrUnfit is wrapped by a Load that failed on the rows themselves, so that
// trying again would fail alike.
var ErrUnfit = errors.New("the database refused the rows")

// ErrRefused is wrapped by errors that blame what somebody asked to change, not the archive.
var ErrRefused = errors.New("refused")

type refusalError string

func (e refusalError) Error() string { return string(e) }

func (refusalError) Is(target error) bool { return target == ErrRefused }

// Refusal returns an ErrRefused that says only what is wrong.
func Refusal(format string, args ...any) error { return refusalError(fmt.Sprintf(format, args...)) }

// SQLState returns the server's code for err, or "" if it has none.
func SQLState(err error) string {
	if server, ok := errors.AsType[*pgconn.PgError](err); ok {
		return server.Code
	}
	return ""
}
