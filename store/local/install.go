package local

import (
	"cmp"
	"os"
	"os/exec"
	"runtime"
	"strings"
)

// installer is a package manager's command for the PostgreSQL server.
type installer struct {
	current string
	byMajor string // with MAJOR for the version
}

// linuxInstallers are those that scripts/install-postgres runs.
var linuxInstallers = []installer{
	{"apt-get install postgresql", "apt-get install postgresql-MAJOR"},
	{"dnf install postgresql-server", "dnf install postgresqlMAJOR-server"},
	{"zypper install postgresql-server", "zypper install postgresqlMAJOR-server"},
	{"pacman -S postgresql", "pacman -S postgresql-old-upgrade"},
	{"apk add postgresql", "apk add postgresqlMAJOR"},
}

// installAdvice says how to get a major version, or any if major is empty.
func installAdvice(major string) string {
	const downloads = "https://www.postgresql.org/download/"
	onPath := func(program string) bool {
		_, err := exec.LookPath(program)
		return err == nil
	}
	command := installCommand(runtime.GOOS, major, os.Geteuid() == 0, onPath)
	if command == "" {
		return "Install it from " + downloads
	}
	return "Install it with: " + command + "\nIf that does not offer the version, see " + downloads
}

func installCommand(system, major string, root bool, onPath func(string) bool) string {
	// Homebrew and winget have no name for the current version.
	const recentMajor = "17"
	switch system {
	case "darwin":
		return "brew install postgresql@" + cmp.Or(major, recentMajor)
	case "windows":
		return "winget install PostgreSQL.PostgreSQL." + cmp.Or(major, recentMajor)
	}
	for _, installer := range linuxInstallers {
		if manager, _, _ := strings.Cut(installer.current, " "); !onPath(manager) {
			continue
		}
		command := installer.current
		if major != "" {
			command = strings.ReplaceAll(installer.byMajor, "MAJOR", major)
		}
		if !root {
			command = "sudo " + command
		}
		return command
	}
	return ""
}
