//go:build unix

package local

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"fieldbook/internal/await"
)

func TestLifecycle(t *testing.T) {
	t.Parallel()
	s := newServer(t, `Bé's "a+b" 5%&$x`)
	s.Throwaway = false
	var notices []string
	s.Notify = func(message string) { notices = append(notices, message) }

	if got := status(t, s); got.Initialized || got.Running || stop(t, s) {
		t.Errorf("before the first start: %+v", got)
	}
	if _, err := os.Stat(s.Dir); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("Status or Stop created the folder: %v", err)
	}

	url := start(t, s)
	if len(notices) == 0 || !strings.Contains(notices[0], s.Dir) {
		t.Errorf("notices = %q, want one that names the folder", notices)
	}
	for sql, want := range map[string]string{
		"SELECT current_database()": "fieldbook",
		"SHOW server_encoding":      "UTF8",
		"SHOW data_checksums":       "on",
		"SHOW fsync":                "on",
		"SHOW listen_addresses":     "",
		"SHOW max_wal_size":         "2GB",
		"SELECT 'BORNÉ' ILIKE '%é'": "t",
	} {
		if got := ask(t, url, sql); got != want {
			t.Errorf("%s = %q, want %q", sql, got, want)
		}
	}
	psql(t, url, "CREATE TABLE mark AS SELECT 'BM 7' AS name")
	for _, dir := range []string{filepath.Dir(s.Dir), s.Dir, filepath.Join(s.Dir, homeFolder)} {
		if info, err := os.Stat(dir); err != nil || info.Mode().Perm() != 0o700 {
			t.Errorf("%s is not private: %v, %v", dir, info, err)
		}
	}

	running := status(t, s)
	if !running.Running || running.URL != url || running.Version != installed(t).major || running.Listening != "" {
		t.Errorf("while running: %+v", running)
	}
	if group, err := syscall.Getpgid(running.PID); err != nil || group != running.PID {
		t.Errorf("process group = %d, %v; want its own, out of reach of Ctrl-C", group, err)
	}
	if again := start(t, &Server{Dir: s.Dir, BinDir: "no programs are needed"}); again != url {
		t.Errorf("second Start = %q, want %q", again, url)
	}

	if !stop(t, s) || stop(t, s) {
		t.Error("only the first Stop should find the server running")
	}
	if got := status(t, s); !got.Initialized || got.Running || got.PID != 0 {
		t.Errorf("after Stop: %+v", got)
	}
	if again := start(t, s); again != url || ask(t, url, "TABLE mark") != "BM 7" {
		t.Errorf("after a restart the URL is %q, want %q with its data", again, url)
	}
}

func psql(t *testing.T, url, sql string) {
	t.Helper()
	cmd := exec.Command(installed(t).path("psql"), "--no-psqlrc", "--command", sql, url)
	cmd.Env = append(os.Environ(), "PGPORT=1", "PGUSER=other", "PGDATABASE=other")
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("psql: %v\n%s", err, output)
	}
}

func TestAwkwardFolders(t *testing.T) {
	t.Parallel()
	s := newServer(t, strings.Repeat("a long folder name/", 20))
	url := start(t, s)
	psql(t, url, "CREATE TABLE mark AS SELECT 'BM 7' AS name")

	c, err := s.locate()
	check(t, err)
	link := c.shortLinks()[0]
	check(t, os.Remove(link))
	if again := start(t, s); again != url || ask(t, url, "TABLE mark") != "BM 7" {
		t.Errorf("after /tmp was cleaned the URL is %q, want %q", again, url)
	}
	stop(t, s)
	if _, err := os.Lstat(link); err == nil {
		t.Errorf("Stop left %s", link)
	}

	// The same archive, moved to paths short enough to be in the URL.
	short := publicFolder(t)
	t.Cleanup(func() { _, _ = s.Abort(context.Background()) })
	for _, name := range []string{"a b+c%20&d=é#?", "Smith, Jones"} {
		moved := filepath.Join(short, name)
		check(t, exec.Command("mv", s.Dir, moved).Run())
		s.Dir = moved
		url := start(t, s)
		psql(t, url, "TABLE mark")
		if got := ask(t, url, "TABLE mark"); got != "BM 7" {
			t.Errorf("in %s: mark = %q", name, got)
		}
		stop(t, s)
	}
}

