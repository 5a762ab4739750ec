package pgtest

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
)

// Pair is a primary server and its streaming replica, each on a loopback port.
type Pair struct {
	Primary, Replica *Private

	password string
	ports    map[*Private]int
}

// NewPair starts a Pair, which is removed when the test ends.
func NewPair(tb testing.TB) *Pair {
	tb.Helper()
	p := &Pair{Primary: Server(tb), Replica: Server(tb), password: rand.Text(), ports: map[*Private]int{}}
	check := func(err error) {
		tb.Helper()
		if err != nil {
			tb.Fatalf("pgtest: make a replica: %v", err)
		}
	}
	data := map[*Private]string{}
	for _, s := range []*Private{p.Primary, p.Replica} {
		status, err := s.server.Status(tb.Context())
		check(err)
		free, err := net.Listen("tcp", "127.0.0.1:0")
		check(err)
		data[s], p.ports[s] = status.DataDir, free.Addr().(*net.TCPAddr).Port
		check(free.Close())
		check(s.server.Listen(tb.Context(), "127.0.0.1", p.ports[s]))
	}

	// The managed server's own rules let neither the owner nor a replica in over TCP.
	conn, err := pgx.Connect(tb.Context(), p.Primary.URL)
	check(err)
	defer conn.Close(tb.Context())
	_, err = conn.Exec(tb.Context(), fmt.Sprintf("ALTER ROLE CURRENT_USER PASSWORD '%s'", p.password))
	check(err)
	const rules = "local all all trust\nhost all,replication all 127.0.0.1/32 scram-sha-256\n"
	rulesFile, err := os.CreateTemp("", "fieldbook-hba-") //nolint:usetesting // under root, the server's user must reach it
	check(err)
	tb.Cleanup(func() { _ = os.Remove(rulesFile.Name()) })
	_, err = rulesFile.WriteString(rules)
	check(errors.Join(err, rulesFile.Chmod(0o644), rulesFile.Close()))
	_, err = conn.Exec(tb.Context(), fmt.Sprintf("ALTER SYSTEM SET hba_file = '%s'", rulesFile.Name()))
	check(err)

	// A copy of a stopped server is a base backup. cp keeps its owner, as root needs.
	p.Primary.Stop()
	p.Replica.Stop()
	check(os.RemoveAll(data[p.Replica]))
	check(exec.CommandContext(tb.Context(), "cp", "-a", data[p.Primary], data[p.Replica]).Run())
	check(os.WriteFile(filepath.Join(data[p.Replica], "standby.signal"), nil, 0o666))
	check(appendTo(filepath.Join(data[p.Replica], "postgresql.auto.conf"), fmt.Sprintf("primary_conninfo = '%s'\n", p.URL(p.Primary))))
	p.Primary.Start()
	p.Replica.Start()
	return p
}

// URL names the servers by their ports, in the order given.
func (p *Pair) URL(servers ...*Private) string {
	hosts := make([]string, len(servers))
	for i, s := range servers {
		hosts[i] = fmt.Sprintf("127.0.0.1:%d", p.ports[s])
	}
	return fmt.Sprintf("postgres://fieldbook:%s@%s/fieldbook?sslmode=disable", p.password, strings.Join(hosts, ","))
}

func appendTo(path, text string) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	defer f.Close()
	_, err = f.WriteString(text)
	return err
}
