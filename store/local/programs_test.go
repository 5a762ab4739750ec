//go:build unix

package local

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestChoose(t *testing.T) {
	t.Parallel()
	v9, v14 := fakePrograms(t, "9.6.24"), fakePrograms(t, "14.13 (Ubuntu 14.13-0ubuntu0.22.04.1)")
	v15, v18 := fakePrograms(t, "15.8"), fakePrograms(t, "18beta1")
	broken, clientOnly := fakePrograms(t, "unknown"), fakePrograms(t, "19.0")
	check(t, os.Remove(filepath.Join(clientOnly, "postgres")))
	all := []string{broken, v9, v18, clientOnly, v15, v14}

	for dataVersion, want := range map[string]string{"": v18, "15": v15, "18": v18} {
		if got, err := choose(t.Context(), all, dataVersion); err != nil || got.dir != want {
			t.Errorf("for data of version %q: %v, %v; want %s", dataVersion, got, err, want)
		}
	}
	_, err := choose(t.Context(), all, "16")
	wantError(t, err, "made by version 16", "version 18 in "+v18, "a broken one in "+broken)
	_, err = choose(t.Context(), []string{v9, v14}, "")
	wantError(t, err, "15 or later", "version 14 in "+v14)
}

func TestMissingPostgreSQLSaysHowToInstallIt(t *testing.T) {
	t.Parallel()
	s := newServer(t, "data")
	s.BinDir = t.TempDir()
	_, err := s.Start(t.Context())
	wantError(t, err, s.BinDir, "Install it")
	if !errors.Is(err, ErrNotInstalled) {
		t.Errorf("error = %v, want ErrNotInstalled", err)
	}
}

func TestInstallCommand(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		system, manager, major string
		root                   bool
		want                   string
	}{
		{"linux", "apt-get", "", false, "sudo apt-get install postgresql"},
		{"linux", "apt-get", "15", true, "apt-get install postgresql-15"},
		{"linux", "dnf", "", false, "sudo dnf install postgresql-server"},
		{"linux", "apk", "16", true, "apk add postgresql16"},
		{"linux", "other", "", false, ""},
		{"darwin", "", "15", false, "brew install postgresql@15"},
		{"windows", "", "", false, "winget install PostgreSQL.PostgreSQL.17"},
	} {
		onPath := func(program string) bool { return program == test.manager }
		if got := installCommand(test.system, test.major, test.root, onPath); got != test.want {
			t.Errorf("%+v: got %q", test, got)
		}
	}
}

// Otherwise `make demo` would install a second PostgreSQL.
func TestInstallScriptLooksInTheSameFolders(t *testing.T) {
	t.Parallel()
	script, err := os.ReadFile("../../scripts/packages.sh")
	check(t, err)
	for _, pattern := range folderPatterns() {
		if !strings.Contains(string(script), pattern+"/postgres") {
			t.Errorf("scripts/packages.sh does not look in %s", pattern)
		}
	}
}
