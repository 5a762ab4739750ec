//go:build compat

package compat

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// build is the source of a release or of today, and the program made from it.
type build struct{ source, program string }

// checkOut returns a folder with the source of a commit.
func checkOut(t *testing.T, commit string) string {
	t.Helper()
	if out, err := exec.CommandContext(t.Context(), "git", "cat-file", "-e", commit+"^{commit}").CombinedOutput(); err != nil {
		t.Fatalf("This check cannot run: it builds release %s from the git history, which is missing here.\n"+
			"Use a clone, and 'git fetch --unshallow' if it is shallow. git: %v: %s", commit, err, out)
	}
	dir, tarball := t.TempDir(), filepath.Join(t.TempDir(), "source.tar")
	execute(t, "../..", "git", "archive", "-o", tarball, commit)
	execute(t, dir, "tar", "-xf", tarball)
	return dir
}

// compile builds the program with the probes of testdata added. It keeps the
// caller's GOFLAGS, so with -trimpath all builds share one cache.
func compile(t *testing.T, source string) build {
	t.Helper()
	source, dir := must(filepath.Abs(source))(t), t.TempDir()
	added := map[string]string{}
	for probe, folder := range map[string]string{"commands_probe.go": "cmd/fieldbook", "routes_probe.go": "web"} {
		added[filepath.Join(source, folder, probe)] = must(filepath.Abs(filepath.Join("testdata", probe)))(t)
	}
	overlay := write(t, dir, "overlay.json", must(json.Marshal(struct{ Replace map[string]string }{added}))(t))
	b := build{source, filepath.Join(dir, "fieldbook.exe")}
	execute(t, source, "go", "build", "-buildvcs=false", "-overlay", overlay, "-o", b.program, "./cmd/fieldbook")
	return b
}

// probe returns the program's "commands" or "routes".
func (b build) probe(t *testing.T, what string) (s Surface) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), b.program)
	cmd.Env = append(os.Environ(), "FIELDBOOK_TEST_PROBE="+what)
	check(t, json.Unmarshal(must(cmd.Output())(t), &s))
	return s
}

func execute(t *testing.T, dir, name string, args ...string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, out)
	}
}

// user runs one build against one archive.
type user struct {
	build
	t *testing.T
	// archive is the flag that names it.
	archive []string
}

func (u user) command(args ...string) *exec.Cmd {
	// An empty file and environment keep the developer's own settings out.
	config := write(u.t, u.t.TempDir(), "config.yaml", nil)
	cmd := exec.CommandContext(u.t.Context(), u.program, slices.Concat([]string{"--config", config}, u.archive, args)...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "FIELDBOOK_") })
	cmd.Env = append(cmd.Env, "FIELDBOOK_POSTGRES_BIN="+os.Getenv("FIELDBOOK_TEST_POSTGRES_BIN"))
	return cmd
}

// run returns the output of a command that must succeed.
func (u user) run(args ...string) []byte {
	u.t.Helper()
	return u.runUntil([]int{0}, args...)
}

// runTroubled is run for a command that may also report a file with errors.
func (u user) runTroubled(args ...string) []byte {
	u.t.Helper()
	return u.runUntil([]int{0, 3}, args...)
}

func (u user) runUntil(statuses []int, args ...string) []byte {
	u.t.Helper()
	var stderr bytes.Buffer
	cmd := u.command(args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if !slices.Contains(statuses, cmd.ProcessState.ExitCode()) {
		u.t.Fatalf("fieldbook %q, built from %s: %v\n%s%s", args, u.source, err, out, &stderr)
	}
	return out
}