func TestLinkFolderMustBePrivate(t *testing.T) {
	t.Parallel()
	wantError(t, privateLink(filepath.Join(publicFolder(t), "link"), "target"), "not a private folder")
}

func TestCommandsStartingAtOnce(t *testing.T) {
	t.Parallel()
	s := newServer(t, "data")
	reader, writer, err := os.Pipe()
	check(t, err)
	defer reader.Close()

	var commands [4]*exec.Cmd
	var urls [len(commands)]bytes.Buffer
	for i := range commands {
		commands[i] = command(s)
		commands[i].Env = append(commands[i].Env, "PGDATA=/elsewhere", "PGPORT=1", "LC_ALL=xx_XX")
		commands[i].Stdout = &urls[i]
		commands[i].ExtraFiles = []*os.File{nil, nil, writer}
		check(t, commands[i].Start())
	}
	check(t, writer.Close())
	for i, cmd := range commands {
		if err := cmd.Wait(); err != nil || urls[i].String() != urls[0].String() {
			t.Errorf("command %d: %v: %s", i, err, &urls[i])
		}
	}

	ask(t, urls[0].String(), "SELECT 'the server outlives its starter'")
	log, err := os.ReadFile(status(t, s).LogFile)
	check(t, err)
	if n := bytes.Count(log, []byte("starting PostgreSQL")); n != 1 {
		t.Errorf("the server started %d times:\n%s", n, log)
	}
	check(t, reader.SetReadDeadline(time.Now().Add(10*time.Second)))
	if _, err := io.ReadAll(reader); err != nil {
		t.Errorf("the server holds its starter's pipe open: %v", err)
	}
}

func TestInterruptedFirstStart(t *testing.T) {
	t.Parallel()
	s := newServer(t, "data")
	staged := func(name string) func() bool {
		return func() bool {
			_, err := os.Stat(filepath.Join(s.Dir, homeFolder, stagingFolder, name))
			return err == nil
		}
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result := make(chan error)
	go func() {
		_, err := s.Start(ctx)
		result <- err
	}()
	await.Until(t, "initdb to begin", staged("PG_VERSION"))
	cancel()
	if err := <-result; !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled Start: %v", err)
	}
	stop(t, s)
	check(t, os.RemoveAll(filepath.Join(s.Dir, homeFolder, stagingFolder)))

	// A killed command leaves its initdb at work in the staging folder.
	killed := command(s)
	check(t, killed.Start())
	await.Until(t, "initdb to begin again", staged("PG_VERSION"))
	check(t, killed.Process.Kill())
	wantError(t, killed.Wait(), "killed")
	if status(t, s).Initialized {
		t.Error("half a database counts as initialized")
	}
	if got := ask(t, start(t, s), "SELECT current_database()"); got != "fieldbook" {
		t.Errorf("database = %q", got)
	}
}

// The steps share one archive, since making one is the slow part.
func TestTroubleWithAnExistingArchive(t *testing.T) {
	t.Parallel()
	s := newServer(t, "data")
	url := start(t, s)
	ask(t, url, "SET synchronous_commit = on; CREATE TABLE mark AS SELECT 'BM 7' AS name")
	for _, step := range []struct {
		name string
		run  func(*testing.T, *Server)
	}{
		{"killed server", killServer},
		{"reused pid", reusePID},
		{"empty pid file", emptyPIDFile},
		{"other major version", offerOtherVersion},
		{"bad setting", spoilSetting},
		{"lost version file", loseVersionFile},
		{"large log", growLog},
		{"copied folder", copyFolder},
	} {
		t.Run(step.name, func(t *testing.T) {
			step.run(t, s)
			if got := ask(t, start(t, s), "TABLE mark"); got != "BM 7" {
				t.Errorf("mark = %q", got)
			}
		})
	}
}

