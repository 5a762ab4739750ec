package local

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

const (
	// homeFolder, inside Server.Dir, holds everything else named here. It is
	// the only folder whose owner and permissions this package changes.
	homeFolder = "fieldbook-db"

	dataFolder = "data"
	logFile    = "server.log"
	lockFile   = "control.lock"

	database = "fieldbook"
	owner    = "fieldbook"

	pollInterval = 10 * time.Millisecond
)

// cluster is a Server's home folder, opened for one operation.
type cluster struct {
	*Server
	home string
	// files confines reads and writes to home. That matters to root, because
	// home belongs to a lesser account, which could leave links in it.
	files   *os.Root
	account account
}

func (s *Server) locate() (*cluster, error) {
	if s.Dir == "" {
		return nil, errors.New("no data folder is set")
	}
	home, err := filepath.Abs(filepath.Join(s.Dir, homeFolder))
	if err != nil {
		return nil, err
	}
	return &cluster{Server: s, home: home}, nil
}

func (s *Server) open() (*cluster, error) {
	c, err := s.locate()
	if err != nil {
		return nil, err
	}
	return c, c.open()
}

// change runs do while no other process creates, starts or stops the server.
func (s *Server) change(ctx context.Context, do func(*cluster) error) error {
	c, err := s.locate()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(c.home, newFolderMode()); err != nil {
		return err
	}
	return s.changeExisting(ctx, do)
}

// changeExisting is change, but does nothing if there never was a server.
func (s *Server) changeExisting(ctx context.Context, do func(*cluster) error) error {
	c, err := s.open()
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer c.close()

	if err := c.claim(); err != nil {
		return fmt.Errorf("make %s private: %w", c.home, err)
	}
	file, err := c.create(lockFile, 0)
	if err != nil {
		return err
	}
	if err := file.Close(); err != nil {
		return err
	}
	lock := flock.New(c.path(lockFile), flock.SetFlag(os.O_RDWR))
	if _, err := lock.TryLockContext(ctx, pollInterval); err != nil {
		return fmt.Errorf("wait for %s: %w", lock.Path(), err)
	}
	defer lock.Close()
	return do(c)
}

func (c *cluster) open() (err error) {
	c.files, err = os.OpenRoot(c.home)
	return err
}

func (c *cluster) close() { _ = c.files.Close() }

func (c *cluster) path(name string) string { return filepath.Join(c.home, name) }

func (c *cluster) notify(format string, args ...any) {
	if c.Notify != nil {
		c.Notify(fmt.Sprintf(format, args...))
	}
}

// create opens a file for writing that only the server's account can read.
func (c *cluster) create(name string, flag int) (*os.File, error) {
	file, err := c.files.OpenFile(name, os.O_WRONLY|os.O_CREATE|flag, 0o600)
	if err != nil {
		return nil, fmt.Errorf("in %s: %w", c.home, err)
	}
	if err := c.account.give(file); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// write replaces a file in one step, so that a crash cannot leave half of it.
// It leaves a correct file alone, so that a server can start on a full disk.
func (c *cluster) write(name, content string) error {
	if old, err := c.files.ReadFile(name); err == nil && string(old) == content {
		return nil
	}
	file, err := c.create(name+".new", os.O_TRUNC)
	if err != nil {
		return err
	}
	_, err = file.WriteString(content)
	if err := errors.Join(err, c.sync(file), file.Close()); err != nil {
		return err
	}
	return c.files.Rename(name+".new", name)
}

func (c *cluster) sync(file *os.File) error {
	if c.Throwaway {
		return nil
	}
	return file.Sync()
}

// read returns a small file's trimmed text, or "" if there is no such file.
func (c *cluster) read(name string) (string, error) {
	content, err := c.files.ReadFile(name)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("in %s: %w", c.home, err)
	}
	return strings.TrimSpace(string(content)), nil
}

// dataVersion returns the major version that made the data, or "" without data.
func (c *cluster) dataVersion() (string, error) {
	return c.read(dataFolder + "/PG_VERSION")
}
