package pgtest

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
)

// Try runs statements on a connection of their own. It returns the last one's
// rows, a line each, with a blank between values.
func Try(tb testing.TB, database, sql string) (string, error) {
	tb.Helper()
	conn, err := pgconn.Connect(tb.Context(), database)
	if err != nil {
		return "", err
	}
	defer conn.Close(tb.Context())
	results, err := conn.Exec(tb.Context(), sql).ReadAll()
	if err != nil {
		return "", err
	}
	var lines []string
	for _, row := range results[len(results)-1].Rows {
		lines = append(lines, string(bytes.Join(row, []byte(" "))))
	}
	return strings.Join(lines, "\n"), nil
}

// Run is Try for statements that must succeed.
func Run(tb testing.TB, database, sql string) string {
	tb.Helper()
	rows, err := Try(tb, database, sql)
	if err != nil {
		tb.Fatalf("%s: %v", sql, err)
	}
	return rows
}

// As returns the URL of the same database for another role.
func As(tb testing.TB, database, user, password string) string {
	tb.Helper()
	address, err := url.Parse(database)
	if err != nil {
		tb.Fatal(err)
	}
	// A socket's URL has the user as a parameter, which would come first.
	parameters := address.Query()
	parameters.Del("user")
	address.User, address.RawQuery = url.UserPassword(user, password), parameters.Encode()
	return address.String()
}

// OwnedURL is like URL, but logs in as a new role that owns the database and
// has only these further attributes, such as CREATEROLE.
func OwnedURL(tb testing.TB, attributes string) string {
	tb.Helper()
	owner := "test_" + strings.ToLower(rand.Text())
	// Cleanups run last to first, so the database is gone by then.
	tb.Cleanup(func() { _ = execute(shared.address, "DROP ROLE "+owner) }) // it stays if it granted a role that stays
	database := URL(tb)
	Run(tb, database, fmt.Sprintf(`CREATE ROLE %[1]s LOGIN PASSWORD '%[1]s' %[2]s; ALTER DATABASE %[3]s OWNER TO %[1]s`,
		owner, attributes, Run(tb, database, "SELECT current_database()")))
	return As(tb, database, owner, owner)
}
