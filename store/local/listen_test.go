//go:build unix

package local

import (
	"fmt"
	"net"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
)

func TestListen(t *testing.T) {
	t.Parallel()
	s := newServer(t, "data")
	url := start(t, s)
	ask(t, url, "CREATE ROLE viewer LOGIN PASSWORD 'right'; ALTER ROLE fieldbook PASSWORD 'right'")

	squatter, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	address, port := squatter.Addr().String(), squatter.Addr().(*net.TCPAddr).Port
	pid := status(t, s).PID
	wantError(t, s.Listen(t.Context(), "localhost", port), "address already in use")
	if status(t, s).PID != pid {
		t.Error("a port that was in use cost a restart")
	}
	check(t, squatter.Close())

	login := func(credentials, database string) error {
		conn, err := pgx.Connect(t.Context(), fmt.Sprintf("postgres://%s@%s/%s?sslmode=disable", credentials, address, database))
		if err != nil {
			return err
		}
		return conn.Close(t.Context())
	}
	check(t, s.Listen(t.Context(), "localhost", port))
	check(t, login("viewer:right", "fieldbook"))
	wantError(t, login("viewer:wrong", "fieldbook"), "password authentication failed")
	wantError(t, login("viewer:right", "postgres"), "no pg_hba.conf entry")
	wantError(t, login("fieldbook:right", "fieldbook"), "rejects connection")
	psql(t, url, "SELECT 'the URL from before still works'")

	stop(t, s)
	start(t, s)
	check(t, login("viewer:right", "fieldbook"))
	before := status(t, s)
	check(t, s.Listen(t.Context(), "127.0.0.1", port))
	if after := status(t, s); after != before || after.Listening != address || after.URL != url {
		t.Errorf("the same Listen again changed %+v to %+v", before, after)
	}

	stop(t, s)
	squatter, err = net.Listen("tcp", address)
	check(t, err)
	var notices string
	s.Notify = func(message string) { notices += message }
	ask(t, start(t, s), "SELECT 'the archive opens although its port is taken'")
	if got := status(t, s); got.Listening != "" || !strings.Contains(notices, address) {
		t.Errorf("with the port taken: %+v, notices %q", got, notices)
	}
	check(t, squatter.Close())

	check(t, s.Listen(t.Context(), "localhost", port))
	check(t, s.Unlisten(t.Context()))
	if got := ask(t, url, "SHOW listen_addresses"); got != "" || status(t, s).Listening != "" {
		t.Errorf("after Unlisten the server listens on %q", got)
	}
}

func TestNewTCPPort(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		address string
		port    int
		want    string
	}{
		{"localhost", 5433, "127.0.0.1:5433"},
		{"*", 1024, "*:1024"},
		{"0:0:0:0:0:0:0:1", 65535, "[::1]:65535"},
		{"localhost", 1023, ""},
		{"localhost", 65536, ""},
		{"", 5433, ""},
		{"office-server", 5433, ""},
		{"::1%'\nfsync = off", 5433, ""},
	} {
		got, err := newTCPPort(test.address, test.port)
		if (err != nil) != (test.want == "") || (err == nil && got.String() != test.want) {
			t.Errorf("newTCPPort(%q, %d) = %v, %v; want %q", test.address, test.port, got, err, test.want)
		}
	}
}
