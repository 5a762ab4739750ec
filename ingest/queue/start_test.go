package queue

import (
	"fmt"
	"io"
	"net"
	"net/url"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"fieldbook/internal/archivetest"
)

// fragile relays connections to a database. Each write by a client shortens
// the fuse by one, and the write that ends it loses its connection.
func fragile(t *testing.T, database string, fuse *atomic.Int64) (relayed string) {
	t.Helper()
	config, err := pgconn.ParseConfig(database)
	must(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	relay := func(client net.Conn) {
		defer client.Close()
		network, address := pgconn.NetworkAddress(config.Host, config.Port)
		server, err := net.Dial(network, address)
		if err != nil {
			return
		}
		defer server.Close()
		go func() {
			_, _ = io.Copy(client, server)
			_ = client.Close()
		}()
		for sent := make([]byte, 1<<16); err == nil; {
			n, readErr := client.Read(sent)
			if readErr != nil || fuse.Add(-1) == 0 {
				return
			}
			_, err = server.Write(sent[:n])
		}
	}
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			go relay(client)
		}
	}()
	address := url.URL{
		Scheme: "postgres", User: url.UserPassword(config.User, config.Password),
		Host: listener.Addr().String(), Path: config.Database, RawQuery: "sslmode=disable",
	}
	return address.String()
}

func TestWorkersStartWhereverAConnectionIsLost(t *testing.T) {
	t.Parallel()
	const writesToStart = 16 // a few more than River makes before its first fetch
	var fuse atomic.Int64
	database := archivetest.URL(t)
	o := newOfficeAt(t, database, Options{})
	workers := newOfficeAt(t, fragile(t, database, &fuse), Options{Lease: 600 * time.Millisecond})
	for write := range int64(writesToStart) {
		id := o.submit(fmt.Sprint(write, ".txt"), "no survey")
		fuse.Store(write + 1)
		stop := workers.work()
		o.await(id, Done)
		stop()
		if fuse.Load() > 0 {
			t.Errorf("write %d was never made", write+1)
		}
	}
}
