package access

import (
	"context"
	"crypto/hmac"
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"regexp"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"fieldbook/store/internal/pg"
	"fieldbook/store/internal/table"
)

// readerMark is the comment on each login that AddReader made. No other role is ever changed.
const readerMark = "A reporting login, made by fieldbook."

// readerName needs no quoting in any tool's connection settings.
var readerName = regexp.MustCompile(`^[a-z][a-z0-9_]{0,62}$`)

// AddReader sets up a login that can read schema report and nothing else, or
// gives an existing one a new password. The password is not kept.
func AddReader(ctx context.Context, pool *pgxpool.Pool, name string) (password string, err error) {
	password = rand.Text()
	verifier, err := scramVerifier(password)
	if err != nil {
		return "", err
	}
	var group string
	if err := pool.QueryRow(ctx, `SELECT survey.reader_role()`).Scan(&group); err != nil {
		return "", fmt.Errorf("name the archive's readers: %w", err)
	}
	err = changeReader(ctx, pool, name, func(role string, exists bool) (string, error) {
		sql := `CALL survey.ensure_role(survey.reader_role()); CALL survey.open_views(); CALL survey.forbid_large_objects();`
		if !exists {
			sql += fmt.Sprintf(`
				CREATE ROLE %[1]s LOGIN;
				COMMENT ON ROLE %[1]s IS '%[2]s';
				ALTER ROLE %[1]s SET search_path = report, public;
				ALTER ROLE %[1]s SET default_transaction_read_only = on;`, role, readerMark)
		}
		return sql + fmt.Sprintf("GRANT %[3]s TO %[1]s; ALTER ROLE %[1]s PASSWORD '%[2]s'", role, verifier, pgx.Identifier{group}.Sanitize()), nil
	})
	if err != nil {
		return "", err
	}
	return password, nil
}

// RemoveReader drops a login that AddReader made.
func RemoveReader(ctx context.Context, pool *pgxpool.Pool, name string) error {
	return changeReader(ctx, pool, name, func(role string, exists bool) (string, error) {
		if !exists {
			return "", fmt.Errorf("reporting login %s: %w", name, pg.ErrNotFound)
		}
		return "DROP ROLE " + role, nil
	})
}

// Readers returns the names of the logins that AddReader made on this server.
func Readers(ctx context.Context, pool *pgxpool.Pool) ([]string, error) {
	rows, _ := pool.Query(ctx, `SELECT rolname FROM pg_roles WHERE shobj_description(oid, 'pg_authid') = $1 ORDER BY 1`, readerMark)
	names, err := pgx.CollectRows(rows, pgx.RowTo[string])
	if err != nil {
		return nil, fmt.Errorf("list reporting logins: %w", err)
	}
	return names, nil
}

// changeReader runs the statements that compose gives for a login's quoted name.
func changeReader(ctx context.Context, pool *pgxpool.Pool, name string, compose func(role string, exists bool) (string, error)) error {
	if !readerName.MatchString(name) {
		return pg.Refusal("%q will not do as a login: use lower-case letters, digits and _, starting with a letter", name)
	}
	var mark string
	err := pool.QueryRow(ctx, `SELECT shobj_description(oid, 'pg_authid') FROM pg_roles WHERE rolname = $1`, name).Scan(table.Text(&mark))
	exists := !errors.Is(err, pgx.ErrNoRows)
	if exists && err != nil {
		return fmt.Errorf("look up role %s: %w", name, err)
	}
	if exists && mark != readerMark {
		return pg.Refusal("role %s exists and is not one of fieldbook's reporting logins; choose another name", name)
	}
	sql, err := compose(pgx.Identifier{name}.Sanitize(), exists)
	if err != nil {
		return err
	}
	// Several statements in one message are one transaction.
	if _, err = pool.Exec(ctx, sql); pg.SQLState(err) == pgerrcode.InsufficientPrivilege {
		return fmt.Errorf("change role %s: %w; that takes a database URL whose role has CREATEROLE and owns the archive", name, err)
	} else if err != nil {
		return fmt.Errorf("change role %s: %w", name, err)
	}
	return nil
}

// scramVerifier hashes a password as RFC 5803 lays down, so that the password
// itself reaches neither the network nor the server's log.
func scramVerifier(password string) (string, error) {
	const iterations = 4096
	salt := []byte(rand.Text())
	salted, err := pbkdf2.Key(sha256.New, password, salt, iterations, sha256.Size)
	if err != nil {
		return "", fmt.Errorf("hash the password: %w", err)
	}
	key := func(name string) []byte {
		mac := hmac.New(sha256.New, salted)
		mac.Write([]byte(name))
		return mac.Sum(nil)
	}
	stored, encode := sha256.Sum256(key("Client Key")), base64.StdEncoding.EncodeToString
	return fmt.Sprintf("SCRAM-SHA-256$%d:%s$%s:%s", iterations, encode(salt), encode(stored[:]), encode(key("Server Key"))), nil
}
