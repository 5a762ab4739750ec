//go:build unix

package local

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

const (
	ownerAccess = "local all all trust\nlocal replication all trust\n"

	// PostgreSQL names its socket after its port, even with TCP off.
	socketPrefix = ".s.PGSQL."
	socketPort   = 5432

	// maxSocketPath is the limit of macOS and the BSDs. Linux allows 107 bytes.
	maxSocketPath = 103
)

var socketName = socketPrefix + strconv.Itoa(socketPort)

// ownerLogin returns no arguments for initdb: the owner has no password.
func (c *cluster) ownerLogin() ([]string, error) { return nil, nil }

// prepareNetwork clears away the last server's socket and returns the settings
// for the next one's.
func (c *cluster) prepareNetwork(reporting tcpPort) (string, error) {
	stale, err := fs.Glob(c.files.FS(), socketPrefix+"*")
	if err != nil {
		return "", err
	}
	for _, name := range stale {
		if err := c.files.Remove(name); err != nil {
			return "", err
		}
	}
	port := cmp.Or(reporting.port, socketPort)
	if port != socketPort {
		// Running daemons have the URL, so it must not change with the port.
		if err := c.files.Symlink(socketPrefix+strconv.Itoa(port), socketName); err != nil {
			return "", err
		}
	}
	// The socket folder is relative to the data folder, hence always short.
	// Shared memory is kept in files because systemd deletes the other kinds
	// when the user logs out, and containers allow little of them.
	return fmt.Sprintf(`listen_addresses = '%s'
port = %d
unix_socket_directories = '..'
unix_socket_permissions = 0700
dynamic_shared_memory_type = mmap
`, reporting.address, port), nil
}

// answers reports whether a server is listening, though perhaps not yet ready.
func (c *cluster) answers() bool {
	if _, err := c.files.Stat(socketName); err != nil {
		return false
	}
	dir, err := c.socketFolder()
	if err != nil {
		return false
	}
	conn, err := net.Dial("unix", filepath.Join(dir, socketName))
	if err != nil {
		return false
	}
	_ = conn.Close()
	return true
}

func (c *cluster) url() (string, error) {
	dir, err := c.socketFolder()
	if err != nil {
		return "", err
	}
	// libpq does not read "+" as a space. The port is given to overrule PGPORT.
	host := strings.NewReplacer("+", "%20", "%2F", "/").Replace(url.QueryEscape(dir))
	return fmt.Sprintf("postgres:///%s?host=%s&port=%d&user=%s", database, host, socketPort, owner), nil
}

// usableByClients reports whether dir can be the host of a connection. Clients
// take a comma for a list of hosts.
func usableByClients(dir string) bool {
	return filepath.IsAbs(dir) && !strings.Contains(dir, ",") &&
		len(filepath.Join(dir, socketName)) <= maxSocketPath
}

// socketFolder returns home or, if clients cannot use that, a short link to it.
// The link is made on demand, so nothing is lost when /tmp is cleaned.
func (c *cluster) socketFolder() (string, error) {
	if usableByClients(c.home) {
		return c.home, nil
	}
	var failures []error
	for _, link := range c.shortLinks() {
		err := privateLink(link, c.home)
		if err == nil {
			return link, nil
		}
		failures = append(failures, err)
	}
	return "", fmt.Errorf("%s is too long for a socket and no link to it can be made: %w", c.home, errors.Join(failures...))
}

// shortLinks lists the places for a link to home, best first.
func (c *cluster) shortLinks() []string {
	sum := sha256.Sum256([]byte(c.home))
	var links []string
	for _, temp := range []string{"/tmp", os.TempDir()} {
		link := filepath.Join(temp, fmt.Sprintf("fieldbook-%d/%x", os.Geteuid(), sum[:8]))
		if usableByClients(link) {
			links = append(links, link)
		}
	}
	return links
}

// privateLink makes link, in a folder where no other user can replace it.
func privateLink(link, target string) error {
	dir := filepath.Dir(link)
	if err := os.Mkdir(dir, 0o700); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	if !isPrivateFolder(dir) {
		return fmt.Errorf("%s is not a private folder of this user", dir)
	}
	if err := os.Symlink(target, link); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}

func isPrivateFolder(dir string) bool {
	info, err := os.Lstat(dir)
	if err != nil {
		return false
	}
	uid, _ := ownerOf(info)
	return info.IsDir() && info.Mode().Perm() == 0o700 && uid == os.Geteuid()
}

// forgetAddress removes the link to a server that has stopped.
func (c *cluster) forgetAddress() {
	for _, link := range c.shortLinks() {
		if isPrivateFolder(filepath.Dir(link)) {
			_ = os.Remove(link) // usually there is none, and one left over is harmless
		}
	}
}
