package local

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
)

func TestAKilledBackendIsBlamedOnTheServerAndItsLog(t *testing.T) {
	t.Parallel()
	s := newServer(t, "killed")
	conn, err := pgconn.Connect(t.Context(), start(t, s))
	check(t, err)
	defer conn.Close(t.Context())
	check(t, syscall.Kill(int(conn.PID()), syscall.SIGKILL))
	err = conn.Exec(t.Context(), "SELECT pg_sleep(60)").Close()
	if advice := s.Advice(err); !strings.Contains(advice, status(t, s).LogFile) || strings.Contains(advice, "FIELDBOOK_DATABASE_URL") {
		t.Errorf("the advice on %v is %q", err, advice)
	}
	if advice := s.Advice(errors.New("no such job")); advice != "" {
		t.Errorf("an error that is not the server's has the advice %q", advice)
	}
}

func TestAFullDiskIsNamed(t *testing.T) {
	t.Parallel()
	dir := publicFolder(t)
	if err := syscall.Mount("tmpfs", dir, "tmpfs", 0, "size=128m"); err != nil {
		t.Skipf("a small file system cannot be mounted here: %v", err)
	}
	t.Cleanup(func() { check(t, syscall.Unmount(dir, syscall.MNT_DETACH)) })
	s := &Server{Dir: dir, Throwaway: true}
	t.Cleanup(func() { _, _ = s.Abort(context.Background()) }) // it may have stopped by itself
	url := start(t, s)
	stop(t, s)
	filler := filepath.Join(dir, "filler")
	if err := os.WriteFile(filler, make([]byte, 128<<20), 0o600); !errors.Is(err, syscall.ENOSPC) {
		t.Fatalf("filling the disk gave %v", err)
	}
	_, unreached := pgconn.Connect(t.Context(), url)
	_, unstarted := s.Start(t.Context())
	for _, err := range []error{unreached, unstarted} {
		if advice := s.Advice(err); !strings.Contains(advice, "is full") {
			t.Errorf("the advice on %v is %q", err, advice)
		}
	}
	check(t, os.Remove(filler))
	if got := ask(t, start(t, s), "SELECT 'back'"); got != "back" {
		t.Errorf("the server answers %q", got)
	}
}
