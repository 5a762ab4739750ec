package local

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
)

// listenFile holds the host:port given to Listen.
const listenFile = "listen"

// Listen opens a TCP port for reporting tools, now and at every later start.
// The address is an IP address of this machine, "localhost", or "*" for all.
// The port takes password logins only, and never the archive's owner.
//
// A running server is restarted, unless it listens there already.
func (s *Server) Listen(ctx context.Context, address string, port int) error {
	wanted, err := newTCPPort(address, port)
	if err == nil {
		err = s.change(ctx, func(c *cluster) error { return c.listen(ctx, wanted) })
	}
	if err != nil {
		return fmt.Errorf("open a port on the local database: %w", err)
	}
	return nil
}

// Unlisten closes the port that Listen opened, for good. A running server is
// restarted if it has the port open.
func (s *Server) Unlisten(ctx context.Context) error {
	err := s.changeExisting(ctx, func(c *cluster) error {
		if err := c.files.RemoveAll(listenFile); err != nil {
			return err
		}
		if !c.answers() || !c.listensForReports() {
			return nil
		}
		if _, err := c.stop(ctx, fast); err != nil {
			return err
		}
		return c.start(ctx)
	})
	if err != nil {
		return fmt.Errorf("close the port of the local database: %w", err)
	}
	return nil
}

func (c *cluster) listen(ctx context.Context, wanted tcpPort) error {
	running := c.answers()
	if running && c.openPort() == wanted {
		return nil
	}
	// Find out that the port cannot be had before disturbing the server. If the
	// server itself holds that number, only the address can be tried.
	trial := wanted
	if running && c.openPort().port == wanted.port {
		trial.port = 0
	}
	if err := trial.available(); err != nil {
		return err
	}
	if _, err := c.stop(ctx, fast); err != nil {
		return err
	}
	if err := c.write(listenFile, wanted.String()+"\n"); err != nil {
		return err
	}
	if err := c.start(ctx); err != nil {
		return err
	}
	if c.openPort() != wanted {
		return fmt.Errorf("another program is using %s", wanted)
	}
	return nil
}

// tcpPort is where reporting tools connect. The zero value is nowhere.
type tcpPort struct {
	address string
	port    int
}

func newTCPPort(address string, port int) (tcpPort, error) {
	if port < 1024 || port > 65535 {
		return tcpPort{}, fmt.Errorf("port %d is not between 1024 and 65535", port)
	}
	switch address {
	case "*":
		return tcpPort{address, port}, nil
	case "localhost":
		return tcpPort{"127.0.0.1", port}, nil
	}
	ip, err := netip.ParseAddr(address)
	if err != nil || ip.Zone() != "" {
		return tcpPort{}, fmt.Errorf("address %q is not an IP address, localhost or *", address)
	}
	return tcpPort{ip.String(), port}, nil
}

func (p tcpPort) String() string { return net.JoinHostPort(p.address, strconv.Itoa(p.port)) }

// available says why a server could not listen on p, if it could not.
func (p tcpPort) available() error {
	if p.address == "*" {
		p.address = ""
	}
	listener, err := net.Listen("tcp", p.String())
	if err != nil {
		return err
	}
	return listener.Close()
}

// savedPort returns what Listen was last asked for.
func (c *cluster) savedPort() (tcpPort, error) {
	text, err := c.read(listenFile)
	if err != nil || text == "" {
		return tcpPort{}, err
	}
	address, number, _ := net.SplitHostPort(text)
	port, _ := strconv.Atoi(number)
	saved, err := newTCPPort(address, port)
	if err != nil {
		return tcpPort{}, fmt.Errorf("%s holds %q, not address:port; correct or delete it", c.path(listenFile), text)
	}
	return saved, nil
}

// openPort returns the reporting port of the server, which must be running.
func (c *cluster) openPort() tcpPort {
	if !c.listensForReports() {
		return tcpPort{}
	}
	running := c.postmaster()
	return tcpPort{running.address, running.port}
}

// listensForReports goes by the access rules that the server was started with,
// since on Windows it has a TCP port in any case.
func (c *cluster) listensForReports() bool {
	access, _ := c.files.ReadFile(dataFolder + "/pg_hba.conf")
	return strings.HasSuffix(string(access), reportingAccess)
}
