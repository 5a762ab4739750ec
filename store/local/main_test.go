//go:build unix

package local

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"
)

// With envStart set, the test binary stands in for a fieldbook command: it
// starts the server of that folder and prints the URL.
const (
	envStart  = "TEST_START_DIR"
	envBinDir = "TEST_START_BIN"
)

func TestMain(m *testing.M) {
	dir := os.Getenv(envStart)
	if dir == "" {
		os.Exit(m.Run())
	}
	server := Server{Dir: dir, BinDir: os.Getenv(envBinDir), Throwaway: true}
	url, err := server.Start(context.Background())
	if err != nil {
		fmt.Fprint(os.Stdout, err)
		os.Exit(1)
	}
	fmt.Fprint(os.Stdout, url)
}

// command returns a process, in a group of its own, that starts s.
func command(s *Server) *exec.Cmd {
	cmd := exec.Command(os.Args[0])
	cmd.Env = append(os.Environ(), envStart+"="+s.Dir, envBinDir+"="+s.BinDir)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	return cmd
}

// newServer returns a server, not yet created, under a folder of mode 0700.
func newServer(t *testing.T, name string) *Server {
	t.Helper()
	parent := t.TempDir()
	if os.Geteuid() != 0 || hasProcFD() {
		check(t, os.Chmod(parent, 0o700))
	}
	s := &Server{Dir: filepath.Join(parent, name), Throwaway: true}
	t.Cleanup(func() {
		if _, err := s.Abort(context.Background()); err != nil {
			t.Error(err)
		}
	})
	return s
}

// publicFolder returns a temporary folder with a short path that any account can enter.
func publicFolder(t *testing.T) string {
	t.Helper()
	dir, err := os.MkdirTemp("/tmp", "fb") //nolint:usetesting // t.TempDir is private, and long
	check(t, err)
	t.Cleanup(func() { check(t, os.RemoveAll(dir)) })
	check(t, os.Chmod(dir, 0o755))
	return dir
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("error = %v, want one with %q", err, part)
		}
	}
}

func start(t *testing.T, s *Server) string {
	t.Helper()
	url, err := s.Start(t.Context())
	check(t, err)
	return url
}

func stop(t *testing.T, s *Server) (wasRunning bool) {
	t.Helper()
	wasRunning, err := s.Stop(t.Context())
	check(t, err)
	return wasRunning
}

func status(t *testing.T, s *Server) Status {
	t.Helper()
	status, err := s.Status(t.Context())
	check(t, err)
	return status
}

// ask runs statements and returns the last value that they give.
func ask(t *testing.T, url, sql string) string {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	check(t, err)
	results, err := conn.PgConn().Exec(t.Context(), sql).ReadAll()
	check(t, err)
	check(t, conn.Close(t.Context()))
	if rows := results[len(results)-1].Rows; len(rows) > 0 {
		return string(rows[0][0])
	}
	return ""
}

func installed(t *testing.T) installation {
	t.Helper()
	programs, err := findPrograms(t.Context(), "", "")
	check(t, err)
	return programs
}

// fakePrograms returns a folder of programs that can only tell their version.
func fakePrograms(t *testing.T, version string) string {
	t.Helper()
	dir := publicFolder(t)
	for _, name := range []string{"postgres", "initdb"} {
		writeProgram(t, filepath.Join(dir, name), []byte("#!/bin/sh\necho '"+name+" (PostgreSQL) "+version+"'\n"))
	}
	return dir
}

// writeProgram holds off forks, whose copy of the open file would make it
// impossible to execute ("text file busy").
func writeProgram(t *testing.T, path string, content []byte) {
	t.Helper()
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	check(t, os.WriteFile(path, content, 0o700))
	check(t, os.Chmod(path, 0o755))
}
