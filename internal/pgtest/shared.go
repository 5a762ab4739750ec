package pgtest

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"

	"fieldbook/store/local"
)

// shared is the server behind URL: one for each test process.
var shared sharedServer

type sharedServer struct {
	once    sync.Once
	address string
	err     error
	helper  *helper // nil unless the server is ours to remove

	mu        sync.Mutex
	templates []string
}

func (s *sharedServer) url() (string, error) {
	s.once.Do(func() { s.err = s.find() })
	return s.address, s.err
}

func (s *sharedServer) dropAtClose(template string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.templates = append(s.templates, template)
}

// close ignores errors: the tests are over, so there is nobody to tell.
func (s *sharedServer) close() {
	for _, template := range s.templates {
		_ = drop(template)
	}
	if s.helper != nil {
		_ = s.helper.finish()
	}
}

func (s *sharedServer) find() error {
	if os.Getenv(envContainer) != "" {
		return s.startContainer()
	}
	if s.address = os.Getenv(envURL); s.address != "" {
		return nil
	}
	localErr := s.startLocal()
	if !errors.Is(localErr, local.ErrNotInstalled) {
		return localErr
	}
	s.close()
	if err := s.startContainer(); err != nil {
		return fmt.Errorf("no PostgreSQL for the tests.\n%s is not set.\n%w\n%w", envURL, localErr, err)
	}
	return nil
}

func (s *sharedServer) startLocal() error {
	server, janitor, err := newServer()
	if err != nil {
		return err
	}
	s.helper = janitor
	server.Throwaway = true
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	s.address, err = server.Start(ctx)
	return err
}

// startContainer leaves Docker to a separate program, since linking its client
// would slow the build of every test binary.
func (s *sharedServer) startContainer() error {
	var messages bytes.Buffer
	cmd := exec.Command("go", "run", "-tags", "testcontainers", "fieldbook/internal/pgtest/container")
	cmd.Stderr = &messages
	output, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	program, err := startHelper(cmd)
	if err != nil {
		return fmt.Errorf("start PostgreSQL in a container: %w", err)
	}
	line, err := bufio.NewReader(output).ReadString('\n')
	if err != nil {
		_ = program.finish() // its messages say more than its exit status
		return fmt.Errorf("start PostgreSQL in a container: %s", strings.TrimSpace(messages.String()))
	}
	s.address, s.helper = strings.TrimSpace(line), program
	return nil
}
