package local

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// ErrNotInstalled means that no suitable PostgreSQL programs were found. The
// error that wraps it says how to install them.
var ErrNotInstalled = errors.New("PostgreSQL is not installed")

const oldestMajor = 15

// installation is a folder of PostgreSQL's server programs.
type installation struct {
	dir   string
	major string
}

func (i installation) path(program string) string {
	if runtime.GOOS == "windows" {
		program += ".exe"
	}
	return filepath.Join(i.dir, program)
}

// findPrograms returns the programs of the major version that made the data,
// which no other can read, or the newest if there is no data yet.
func findPrograms(ctx context.Context, binDir, dataVersion string) (installation, error) {
	if binDir == "" {
		return choose(ctx, usualFolders(), dataVersion)
	}
	binDir, err := filepath.Abs(binDir)
	if err != nil {
		return installation{}, err
	}
	found, err := choose(ctx, []string{binDir}, dataVersion)
	if err != nil {
		return found, fmt.Errorf("in %s: %w", binDir, err)
	}
	return found, nil
}

func choose(ctx context.Context, folders []string, dataVersion string) (installation, error) {
	var best installation
	var others []string
	newest := oldestMajor - 1
	for _, dir := range folders {
		major, err := majorVersion(ctx, dir)
		found := installation{dir, strconv.Itoa(major)}
		switch {
		case ctx.Err() != nil:
			return installation{}, ctx.Err()
		case errors.Is(err, os.ErrNotExist):
		case err != nil:
			others = append(others, fmt.Sprintf("a broken one in %s (%v)", dir, err))
		case found.major == dataVersion:
			return found, nil
		case dataVersion == "" && major > newest:
			best, newest = found, major
		default:
			others = append(others, fmt.Sprintf("version %d in %s", major, dir))
		}
	}
	if best.dir == "" {
		return best, notInstalled(dataVersion, others)
	}
	return best, nil
}

func notInstalled(dataVersion string, others []string) error {
	need := fmt.Sprintf("version %d or later is needed", oldestMajor)
	if dataVersion != "" {
		need = fmt.Sprintf("the archive was made by version %s, and only that version can open it", dataVersion)
	}
	if len(others) > 0 {
		need += "; found " + strings.Join(others, ", ")
	}
	return fmt.Errorf("%w: %s\n%s\nFor programs in an unusual folder, set FIELDBOOK_POSTGRES_BIN",
		ErrNotInstalled, need, installAdvice(dataVersion))
}

var versionLine = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

// majorVersion asks the server in dir. Client packages ship initdb without it.
func majorVersion(ctx context.Context, dir string) (int, error) {
	programs := installation{dir: dir}
	for _, name := range []string{"initdb", "postgres"} {
		if _, err := os.Stat(programs.path(name)); err != nil {
			return 0, err
		}
	}
	output, err := exec.CommandContext(ctx, programs.path("postgres"), "--version").Output()
	if err != nil {
		return 0, err
	}
	match := versionLine.FindSubmatch(output)
	if match == nil {
		return 0, fmt.Errorf("its version is %.40q", output)
	}
	return strconv.Atoi(string(match[1]))
}

// usualFolders lists where packages put the server, which is seldom on PATH.
func usualFolders() []string {
	var folders []string
	if onPath, err := exec.LookPath("postgres"); err == nil {
		if target, err := filepath.EvalSymlinks(onPath); err == nil {
			folders = append(folders, filepath.Dir(target))
		}
	}
	for _, pattern := range folderPatterns() {
		matches, _ := filepath.Glob(pattern) // the patterns are well formed
		for _, dir := range matches {
			if !slices.Contains(folders, dir) {
				folders = append(folders, dir)
			}
		}
	}
	return folders
}

func folderPatterns() []string {
	if runtime.GOOS == "windows" {
		return []string{filepath.Join(os.Getenv("ProgramFiles"), "PostgreSQL", "*", "bin")}
	}
	return []string{
		"/usr/lib/postgresql/*/bin",                          // Debian, Ubuntu
		"/usr/bin",                                           // Fedora, RHEL, Arch
		"/usr/pgsql-*/bin",                                   // postgresql.org's RPMs
		"/usr/lib64/pgsql/postgresql-*/bin",                  // Fedora's previous version
		"/opt/pgsql-*/bin",                                   // Arch's previous version
		"/usr/libexec/postgresql[0-9]*",                      // Alpine
		"/usr/lib/postgresql[0-9]*/bin",                      // openSUSE
		"/opt/homebrew/opt/postgresql*/bin",                  // Homebrew on Apple silicon
		"/usr/local/opt/postgresql*/bin",                     // Homebrew on Intel
		"/home/linuxbrew/.linuxbrew/opt/postgresql*/bin",     // Homebrew on Linux
		"/Applications/Postgres.app/Contents/Versions/*/bin", // Postgres.app
		"/Library/PostgreSQL/*/bin",                          // EDB's installer
		"/usr/local/pgsql/bin",                               // built from source
	}
}