func killServer(t *testing.T, s *Server) {
	t.Helper()
	check(t, syscall.Kill(status(t, s).PID, syscall.SIGKILL))
	await.Until(t, "the server to die", func() bool { return !status(t, s).Running })
}

// reusePID gives the dead server's number to a process of the same account,
// which PostgreSQL by itself would take for a running server.
func reusePID(t *testing.T, s *Server) {
	t.Helper()
	before := status(t, s)
	killServer(t, s)
	bystander := exec.Command("sleep", "600")
	check(t, s.change(t.Context(), func(c *cluster) error {
		bystander.Dir = "/"
		bystander.SysProcAttr = &syscall.SysProcAttr{Credential: c.account.credential()}
		return bystander.Start()
	}))
	t.Cleanup(func() {
		_ = bystander.Process.Kill()
		wantError(t, bystander.Wait(), "killed") // and not by Stop's interrupt
	})
	for _, name := range []string{pidFile, socketName + ".lock"} {
		path := filepath.Join(s.Dir, homeFolder, name)
		text, err := os.ReadFile(path)
		check(t, err)
		_, rest, _ := strings.Cut(string(text), "\n")
		check(t, os.WriteFile(path, []byte(strconv.Itoa(bystander.Process.Pid)+"\n"+rest), 0o600))
	}
	if got := status(t, s); got.Running || got.Version != before.Version || stop(t, s) {
		t.Errorf("the bystander was taken for the server: %+v", got)
	}
}

func emptyPIDFile(t *testing.T, s *Server) {
	t.Helper()
	killServer(t, s)
	check(t, os.Truncate(filepath.Join(s.Dir, homeFolder, pidFile), 0))
}

func offerOtherVersion(t *testing.T, s *Server) {
	t.Helper()
	stop(t, s)
	_, err := (&Server{Dir: s.Dir, BinDir: fakePrograms(t, "99.1")}).Start(t.Context())
	wantError(t, err, "made by version "+installed(t).major, "found version 99")
}

func spoilSetting(t *testing.T, s *Server) {
	t.Helper()
	stop(t, s)
	overrides := filepath.Join(status(t, s).DataDir, "postgresql.auto.conf")
	check(t, os.WriteFile(overrides, []byte("work_mem = plenty\n"), 0o600))
	_, err := s.Start(t.Context())
	wantError(t, err, logFile, `"work_mem"`)
	check(t, os.Truncate(overrides, 0))
}

func loseVersionFile(t *testing.T, s *Server) {
	t.Helper()
	stop(t, s)
	version := filepath.Join(status(t, s).DataDir, "PG_VERSION")
	check(t, os.Rename(version, version+".lost"))
	_, err := s.Start(t.Context())
	wantError(t, err, "is damaged")
	check(t, os.Rename(version+".lost", version))
}

func growLog(t *testing.T, s *Server) {
	t.Helper()
	stop(t, s)
	log := status(t, s).LogFile
	check(t, os.Truncate(log, maxLogSize+1))
	start(t, s)
	if info, err := os.Stat(log); err != nil || info.Size() > maxLogSize {
		t.Errorf("the log was not set aside: %v, %v", info, err)
	}
}

// copyFolder loses the files' owner when it is root who copies.
func copyFolder(t *testing.T, s *Server) {
	t.Helper()
	stop(t, s)
	check(t, exec.Command("cp", "-R", s.Dir, s.Dir+" copy").Run())
	s.Dir += " copy"
}

func BenchmarkStartWhenRunning(b *testing.B) {
	s := Server{Dir: b.TempDir(), Throwaway: true}
	if _, err := s.Start(b.Context()); err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { _, _ = s.Abort(context.Background()) })
	for b.Loop() {
		if _, err := s.Start(b.Context()); err != nil {
			b.Fatal(err)
		}
	}
}
