package pgtest

import (
	"fmt"
	"io"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"fieldbook/internal/await"
)

// PoolMode is one of PgBouncer's ways of sharing server connections.
type PoolMode string

// The modes.
const (
	SessionPooling     PoolMode = "session"
	TransactionPooling PoolMode = "transaction"
)

// Bouncer starts PgBouncer on loopback in front of a database, and returns the
// URL that goes through it. settings are further lines of its configuration.
func Bouncer(tb testing.TB, database string, mode PoolMode, settings string) string {
	tb.Helper()
	must := func(err error) {
		tb.Helper()
		if err != nil {
			tb.Fatalf("pgtest: start pgbouncer: %v", err)
		}
	}
	program, err := exec.LookPath("pgbouncer")
	if err != nil {
		program, err = exec.LookPath("/usr/sbin/pgbouncer")
	}
	must(err)
	server, err := pgconn.ParseConfig(database)
	must(err)
	target := fmt.Sprintf("host=%s port=%d dbname=%s user=%s", server.Host, server.Port, server.Database, server.User)
	if server.Password != "" {
		target += fmt.Sprintf(" password='%s'", server.Password)
	}
	if network, socket := pgconn.NetworkAddress(server.Host, server.Port); network == "unix" {
		// PgBouncer refuses to run as root, and may then not reach a private socket.
		target = fmt.Sprintf("host=127.0.0.1 port=%d dbname=%s user=%s", forward(tb, socket), server.Database, server.User)
	}
	free, err := net.Listen("tcp", "127.0.0.1:0")
	must(err)
	address := free.Addr().(*net.TCPAddr)
	must(free.Close())

	if os.Geteuid() == 0 {
		settings += "\nuser = nobody"
	}
	config := filepath.Join(tb.TempDir(), "pgbouncer.ini")
	must(os.WriteFile(config, fmt.Appendf(nil,
		"[databases]\narchive = %s\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = %d\nunix_socket_dir =\nauth_type = any\npool_mode = %s\n%s\n",
		target, address.Port, mode, settings), 0o600))
	cmd := exec.Command(program, "--quiet", config)
	must(cmd.Start())
	tb.Cleanup(func() {
		_ = cmd.Process.Kill() // it may have ended by itself, which the test will have noticed
		_ = cmd.Wait()
	})
	await.Until(tb, "pgbouncer listens", func() bool {
		conn, err := net.Dial("tcp", address.String())
		return err == nil && conn.Close() == nil
	})
	return (&url.URL{Scheme: "postgres", User: url.User(server.User), Host: address.String(), Path: "archive", RawQuery: "sslmode=disable"}).String()
}

// forward passes connections from a loopback port, which it returns, to a socket.
func forward(tb testing.TB, socket string) int {
	tb.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		tb.Fatalf("pgtest: %v", err)
	}
	tb.Cleanup(func() { _ = listener.Close() })
	pass := func(to, from net.Conn) {
		defer to.Close()
		_, _ = io.Copy(to, from) // either end may hang up
	}
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			server, err := net.Dial("unix", socket)
			if err != nil {
				_ = client.Close()
				continue
			}
			go pass(client, server)
			go pass(server, client)
		}
	}()
	return listener.Addr().(*net.TCPAddr).Port
}
