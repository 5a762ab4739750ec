package local

import (
	"crypto/rand"
	"fmt"
	"net"
	"net/url"
	"strconv"
	"time"
)

const (
	loopback     = "127.0.0.1"
	ownerAccess  = "host all " + owner + " " + loopback + "/32 scram-sha-256\n"
	passwordFile = "password"
	portFile     = "port"
)

// ownerLogin generates the owner's password and returns initdb's arguments for it.
func (c *cluster) ownerLogin() ([]string, error) {
	return []string{"--pwfile", c.path(passwordFile)}, c.write(passwordFile, rand.Text()+"\n")
}

// prepareNetwork returns the network settings of the server about to start.
func (c *cluster) prepareNetwork(reporting tcpPort) (settings string, err error) {
	addresses, port := reporting.address, reporting.port
	switch addresses {
	case "":
		addresses = loopback
		port, err = c.privatePort()
	case loopback, "0.0.0.0", "*":
	default:
		addresses += "," + loopback
	}
	return fmt.Sprintf("listen_addresses = '%s'\nport = %d\nunix_socket_directories = ''\n", addresses, port), err
}

// privatePort keeps to the last port while it is free, so that the URL lasts.
func (c *cluster) privatePort() (int, error) {
	last, err := c.read(portFile)
	if err != nil {
		return 0, err
	}
	if port, _ := strconv.Atoi(last); port > 0 && (tcpPort{loopback, port}).available() == nil {
		return port, nil
	}
	listener, err := net.Listen("tcp", tcpPort{address: loopback}.String())
	if err != nil {
		return 0, err
	}
	defer listener.Close()
	port := listener.Addr().(*net.TCPAddr).Port
	return port, c.write(portFile, strconv.Itoa(port)+"\n")
}

func (c *cluster) address() string { return tcpPort{loopback, c.postmaster().port}.String() }

// answers reports whether our server is listening, though perhaps not yet
// ready. The port alone proves nothing: any program may have it by now.
func (c *cluster) answers() bool {
	if !c.occupied() {
		return false
	}
	conn, err := net.DialTimeout("tcp", c.address(), time.Second)
	if err != nil {
		return false
	}
	_ = conn.Close()
	return true
}

func (c *cluster) url() (string, error) {
	password, err := c.read(passwordFile)
	if err != nil {
		return "", err
	}
	u := url.URL{
		Scheme: "postgres", User: url.UserPassword(owner, password),
		Host: c.address(), Path: database, RawQuery: "sslmode=disable",
	}
	return u.String(), nil
}

// forgetAddress does nothing: the port is kept for the next start.
func (c *cluster) forgetAddress() {}
