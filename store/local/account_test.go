//go:build unix

package local

import (
	"context"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// The other tests run as whoever runs them. Root can be someone else as well,
// and so has more to test.
func TestAccounts(t *testing.T) {
	t.Parallel()
	t.Run("server is never root", serverIsNeverRoot)
	if os.Geteuid() == 0 {
		t.Run("ordinary user", runAsOrdinaryUser)
		t.Run("sudo in a user's folder", sudoInUsersFolder)
		t.Run("user's link to a folder of root", usersLinkToRootsFolder)
	}
}

func nobody(t *testing.T) account {
	t.Helper()
	found, ok := accountOf(user.Lookup("nobody"))
	if !ok {
		t.Fatal("there is no user nobody")
	}
	return found
}

// nobodysCommand returns a run of this test binary as nobody.
func nobodysCommand(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	self, err := os.ReadFile(os.Args[0])
	check(t, err)
	dir := publicFolder(t)
	writeProgram(t, filepath.Join(dir, "local.test"), self)
	check(t, os.Chown(dir, nobody(t).uid, nobody(t).gid))
	cmd := exec.Command(filepath.Join(dir, "local.test"), args...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "TMPDIR="+dir, "HOME="+dir)
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: nobody(t).credential()}
	return cmd
}

func serverIsNeverRoot(t *testing.T) {
	t.Parallel()
	check(t, newServer(t, "data").change(t.Context(), func(c *cluster) error {
		return c.run(t.Context(), "/bin/sh", "-c", `test "$(id -u)" != 0`)
	}))
}

func runAsOrdinaryUser(t *testing.T) {
	t.Parallel()
	tests := []string{"TestLifecycle", "TestAwkwardFolders", "TestTroubleWithAnExistingArchive"}
	output, err := nobodysCommand(t, "-test.v", "-test.run", strings.Join(tests, "|")).CombinedOutput()
	for _, name := range tests {
		if err != nil || !strings.Contains(string(output), "--- PASS: "+name) {
			t.Fatalf("%s: %v\n%s", name, err, output)
		}
	}
}

func sudoInUsersFolder(t *testing.T) {
	t.Parallel()
	users := nobodysCommand(t)
	s := &Server{Dir: users.Dir, Throwaway: true}
	t.Cleanup(func() { _, _ = s.Abort(context.Background()) })
	start(t, s)
	stop(t, s)

	users.Env = append(users.Env, envStart+"="+s.Dir)
	if output, err := users.Output(); err != nil {
		t.Fatalf("root locked the user out: %v: %s", err, output)
	}
	if !stop(t, s) {
		t.Error("root did not see the user's server")
	}
}

func usersLinkToRootsFolder(t *testing.T) {
	t.Parallel()
	s := &Server{Dir: t.TempDir()}
	link, target := filepath.Join(s.Dir, homeFolder), t.TempDir()
	check(t, os.Symlink(target, link))
	check(t, os.Lchown(link, nobody(t).uid, nobody(t).gid))
	_, err := s.Start(t.Context())
	wantError(t, err, "a link by user")
	info, err := os.Stat(target)
	check(t, err)
	if uid, _ := ownerOf(info); uid != 0 {
		t.Errorf("root's folder was given to user %d", uid)
	}
}
